"""Searches and edits a tree of source files, beside ripgrep, and ripgrep with `sd`. Times are by the wall clock."""

import hashlib
import random
import shlex
import shutil
import statistics
import subprocess
import time
from pathlib import Path

import inputs

FILES: int = 5_000
SEARCHES: list[str] = ["Result", r"fn \w+_\w+", r"(?i)to-?do|fixme"]


def write_tree(root: Path, files: int, items: int) -> None:
    dice = random.Random("tree")
    pool = [inputs.source_item(dice) for _ in range(2_000)] + ["// TODO\n"]
    for number in range(files):
        path = root / f"crate{number // 500}" / f"module{number // 20}" / f"file{number}.rs"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(dice.choices(pool, k=dice.randint(1, items))))


def timed(script: str) -> tuple[float, bytes]:
    start = time.perf_counter()
    output = subprocess.run(["sh", "-c", script], stdout=subprocess.PIPE, check=True).stdout
    return time.perf_counter() - start, output


def content(root: Path) -> str:
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in sorted(root.rglob("*.rs")))).hexdigest()


def measure(etc: Path, tree: Path, scratch: Path, rounds: int) -> None:
    """A tree is made up unless `tree` exists."""
    if not (shutil.which("rg") and shutil.which("sd")):
        print("\nTrees need `rg` and `sd`.")
        return
    if not tree.exists():
        write_tree(tree := scratch / "tree", FILES, 60)

    def ours(source: str, folder: Path, flags: str = "") -> str:
        return shlex.join([str(etc), "run", "-qj2", "-e", source, str(folder)]) + flags

    print("\n| A tree, on two threads | etc, ms | peer, ms | etc / peer |\n| --- | ---: | ---: | ---: |")

    def row(name: str, times: list[list[float]]) -> None:
        own, theirs = (statistics.median(column) for column in zip(*times))
        print(f"| {name.replace('|', chr(92) + '|')} | {own * 1e3:.0f} | {theirs * 1e3:.0f} | {theirs / own:.2f} |", flush=True)

    for regex in SEARCHES:
        scripts = [ours(f'find x{{r"{regex}"}}; emit file() ":" x;', tree), shlex.join(["rg", "-j2", "-o", regex, str(tree)])]
        if len({tuple(sorted(timed(script)[1].splitlines())) for script in scripts}) != 1:
            raise SystemExit(f"the matches of {regex} differ")
        row(f"search for `{regex}`, beside ripgrep", [[timed(script)[0] for script in scripts] for _ in range(rounds)])

    copy, times, contents = scratch / "copy", [], set()
    edits = [ours('replace "Result" => "Outcome";', copy, " --in-place"), f"rg -j2 -l0 Result {copy} | xargs -0 sd Result Outcome"]
    for script in edits * 3:
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(tree, copy)
        subprocess.run(["sync"], check=True)
        times.append(timed(script)[0])
        contents.add(content(copy))
    if len(contents) != 1:
        raise SystemExit("the edited trees differ")
    row("replace `Result`, beside ripgrep with `sd`", [times[index : index + 2] for index in range(0, len(times), 2)])

    seconds = []
    for files in [10_000, 100_000]:
        write_tree(scratch / f"small{files}", files, 1)
        seconds.append(statistics.median(timed(ours('find "Result";', scratch / f"small{files}"))[0] for _ in range(rounds)))
    print(f"\n100,000 small files take {seconds[1] / seconds[0]:.1f} times as long as 10,000: {seconds[1]:.2f} s.")
