//! One call on a long text, for all matches without their groups.

use std::hint::black_box;

use engines::{Engine, Pcre2, Regex};

use engines::race::{Bench, heading, mix, race, row};

struct Search {
    name: &'static str,
    regex: &'static str,
    input: &'static str,
    bytes: u64,
    ours: fn(&str) -> usize,
}

impl Search {
    fn text(&self, bench: &Bench) -> String {
        let text = bench.start_of(self.input, self.bytes);
        match self.name {
            "stars" => format!("x={}", text.replace(|one| matches!(one, '=' | '\n' | '\u{80}'..), " ")),
            _ => text.chars().filter(|one| one.is_ascii() || !self.regex.is_ascii()).collect(),
        }
    }
}

macro_rules! search {
    ($name:ident, $input:literal, $bytes:literal, $regex:tt) => {{
        etc_macros::et_program!(program $name { find $regex; });
        let ours = |text: &str| $name::matches(text).fold(0, |sum, span| mix(sum, (span.range().start, span.range().end)));
        Search { name: stringify!($name), regex: $regex, input: $input, bytes: $bytes, ours }
    }};
}

fn searches() -> Vec<Search> {
    vec![
        search!(rare_literal, "prose.txt", 600_000, r"Sherlock Holmes"),
        search!(long_words, "prose.txt", 600_000, r"\b[0-9A-Za-z_]{12,}\b"),
        search!(gaps, "source.rs", 600_000, r"[A-Za-z]{10}\s+[\s\S]{0,100}Result[\s\S]{0,100}\s+[A-Za-z]{10}"),
        search!(stars, "prose.txt", 10_000, r".*.*=.*"),
        include!(concat!(env!("OUT_DIR"), "/dates.rs")),
        search!(
            russian_names,
            "russian.txt",
            600_000,
            r"Анна Каренина|Евгений Онегин|Иван Карамазов|князь Мышкин|Наташа Ростова"
        ),
        search!(chinese_names, "chinese.txt", 600_000, r"诸葛亮|林黛玉|孙悟空|贾宝玉|花和尚鲁智深"),
    ]
}

/// A pattern in ASCII gets a text in ASCII, on which the peers are at their best.
fn by_peer<E: Engine>(regex: &str, text: &str) -> impl FnMut() -> usize {
    let mut engine = E::new(regex, !regex.is_ascii());
    move || {
        let (mut sum, mut from) = (0, 0);
        while let Some(found) = engine.find(black_box(text), from) {
            (sum, from) = (mix(sum, (found.start, found.end)), found.end);
        }
        sum
    }
}

pub fn measure(bench: &Bench) {
    heading(&["MB/s, one call", "etc", "`regex`", "PCRE2 JIT", "etc / `regex`", "etc / PCRE2"]);
    for search in searches().iter().filter(|search| search.name.contains(&bench.only)) {
        let text = search.text(bench);
        let (mut regex, mut pcre2) = (by_peer::<Regex>(search.regex, &text), by_peer::<Pcre2>(search.regex, &text));
        let times = race(search.name, [&mut || (search.ours)(black_box(&text)), &mut regex, &mut pcre2]);
        row(&search.name.replace('_', " "), &times, |time| text.len() as f64 / 1e6 / time);
    }
    // PCRE2 refuses a pattern of this size.
    let search = include!(concat!(env!("OUT_DIR"), "/dictionary.rs"));
    if search.name.contains(&bench.only) {
        heading(&["MB/s, one call", "etc", "`regex`", "etc / `regex`"]);
        let text = search.text(bench);
        let mut regex = by_peer::<Regex>(search.regex, &text);
        let times = race(search.name, [&mut || (search.ours)(black_box(&text)), &mut regex]);
        row(search.name, &times, |time| text.len() as f64 / 1e6 / time);
    }
}
