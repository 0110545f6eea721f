//! Calls on bytes that are not UTF-8: this very program's file, and a log with one bad byte.

use std::hint::black_box;

use etc_regex::bytes::{Regex, regex};

use crate::race::{Bench, Job, heading, mix, race};

const CALLS: [&str; 4] = ["is_match", "find_iter", "a loop over find_at", "captures on each line"];

fn measure_one(name: &str, ours: &Regex, haystack: &[u8]) {
    let peer = regex::bytes::Regex::new(ours.as_str()).unwrap();
    let lines = Vec::from_iter(haystack.split(|&byte| byte == b'\n'));
    macro_rules! calls {
        ($regex:ident) => {
            [
                &mut || $regex.is_match(black_box(haystack)).into(),
                &mut || $regex.find_iter(black_box(haystack)).map(|found| (found.start(), found.end())).fold(0, mix),
                &mut || {
                    let next = |at: usize| $regex.find_at(black_box(haystack), at).map(|found| found.end());
                    std::iter::successors(next(0), |&end| next(end)).sum()
                },
                &mut || lines.iter().filter_map(|line| $regex.captures(line)).map(|found| found[0].len()).sum(),
            ]
        };
    }
    let [our_calls, their_calls]: [[Job<'_>; 4]; 2] = [calls!(ours), calls!(peer)];
    let ratios = CALLS.iter().zip(our_calls).zip(their_calls).map(|((call, ours), theirs)| {
        let [ours, theirs] = race(&format!("{name}, {call}"), [ours, theirs]);
        format!("{:.2}", theirs / ours)
    });
    println!("| {name} | {} |", Vec::from_iter(ratios).join(" | "));
}

pub fn measure(bench: &Bench) {
    let mut binary = std::fs::read(std::env::current_exe().unwrap()).unwrap();
    binary.truncate(2 << 20);
    let mut log = bench.start_of("access.log", 1 << 20).into_bytes();
    log[1_000] = 0xFF;
    heading(&[&["Times `regex::bytes`"], &CALLS[..]].concat());
    measure_one("a file's magic number", regex!(r"(?-u)^\x7FELF"), &binary);
    measure_one("machine code", regex!(r"(?s-u)\x48\x8D\x3D(.{4})\xE8"), &binary);
    measure_one("strings in a binary", regex!(r"(?-u)[ -~]{8,}\x00"), &binary);
    measure_one("words in a binary", regex!(r"\b\w{12,}\b"), &binary);
    measure_one("addresses in a log", regex!(r"\d{1,3}(?:\.\d{1,3}){3}"), &log);
    measure_one("requests in a log", regex!(r#""(\w+) (\S+) [^"]*" (\d{3})"#), &log);
    measure_one("a word in a log", regex!(r"(?i)googlebot"), &log);
}
