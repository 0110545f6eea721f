//! Transducers that never have a choice run on buffers and views, and not on the ECSA.

use etc_compiler::internal::{Arena, Runtime, library};
use etc_oracle::naive;
use etc_oracle::random::Random;

use crate::generated::ONE_RUNS;
use crate::support::{plan, results, seeds};

fn compare(seed: u64, run: impl Fn(&str) -> Vec<String>) {
    let mut random = Random::new(seed);
    let program = random.one_run_program();
    for round in 0..12 {
        let pieces =
            (0..round % 6).map(|_| if round < 10 { random.document(&program) } else { random.long_document(&program) });
        let text = String::from_iter(pieces);
        let wanted = naive::results(&program, &text).expect("one run is within the evaluator's reach");
        assert_eq!(run(&text), wanted, "seed {seed}, on {text:?}:\n{}", program.source());
    }
}

#[test]
fn buffers_agree_with_the_naive_evaluator() {
    let (mut with_views, mut with_both) = (0, 0);
    for seed in seeds(120) {
        let arena = Arena::new();
        let plan = plan(&arena, &Random::new(seed).one_run_program().source());
        compare(seed, |text| results(&plan, text));
        let code = library(&[plan], &Runtime::default());
        with_views += usize::from(code.contains(".widen("));
        with_both += usize::from(code.contains(".widen(") && code.contains("::swap("));
    }
    assert!(with_views > 40 && with_both > 20, "{with_views} programs with views, {with_both} also with buffers");
}

#[test]
fn buffers_in_generated_code_agree_with_the_naive_evaluator() {
    assert!(ONE_RUNS.len() > 10);
    ONE_RUNS.iter().for_each(|code| compare(code.key, code.run));
}
