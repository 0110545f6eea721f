#!/usr/bin/env python3
"""Measures etc beside its peers, and prints the figures as Markdown. It needs Linux and Rust.

A speed is by the processor time of a whole process. The contenders take turns, and each figure is a median. Outputs
are compared before anything is timed. REmatch takes part if `pyrematch` is installed, and Hyperscan if its C
library is (Debian's `libhyperscan-dev`).
"""

import argparse
import hashlib
import importlib.util
import itertools
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import api
import inputs
import lists
import queries
import regexes as file_of_regexes
import transducers
import trees

HERE: Path = Path(__file__).resolve().parent
Command = Sequence[str | Path]
Figures = dict[str, dict[str, float]]

# The geometric mean is over these.
CORE: list[str] = ["access_log", "unicode_data", "query_params", "service_log", "redact_ips", "word_pairs"]
OTHERS: list[str] = """
    access_json access_times lazy_fields grok_log reverse_columns image_names keywords settings capitals word_list context
""".split()
ALL_MATCHES: list[str] = ["motifs", "word_pairs"]
PARTS: list[str] = "regexes api calls speed transducers limit rules engines all-matches fields trees threads memory scaling compile delay".split()

# REmatch gets only the start of an input, since it would take minutes on all of it.
REMATCH_BYTES: int = 5_000_000


@dataclass
class Bench:
    tools: Path
    data: Path
    scratch: Path
    rounds: int

    def program(self, workload: str) -> Path:
        return HERE / "workloads" / f"{workload}.et"

    def input(self, workload: str) -> Path:
        name: str = re.findall(r"Input: (\S+)", self.program(workload).read_text())[0]
        return self.data / name

    def built(self, workload: str) -> Path:
        binary = self.scratch / workload
        if not binary.exists():
            subprocess.run([self.tools / "etc", "build", self.program(workload), "-o", binary], check=True)
        return binary

    def race(self, commands: dict[str, Command], document: Path, is_ordered: bool = True) -> dict[str, float]:
        """The MB/s of each command on a document."""
        digests = {name: digest([*command, document], is_ordered) for name, command in commands.items()}
        if len(set(digests.values())) != 1:
            sys.exit(f"the outputs differ on {document}: {digests}")
        rounds = [{name: processor_seconds([*line, document]) for name, line in commands.items()} for _ in range(self.rounds)]
        return {name: document.stat().st_size / 1e6 / statistics.median(one[name] for one in rounds) for name in commands}


def digest(command: Command, is_ordered: bool) -> str:
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return hashlib.sha256(output if is_ordered else b"\n".join(sorted(output.split(b"\n")))).hexdigest()


def seconds(command: Command, status: int = 0) -> float:
    start = time.perf_counter()
    ended = subprocess.run(command, stdout=subprocess.DEVNULL).returncode
    if ended != status:
        sys.exit(f"{command} ended with status {ended}")
    return time.perf_counter() - start


