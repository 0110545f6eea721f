#!/usr/bin/env python3
"""Measures a file of regexes through `et_program!`, beside `regex`, and prints the figures as Markdown.

The file is JSON Lines, each with a `regex` and its `strings`, or TOML with such tables under `regex`. Three calls are timed:
`is_match` and the first match's groups on every string, and all whole matches in 40 kB of prose that ends with the strings.
"""

import argparse
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path

HERE: Path = Path(__file__).resolve().parent
CALLS: list[str] = ["`is_match`", "groups", "all matches"]

# A call below this ratio counts as a loss.
LOSS: float = 0.8

# How many regexes the cost of a build is measured with.
BUILT_AT_ONCE: int = 100

# An escape, a class, or the start of a group with any name that it has.
TOKEN: re.Pattern[str] = re.compile(r"\\.|\[\^?\]?(?:\\.|\[:\w+:\]|[^\]])*\]|\((?:\?P?<\w+>|(?!\?))", re.S)


@dataclass
class Case:
    number: int
    regex: str
    strings: list[str]

    def named(self) -> tuple[str, list[str]]:
        """The regex with a name on each group, and those names."""
        names: list[str] = []

        def name(token: re.Match[str]) -> str:
            if not token[0].startswith("("):
                return token[0]
            names.append(f"g{len(names) + 1}")
            return f"(?<{names[-1]}>"

        return TOKEN.sub(name, self.regex), names

    def rule(self) -> str:
        return f"find {raw(self.named()[0])};"

    def program(self) -> str:
        return f"etc_macros::et_program! {{ program p{self.number} {{ {self.rule()} }} }}\n"


def raw(text: str) -> str:
    hashes = "#" * max((len(run) + 1 for run in re.findall('"(#*)', text)), default=0)
    return f'r{hashes}"{text}"{hashes}'


def quoted(text: str) -> str:
    return '"' + "".join(one if one.isalnum() or one == " " else f"\\u{{{ord(one):x}}}" for one in text) + '"'


def read(path: Path, etc: Path) -> list[Case]:
    """The regexes of a file that etc takes. The others are named on standard error."""
    text = path.read_text()
    entries = tomllib.loads(text)["regex"] if path.suffix == ".toml" else map(json.loads, text.splitlines())
    cases = []
    for number, entry in enumerate(entries, 1):
        case = Case(number, entry["regex"], entry["strings"])
        if subprocess.run([etc, "check", "-e", case.rule()], capture_output=True).returncode == 0:
            cases.append(case)
        else:
            print(f"regex {number} is refused: {case.regex}", file=sys.stderr)
    return cases


