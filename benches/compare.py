#!/usr/bin/env python3
"""Compares the working tree with a commit, and prints the losses first. It needs Linux and Rust.

Both run the working tree's benchmarks on the same inputs. The quick form counts instructions with callgrind, so it
needs no quiet machine, and it takes smaller inputs and fewer regexes.
"""

import argparse
import itertools
import re
import shutil
import statistics
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import corpus
import inputs
import lists
import regexes
import run
import transducers

HERE: Path = Path(__file__).resolve().parent
ROUNDS: int = 7

# A row that changes by less than this share is only counted in the mean.
LEAST_CHANGE: float = 0.05

# What each row costs, in a unit that is the same for both trees.
Costs = dict[str, float]


@dataclass
class Tree:
    checkout: Path
    scratch: Path

    def tool(self, package: str, name: str) -> Path:
        target = self.checkout / "target"
        command = ["cargo", "build", "--quiet", "--release", "--target-dir", str(target), "-p", package, "--bin", name]
        subprocess.run(command, cwd=self.checkout, check=True)
        return target / "release" / name

    @cached_property
    def etc(self) -> Path:
        return self.tool("etc-compiler", "etc")

    @cached_property
    def crate(self) -> regexes.Crate:
        return regexes.Crate(self.scratch / "regexes", self.checkout)


def check_out(revision: str, scratch: Path) -> Tree:
    """The files of a commit, with the working tree's benchmarks. They are kept, and so are built only once."""
    commit = subprocess.check_output(["git", "rev-parse", "--short", f"{revision}^{{commit}}"], cwd=HERE, text=True).strip()
    checkout = scratch / commit / "checkout"
    if not checkout.exists():
        archive = subprocess.check_output(["git", "archive", commit], cwd=HERE.parent)
        checkout.mkdir(parents=True)
        subprocess.run(["tar", "-x"], input=archive, cwd=checkout, check=True)
    shutil.copytree(HERE, checkout / "benches", dirs_exist_ok=True)
    return Tree(checkout, scratch / commit)


@dataclass
class Comparison:
    trees: list[Tree]
    data: Path
    is_quick: bool
    file_of_regexes: Path | None

    @cached_property
    def cases(self) -> list[corpus.Case]:
        cases = corpus.of_file(self.file_of_regexes) if self.file_of_regexes else corpus.of_crates()
        return regexes.accepted(regexes.some(cases) if self.is_quick else cases, self.trees[0].etc)

    def of_races(self, command: run.Command, tree: Tree) -> Costs:
        """A time counts as a multiple of the peer's, which has met the same machine."""
        if not self.is_quick:
            return {name: ours / theirs for name, ours, theirs in regexes.races(command)}
        dumps = tree.scratch / "callgrind"
        flags = ["--toggle-collect=*race::counted", "--dump-after=engines::race::counted", "--dump-after=user::race::counted"]
        names = [name for name, *_ in regexes.races([*callgrind(dumps), *flags, *command], "instructions")]
        return {name: instructions(dumps.with_suffix(f".{number}")) for number, name in enumerate(names, 1)}

    def of_filters(self, programs: dict[str, tuple[Path, Path]]) -> list[Costs]:
        """Each program on its input, built and through `etc run`. The trees take turns."""
        costs: list[Costs] = [{} for _ in self.trees]
        for (name, (program, document)), way in itertools.product(programs.items(), ["built", "`etc run`"]):
            commands: list[run.Command] = []
            for tree in self.trees:
                binary = tree.scratch / "filter"
                if way == "built":
                    subprocess.run([tree.etc, "build", program, "-o", binary], check=True)
                commands.append([binary, "-qj1", document] if way == "built" else [tree.etc, "run", "-qj1", program, document])
            if len({run.digest(command, is_ordered=False) for command in commands}) != 1:
                sys.exit(f"the outputs of {name} differ")
            rounds = [[self.of_process(command) for command in commands] for _ in range(1 if self.is_quick else ROUNDS)]
            for own, figures in zip(costs, zip(*rounds)):
                own[f"{name}, {way}"] = statistics.median(figures)
        return costs

    def of_process(self, command: run.Command) -> float:
        if not self.is_quick:
            return run.processor_seconds(command)
        dump = self.trees[0].scratch / "callgrind"
        subprocess.run([*callgrind(dump), *command], stdout=subprocess.DEVNULL, check=True)
        return instructions(dump)

    def calls(self) -> list[Costs]:
        """Calls on short strings, derived structs, lexers, and searches in long texts."""
        return [self.of_races([tree.tool("etc-benches", "calls"), self.data], tree) for tree in self.trees]

    def other_regexes(self) -> list[Costs]:
        return [self.of_races(tree.crate.racer(self.cases, self.data / "prose.txt"), tree) for tree in self.trees]

    def workloads(self, names: list[str]) -> list[Costs]:
        bench = run.Bench(HERE, self.data, HERE, ROUNDS)
        return self.of_filters({name: (bench.program(name), bench.input(name)) for name in names})

    def rule_lists(self) -> list[Costs]:
        folder, programs = self.trees[0].scratch, {}
        (folder / "secrets").write_text((self.data / "source.rs").read_text() + lists.SECRET)
        sources = {"browsers": lists.program(lists.browsers(433)), "secrets": lists.program(lists.secrets(221))}
        for number, (name, source) in enumerate({**sources, **lists.searches(lists.secrets(221))}.items()):
            (folder / f"list{number}.et").write_text(source)
            programs[name] = folder / f"list{number}.et", self.data / "access.log" if name == "browsers" else folder / "secrets"
        return self.of_filters(programs)

    def builds(self) -> list[Costs]:
        return [tree.crate.build_cost(regexes.our_calls(self.cases), 1 if self.is_quick else 3) for tree in self.trees]


