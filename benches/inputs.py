"""Seeded inputs for the workloads, shaped like the real files that they stand for."""

import json
import random
from collections.abc import Callable
from pathlib import Path

# Each file repeats this much fresh text, which is far more than a branch predictor can learn.
FRESH_BYTES: int = 4_000_000

WORDS: list[str] = """
    archive batch blog cache client cluster config demo disk event files group health images index kernel
    layout logs monitor network node notes packet pool project query queue reader release report search
    server shard slides socket source static stream system table theme tools upload worker
""".split()

AGENTS: list[str] = [
    "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Safari/537.36",
    "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Mobile/15E148",
    "FeedReader/3.2 (+http://reader.example/about)",
    "curl/8.5.0",
]


def words(dice: random.Random, least: int, most: int, glue: str) -> str:
    return glue.join(dice.choices(WORDS, k=dice.randint(least, most)))


def clock(dice: random.Random) -> str:
    return f"{dice.randrange(24):02}:{dice.randrange(60):02}:{dice.randrange(60):02}"


def access_line(dice: random.Random) -> str:
    address = ".".join(str(dice.randrange(256)) for _ in range(4))
    path = "/" + words(dice, 1, 5, "/") + dice.choice(["", "/", ".html", ".css", ".png", ".jpg"])
    if dice.random() < 0.12:
        path += "?" + "&".join(f"{dice.choice(WORDS)}={words(dice, 0, 2, '+')}" for _ in range(dice.randint(1, 4)))
    referer = dice.choice(["-", f"http://www.example.com/{words(dice, 1, 4, '/')}/"])
    method, status = dice.choices(["GET", "POST"], [50, 1])[0], dice.choices([200, 304, 404], [18, 1, 1])[0]
    time = f"{dice.randint(10, 28)}/May/2025:{clock(dice)} +0000"
    request = f"{method} {path} HTTP/1.1"
    return f'{address} - - [{time}] "{request}" {status} {dice.randrange(99999)} "{referer}" "{dice.choice(AGENTS)}"\n'


def service_line(dice: random.Random) -> str:
    header = f"[{dice.randrange(99999)}:{dice.randrange(10**15)}:({dice.randrange(99999)})]: "
    header += dice.choice(["", f"({dice.getrandbits(128):032x}): "])
    trouble = dice.choices(["", ": Deadline Exceeded", ": connection refused", ", timeout", " in 12ms"], [12, 2, 1, 1, 1])[0]
    place = f"/src/{words(dice, 2, 3, '/')}.cc:{words(dice, 2, 3, '_')}():{dice.randrange(999)}"
    level = dice.choice("DIIIWE") + dice.choice("1234")
    return f"2025/06/17 {clock(dice)} {level}: {header}{words(dice, 3, 14, ' ')}{trouble} {{{place}}}\n"


def unicode_line(dice: random.Random) -> str:
    def sometimes(text: str) -> str:
        return text if dice.random() < 0.1 else ""

    code, name = f"{dice.randrange(0x20000):04X}", words(dice, 2, 6, " ").upper()
    kind, direction = dice.choice(["Lo", "Lo", "So", "Ll", "Mn"]), dice.choice(["L", "L", "L", "ON", "NSM"])
    columns = [code, name, kind, "0", direction, sometimes("<compat> 0020 0301"), "", "", sometimes("7"), "N"]
    return ";".join([*columns, sometimes(name), "", sometimes(code), "", sometimes(code)]) + "\n"


def russian_line(dice: random.Random) -> str:
    def word() -> str:
        letters = "".join(dice.choices("оеаинтсрвлкмдпуяыьгзбчйхжшю", k=dice.choice([1, 2, 2, 3, 4, 5, 6, 7, 9, 11])))
        return letters + dice.choices(["", ","], [9, 1])[0]

    return " ".join(word() for _ in range(dice.randint(1, 9))).capitalize() + dice.choice("...?!") + "\n"


