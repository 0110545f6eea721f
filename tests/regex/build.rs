//! Writes calls of the macros for random regexes. `ETC_GENERATED=3000` makes that many, from the seed `ETC_FIRST_SEED` on.

use std::path::PathBuf;
use std::{env, fs};

use etc_oracle::regexes::Regex;

fn main() {
    let number = |name: &str, usual: u64| {
        println!("cargo::rerun-if-env-changed={name}");
        env::var(name).map_or(usual, |number| number.parse().unwrap())
    };
    let first = number("ETC_FIRST_SEED", 0);
    let seeds = first..first + number("ETC_GENERATED", 60);
    let entry = |seed: u64| {
        let text = if seed.is_multiple_of(2) { Regex::new(seed).text } else { Regex::new(seed).on_bytes() };
        let text = text.replace("(?<g2>", "(?P<é.g[2]>");
        if seed.is_multiple_of(2) {
            return (format!("({seed}, etc_regex::regex!({text:?})),\n"), String::new());
        }
        (String::new(), format!("({seed}, etc_regex::bytes::regex!({text:?})),\n"))
    };
    let (text, bytes): (String, String) = seeds.map(entry).unzip();
    // The last set is so large that its patterns are picked by their keywords.
    let sets = String::from_iter([(first, 0), (first + 4, 0), (first + 8, 30)].map(|(seed, words)| {
        let random = (seed..seed + 4).map(|seed| Regex::new(seed).text);
        let words = (0..words).map(|number| format!("{}{number}", ["word", "(?i)word", "(?i)sign"][number % 3]));
        format!(
            "({seed}, etc_regex::regex_set!({})),\n",
            String::from_iter(random.chain(words).map(|text| format!("{text:?},")))
        )
    }));
    let code = format!(
        "static ON_TEXT: &[(u64, &etc_regex::Regex)] = &[{text}];\n\
         static ON_BYTES: &[(u64, &etc_regex::bytes::Regex)] = &[{bytes}];\n\
         static SETS: &[(u64, &etc_regex::RegexSet)] = &[{sets}];\n"
    );
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("generated.rs"), code).unwrap();
}
