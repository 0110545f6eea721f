"""Transducers beside the fastest Unix tool for the same job.

Both write to a pipe, and the time is that on the clock until the last byte has been read from it.
"""

import hashlib
import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

Command = Sequence[str | Path]

# Each workload, and a shell command that does the same to the file "$1". The geometric mean is over the first four.
TOOLS: dict[str, str] = {
    "rot13": 'tr a-zA-Z n-za-mN-ZA-M <"$1"',
    "last_line_first": 'tac "$1"',
    "without_queries": r"""sed -E 's/\?[^ ]*//g' "$1" """,
    "bare_lines_first": """grep '"-"$' "$1"; grep -v '"-"$' "$1" """,
    "without_vowels": 'tr -d aeiou <"$1"',
    "squeezed_digits": """tr -s 0-9 '[0*]' <"$1" """,
    "mirrored_lines": 'rev "$1"',
    "marked_keys": """sed -E 's/[a-z]+=/<&>/g' "$1" """,
}
IN_MEAN: int = 4
ENVIRONMENT: dict[str, str] = {**os.environ, "LC_ALL": "C"}


def tool(workload: str) -> Command:
    return ["sh", "-c", TOOLS[workload], "sh"]


def seconds(command: Command) -> float:
    buffer, start = bytearray(1 << 20), time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=ENVIRONMENT) as process:
        assert process.stdout is not None
        while os.readv(process.stdout.fileno(), [buffer]):
            pass
        return time.perf_counter() - start


def race(commands: dict[str, Command], document: Path, rounds: int) -> dict[str, float]:
    """The MB/s of each command. A result ends in a line feed that the tools do not write."""
    outputs = [subprocess.check_output([*command, document], env=ENVIRONMENT) for command in commands.values()]
    if len({hashlib.sha256(output.rstrip(b"\n")).digest() for output in outputs}) != 1:
        sys.exit(f"the outputs of {list(commands.values())} differ")
    times = [{name: seconds([*command, document]) for name, command in commands.items()} for _ in range(rounds)]
    return {name: document.stat().st_size / 1e6 / statistics.median(one[name] for one in times) for name in commands}


def peak_bytes(command: Command, document: Path) -> int:
    """The peak so far, read again after each piece of output while the process still has more to write."""
    peak = 0
    with subprocess.Popen([*command, document], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        while process.stdout.read(1 << 20):
            found = re.findall(r"VmHWM:[^0-9]*([0-9]+)", Path(f"/proc/{process.pid}/status").read_text())
            peak = max([peak, *(1024 * int(kibibytes) for kibibytes in found)])
    return peak
