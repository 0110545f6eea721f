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
for number, text in enumerate(GROK):
    save("grok", f"seed-{number}", text)
