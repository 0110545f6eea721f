//! Scanner tables, the simulation and generated code against the naive evaluator, on random programs.

use etc_compiler::internal::Arena;
use etc_oracle::naive;
use etc_oracle::program::Program;
use etc_oracle::random::Random;
use etc_runtime::v4::{self as rt, Actions, Chain, Transitions};

use crate::generated::PROGRAMS;
use crate::support::{
    ALL, AUTOMATA, ON_DEMAND, SIMULATED, Trickle, arranged, printed, random_plan, results, seeds, some_of, tuples,
};

/// Documents, each with its results.
fn documents(random: &mut Random, program: &Program) -> Vec<(String, Vec<String>)> {
    let mut documents = vec![String::new()];
    documents.extend((0..7).map(|_| random.document(program)));
    documents.extend((0..2).map(|_| random.long_document(program)));
    let with_results = |text: String| naive::results(program, &text).map(|all| (text, arranged(program, all)));
    documents.into_iter().filter_map(with_results).collect()
}

#[test]
fn tables_agree_with_the_naive_evaluator() {
    let (mut with_results, mut scanners, mut relabels, mut garbage) = (0, 0, 0, 0);
    for seed in seeds(220) {
        let mut random = Random::new(seed);
        let program = random.program();
        let (source, documents) = (program.source(), documents(&mut random, &program));
        with_results += documents.iter().filter(|document| !document.1.is_empty()).count();
        for optimisations in [ALL, AUTOMATA, SIMULATED, ON_DEMAND, some_of(ALL, seed)] {
            let arena = Arena::new();
            let Some(plan) = random_plan(&arena, &source, optimisations) else { continue };
            let stages = plan.stages();
            if let Some(rt::Tables { engine, actions, .. }) = plan.automata()[0].map(|automaton| automaton.tables()) {
                scanners += usize::from(matches!(engine, Transitions::Scanner(_)));
                relabels +=
                    usize::from(matches!(actions, Actions::Assignments(actions) if !actions.relabels.is_empty()));
            }
            garbage += usize::from(optimisations == ALL && plan.report().text.contains("not garbage-free"));
            for (text, wanted) in &documents {
                let context = format!("seed {seed}, {optimisations:?}, on {text:?}:\n{source}");
                let got = results(&plan, text);
                let mut streamed = Vec::new();
                let summary = rt::stream(&stages, None, Trickle::new(text, 3, seed), &mut streamed).unwrap();
                if let Some(misses) = naive::misses(&program, text) {
                    assert_eq!(summary.unmatched_lines(), misses, "{context}");
                }
                assert_eq!(String::from_utf8(streamed).unwrap(), printed(&program, &got), "{context}");
                assert_eq!(arranged(&program, got), *wanted, "{context}");
                assert_eq!(Chain::over(&stages, text).count(), Some(wanted.len() as u128), "{context}");
                if program.only_replaces() {
                    assert_eq!(Chain::over(&stages, text).apply(text), wanted[0], "{context}");
                }
                if let Some(wanted) = naive::tuples(&program, text) {
                    assert_eq!(arranged(&program, tuples(&plan, text)), arranged(&program, wanted), "{context}");
                }
            }
        }
    }
    assert!(with_results > 1_000 && scanners > 300 && relabels > 10 && garbage > 10, "the programs are too tame");
}

#[test]
fn generated_code_agrees_with_the_naive_evaluator() {
    assert!(PROGRAMS.len() > 50);
    for code in PROGRAMS {
        let mut random = Random::new(code.key);
        let program = random.program();
        for (text, wanted) in (0..3).flat_map(|_| documents(&mut random, &program)) {
            let context = format!("seed {}, on {text:?}:\n{}", code.key, program.source());
            let (got, mut streamed) = ((code.run)(&text), Vec::new());
            (code.stream)(&mut Trickle::new(&text, 40, code.key), &mut streamed).unwrap();
            assert_eq!(String::from_utf8(streamed).unwrap(), printed(&program, &got), "{context}");
            assert_eq!(arranged(&program, got), wanted, "{context}");
            assert_eq!((code.count)(&text), Some(wanted.len() as u128), "{context}");
            if let (Some(tuples), Some(wanted)) = (code.tuples, naive::tuples(&program, &text)) {
                assert_eq!(arranged(&program, tuples(&text)), arranged(&program, wanted), "{context}");
            }
        }
    }
}

/// A stream drops text only once it holds many kilobytes, which is more than the naive evaluator can take.
#[test]
fn a_long_stream_gives_what_the_whole_document_gives() {
    let mut compared = 0;
    for seed in seeds(90) {
        let mut random = Random::new(seed);
        let program = random.program();
        let (arena, source) = (Arena::new(), program.source());
        let Some(plan) = random_plan(&arena, &source, [SIMULATED, AUTOMATA, ALL, ALL, ON_DEMAND][seed as usize % 5])
        else {
            continue;
        };
        let (stages, mut text) = (plan.stages(), String::new());
        while text.len() < 70_000 {
            text += &(random.long_document(&program) + &random.document(&program).repeat(20) + "b");
        }
        let is_small = |stages: &[&dyn rt::Runnable]| {
            let mut size = 0;
            Chain::over(stages, &text).count() < Some(100_000)
                && Chain::over(stages, &text).count().is_some()
                && Chain::over(stages, &text).run().all(|result| {
                    size += result.len();
                    size < 400_000
                })
        };
        if plan.report().text.contains("polynomial")
            || source.contains("loops")
            || !(1..=stages.len()).all(|length| is_small(&stages[..length]))
        {
            continue;
        }
        let mut streamed = Vec::new();
        rt::stream(&stages, None, Trickle::new(&text, 3_000, seed), &mut streamed).unwrap();
        assert!(streamed == printed(&program, &results(&plan, &text)).as_bytes(), "seed {seed}:\n{source}");
        compared += usize::from(!streamed.is_empty());
    }
    assert!(compared > 20, "only {compared} programs had results");
}
