"""For each line, the number of the first regex in a list that matches: with_hyperscan.py LIST FILE. It needs `hyperscan`.

Compiling a list takes Hyperscan far longer than a scan, so the database is kept beside the list for the next run.
"""

import sys
from pathlib import Path
from typing import Any

import hyperscan


def database(listed: Path) -> Any:
    regexes, kept = listed.read_bytes().splitlines(), listed.with_suffix(".hyperscan")
    if not kept.exists() or kept.stat().st_mtime < listed.stat().st_mtime:
        compiled = hyperscan.Database()
        compiled.compile(expressions=regexes, ids=list(range(len(regexes))), flags=hyperscan.HS_FLAG_SINGLEMATCH)
        kept.write_bytes(hyperscan.dumpb(compiled))
    loaded = hyperscan.loadb(kept.read_bytes(), hyperscan.HS_MODE_BLOCK)
    loaded.scratch = hyperscan.Scratch(loaded)
    return loaded


def main(listed: str, path: str) -> None:
    compiled = database(Path(listed))
    matched: list[int] = []

    def note(number: int, *_: object) -> None:
        matched.append(number)

    for line in Path(path).read_bytes().splitlines():
        compiled.scan(line, match_event_handler=note)
        if matched:
            print(min(matched))
            matched.clear()


if __name__ == "__main__":
    main(*sys.argv[1:])
