#!/usr/bin/env python3
"""Fills `corpus/` from the test cases and the examples, so that the fuzzers start from every form of the syntax."""

import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
# Each is an expression on one line, and then a pattern file.
GROK = [
    r"""%{WORD:[a][b]} %{NUM:n:int}(?: %{NUM:rest:float})?
WORD \b\w+\b
NUM (?<![0-9.+-])(?>[+-]?[0-9]+(?:\.[0-9]+)?)""",
    r"^\<(?<pri>[0-9]{1,5})\>(?<time>[^ ]* {1,2}[^ ]*)\h++(?i:x|y)*?$",
    r"(?m)(?<a.b>[[:alpha:]&&[^q]]{2,}){,3}\x41\u00e9{(?#note)(?!\s)\p{Lu}\Z",
    r"""(?x) %{A:x} | %{B} # note
A (%{B:y},)+
B [^\]\d-]?+\t""",
    r"/^%{ID:[a]?=[A-Z]{2}}(?<n:int>.*)%{ID:b:tag}+/ix",
]
# Each is a format of `time`, a NUL and a value.
VALUES = [
    "%a %b %e %I:%M:%S.%f %p %z %Y\0Sun Dec  4 04:47:44.25 pm +01:30 2005",
    "%y%m%d-%T:%L%%\000171223-22:5:9:66%",
    "%s\0-1741000502.007",
    "%Q\0002024-02-28T23:00:00,5-0530",
    "%F\00003/Mar/2025:09:15:02 +0100",
    '\0 {"a": [1.5e-3, true, null, {}], "b": "\\ud83d\\ude00\\n"}',
]
# Each is the files `a`, `b` and `c`, with a NUL between them.
IMPORTS = [
    'use "b"; use "c"; find w{y}; emit up(w) x;\0'
    'use "c"; program up { replace v{y} => upper(v); }\0let x = "1"; let y = x+;',
    'let x = "1"; use "b"; match x;\0use "c"; let x = "2"; find x;\0use "a";',
]


def save(target: str, name: str, text: str) -> None:
    folder = HERE / "corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(text.encode())


def save_program(name: str, source: str, document: str) -> None:
    save("front_end", name, source)
    save("engines", name, f"{source}\0{document[:200]}")


for file in HERE.parent.glob("cases/*.toml"):
    for number, case in enumerate(tomllib.loads(file.read_text())["case"]):
        save_program(f"{file.stem}-{number}", case["program"], case.get("input", ""))
for file in HERE.parent.parent.glob("examples/*/program.et"):
    save_program(file.parent.name, file.read_text(), (file.parent / "input.txt").read_text())
for target, texts in [("grok", GROK), ("values", VALUES), ("imports", IMPORTS)]:
    for number, text in enumerate(texts):
        save(target, f"seed-{number}", text)
