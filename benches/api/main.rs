//! Races the parts of `etc-regex` beyond single patterns on text: `main FOLDER [NAME]`. `api.py` puts these files into a
//! crate, with the list `SETS` after this one.

mod bytes;
#[allow(dead_code)]
mod race;
mod tokenizers;

use std::hint::black_box;

use race::{Bench, heading, mix, race, row};

/// Each set on user agents, beside a `RegexSet` whose cache has no bound.
fn sets(bench: &Bench) {
    let log = bench.start_of("access.log", 1 << 20);
    let agents = Vec::from_iter(log.lines().filter_map(|line| line.split('"').nth(5)));
    let on_agents = |call: &dyn Fn(&str) -> usize| agents.iter().fold(0, |sum, one| mix(sum, (call(black_box(one)), 0)));
    heading(&["ns for a user agent", "etc", "`RegexSet`", "etc / `RegexSet`"]);
    for (name, ours) in SETS {
        let peer = regex::RegexSetBuilder::new(ours.patterns()).size_limit(1 << 30).dfa_size_limit(1 << 30).build().unwrap();
        let measure = |call: &str, ours: &dyn Fn(&str) -> usize, theirs: &dyn Fn(&str) -> usize| {
            let name = format!("{name}, `{call}`");
            let times = race(&name, [&mut || on_agents(ours), &mut || on_agents(theirs)]);
            row(&name, &times, |time| time * 1e9 / agents.len() as f64);
        };
        measure("is_match", &|text| ours.is_match(text).into(), &|text| peer.is_match(text).into());
        measure("matches", &|text| ours.matches(text).iter().sum(), &|text| peer.matches(text).iter().sum());
    }
}

/// A pattern from run time goes through the engine of `regex`, so this shows what the shared types cost.
fn at_run_time(bench: &Bench) {
    let (log, pattern) = (bench.start_of("access.log", 200_000), r#""(\w+) (\S+) [^"]*" (\d{3})"#);
    let (ours, peer) = (etc_regex::Regex::new(pattern).unwrap(), regex::Regex::new(pattern).unwrap());
    let (our_words, their_words) = (etc_regex::Regex::new(r"\w+").unwrap(), regex::Regex::new(r"\w+").unwrap());
    macro_rules! calls {
        ($regex:ident, $words:ident) => {
            [
                &mut || log.lines().filter(|line| $regex.is_match(line)).count(),
                &mut || log.lines().filter_map(|line| $regex.captures(line)).map(|found| found[2].len()).sum(),
                &mut || $words.find_iter(&log).map(|found| (found.start(), found.end())).fold(0, mix),
                &mut || $regex.replace_all(&log, "$3 $1").len(),
            ]
        };
    }
    let [our_calls, their_calls]: [[race::Job<'_>; 4]; 2] = [calls!(ours, our_words), calls!(peer, their_words)];
    heading(&["MB/s, `Regex::new`", "etc", "`regex`", "etc / `regex`"]);
    for ((name, ours), theirs) in ["is_match", "captures", "find_iter", "replace_all"].iter().zip(our_calls).zip(their_calls) {
        row(name, &race(name, [ours, theirs]), |time| log.len() as f64 / 1e6 / time);
    }
}

fn main() {
    let Some(bench) = Bench::from_arguments() else { std::process::exit(2) };
    let parts: [(&str, fn(&Bench)); 4] =
        [("bytes", bytes::measure), ("sets", sets), ("run time", at_run_time), ("tokenizers", tokenizers::measure)];
    parts.iter().filter(|part| part.0.contains(&bench.only)).for_each(|part| part.1(&bench));
}
