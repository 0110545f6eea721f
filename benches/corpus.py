"""Collections of regexes, each with strings to try it on: from a file, or from published crates.

The crates are read from Cargo's cache, so that none of their text stands in this repository.
"""

import json
import os
import re
import subprocess
import tarfile
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

CRATES: list[str] = """
    anylog@0.6.4 article_scraper@3.0.2 askalono@0.5.0 buildlog-consultant@0.2.0 cargo-tarpaulin@0.37.5 dateparser@0.3.1
    git-cliff-core@2.14.2 git-delta@0.20.1 html2md@0.2.17 lychee-lib@0.24.2 mdbook@0.4.52 readability@0.3.0 rumdl@0.3.2
    starship@1.27.0 torrent-name-parser@0.12.1 upstream-ontologist@0.3.24 woothee@0.13.0 zxcvbn@3.1.1
""".split()

# No crate has a larger say than this.
MOST_OF_ONE_CRATE: int = 45

# A comment, a character, or a string literal with the call that makes a regex of it, if there is one.
TOKEN: re.Pattern[str] = re.compile(
    r"""//[^\n]*|'(?:\\.|[^\\'])'|(?P<call>(?:Regex::new|regex!)\(\s*)?(?:\br(?P<fence>\#*)"(?P<raw>.*?)"(?P=fence)|"(?P<plain>(?:\\.|[^\\"])*)")""",
    re.S,
)


@dataclass
class Case:
    regex: str
    strings: list[str]


def of_file(path: Path) -> list[Case]:
    """The file is JSON Lines, each with a `regex` and its `strings`, or TOML with such tables under `regex`."""
    text = path.read_text()
    entries = tomllib.loads(text)["regex"] if path.suffix == ".toml" else map(json.loads, text.splitlines())
    return [Case(entry["regex"], entry["strings"]) for entry in entries]


def of_crates() -> list[Case]:
    """Each regex has all the other string literals of its crate as its strings."""
    cases: dict[str, Case] = {}
    for crate in CRATES:
        literals = [(bool(token["call"]), text) for token in TOKEN.finditer(source(crate)) if (text := value(token))]
        regexes = list(dict.fromkeys(text for is_regex, text in literals if is_regex))
        strings = sorted({text for _, text in literals if 3 <= len(text) <= 2_000} - set(regexes))
        count = min(len(regexes), MOST_OF_ONE_CRATE)
        for regex in (regexes[index * len(regexes) // count] for index in range(count)):
            cases.setdefault(regex, Case(regex, strings))
    return list(cases.values())


def source(crate: str) -> str:
    """All the Rust files of a crate. `cargo info` fetches one that is not in the cache."""
    cache = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo")) / "registry/cache"
    wanted = f"*/{crate.replace('@', '-')}.crate"
    if not any(cache.glob(wanted)):
        subprocess.run(["cargo", "info", "--quiet", crate], cwd=tempfile.gettempdir(), stdout=subprocess.DEVNULL, check=True)
    with tarfile.open(next(cache.glob(wanted))) as archive:
        files = (archive.extractfile(name) for name in sorted(archive.getnames()) if name.endswith(".rs"))
        return "\n".join(file.read().decode() for file in files if file)


def value(token: re.Match[str]) -> str | None:
    """The text of a string literal, unless it has an escape that JSON lacks."""
    if token["plain"] is None:
        return token["raw"]
    try:
        text: str = json.loads(f'"{token["plain"]}"', strict=False)
    except json.JSONDecodeError:
        return None
    return text
