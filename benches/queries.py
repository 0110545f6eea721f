"""All matches of patterns whose DFAs are large, beside REmatch. Each time includes compiling the pattern."""

import itertools
import statistics
import subprocess
import sys
import time
from pathlib import Path

HERE: Path = Path(__file__).resolve().parent
BYTES: int = 5_000_000

# A query is a sequence of regexes, each with its variable or with none.
Query = list[tuple[str, str]]

MOTIFS: list[str] = ["[RK]{2}.[ST]", "[ST].[RK]", "N[^P][ST][^P]", "C.{2,4}C.{3}[LIVMFYWC].{8}H.{3,5}H", "L.{6}L.{6}L.{6}L", "[AG].{4}GK[ST]"]


def of_motifs() -> list[Query]:
    pairs = [(first, second, 20) for first in MOTIFS[:3] for second in MOTIFS if first != second]
    pairs += [(MOTIFS[0], MOTIFS[4], 60), (MOTIFS[4], MOTIFS[3], 40), (MOTIFS[5], MOTIFS[1], 100)]
    return [[("x", f"{first}.{{0,{gap}}}{second}".replace(".", "[A-Z]"))] for first, second, gap in pairs]


def of_words() -> list[Query]:
    words = [("cache", "[a-z]+ing"), ("un[a-z]+", "the"), ("s[a-z]*r", "[a-z]*e"), ("Sherlock", "[a-z]+")]
    return [
        [("", " "), ("x", first), ("", f" [a-z ]{{0,{gap}}} " if gap else " "), ("y", second), ("", " ")]
        for (first, second), gap in itertools.product(words, [0, 15, 40])
    ]


def of_lines() -> list[Query]:
    keywords = [("E[1-4]:", "timeout"), ("cache", "refused"), ("e", "Deadline"), ("queue", "worker")]
    return [
        [("", "\\n"), ("x", f"[^\\n]*{first}[^\\n]{gap}{second}[^\\n]*"), ("", "\\n")]
        for (first, second), gap in itertools.product(keywords, ["*", "{0,24}", "{20,40}"])
    ]


def timed(command: list[str | Path]) -> tuple[float, bytes]:
    start = time.perf_counter()
    output = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL).stdout
    return time.perf_counter() - start, output


def measure(etc: Path, data: Path, scratch: Path, rounds: int) -> None:
    print("\n| Counting in 5 MB | queries | speed / REmatch's | worst | slowest `etc check`, s |\n| --- | ---: | ---: | ---: | ---: |")
    every_ratio: list[float] = []
    for name, queries, file in [
        ("pairs of motifs with a gap", of_motifs(), "proteins.txt"),
        ("pairs of words", of_words(), "prose.txt"),
        ("lines with keywords", of_lines(), "service.log"),
    ]:
        with (data / file).open("rb") as whole:
            (document := scratch / "start").write_bytes(whole.read(BYTES).decode("ascii", errors="ignore").encode())
        ratios, checks = [], []
        for query in queries:
            source = "extract .. " + " ".join(f'{variable}{{r"{regex}"}}' if variable else f'r"{regex}"' for variable, regex in query) + " ..;"
            reql = "".join(f"!{variable}{{{regex}}}" if variable else regex for variable, regex in query)
            theirs, count = timed([sys.executable, HERE / "rematch.py", "--count", reql, document])
            ours = [timed([etc, "run", "-qc", "-e", source, document]) for _ in range(rounds)]
            if not count or ours[0][1] != count:
                sys.exit(f"the counts of {source} differ: {ours[0][1]!r} and {count!r}")
            ratios.append(theirs / statistics.median(seconds for seconds, _ in ours))
            checks.append(timed([etc, "check", "-e", source])[0])
            print(f"{ratios[-1]:6.1f} {checks[-1]:5.2f} {theirs:5.2f} {source}", file=sys.stderr)
        every_ratio += ratios
        print(f"| {name} | {len(queries)} | {statistics.geometric_mean(ratios):.1f} | {min(ratios):.1f} | {max(checks):.2f} |", flush=True)
    print(f"| **all** | {len(every_ratio)} | **{statistics.geometric_mean(every_ratio):.1f}** | {min(every_ratio):.1f} | |")
