"""The all-matches workloads on REmatch: rematch.py WORKLOAD FILE. It needs `pyrematch`."""

import sys
from pathlib import Path

import pyrematch

# REmatch has neither \b nor a Unicode \w, so `word_pairs` spells out the letters of its input.
LETTERS: str = "0-9A-Z_a-zЀ-ӿ"

QUERIES: dict[str, tuple[str, list[str]]] = {
    "motifs": ("!hit{TTAC[ACGT]{0,100}CACC}", ["hit"]),
    "word_pairs": (f"(^|[^{LETTERS}])!a{{[{LETTERS}]+}} !b{{[{LETTERS}]+}}($|[^{LETTERS}])", ["b", "a"]),
}


def main(workload: str, path: str) -> None:
    source, variables = QUERIES[workload]
    # The matches point into both of these, which must outlive them.
    query, document = pyrematch.reql(source), Path(path).read_text(encoding="utf-8")
    matches = query.finditer(document)
    sys.stdout.writelines(" ".join([match.group(name) for name in variables]) + "\n" for match in matches)


if __name__ == "__main__":
    main(*sys.argv[1:])
