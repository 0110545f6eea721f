//! The DFA under the matcher, on texts so long that it takes over and hands back many times, and lists of branches.

use etc_compiler::internal::{Arena, Plan};
use etc_runtime::v4 as rt;
use fastrand::Rng;

use crate::support::{Trickle, plan, results, seeds};

fn streamed(plan: &Plan<'_>, text: &str, seed: u64) -> String {
    let mut output = Vec::new();
    rt::stream(&plan.stages(), None, Trickle::new(text, 40_000, seed), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

/// A regex with the groups `a` and `b`, which no line ending is part of.
fn regex(dice: &mut Rng) -> String {
    let mut part = || {
        let look = dice.choice([r"\b", r"\b", r"\B", "(?m:^)", r"\b{start}", "", "", "", ""]).unwrap();
        let class = dice.choice([r"\w", "[a-c]", "[0-9]", r"[^ \n]", "[яé]", "(?:a|b1)"]).unwrap();
        format!("{look}{class}{}", dice.choice(["+", "+", "*", "+?", "", "{2}", "{1,3}"]).unwrap())
    };
    let (first, second) = (part(), part().replace("(?m:^)", "-"));
    format!("(?<a>{first})(?<b>{second}){}", dice.choice(["?", "?", "", r"?\b"]).unwrap())
}

#[test]
fn dense_matches_are_those_of_regex() {
    for seed in seeds(24) {
        let (arena, mut dice) = (Arena::new(), Rng::with_seed(seed));
        let pieces = ["a", "ab", "c", "b1", "19", "я", "é", "語", " ", " ", "-", "\n", "\r\n"];
        let text: String = (0..50_000).filter_map(|_| dice.choice(pieces)).collect();
        let peer = regex::Regex::new(&regex(&mut dice)).unwrap();
        let (mut line, mut counted) = (1, 0);
        let mut result = |found: &regex::Captures<'_>| {
            let start = found.get_match().start();
            (line, counted) = (line + text[counted..start].matches('\n').count(), start);
            format!("<{}|{}|{line}>", found.name("b").map_or("", |b| b.as_str()), &found["a"])
        };
        let template = r#""<" b "|" a "|" line() ">""#;
        let (source, wanted) = if seed % 2 == 0 {
            let results = peer.captures_iter(&text).map(|found| result(&found) + "\n");
            (format!("find r\"{peer}\"; emit {template};"), results.collect())
        } else {
            (format!("replace r\"{peer}\" => {template};"), peer.replace_all(&text, result).into_owned())
        };
        assert!(streamed(&plan(&arena, &source), &text, seed) == wanted, "seed {seed}: {source}");
    }
}

fn matches(peer: &regex::Regex, text: &str) -> Vec<String> {
    peer.find_iter(text).map(|found| found.as_str().to_string()).collect()
}

#[test]
fn long_choices_are_searched_by_their_keywords() {
    let mut by_keywords = 0;
    for seed in seeds(8) {
        let (arena, mut dice) = (Arena::new(), Rng::with_seed(seed));
        let letters = ["a", "b", "k", "s", "é", "1", "_"];
        let words = Vec::from_iter((0..60).map(|_| String::from_iter((0..5).filter_map(|_| dice.choice(letters)))));
        let branches = Vec::from_iter(words.iter().map(|word| {
            let lead = dice.choice(["", "", r"\b", r"\w+=", r"\w{0,3}", r"(?:x|yy)?", r"[^ ]*?"]).unwrap();
            let (flags, rest) =
                (dice.choice(["", "", "i"]).unwrap(), dice.choice(["", r"\d+", r"\b", "[a-z]{2}"]).unwrap());
            format!("(?{flags}:{lead}{word}{rest})")
        }));
        let peer = regex::RegexBuilder::new(&branches.join("|")).size_limit(1 << 30).build().unwrap();
        let piece = |dice: &mut Rng| match dice.usize(..8) {
            0 => dice.choice(&words).unwrap().clone(),
            1 => dice.choice(&words).unwrap().to_uppercase(),
            // These two letters are `k` and `s` to a pattern that ignores case.
            2 => dice.choice(&words).unwrap().replace('k', "\u{212A}").replace('s', "ſ"),
            _ => dice.choice([" ", " ", "=", "x", "yy", "12", "ab", "я", "\n"]).unwrap().to_string(),
        };
        let text = String::from_iter((0..1_000).map(|_| piece(&mut dice)));
        let rules = String::from_iter(branches.iter().map(|branch| format!("find r\"{branch}\";")));
        for source in [rules, format!("find r\"{peer}\";")] {
            let plan = plan(&arena, &source);
            by_keywords += usize::from(plan.report().text.contains("keyword"));
            assert!(results(&plan, &text) == matches(&peer, &text), "seed {seed}: {source}");
        }
    }
    assert!(by_keywords > 8, "only {by_keywords} programs are searched by keywords");
}
