#!/usr/bin/env python3
"""Measures a collection of regexes through `regex!`, beside `regex`, and prints the figures as Markdown.

Three calls are timed: `is_match` and the first match's groups on each string, and all whole matches in 40 kB of prose
that ends with the strings. `corpus.py` says where the regexes come from.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import corpus
from corpus import Case

HERE: Path = Path(__file__).resolve().parent
CALLS: list[str] = ["is_match", "groups", "all matches"]
PROSE_CHARACTERS: int = 40_000

# What `race.rs` needs, and the peer.
PEERS: str = 'regex = "1.13"\nrustix = { version = "1", features = ["time"] }\nserde_json = "1"\n'

# A call below this ratio counts as a loss.
LOSS: float = 0.8

# How many regexes the cost of a build is measured with.
BUILT_AT_ONCE: int = 100

# The name of a race, our seconds, and those of the first peer.
Race = tuple[str, float, float]


def quoted(text: str) -> str:
    return '"' + "".join(one if one.isalnum() or one == " " else f"\\u{{{ord(one):x}}}" for one in text) + '"'


def accepted(cases: list[Case], etc: Path) -> list[Case]:
    """The regexes that etc takes. The others are named on standard error."""

    def is_taken(case: Case) -> bool:
        fence = "#" * (case.regex.count("#") + 1)
        status = subprocess.run([etc, "check", "-e", f'find r{fence}"{case.regex}"{fence};'], capture_output=True).returncode
        if status != 0:
            print(f"refused: {case.regex}", file=sys.stderr)
        return status == 0

    return list(filter(is_taken, cases))


def races(command: Sequence[str | Path], figures: str = "seconds") -> list[Race]:
    """What a program that uses `race.rs` reports."""
    ended = subprocess.run(command, env={**os.environ, "FIGURES": figures}, capture_output=True, text=True)
    if ended.returncode != 0:
        sys.exit(f"{command} failed: {ended.stderr[-2_000:]}")
    return [tuple(json.loads(line)) for line in ended.stderr.split("\n") if line]


class Crate:
    """A crate that depends on `etc-regex` in a checkout, if it is given one, and on other crates."""

    def __init__(self, folder: Path, checkout: Path | None = HERE.parent, features: Sequence[str] = (), others: str = PEERS) -> None:
        self.folder = folder
        (folder / "src").mkdir(parents=True, exist_ok=True)
        ours = f"etc-regex = {{ path = {json.dumps(str(checkout / 'etc-regex'))}, features = {json.dumps(features)} }}\n" if checkout else ""
        head = '[package]\nname = "user"\nedition = "2024"\n[workspace]\n[profile.release]\nstrip = "debuginfo"\n'
        (folder / "Cargo.toml").write_text(f"{head}[dependencies]\n{ours}{others}")
        shutil.copy(HERE / "src/race.rs", folder / "src")

    def cargo(self, command: list[str], source: str) -> float:
        """The processor time that Cargo takes once the source has been written."""
        (self.folder / "src/main.rs").write_text(f"#![allow(warnings)]\n{source}")
        environment = {**os.environ, "CARGO_TARGET_DIR": str(self.folder / "target")}
        with subprocess.Popen(["cargo", *command, "--quiet"], cwd=self.folder, env=environment) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"cargo {command[0]} failed")
        return usage.ru_utime + usage.ru_stime

    def racer(self, cases: list[Case], prose: Path, profile: str = "release") -> list[str | Path]:
        """Builds the program that races the calls, and gives its command."""
        regexes = "".join(f"etc_regex::regex!({quoted(case.regex)}),\n" for case in cases)
        source = f"{(HERE / 'regexes/main.rs').read_text()}static REGEXES: &[&etc_regex::Regex] = &[{regexes}];"
        self.cargo(["build", "--profile", profile], source)
        lists = list({id(case.strings): case.strings for case in cases}.values())
        with prose.open() as file:
            texts = [file.read(PROSE_CHARACTERS), lists, [lists.index(case.strings) for case in cases]]
        (self.folder / "texts.json").write_text(json.dumps(texts))
        binary = shutil.copy(self.folder / "target" / profile.replace("dev", "debug") / "user", self.folder / "racer")
        return [binary, self.folder / "texts.json"]

    def kilobytes(self) -> float:
        """The size of the release build without its symbols."""
        subprocess.run(["strip", self.folder / "target/release/user", "-o", self.folder / "stripped"], check=True)
        return (self.folder / "stripped").stat().st_size / 1e3

    def build_cost(self, calls: str, rounds: int = 3) -> dict[str, float]:
        """What the crate pays after an edit, if one function makes these calls on `text`."""
        main = "fn main() { use std::hint::black_box; let text = std::env::args().collect::<String>(); black_box(&text); CALLS }"
        binary = self.folder / "target/release/user"

        def seconds(command: list[str], calls: str) -> float:
            return statistics.median(self.cargo(command, f"{main.replace('CALLS', calls)}const EDIT: u8 = {edit};") for edit in range(rounds))

        seconds(["check"], "")
        seconds(["build", "--release"], "")
        bare = self.kilobytes()
        return {
            "`cargo check`, s": seconds(["check"], calls),
            "release build, s": seconds(["build", "--release"], calls),
            "added to the binary, kB": self.kilobytes() - bare,
            "start to last use, ms": statistics.median(milliseconds(binary) for _ in range(21)),
        }


def milliseconds(binary: Path) -> float:
    start = time.perf_counter()
    subprocess.run([binary], check=True)
    return 1e3 * (time.perf_counter() - start)


def some(cases: list[Case]) -> list[Case]:
    """The cases for the cost of a build, from all parts of a collection."""
    count = min(len(cases), BUILT_AT_ONCE)
    return [cases[index * len(cases) // count] for index in range(count)]


def our_calls(cases: list[Case]) -> str:
    return "".join(f"black_box(etc_regex::regex!({quoted(case.regex)}).captures(&text));\n" for case in some(cases))


def cell(name: str) -> str:
    """The name of a race in a table."""
    return "`" + name[:150].replace("|", "\\|").replace("\n", " ").replace("`", "'") + "`"


def print_speed(figures: list[Race], losses_shown: int) -> None:
    print(f"\n| Times `regex`, {len(figures) // len(CALLS)} regexes | geometric mean | by the summed time | under {LOSS} | slowest |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for call in [*CALLS, ""]:
        own = [(ours, theirs) for name, ours, theirs in figures if name.startswith(call)]
        ratios = [theirs / ours for ours, theirs in own]
        summed = sum(theirs for _, theirs in own) / sum(ours for ours, _ in own)
        share = sum(ratio < LOSS for ratio in ratios) / len(ratios)
        print(f"| {call or 'all three'} | {statistics.geometric_mean(ratios):.2f} | {summed:.2f} | {share:.1%} | {min(ratios):.2f} |")
    print("\n| The slowest | ns | ratio |\n| --- | ---: | ---: |")
    for name, ours, theirs in sorted(figures, key=lambda race: race[2] / race[1])[:losses_shown]:
        print(f"| {cell(name)} | {ours * 1e9:.0f} | {theirs / ours:.2f} |")


def print_build_cost(crate: Crate, cases: list[Case]) -> None:
    theirs = "".join(f"black_box(regex::Regex::new({quoted(case.regex)}).map(|one| one.captures(&text).is_some())).ok();\n" for case in some(cases))
    costs = {"`regex!`": crate.build_cost(our_calls(cases)), "`regex`": crate.build_cost(theirs)}
    print(f"\n| {len(some(cases))} regexes, after an edit | {' | '.join(costs['`regex`'])} |\n| --- | ---: | ---: | ---: | ---: |")
    for name, figures in costs.items():
        print(f"| {name} | {' | '.join(f'{figure:,.1f}' for figure in figures.values())} |")


def measure(path: Path | None, etc: Path, prose: Path, scratch: Path) -> None:
    crate, cases = Crate(scratch / "regexes"), accepted(corpus.of_file(path) if path else corpus.of_crates(), etc)
    print_speed(races(crate.racer(cases, prose)), losses_shown=5)
    print_build_cost(crate, cases)
    print("\nWith both built without optimisation:")
    print_speed(races(crate.racer(some(cases), prose, "dev")), losses_shown=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prose", type=Path, help="a text of at least 40 kB")
    parser.add_argument("file", type=Path, nargs="?", help="regexes with their strings, in place of those of the crates")
    parser.add_argument("--etc", type=Path, default="etc", help="the command that tells which regexes are refused")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(arguments.file, arguments.etc, arguments.prose, Path(scratch))


if __name__ == "__main__":
    main()
