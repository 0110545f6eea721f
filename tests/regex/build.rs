//! Writes calls of the macros for random regexes. `ETC_GENERATED=3000` makes that many, from the seed `ETC_FIRST_SEED` on.

use std::path::PathBuf;
use std::{env, fs};

use etc_oracle::regexes::Regex;

const BYTE_ATOMS: &[&str] =
    &[r"(?-u:.)", r"(?-u:[^a])", r"(?-u:\xFF)", r"(?-u:[\xC3\xA9])", r"(?-u:\W)", r"(?-u:[\x80-\xF0])"];

fn main() {
    let number = |name: &str, usual: u64| {
        println!("cargo::rerun-if-env-changed={name}");
        env::var(name).map_or(usual, |number| number.parse().unwrap())
    };
    let first = number("ETC_FIRST_SEED", 0);
    let seeds = first..first + number("ETC_GENERATED", 60);
    let entry = |seed: u64| {
        let text = Regex::new(seed).text.replace("(?<g2>", "(?P<é.g[2]>");
        if seed.is_multiple_of(2) {
            return (format!("({seed}, etc_regex::regex!({text:?})),\n"), String::new());
        }
        let atom = fastrand::Rng::with_seed(seed).choice(BYTE_ATOMS).unwrap();
        let text =
            if seed % 4 == 1 { text.replace("[ab]", atom).replace("abc", atom).replace('k', atom) } else { text };
        (String::new(), format!("({seed}, etc_regex::bytes::regex!({text:?})),\n"))
    };
    let (text, bytes): (String, String) = seeds.map(entry).unzip();
    let code = format!(
        "static ON_TEXT: &[(u64, &etc_regex::Regex)] = &[{text}];\n\
         static ON_BYTES: &[(u64, &etc_regex::bytes::Regex)] = &[{bytes}];\n"
    );
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("generated.rs"), code).unwrap();
}