def processor_seconds(command: Command) -> float:
    """The time in the program and in the kernel, which other work on the machine does not add to."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return usage.ru_utime + usage.ru_stime


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row("---", *["---:"] * (len(cells) - 1))


def speed(bench: Bench, workloads: list[str]) -> Figures:
    heading("MB/s, one thread", "built", "`etc run`", "`regex`", "PCRE2 JIT", "built / `regex`", "built / PCRE2", "run / `regex`")
    figures: Figures = {}
    pairs = [("built", "regex"), ("built", "pcre2"), ("run", "regex")]
    for workload in (name for name in CORE + OTHERS if name in workloads):
        commands: dict[str, Command] = {
            "built": [bench.built(workload), "-qj1"],
            "run": [bench.tools / "etc", "run", "-qj1", bench.program(workload)],
            "regex": [bench.tools / "peers", "regex", workload],
            "pcre2": [bench.tools / "peers", "pcre2", workload],
        }
        rates = figures[workload] = bench.race(commands, bench.input(workload))
        row(workload, *(f"{rate:,.0f}" for rate in rates.values()), *(f"{rates[a] / rates[b]:.2f}" for a, b in pairs))
        if list(figures) == CORE:
            means = [statistics.geometric_mean(one[a] / one[b] for one in figures.values()) for a, b in pairs]
            row("**geometric mean of these six**", *[""] * 4, *(f"**{mean:.2f}**" for mean in means))
    return figures


def beside_unix_tools(bench: Bench) -> None:
    heading("MB/s, to a pipe", "built", "`etc run`", "the tool", "built / tool", "run / built", "peak bytes for each byte")
    ratios: list[tuple[float, float]] = []
    for workload in transducers.TOOLS:
        commands: dict[str, Command] = {
            "built": [bench.built(workload), "-qj1"],
            "run": [bench.tools / "etc", "run", "-qj1", bench.program(workload)],
            "tool": transducers.tool(workload),
        }
        document = bench.input(workload)
        rates = transducers.race(commands, document, bench.rounds)
        ratios.append((rates["built"] / rates["tool"], rates["run"] / rates["built"]))
        peak = transducers.peak_bytes(commands["built"], document) / document.stat().st_size
        row(workload, *(f"{rate:,.0f}" for rate in rates.values()), *(f"{figure:.2f}" for figure in [*ratios[-1], peak]))
        if len(ratios) == transducers.IN_MEAN:
            means = (f"**{statistics.geometric_mean(column):.2f}**" for column in zip(*ratios))
            row("**geometric mean of these four**", *[""] * 3, *means, "")


def limit(bench: Bench) -> None:
    """The nearest to the machine's limit that we could write by hand, for one workload."""
    commands: dict[str, Command] = {
        "built": [bench.built("access_log"), "-qj1"],
        "hand": [bench.tools / "peers", "hand", "access_log"],
    }
    rates = bench.race(commands, bench.input("access_log"))
    heading("MB/s", "built", "by hand with SIMD", "built / by hand")
    row("access_log", *(f"{rate:,.0f}" for rate in rates.values()), f"{rates['built'] / rates['hand']:.2f}")


def rules(bench: Bench) -> None:
    """Long lists of `match` rules, beside a loop over one compiled regex for each."""
    with (bench.data / "access.log").open() as log:
        agents = "".join(line.split('"')[5].rstrip("\n") + "\n" for line in itertools.islice(log, 10_000))
    with (bench.data / "source.rs").open() as code:
        source = "".join(code.readlines(500_000)) + lists.SECRET
    hyperscan = bench.scratch / "with_hyperscan"
    has_hyperscan = subprocess.run(["cc", "-O2", HERE / "with_hyperscan.c", "-lhs", "-o", hyperscan], capture_output=True).returncode == 0
    heading("MB/s", "rules", "built", "`etc run`", "`regex`", "`RegexSet`", "PCRE2 JIT", "Hyperscan", "built / the fastest", "Rust, MB", "build, s", "build, MiB")
    for name, regexes, text in [
        ("browsers", lists.read(bench.data / "browsers.txt", lists.browsers(433)), agents),
        ("secrets", lists.read(bench.data / "secrets.txt", lists.secrets(221)), source),
        ("both kinds", lists.secrets(500) + lists.browsers(500), agents[:100_000]),
    ]:
        listed, program, document, binary = (bench.scratch / file for file in [name, "list.et", "text", "by_rules"])
        listed.write_text("\n".join(regexes))
        program.write_text(lists.program(regexes))
        document.write_text(text)
        with subprocess.Popen([bench.tools / "etc", "build", program, "-o", binary]) as build:
            usage = os.wait4(build.pid, 0)[2]
        commands: dict[str, Command] = {
            "built": [binary, "-qj1"],
            "run": [bench.tools / "etc", "run", "-qj1", program],
            **{peer: [bench.tools / "peers", peer, f"rules={listed}"] for peer in ["regex", "set", "pcre2"]},
        }
        if has_hyperscan:
            commands["hyperscan"] = [hyperscan, listed]
        rates, emitted = bench.race(commands, document), subprocess.check_output([bench.tools / "etc", "emit", program])
        ratio = rates["built"] / max(rate for name, rate in rates.items() if name not in ("built", "run"))
        costs = f"{len(emitted) / 1e6:.2f}", f"{usage.ru_utime + usage.ru_stime:.0f}", usage.ru_maxrss // 1024
        row(name, len(regexes), *(f"{rate:.1f}" for rate in rates.values()), *[""] * ("hyperscan" not in rates), f"{ratio:.1f}", *costs)
    searches(bench, lists.read(bench.data / "secrets.txt", lists.secrets(221)), source * 20)


