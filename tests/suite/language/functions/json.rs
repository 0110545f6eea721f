//! `parse_json` against `serde_json`, interpreted and as generated code.

use etc_compiler::internal::Arena;
use etc_oracle::naive;
use fastrand::Rng;
use serde_json::Value;

use crate::support::{plan, results, seeds};

etc_macros::et_program!(program inner { match all{..}; json { v: parse_json(all) } });

const SOURCE: &str = "match all{..}; json { v: parse_json(all) }";

const SCALARS: &[&str] = &[
    "0",
    "-0",
    "12",
    "1.50",
    "-1e5",
    "2E-07",
    "1e+400",
    "true",
    "false",
    "null",
    r#""""#,
    r#"" a\tb ""#,
    r#""é\u00e9\/""#,
    r#""\ud83d\uDE00""#,
    r#""\"\\""#,
    "\"\u{7F}{[,\"",
];

const KEYS: &[&str] = &[r#""k y""#, r#""k\u0020y""#, r#""0""#, r#""a/~""#, r#""""#];

const DAMAGE: &[&str] = &[
    "", "", "\"", "\\", ",", ":", "{", "}", "[", "]", "0", "-", ".", "e", "+", " ", "\n", "\u{C}", "\u{A0}", r"\ud800",
    r"\udc00", r"\x41", "é",
];

fn tokens(random: &mut Rng, depth: usize, all: &mut Vec<&'static str>) {
    let is_object = random.bool();
    all.push(if is_object { "{" } else { "[" });
    for index in 0..random.usize(..4) {
        all.extend((index > 0).then_some(","));
        all.extend(is_object.then(|| [random.choice(KEYS).unwrap(), ":"]).into_iter().flatten());
        if depth > 0 && random.bool() {
            tokens(random, depth - 1, all)
        } else {
            all.push(random.choice(SCALARS).unwrap())
        }
    }
    all.push(if is_object { "}" } else { "]" });
}

#[test]
fn json_is_taken_where_serde_json_takes_it() {
    let arena = Arena::new();
    let (plan, mut valid, mut broken) = (plan(&arena, SOURCE), 0, 0);
    for seed in seeds(4_000) {
        let (random, mut all) = (&mut Rng::with_seed(seed), Vec::new());
        tokens(random, 3, &mut all);
        let mut text: String =
            all.iter().flat_map(|token| [random.choice(["", "", " ", "\r\n\t"]).unwrap(), token]).collect();
        assert_eq!(results(&plan, &text), [format!(r#"{{"v":{}}}"#, all.concat())]);

        let (at, old) = random.choice(Vec::from_iter(text.char_indices())).unwrap();
        text.replace_range(at..at + if random.bool() { old.len_utf8() } else { 0 }, random.choice(DAMAGE).unwrap());
        let parsed = serde_json::from_str::<Value>(&text).ok().filter(|value| value.is_object() || value.is_array());
        *(if parsed.is_some() { &mut valid } else { &mut broken }) += 1;
        let got = results(&plan, &text);
        assert_eq!(
            serde_json::from_str::<Value>(&got[0]).unwrap()["v"],
            parsed.unwrap_or(text.as_str().into()),
            "{text:?}"
        );
        assert_eq!(Vec::from_iter(inner::run(&text)), got);
    }
    assert!(valid > 300 && broken > 300, "{valid} were valid and {broken} broken");
}

#[test]
fn pointers_agree_with_serde_json() {
    let steps = ["", "/k y", "/0", "/1", "/01", "/-", "/a~1~0", "/"];
    let pointers = Vec::from_iter(steps.iter().flat_map(|first| steps.map(|second| format!("{first}{second}"))));
    let members: String = (0..)
        .zip(&pointers)
        .map(|(index, pointer)| {
            format!("v{index}: parse_json(all, {pointer:?}), t{index}: \"\" parse_json(all, {pointer:?}),")
        })
        .collect();
    let arena = Arena::new();
    let (plan, mut found) = (plan(&arena, &format!("match all{{..}}; json {{ {members} }}")), 0);
    for seed in seeds(600) {
        let (random, mut all) = (&mut Rng::with_seed(seed), Vec::new());
        tokens(random, 3, &mut all);
        if seed % 4 == 0 {
            all.insert(random.usize(..all.len()), random.choice(DAMAGE).unwrap());
        }
        let text = all.join(random.choice(["", " "]).unwrap());
        let got: Value = serde_json::from_str(&results(&plan, &text)[0]).unwrap();
        for (index, pointer) in pointers.iter().enumerate() {
            let (wanted, as_text) = (naive::pointed(&text, pointer), got[format!("t{index}")].as_str().unwrap());
            assert_eq!(got[format!("v{index}")], wanted, "{pointer} of {text}");
            found += usize::from(!wanted.is_null());
            match wanted {
                Value::Null => assert_eq!(as_text, ""),
                Value::String(string) => assert_eq!(as_text, string),
                other => assert_eq!(serde_json::from_str::<Value>(as_text).unwrap(), other),
            }
        }
    }
    assert!(found > 1_500, "{found}");
}

#[test]
fn more_than_a_hundred_levels_are_a_string() {
    for (levels, quote) in [(100, ""), (101, "\""), (1_000_000, "\"")] {
        let text = "[".repeat(levels) + &"]".repeat(levels);
        assert!(inner::run(&text).eq([format!(r#"{{"v":{quote}{text}{quote}}}"#)]), "{levels}");
    }
}
