//! Where attempts are dense, the interpreter lets a sweep take over in the middle of a stream.

use etc_compiler::internal::{Arena, Plan};
use etc_runtime::internal::{DEFAULT_MEMORY_LIMIT, Goal, Pump};
use etc_runtime::v3::Chain;
use fastrand::Rng;

use crate::support::{Trickle, plan, seeds};

/// The output, and whether any of the text was swept.
fn streamed(plan: &Plan<'_>, text: &str, seed: u64, memory_limit: usize) -> (String, bool) {
    let (mut pump, mut output) =
        (Pump::new(Chain::new(&plan.stages(), memory_limit), Goal::Write, memory_limit), vec![]);
    pump.run(&mut Trickle::new(text, 40_000, seed), &mut output, None).unwrap();
    (String::from_utf8(output).unwrap(), pump.chain.work().swept_bytes > 0)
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
    let mut swept = 0;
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
        let (output, is_swept) = streamed(&plan(&arena, &source), &text, seed, DEFAULT_MEMORY_LIMIT);
        assert!(output == wanted, "seed {seed}: {source}");
        swept += usize::from(is_swept);
    }
    assert!(swept >= 8, "only {swept} programs were swept");
}

#[test]
fn the_matcher_keeps_sparse_text_with_a_dense_burst_and_all_text_under_a_low_limit() {
    let arena = Arena::new();
    let plan = plan(&arena, r#"find r"[0-9]+";"#);
    let (dense, sparse) = ("1 22\n".repeat(20_000), format!("{} 3\n", "x".repeat(200)).repeat(10_000));
    assert!(streamed(&plan, &dense, 0, DEFAULT_MEMORY_LIMIT) == ("1\n22\n".repeat(20_000), true));
    assert!(streamed(&plan, &dense, 0, 1 << 20) == ("1\n22\n".repeat(20_000), false));
    let (text, wanted) = (sparse + &dense[..50_000], "3\n".repeat(10_000) + &"1\n22\n".repeat(10_000));
    assert!(streamed(&plan, &text, 0, DEFAULT_MEMORY_LIMIT) == (wanted, false));
}