def chinese_line(dice: random.Random) -> str:
    def clause() -> str:
        # A few characters are very common, and some thousand are not.
        picked = (chr(0x4E00 + int(dice.paretovariate(0.3)) * 7919 % 0x5000) for _ in range(dice.randint(3, 12)))
        return dice.choices(["", "孙悟空"], [200, 1])[0] + "".join(picked)

    return "，".join(clause() for _ in range(dice.randint(1, 4))) + "。\n"


def prose_line(dice: random.Random) -> str:
    common = "the of and to a in that it was he for with as his had not be at on by which upon you said very".split()
    picked = [dice.choice(common if dice.random() < 0.55 else WORDS) for _ in range(dice.randint(4, 14))]
    picked += dice.choices([[], ["understanding"], ["Sherlock Holmes"]], [400, 20, 1])[0]
    return " ".join(picked).capitalize() + dice.choice(".,;.") + "\n"


def source_item(dice: random.Random) -> str:
    def name() -> str:
        return words(dice, 1, 3, "_")

    def statement() -> str:
        return dice.choice([
            f"let mut {name()} = {name()}.{name()}({dice.randrange(4096)}, &{name()})?;",
            f'if {name()} >= {name()}.len() && !{name()} {{ return Err("{words(dice, 1, 5, " ")}".into()); }}',
            f"// {words(dice, 3, 10, ' ').capitalize()}.",
            f"for {name()} in 0..{name()} {{ self.{name()}[{name()}] += {dice.random():.2f}; }}",
            f"match {name()} {{ Some({name()}) => {name()} << 2, None => {name()}::default() }}",
        ])  # fmt: skip

    body = "".join(f"    {statement()}\n" for _ in range(dice.randint(1, 12)))
    kind = dice.choices(["usize", "Option<String>", "Result<(), Error>"], [4, 4, 1])[0]
    return f"/// Initialises {words(dice, 2, 8, ' ')}.\npub fn {name()}(&mut self, {name()}: &str) -> {kind} {{\n{body}}}\n\n"


def bases(dice: random.Random) -> str:
    return "".join(dice.choices("ACGT", k=1000))


def protein(dice: random.Random) -> str:
    # The commonest amino acids come first, and are about ten times as common as the rarest.
    return "".join(dice.choices("LAGVESIKRDTPNQFYMHCW", range(21, 1, -1), k=1000))


def order_row(dice: random.Random) -> str:
    note = dice.choices([words(dice, 0, 5, " "), f'"{words(dice, 2, 4, ", ")}"', f'"the ""{dice.choice(WORDS)}""\none"'], [16, 3, 1])[0]
    cells = [dice.randrange(10**7), f"2025-06-17 {clock(dice)}", words(dice, 2, 2, " "), dice.choice(WORDS), dice.randrange(99), note]
    return ",".join(map(str, [*cells, f"{dice.random() * 500:.2f}", dice.choice(["yes", "no"])])) + "\n"


def event_line(dice: random.Random) -> str:
    request = {"method": "GET", "path": "/" + words(dice, 1, 4, "/"), "agent": dice.choice(AGENTS), "status": dice.choice([200, 404])}
    user = {"id": dice.randrange(99999), "name": dice.choice(WORDS), "roles": dice.choices(WORDS, k=2)}
    return json.dumps({"time": clock(dice), "level": "info", "user": user, "request": request, "message": words(dice, 3, 9, " ")}) + "\n"


MAKERS: dict[str, Callable[[random.Random], str]] = {
    "access.log": access_line,
    "service.log": service_line,
    "unicode-data.txt": unicode_line,
    "russian.txt": russian_line,
    "chinese.txt": chinese_line,
    "prose.txt": prose_line,
    "source.rs": source_item,
    "dna.txt": bases,
    "proteins.txt": protein,
    "orders.csv": order_row,
    "events.jsonl": event_line,
}


def write_all(folder: Path, size: int) -> None:
    """Writes every input, each of about `size` bytes."""
    for name, make in MAKERS.items():
        dice, fresh = random.Random(name), bytearray()
        while len(fresh) < min(size, FRESH_BYTES):
            fresh += make(dice).encode()
        (folder / name).write_bytes(fresh * max(1, round(size / len(fresh))))
