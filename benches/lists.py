"""Seeded lists of ordered regexes, shaped like the real ones that tell browsers apart and that find secrets."""

import random
from collections.abc import Callable
from pathlib import Path

import inputs

# A line that a list of secrets has a match in.
SECRET: str = 'let api_key = "' + "0123456789" * 3 + '";\n'


def product(dice: random.Random) -> str:
    return "".join(word.capitalize() for word in dice.sample(inputs.WORDS, 2))


def distinct(make: Callable[[], str], count: int) -> list[str]:
    made: dict[str, None] = {}
    while len(made) < count:
        made[make()] = None
    return list(made)


def browser(dice: random.Random) -> str:
    name, other = product(dice), product(dice)
    return dice.choice([
        rf"({name})/(\d+)\.(\d+)(?:\.(\d+)|)",
        rf"({name}|{other})[ /](\d+)(?:\.(\d+)(?:\.(\d+)|)|)",
        rf"Mozilla.{{1,200}}Mobile.{{1,100}}({name})/(\d+)\.(\d+)",
        rf"; {{0,2}}({name} [^;/]{{1,100}}?)(?: Build|\) AppleWebKit)",
        rf"^({name})\b.*\(({other}|Linux); [^)]*\)",
        rf"(?:Chrome|Safari)/[\d.]+ ({name})/(\d+)",
    ])  # fmt: skip


def browsers(count: int) -> list[str]:
    """As in real lists, the common browsers come last, since the rare ones name them too."""
    dice = random.Random("browsers")
    common = [r"(Firefox)/(\d+)\.(\d+)", r"(Chrome)/(\d+)\.(\d+)\.(\d+)", r"(iPhone).*Mobile/(\w+)", r"^(curl)/([\d.]+)"]
    return distinct(lambda: browser(dice), count - len(common)) + common


def secret(dice: random.Random) -> str:
    vendor, length = product(dice).lower(), dice.choice([16, 24, 32, 40, 64])
    if dice.random() < 0.5:
        return rf"""(?i)[\w.-]{{0,50}}?{vendor}[\w .-]{{0,20}}[\s'"]{{0,3}}(?:=|:=|=>|:)[\s'"]{{0,5}}([a-z0-9]{{{length}}})\b"""
    prefix = "".join(dice.choices("abcdefghijklmnopqrstuvwxyz", k=dice.randint(2, 5))) + dice.choice("_-")
    return rf"\b({prefix}(?:live_|test_)?[0-9A-Za-z]{{{length}}})\b"


# Real lists also have a few rules with no word of three letters, and one with everyday words.
ODD_SECRETS: list[str] = [
    r"\bZK[0-9a-fA-F]{32}\b",
    r"\b(ex[a-zA-Z0-9]{17,}\.ex[a-zA-Z0-9/_-]{17,}\.[a-zA-Z0-9/_-]{10,}={0,2})",
    r"\b(v\.[a-z0-9]{24})\b",
    r"\b(\d{15,16}[|%][0-9a-z_-]{27,40})\b",
    r"(?:^|[\s=:(,])([a-zA-Z0-9_~.]{3}\dW~[a-zA-Z0-9_~.-]{31,34})",
    r"(?i)\b([a-f0-9]{8}:[a-f0-9]{8})\b",
    r"""(?i)[\w.-]{0,50}?(?:access|auth|api|key|password|secret|token)[\w .-]{0,20}[\s'"]{0,3}(?:=|:=|=>|:)[\s'"]{0,5}([\w.=-]{20,150})""",
]


def secrets(count: int) -> list[str]:
    dice = random.Random("secrets")
    return distinct(lambda: secret(dice), count - len(ODD_SECRETS)) + ODD_SECRETS


def read(path: Path, stand_in: list[str]) -> list[str]:
    return path.read_text().splitlines() if path.exists() else stand_in


def program(regexes: list[str]) -> str:
    """For each line, the number of the first regex that matches in it."""
    rules = (f'match .. r###"{regex}"### ..; emit "{number}";\n' for number, regex in enumerate(regexes))
    return "each line;\n" + "".join(rules)


def searches(regexes: list[str]) -> dict[str, str]:
    """The same list as programs that find or replace each match, by their names."""
    joined = "|".join(f"(?:{regex})" for regex in regexes)
    return {
        "`find` rules": "each line;\n" + "".join(f'find r###"{regex}"###;\n' for regex in regexes),
        "`replace` rules": "each line;\n" + "".join(f'replace r###"{regex}"### => "…";\n' for regex in regexes),
        "one regex": f'each line; find r###"{joined}"###;',
    }
