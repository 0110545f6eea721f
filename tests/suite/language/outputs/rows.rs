//! `first`, `last` and `for` around an output, against the naive evaluator and through the Rust functions.

use etc_compiler::internal::Arena;
use etc_oracle::naive;
use etc_oracle::random::Random;
use etc_runtime::v4 as rt;

use crate::support::{AUTOMATA, Trickle, arranged, count, printed, random_plan, results, seeds};

#[test]
fn picks_and_rows_agree_with_the_naive_evaluator() {
    let (mut with_rows, mut with_picks) = (0, 0);
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let mut program = if seed % 2 == 0 { random.program() } else { random.rules_program() };
        random.add_picks_and_rows(&mut program);
        let (arena, source) = (Arena::new(), program.source());
        let (has_rows, has_picks) = (source.contains("{ emit"), source.contains("first(") || source.contains("last("));
        let optimisations = if seed % 3 == 0 { AUTOMATA } else { Default::default() };
        let Some(plan) = (has_rows || has_picks).then(|| random_plan(&arena, &source, optimisations)).flatten() else {
            continue;
        };
        for text in (0..10).map(|_| random.document(&program)) {
            let Some(wanted) = naive::results(&program, &text) else { continue };
            let (context, got, mut streamed) =
                (format!("seed {seed}, on {text:?}:\n{source}"), results(&plan, &text), Vec::new());
            let summary = rt::stream(&plan.stages(), None, Trickle::new(&text, 3, seed), &mut streamed).unwrap();
            assert_eq!(String::from_utf8(streamed).unwrap(), printed(&program, &got), "{context}");
            assert!(
                naive::misses(&program, &text).is_none_or(|misses| misses == summary.unmatched_lines()),
                "{context}"
            );
            assert_eq!(count(&plan, &text), Some(wanted.len() as u128), "{context}");
            with_rows += usize::from(has_rows && !wanted.is_empty());
            with_picks += usize::from(has_picks && !wanted.is_empty());
            assert_eq!(arranged(&program, got), arranged(&program, wanted), "{context}");
        }
    }
    assert!(with_rows > 150 && with_picks > 150, "{with_rows} documents had rows, and {with_picks} picks");
}

etc_macros::et_program! {
    use "../examples/ports/common.et";

    program ports {
        each line;
        match device{name} (" " port{name})*;
        for port { emit device "/" port; }
    }

    program sizes { find n{r"\S+"} ";"; emit number(n); reject r"\S+"; }
}

#[test]
fn results_go_by_rows_and_captures_by_matches() {
    let text = "a 1 2\nb\nc 3\n";
    assert_eq!(Vec::from_iter(ports::run(text)), ["a/1", "a/2", "c/3"]);
    assert_eq!((ports::count(text), ports::captures(text).count()), (Some(3), 3));
    assert!(!ports::is_match("b\n") && ports::first("b\n").is_some());
    let mut seen = String::new();
    ports::for_each(text, |row| seen += row);
    assert_eq!(seen, "a/1a/2c/3");
}

#[test]
fn a_summary_counts_rejected_matches_and_bad_values() {
    let mut output = Vec::new();
    let summary = sizes::stream("1; x; oops -; 2".as_bytes(), &mut output).unwrap();
    assert_eq!(output, b"1\nnull\nnull\n");
    assert_eq!((summary.rejected_matches(), summary.bad_values(), sizes::matches("1; oops").count()), (2, 1, 1));
}
