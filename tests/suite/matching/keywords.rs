//! Long lists of rules, which are picked by their keywords, beside `regex`.

use etc_compiler::internal::Arena;
use fastrand::Rng;

use crate::support::{plan, results, seeds};

/// Parts of a rule, each with a text that it matches.
const PARTS: [(&str, &str); 14] = [
    (r"\d", "7"),
    (r"[ /]?", "/"),
    (r"[Bb]o", "Bo"),
    (r"(?:ab|k|)", "k"),
    (r"(?i:ss)", "ſS"),
    (r"(?i:як)", "Як"),
    (r"(?:ka)+", "kaka"),
    (r".{0,9}", "é!"),
    (r"\w+=", "ab="),
    (r"\b", ""),
    (r"[a-f0-9]{3}", "a1b"),
    (r"(?:ask|[0-9]_+b)", "1__b"),
    (r"[^ ]*?", "1"),
    (r"\d{2}[|%]", "11%"),
];

/// A regex, and a text that it is likely to match.
fn rule(dice: &mut Rng) -> (String, String) {
    let part = |dice: &mut Rng| {
        if dice.bool() {
            return dice.choice(PARTS).map(|(regex, text)| (regex.to_string(), text.to_string())).unwrap();
        }
        let word =
            String::from_iter((0..dice.usize(2..13)).filter_map(|_| dice.choice(["a", "b", "k", "s", "é", "1"])));
        match dice.bool() {
            true => (word.clone(), word),
            false => (format!("(?i:{word})"), word.to_uppercase().replacen('K', "\u{212A}", dice.usize(..3))),
        }
    };
    (0..dice.usize(3..6)).map(|_| part(dice)).unzip()
}

#[test]
fn keywords_pass_over_no_match_of_any_rule() {
    let (mut by_keywords, mut matched) = (0, 0);
    for seed in seeds(6) {
        let (arena, mut dice) = (Arena::new(), Rng::with_seed(seed));
        let (mut regexes, texts): (Vec<String>, Vec<String>) = (0..40).map(|_| rule(&mut dice)).unzip();
        regexes.retain(|regex| !regex::Regex::new(regex).unwrap().is_match(""));
        let line = |dice: &mut Rng| {
            let piece = |dice: &mut Rng| {
                let text = dice.choice(&texts).unwrap();
                String::from_iter(text.chars().skip(usize::from(dice.bool())))
            };
            String::from_iter((0..dice.usize(..4)).map(|_| piece(dice)))
        };
        let lines = Vec::from_iter((0..150).map(|_| line(&mut dice)));
        let peers = Vec::from_iter(regexes.iter().map(|regex| regex::Regex::new(regex).unwrap()));
        let first = |line: &String| peers.iter().position(|peer| peer.is_match(line)).map(|index| index.to_string());
        let as_match =
            regexes.iter().enumerate().map(|(index, regex)| format!(r#"match .. r"{regex}" ..; emit "{index}";"#));
        let as_find = regexes.iter().map(|regex| format!(r#"find r"{regex}";"#));
        let (text, joined) = (lines.join("\n"), regex::Regex::new(&regexes.join("|")).unwrap());
        for (source, wanted) in [
            (format!("each line; {}", String::from_iter(as_match)), Vec::from_iter(lines.iter().filter_map(first))),
            (String::from_iter(as_find), Vec::from_iter(joined.find_iter(&text).map(|found| found.as_str().into()))),
        ] {
            let plan = plan(&arena, &source);
            assert_eq!(results(&plan, &text), wanted, "seed {seed}: {source}");
            by_keywords += usize::from(plan.report().text.contains("keyword"));
            matched += wanted.len();
        }
    }
    assert!(by_keywords >= 9 && matched > 600, "{by_keywords} programs with keywords, {matched} matches");
}
