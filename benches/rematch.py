"""The all-matches workloads on REmatch: rematch.py WORKLOAD FILE, or rematch.py --count QUERY FILE. It needs `pyrematch`."""

import sys
import unicodedata
from pathlib import Path

import pyrematch

# REmatch has neither \b nor a Unicode \w, so `word_pairs` spells out the letters of its input.
QUERIES: dict[str, tuple[str, list[str]]] = {
    "motifs": ("!hit{TTAC[ACGT]{0,100}CACC}", ["hit"]),
    "word_pairs": ("(^|[^WORD])!a{[WORD]+} !b{[WORD]+}($|[^WORD])", ["b", "a"]),
}


def word_characters(document: str) -> str:
    kinds = ("L", "M", "Nd", "Nl", "Pc")
    return "".join(letter for letter in sorted(set(document)) if unicodedata.category(letter).startswith(kinds))


def main(workload: str, path: str) -> None:
    source, variables = QUERIES[workload]
    document = Path(path).read_bytes().decode()
    if "WORD" in source:
        source = source.replace("WORD", word_characters(document))
    # The matches point into the query, which must outlive them.
    query = pyrematch.reql(source, max_deterministic_states=10**7)
    matches = query.finditer(document)
    sys.stdout.writelines(" ".join([match.group(name) for name in variables]) + "\n" for match in matches)


def count(source: str, path: str) -> None:
    query = pyrematch.reql(source, max_deterministic_states=10**7)
    print(sum(1 for _ in query.finditer(Path(path).read_text())))


if __name__ == "__main__":
    if sys.argv[1] == "--count":
        count(*sys.argv[2:])
    else:
        main(*sys.argv[1:])