class Crate:
    """A crate of one file that depends on this checkout and on `regex`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.binary = folder / "target/release/user"
        (folder / "src").mkdir(parents=True, exist_ok=True)
        paths = "".join(f"{name} = {{ path = {json.dumps(str(HERE.parent / name))} }}\n" for name in ["etc-macros", "etc-regex", "etc-runtime"])
        others = 'regex = "1.13"\nrustix = { version = "1", features = ["time"] }\n[profile.release]\nstrip = true\n'
        (folder / "Cargo.toml").write_text(f'[package]\nname = "user"\nedition = "2024"\n[dependencies]\n{paths}{others}')
        shutil.copy(HERE / "src/race.rs", folder / "src")

    def cargo(self, command: list[str], source: str) -> float:
        """The processor time that Cargo takes once the source has been written."""
        (self.folder / "src/main.rs").write_text(source)
        environment = {**os.environ, "CARGO_TARGET_DIR": str(self.folder / "target")}
        with subprocess.Popen(["cargo", *command, "--quiet"], cwd=self.folder, env=environment) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"cargo {command[0]} failed")
        return usage.ru_utime + usage.ru_stime


def speed(crate: Crate, cases: list[Case], prose: Path, losses_shown: int, by_api: bool = False) -> None:
    """With `by_api`, it sets `etc-regex` beside `et_program!`."""

    def entry(case: Case) -> str:
        strings, groups = ", ".join(map(quoted, case.strings)), ", ".join(case.named()[1])
        api = f"Some(etc_regex::regex!({quoted(case.regex)}))" if by_api else "None"
        return f"case!({case.number}, p{case.number}, {quoted(case.regex)}, [{strings}], {api}, [{groups}]),\n"

    programs = "".join(case.program() for case in cases)
    source = f"{(HERE / 'regexes/main.rs').read_text()}{programs}static CASES: &[Case] = &[{''.join(map(entry, cases))}];"
    crate.cargo(["build", "--release"], "#![allow(warnings)]\n" + source)
    regexes = {case.number: case.regex for case in cases}
    # For each call on each regex: how many times as fast as `regex` we are, the call, the regex's number and our time.
    figures: list[tuple[float, str, int, float]] = []
    for line in subprocess.check_output([crate.binary, prose], text=True).splitlines():
        number, *times = map(float, line.split())
        figures += [(theirs / ours, call, int(number), ours) for call, ours, theirs in zip(CALLS, times[::2], times[1::2])]
    title = "`etc-regex` / `et_program!`" if by_api else "Times `regex`"
    print(f"\n| {title}, {len(figures) // len(CALLS)} regexes | geometric mean | under {LOSS} | slowest |\n| --- | ---: | ---: | ---: |")
    for name in [*CALLS, "all three"]:
        ratios = [ratio for ratio, call, _, _ in figures if name in (call, "all three")]
        share = sum(ratio < LOSS for ratio in ratios) / len(ratios)
        print(f"| {name} | {statistics.geometric_mean(ratios):.2f} | {share:.1%} | {min(ratios):.2f} |")
    print("\n| The slowest | call | ns | ratio |\n| --- | --- | ---: | ---: |")
    for ratio, call, number, seconds in sorted(figures)[:losses_shown]:
        regex = regexes[number][:150].replace("|", "\\|")
        print(f"| {number}: `{regex}` | {call} | {seconds * 1e9:.0f} | {ratio:.2f} |")


def milliseconds(binary: Path) -> float:
    start = time.perf_counter()
    subprocess.run([binary], check=True)
    return 1e3 * (time.perf_counter() - start)


def build_cost(crate: Crate, cases: list[Case]) -> None:
    """What a crate pays after an edit, if one function calls `first` on each regex."""
    cases = cases[:BUILT_AT_ONCE]
    ours = "".join(f"if let Some(found) = p{case.number}::first(&text) {{ black_box(found); }}\n" for case in cases)
    by_api = "".join(f"black_box(etc_regex::regex!({quoted(case.regex)}).captures(&text));\n" for case in cases)
    theirs = "".join(f"black_box(regex::Regex::new({quoted(case.regex)}).map(|one| one.captures(&text).is_some())).ok();\n" for case in cases)

    def costs(items: str, calls: str) -> list[float]:
        main = f"fn main() {{ use std::hint::black_box; let text = std::env::args().collect::<String>(); black_box(&text); {calls} }}"
        source = f"#![allow(warnings)]\n{items}{main}"
        times = [
            statistics.median(crate.cargo(command, f"{source}const EDIT: u8 = {edit};") for edit in range(3))
            for command in (["check"], ["build", "--release"])
        ]
        return [*times, crate.binary.stat().st_size / 1e3, statistics.median(milliseconds(crate.binary) for _ in range(21))]

    empty_size = costs("", "")[2]
    print(f"\n| {len(cases)} regexes, after an edit | `cargo check`, s | release build, s | added to the binary, kB | start to last use, ms |")
    print("| --- | ---: | ---: | ---: | ---: |")
    programs = "".join(case.program() for case in cases)
    for name, items, calls in [("`et_program!`", programs, ours), ("`etc-regex`", "", by_api), ("`regex`", "", theirs)]:
        check, build, size, start = costs(items, calls)
        print(f"| {name} | {check:.1f} | {build:.1f} | {size - empty_size:,.0f} | {start:.1f} |")


def measure(path: Path, etc: Path, prose: Path, scratch: Path) -> None:
    crate, cases = Crate(scratch / "regexes"), read(path, etc)
    speed(crate, cases, prose, losses_shown=5)
    speed(crate, cases[:BUILT_AT_ONCE], prose, losses_shown=2, by_api=True)
    build_cost(crate, cases)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("prose", type=Path, help="a text of at least 40 kB")
    parser.add_argument("--etc", type=Path, default="etc", help="the command that tells which regexes are refused")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(arguments.file, arguments.etc, arguments.prose, Path(scratch))


if __name__ == "__main__":
    main()