def searches(bench: Bench, regexes: list[str], text: str) -> None:
    """A list that finds or replaces, beside the same list as `match` rules."""
    program, document, binary = (bench.scratch / file for file in ["list.et", "text", "by_rules"])
    document.write_text(text)
    heading("Secrets, built", "MB/s", "of that of `match` rules")
    rates: list[float] = []
    for name, source in {"`match` rules": lists.program(regexes), **lists.searches(regexes)}.items():
        program.write_text(source)
        subprocess.run([bench.tools / "etc", "build", program, "-o", binary], check=True)
        rates += bench.race({name: [binary, "-qj1"]}, document).values()
        row(name, f"{rates[-1]:.0f}", f"{rates[-1] / rates[0]:.2f}")


def all_matches(bench: Bench, workloads: list[str]) -> None:
    def compare(workload: str, peer: str, command: Command, document: Path) -> None:
        rates = bench.race({"built": [bench.built(workload), "-qj1"], "peer": command}, document, is_ordered=False)
        row(workload, peer, f"{rates['built']:,.0f}", f"{rates['peer']:,.1f}", f"{rates['built'] / rates['peer']:.2f}")

    heading("All matches", "peer", "built, MB/s", "peer, MB/s", "ratio")
    for workload in (name for name in ALL_MATCHES if name in workloads):
        if workload == "motifs":
            compare(workload, "substring search", [bench.tools / "peers", "hand", workload], bench.input(workload))
        if importlib.util.find_spec("pyrematch") is None:
            row(workload, "REmatch: `pip install pyrematch`", "", "", "")
            continue
        with bench.input(workload).open("rb") as whole:
            (bench.scratch / "start").write_bytes(whole.read(REMATCH_BYTES).decode(errors="ignore").encode())
        compare(workload, "REmatch", [sys.executable, HERE / "rematch.py", workload], bench.scratch / "start")
    if importlib.util.find_spec("pyrematch"):
        queries.measure(bench.tools / "etc", bench.data, bench.scratch, bench.rounds)


def fields(bench: Bench) -> None:
    heading("MB/s, one thread", "peer", "etc", "peer", "ratio")
    for workload, way, peer in [
        ("csv_columns", "crate", "the `csv` crate"),
        ("json_fields", "crate", "one parse by `serde_json`"),
        ("durations", "library", "the same program in a library"),
    ]:
        commands: dict[str, Command] = {"built": [bench.built(workload), "-qj1"], "peer": [bench.tools / "peers", way, workload]}
        own, theirs = bench.race(commands, bench.input(workload)).values()
        row(f"{workload}, built", peer, f"{own:,.0f}", f"{theirs:,.0f}", f"{own / theirs:.2f}")
    run: Command = [bench.tools / "etc", "run", "-qj1"]
    own, theirs = (bench.race({"run": [*run, one]}, bench.input("access_json"))["run"] for one in ["std::access_log", str(bench.program("access_json"))])
    row("`etc run std::access_log`", "access_json, which converts nothing", f"{own:,.0f}", f"{theirs:,.0f}", f"{own / theirs:.2f}")


def threads(bench: Bench) -> None:
    """Two processes that share nothing show what the machine has to give."""
    binary, document = bench.built("access_log"), bench.input("access_log")
    one: Command = [binary, "-qj1", document]
    two: Command = [binary, "-qj2", document]
    if digest(one, is_ordered=True) != digest(two, is_ordered=True):
        sys.exit("two threads give other output than one")

    def side_by_side() -> float:
        start = time.perf_counter()
        with subprocess.Popen(one, stdout=subprocess.DEVNULL):
            seconds(one)
        return (time.perf_counter() - start) / 2

    rounds = [(seconds(one), seconds(two), side_by_side()) for _ in range(5 * bench.rounds)]
    rates = [document.stat().st_size / 1e6 / statistics.median(times) for times in zip(*rounds)]
    heading("MB/s", "one thread", "two threads", "two processes", "threads / one", "processes / one")
    row("access_log", *(f"{rate:,.0f}" for rate in rates), *(f"{rate / rates[0]:.2f}" for rate in rates[1:]))


