//! `match`, several rules, `skip`, records and `line()` against the naive evaluator, on inputs of many documents.

mod misses;

use etc_compiler::internal::Arena;
use etc_oracle::naive;
use etc_oracle::random::Random;
use etc_runtime::v4 as rt;

use crate::support::{ALL, AUTOMATA, Trickle, count, printed, random_plan, results, seeds, some_of, tuples};

#[test]
fn rules_and_records_agree_with_the_naive_evaluator() {
    let (mut with_results, mut with_misses, mut with_tuples) = (0, 0, 0);
    for seed in seeds(50) {
        let (arena, mut random) = (Arena::new(), Random::new(seed));
        let program = random.rules_program();
        let (source, masks) = (program.source(), [ALL, AUTOMATA, some_of(ALL, seed)]);
        let plans = masks.map(|optimisations| Some((optimisations, random_plan(&arena, &source, optimisations)?)));
        for parts in [0, 1, 1, 2, 2, 3, 3, 5] {
            let text: String = (0..parts).map(|_| random.document(&program)).collect();
            let (Some(wanted), Some(misses)) = (naive::results(&program, &text), naive::misses(&program, &text)) else {
                continue;
            };
            let wanted_tuples = naive::tuples(&program, &text);
            for (optimisations, plan) in plans.iter().flatten() {
                let context = format!("seed {seed}, {optimisations:?}, on {text:?}:\n{source}");
                assert_eq!(results(plan, &text), wanted, "{context}");
                assert_eq!(count(plan, &text), Some(wanted.len() as u128), "{context}");
                for most in [1, 20] {
                    let mut streamed = Vec::new();
                    let summary =
                        rt::stream(&plan.stages(), None, Trickle::new(&text, most, seed), &mut streamed).unwrap();
                    assert_eq!(String::from_utf8(streamed).unwrap(), printed(&program, &wanted), "{context}");
                    assert_eq!(summary.unmatched_lines(), misses, "{context}");
                }
                if let Some(wanted) = &wanted_tuples {
                    assert_eq!(tuples(plan, &text), *wanted, "{context}");
                }
            }
            with_results += usize::from(!wanted.is_empty());
            with_misses += usize::from(misses > 0);
            with_tuples += usize::from(wanted_tuples.is_some_and(|tuples| !tuples.is_empty()));
        }
    }
    assert!(with_results > 120 && with_misses > 80 && with_tuples > 40, "the programs are too tame");
}