PARTS: dict[str, Callable[[Comparison], list[Costs]]] = {
    "calls": Comparison.calls,
    "regexes": Comparison.other_regexes,
    "files": lambda comparison: comparison.workloads([*run.CORE, "motifs", *run.OTHERS * (not comparison.is_quick)]),
    "transducers": lambda comparison: comparison.workloads(list(transducers.TOOLS)[: 2 if comparison.is_quick else None]),
    "rules": Comparison.rule_lists,
    "builds": Comparison.builds,
}


def callgrind(dump: Path) -> run.Command:
    return ["valgrind", "--quiet", "--tool=callgrind", f"--callgrind-out-file={dump}"]


def instructions(dump: Path) -> float:
    return float(re.findall(r"(?m)^totals: (\d+)", dump.read_text())[0])


def report(gains: dict[str, Costs]) -> None:
    rows = sorted((gain, part, name) for part, own in gains.items() for name, gain in own.items())
    run.heading("Row", "part", "the commit's cost / the working tree's")
    for gain, part, name in rows:
        if abs(gain - 1) >= LEAST_CHANGE:
            run.row(regexes.cell(name), part, f"{gain:.2f}")
    run.heading("Part", "rows", "geometric mean", "worst")
    for part, own in gains.items():
        run.row(part, len(own), f"{statistics.geometric_mean(own.values()):.2f}", f"{min(own.values()):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("folder", nargs="?", type=Path, help=f"real files, named {', '.join(inputs.MAKERS)}")
    parser.add_argument("--quick", action="store_true", help="count instructions")
    parser.add_argument("--regexes", type=Path, help="regexes with their strings, in place of those of published crates")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    arguments = parser.parse_args()
    scratch = HERE.parent / "target/compare"
    ours = Tree(HERE.parent, scratch / "working")
    ours.scratch.mkdir(parents=True, exist_ok=True)
    if arguments.folder is None:
        inputs.write_all(ours.scratch, 1_000_000 if arguments.quick else 50_000_000)
    comparison = Comparison([ours, check_out(arguments.commit, scratch)], arguments.folder or ours.scratch, arguments.quick, arguments.regexes)
    costs = {part: PARTS[part](comparison) for part in arguments.parts}
    report({part: {name: before[name] / cost for name, cost in now.items()} for part, (now, before) in costs.items()})


if __name__ == "__main__":
    main()
