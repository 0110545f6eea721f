//! Lines of an access log into a struct, one call for each: the derive beside a regex with the same conversions.

use std::hint::black_box;
use std::net::Ipv4Addr;

use engines::race::{Bench, heading, race, row};
use engines::{Engine, Pcre2, Regex};

const REGEX: &str = r#"^([0-9.]+) \S+ \S+ \[([^\]]+)\] "([^"]*)" ([0-9]+) (?:([0-9]+)|-) "([^"]*)" "([^"]*)"$"#;

#[derive(etc_macros::Parse)]
#[et(let quoted = r#"[^"]*"#)]
#[et(from{r"[0-9.]+"} r" \S+ \S+ \[" time{r"[^\]]+"} "] \"" request{quoted} "\" " status{r"[0-9]+"} " "
     (size{r"[0-9]+"} | "-") " \"" referer{quoted} "\" \"" agent{quoted} "\"")]
struct Entry<'a> {
    from: Ipv4Addr,
    time: &'a str,
    request: &'a str,
    status: u16,
    size: Option<u64>,
    referer: &'a str,
    agent: &'a str,
}

fn by_peer<'a>(engine: &mut impl Engine, line: &'a str) -> Option<Entry<'a>> {
    engine.captures(line, 0)?;
    Some(Entry {
        from: engine.group(line, 1).parse().ok()?,
        time: engine.group(line, 2),
        request: engine.group(line, 3),
        status: engine.group(line, 4).parse().ok()?,
        size: engine.get(5).map(|_| engine.group(line, 5).parse()).transpose().ok()?,
        referer: engine.group(line, 6),
        agent: engine.group(line, 7),
    })
}

fn job<'a>(lines: &[&'a str], mut parse: impl FnMut(&'a str) -> Option<Entry<'a>>) -> impl FnMut() -> usize {
    let digest = |entry: Entry<'_>| {
        let texts = [entry.time, entry.request, entry.referer, entry.agent].map(str::len);
        let numbers = [entry.from.to_bits() as usize, entry.status.into(), entry.size.unwrap_or(0) as usize];
        texts.iter().chain(&numbers).fold(0, |sum: usize, part| sum.rotate_left(7) ^ part)
    };
    move || lines.iter().filter_map(|line| parse(black_box(line))).map(digest).fold(0, usize::wrapping_add)
}

pub fn measure(bench: &Bench) {
    heading(&["ns a line", "derive", "`regex`", "PCRE2 JIT", "`regex` / derive", "PCRE2 / derive"]);
    let text = bench.start_of("access.log", 500_000);
    let whole: Vec<&str> = text.lines().collect();
    let cut: Vec<&str> = whole.iter().filter_map(|line| line.strip_suffix('"')).collect();
    let (mut regex, mut pcre2) = (Regex::new(REGEX, false), Pcre2::new(REGEX, false));
    for (name, lines) in [("struct", &whole), ("struct, failing at the end", &cut)] {
        if name.contains(&bench.only) {
            let mut ours = job(lines, |line| Entry::parse(line).ok());
            let mut by_regex = job(lines, |line| by_peer(&mut regex, line));
            let mut by_pcre2 = job(lines, |line| by_peer(&mut pcre2, line));
            row(name, &race(name, [&mut ours, &mut by_regex, &mut by_pcre2]), |time| time * 1e9 / lines.len() as f64);
        }
    }
}
