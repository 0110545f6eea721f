"""Measures `etc-regex` on bytes, sets, patterns from run time and tokenizers, and the cost of a first build."""

import shutil
import subprocess
from pathlib import Path

import lists
from regexes import PEERS, Crate, quoted

HERE: Path = Path(__file__).resolve().parent
OTHER_PEERS: str = 'fancy-regex = "0.22"\npcre2 = "0.2.11"\nregexr = { version = "0.6", features = ["full"] }\nresharp = "0.7"\n'
ONE_CALL: str = 'fn main() { let text = std::env::args().collect::<String>(); println!("{:?}", REGEX.captures(&text)); }'


def race(data: Path, scratch: Path) -> None:
    crate = Crate(scratch / "api", features=["dynamic"], others=PEERS + OTHER_PEERS)
    shutil.copytree(HERE / "api", crate.folder / "src", dirs_exist_ok=True)
    browsers = lists.read(data / "browsers.txt", lists.browsers(433))
    sets = {"the first 10": browsers[:10], "the last 10": browsers[-10:], "the first 200": browsers[:200], "the last 200": browsers[-200:]}
    entries = "".join(f'("{name}", etc_regex::regex_set!({", ".join(map(quoted, regexes))})),' for name, regexes in sets.items())
    crate.cargo(["build", "--release"], f"{(HERE / 'api/main.rs').read_text()}static SETS: &[(&str, &etc_regex::RegexSet)] = &[{entries}];")
    subprocess.run([crate.folder / "target/release/user", data], check=True)


def first_builds(scratch: Path) -> None:
    """Each crate has one pattern, and starts from an empty folder."""
    pattern = quoted(r"(\d{4})-(\d{2})")
    ours = f"etc_regex::regex!({pattern})"
    users = {
        "`regex`": (Crate(scratch / "theirs", checkout=None, others='regex = "1.13"\n'), f"regex::Regex::new({pattern}).unwrap()"),
        "`regex!`": (Crate(scratch / "ours", others=""), ours),
        "the same with `dynamic`": (Crate(scratch / "dynamic", features=["dynamic"], others=""), ours),
    }
    print("\n| A first build | debug, s | release, s | stripped binary, kB |\n| --- | ---: | ---: | ---: |")
    for name, (crate, regex) in users.items():
        crate.cargo(["fetch"], "")
        debug, release = (crate.cargo(["build", "--profile", profile], ONE_CALL.replace("REGEX", regex)) for profile in ["dev", "release"])
        print(f"| {name} | {debug:.1f} | {release:.1f} | {crate.kilobytes():.0f} |", flush=True)


def measure(data: Path, scratch: Path) -> None:
    race(data, scratch)
    first_builds(scratch)