def memory(bench: Bench) -> None:
    def peak(command: Command, document: bytes) -> str:
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
            assert process.stdin is not None
            process.stdin.writelines([document] * -(-(10**9) // len(document)))
            status = Path(f"/proc/{process.pid}/status").read_text()
        return f"{int(re.findall(r'VmHWM:[^0-9]*([0-9]+)', status)[0]) / 1024:.1f}"

    heading("Peak MiB, 1 GB through a pipe", "built", "`etc run`")
    for workload in ["access_log", "redact_ips", "motifs", "rot13", "without_queries"]:
        commands: list[Command] = [[bench.built(workload), "-q"], [bench.tools / "etc", "run", "-q", bench.program(workload)]]
        row(workload, *(peak(command, bench.input(workload).read_bytes()) for command in commands))
    span_memory(bench)


def span_memory(bench: Bench) -> None:
    spans, one_round = 10_000_000, "ab,"

    def peak_bytes(source: str) -> int:
        # A pipe keeps the process alive until its peak has been read.
        command: Command = [bench.tools / "etc", "run", "-q", "-e", source]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdin is not None and process.stdout is not None
            process.stdin.write(one_round * spans)
            process.stdin.close()
            assert process.stdout.read(2) == "ab"
            status = Path(f"/proc/{process.pid}/status").read_text()
            process.stdout.read()
        return 1024 * int(re.findall(r"VmHWM:[^0-9]*([0-9]+)", status)[0])

    heading("Peak bytes for each of ten million spans", "held by", "whole process", "less the text")
    for pattern, holder in [
        ('extract (x{r"[a-z]+"} ",")*', "matcher"),
        ('find (x{r"[a-z]+"} r"\\s*,")+', "automaton"),
        ('extract (x{r"[a-z]+"} ",")+ ("ab," | y{"ab,"})', "automaton, two results"),
        ('match (x{r".+?"} ",")* "ab,"', "memoised matcher, two choices a round"),
        ('match (x{r"[a-z]*"} ","?)*', "memoised matcher"),
    ]:
        whole = peak_bytes(f"{pattern}; emit x;")
        row(f"`{pattern}`".replace("|", "\\|"), holder, f"{whole / spans:.1f}", f"{whole / spans - len(one_round):.1f}")


def scaling(bench: Bench) -> None:
    """Programs on which engines that restart or backtrack take quadratic time, or worse."""
    heading("`etc run`, ms", "MB", "a tenth of that", "all of it", "ratio")
    for source, flag, unit, size, status in [
        ('find r".*[^A-Z]|[A-Z]";', "-q", "A", 2_000_000, 0),
        ('extract .. x{"a"} .. y{"a"} ..;', "--count", "a", 500_000, 0),
        ('extract .. x{"a"} .. y{"a"} ..;', "--limit=1000", "a", 500_000, 0),
    ]:
        times = []
        for length in [size // 10, size]:
            (bench.scratch / "text").write_text(unit * (length // len(unit)))
            command: Command = [bench.tools / "etc", "run", flag, "-e", source, bench.scratch / "text"]
            times.append(1000 * statistics.median(seconds(command, status) for _ in range(bench.rounds)))
        label = f"`{source}` {'' if flag == '-q' else flag}".replace("|", "\\|")
        row(label, size / 1e6, f"{times[0]:.1f}", f"{times[1]:.1f}", f"{times[1] / times[0]:.1f}")


def compile_cost(bench: Bench, workloads: list[str]) -> None:
    """Cargo builds macros without optimisation, in a release build too."""
    crate = bench.scratch / "user"
    (crate / "src").mkdir(parents=True)
    paths = "".join(f"{name} = {{ path = {json.dumps(str(HERE.parent / name))} }}\n" for name in ["etc-macros", "etc-runtime"])
    (crate / "Cargo.toml").write_text(f'[package]\nname = "user"\nedition = "2024"\n[dependencies]\n{paths}')

    def cargo(verb: str, source: str) -> float:
        times = []
        for _ in range(3):
            (crate / "src/main.rs").write_text(source)
            times.append(processor_seconds(["cargo", verb, "--quiet", "--release", "--manifest-path", crate / "Cargo.toml"]))
        return statistics.median(times)

    bare = {verb: cargo(verb, "fn main() {}") for verb in ["check", "build"]}
    heading("Added to a crate", "expansion and type check, s", "release build, s", "emitted Rust, kB")
    for workload in workloads:
        code = subprocess.check_output([bench.tools / "etc", "emit", bench.program(workload)])
        module = re.findall(r"(?m)^(?:pub )?mod (\w+)", code.decode())[-1]
        source = f"etc_macros::et_program!(file = {json.dumps(str(bench.program(workload)))});\n"
        source += f"fn main() {{ {module}::stream(std::io::stdin(), std::io::stdout()).unwrap(); }}"
        row(workload, *(f"{cargo(verb, source) - base:.2f}" for verb, base in bare.items()), len(code) // 1000)


def delay(bench: Bench) -> list[dict[str, float]]:
    heading("MB", "preprocessing, ms", "median delay, ns", "99.9th percentile, ns")
    figures = [json.loads(line) for line in subprocess.check_output([bench.tools / "delay"]).splitlines()]
    for one in figures:
        row(one["megabytes"], f"{one['preprocessing_ms']:.1f}", f"{one['delay_median_ns']:.0f}", f"{one['delay_99.9_ns']:.0f}")
    return figures


def build_tools() -> Path:
    subprocess.run(["cargo", "build", "--release", "-p", "etc-compiler", "-p", "etc-benches"], cwd=HERE, check=True)
    metadata = subprocess.check_output(["cargo", "metadata", "--no-deps", "--format-version=1"], cwd=HERE)
    return Path(json.loads(metadata)["target_directory"]) / "release"


def main() -> None:
    everything = [*CORE, "motifs", *OTHERS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help=f"real files, named {', '.join(inputs.MAKERS)}")
    parser.add_argument("--megabytes", type=float, default=100, help="the size of each seeded input")
    parser.add_argument("--regexes", type=Path, help="regexes with their strings, in place of those of published crates; see regexes.py")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--workloads", nargs="+", choices=everything, default=everything)
    parser.add_argument("--json", type=Path, help="save the figures that plot.py draws")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(build_tools(), arguments.folder or Path(scratch), Path(scratch), arguments.rounds)
        if arguments.folder is None:
            inputs.write_all(bench.data, int(arguments.megabytes * 1e6))
        parts: dict[str, Callable[[], object]] = {
            "regexes": lambda: file_of_regexes.measure(arguments.regexes, bench.tools / "etc", bench.data / "prose.txt", bench.scratch),
            "api": lambda: api.measure(bench.data, bench.scratch),
            "calls": lambda: subprocess.check_call([bench.tools / "calls", bench.data]),
            "speed": lambda: speed(bench, arguments.workloads),
            "transducers": lambda: beside_unix_tools(bench),
            "limit": lambda: limit(bench),
            "rules": lambda: rules(bench),
            "engines": lambda: subprocess.check_call([bench.tools / "without", bench.data]),
            "all-matches": lambda: all_matches(bench, arguments.workloads),
            "fields": lambda: fields(bench),
            "trees": lambda: trees.measure(bench.tools / "etc", bench.data / "tree", bench.scratch, bench.rounds),
            "threads": lambda: threads(bench),
            "memory": lambda: memory(bench),
            "scaling": lambda: scaling(bench),
            "compile": lambda: compile_cost(bench, arguments.workloads),
            "delay": lambda: delay(bench),
        }
        figures: dict[str, Any] = {part: parts[part]() for part in arguments.parts}
    if arguments.json:
        arguments.json.write_text(json.dumps(figures))


if __name__ == "__main__":
    main()
