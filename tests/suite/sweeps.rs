//! Long, dense text is swept in lanes. Here the lanes are short, so that small documents cross them.

use etc_compiler::internal::{Arena, Plan};
use etc_runtime::internal::Sweeper;
use etc_runtime::v3::{Chain, Transitions};

use crate::forced::{Forced, agrees_with_the_naive_evaluator, as_stages, finds_what_regex_finds, forced};
use crate::support::{AUTOMATA, results, tables, try_plan, work};

fn swept<'a>(plan: &'a Plan<'_>) -> Vec<Forced<'a>> {
    forced(plan, |tables| {
        let Transitions::Scanner(scanner) = &tables.engine else { return None };
        let mut sweeper = Sweeper::new(tables, scanner).unwrap();
        Some(Box::new(move |cursor, text| {
            sweeper.scan::<8>(tables, scanner, cursor, text);
        }))
    })
}

fn swept_bytes(plan: &Plan<'_>, text: &str) -> u64 {
    work(plan, text).swept_bytes
}

fn plan<'t>(arena: &'t Arena, source: &str) -> Plan<'t> {
    try_plan(arena, source, AUTOMATA).unwrap()
}

#[test]
fn sweeps_agree_with_the_naive_evaluator() {
    agrees_with_the_naive_evaluator(|optimisations| optimisations | 8, |plan, _| swept(plan));
}

#[test]
fn sweeps_find_what_regex_finds() {
    finds_what_regex_finds(AUTOMATA, |plan, _| swept(plan));
}

#[test]
fn a_line_ending_or_a_character_can_lie_across_any_border() {
    let arena = Arena::new();
    let plan = plan(&arena, r#"each line; extract r"-*" x{r"\w*"} y{r"[^-\w]*"}; emit x "|" y;"#);
    let swept = swept(&plan);
    for dashes in 0..140 {
        let text = "-".repeat(dashes) + "é語𝐀→\r\r\n\r\nя\n\r";
        assert_eq!(
            Chain::over(&as_stages(&swept), &text).run().collect::<Vec<_>>(),
            ["é語𝐀|→\r", "|", "я|", "|\r"],
            "{dashes}"
        );
    }
}

#[test]
fn only_dense_text_is_swept() {
    let arena = Arena::new();
    let plan = plan(&arena, r#"find x{r"[^;\n]*"} (";" r"[^;\n]*"){8} "\n"; emit x;"#);
    let [dense, sparse] = [2, 300].map(|width| format!("{}\n", vec!["x".repeat(width); 9].join(";")));
    let [dense, sparse] = [dense, sparse].map(|line| line.repeat(200_000 / line.len()));
    assert!(swept_bytes(&plan, &dense) > 150_000);
    assert_eq!(results(&plan, &dense), vec!["xx"; dense.lines().count()]);
    assert_eq!(swept_bytes(&plan, &sparse), 0);
}

/// A lane that starts within a line guesses the start of the document, and its run dies.
#[test]
fn sweeps_stop_where_no_guess_is_right() {
    let (arena, source) = (Arena::new(), r#"extract "rows:\n" (r"[a-z]+" "=" x{r"[0-9]+"} "\n")*; emit x;"#);
    let (plan, text) = (plan(&arena, source), "rows:\n".to_string() + &"abcdefghijklm=7\n".repeat(15_000));
    assert!((1..40_000).contains(&swept_bytes(&plan, &text)));
    assert_eq!(results(&plan, &text), ["7".repeat(15_000)]);
}

#[test]
fn a_scanner_with_too_many_letters_is_walked() {
    let words: Vec<String> = ('一'..).take(70).map(|letter| format!("a{letter}{letter}")).collect();
    let (arena, text) = (Arena::new(), words.concat().repeat(200));
    let plan = plan(&arena, &format!("find r\"{}\";", words.join("|")));
    assert!(matches!(tables(&plan).engine, Transitions::Scanner(_)));
    assert_eq!((swept_bytes(&plan, &text), results(&plan, &text).concat()), (0, text));
}

/// Only a small scanner has a cell for each letter.
#[test]
fn small_and_large_scanners_are_swept_alike() {
    let (arena, mut dice) = (Arena::new(), fastrand::Rng::with_seed(0));
    let text: String = (0..5_000).filter_map(|_| dice.choice(["a", "ab", "bba", "яя", "aяb", "語", " "])).collect();
    for (count, is_small) in [(2, true), (20, false)] {
        let peer = regex::Regex::new(&format!(r"[abя]{{{count}}}語|b+ ")).unwrap();
        let plan = plan(&arena, &format!("find r\"{peer}\";"));
        let Transitions::Scanner(scanner) = tables(&plan).engine else { panic!("{peer} has no scanner") };
        assert_eq!(scanner.states.len() <= 16, is_small);
        let found: Vec<String> = Chain::over(&as_stages(&swept(&plan)), &text).run().collect();
        assert_eq!(found, Vec::from_iter(peer.find_iter(&text).map(|found| found.as_str())));
    }
}
