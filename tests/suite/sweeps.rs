//! Long, dense text is swept in lanes. Here the lanes are short, so that small documents cross them.

use std::sync::Mutex;

use etc_compiler::internal::{Bump, Plan};
use etc_oracle::naive;
use etc_oracle::random::Random;
use etc_oracle::searches::Searchable;
use etc_runtime::internal::{Chain, Sweeper};
use etc_runtime::v1::{self as rt, Cursor, Engine, Output, Scratch, Stage, Tables, Tuple};

use crate::support::{Trickle, arranged, plan, printed, random_plan, results, seeds};

/// A stage that sweeps every piece, if it has a scanner.
struct Swept<'a>(&'a dyn Stage, Option<Mutex<Sweeper>>);

impl Stage for Swept<'_> {
    fn tables(&self) -> &Tables<'_> {
        self.0.tables()
    }

    fn scan(&self, cursor: &mut Cursor, text: &[u8]) {
        match (&self.tables().engine, &self.1) {
            (Engine::Scanner(scanner), Some(sweeper)) => {
                sweeper.lock().unwrap().scan::<8>(self.tables(), scanner, cursor, text);
            }
            _ => self.0.scan(cursor, text),
        }
    }

    fn write(&self, tuple: &Tuple<'_, '_>, out: &mut Output, scratch: &mut Scratch) {
        self.0.write(tuple, out, scratch);
    }
}

fn swept<'a>(plan: &'a Plan<'_>) -> Vec<Swept<'a>> {
    let sweeper = |tables: &Tables<'_>| match &tables.engine {
        Engine::Scanner(scanner) => Some(Mutex::new(Sweeper::new(tables, scanner).unwrap())),
        Engine::Simulation(_) => None,
    };
    plan.stages().into_iter().map(|stage| Swept(stage, sweeper(stage.tables()))).collect()
}

fn as_stages<'a>(swept: &'a [Swept<'a>]) -> Vec<&'a dyn Stage> {
    swept.iter().map(|stage| stage as &dyn Stage).collect()
}

/// The output, and what is said of the lines without a result.
fn streamed(stages: &[&dyn Stage], text: &str, seed: u64) -> (String, u64, Option<String>) {
    let mut output = Vec::new();
    let summary = rt::stream(stages, None, Trickle::new(text, 200, seed), &mut output).unwrap();
    let note = summary.first_miss().filter(|_| !stages[0].tables().expected.is_empty()).map(ToString::to_string);
    (String::from_utf8(output).unwrap(), summary.unmatched_lines(), note)
}

fn swept_bytes(plan: &Plan<'_>, text: &str) -> u64 {
    let mut chain = Chain::over(&plan.stages(), text);
    chain.count(&mut Some(0), None);
    chain.swept_bytes()
}

#[test]
fn sweeps_agree_with_the_naive_evaluator() {
    let mut long_with_results = 0;
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let program = random.program();
        let (arena, source) = (Bump::new(), program.source());
        // Without prefilters, the note on a line does not depend on how the text was cut.
        let optimisations = !128 & if seed % 2 == 0 { u32::MAX } else { fastrand::Rng::with_seed(seed).u32(..) | 8 };
        let Some(plan) = random_plan(&arena, &source, optimisations) else { continue };
        let swept = swept(&plan);
        let stages = as_stages(&swept);
        for round in 0..6 {
            let text = match round {
                0..2 => random.long_document(&program),
                _ => (0..round * round).map(|_| random.document(&program)).collect(),
            };
            let Some(wanted) = naive::results(&program, &text) else { continue };
            let context = format!("seed {seed}, on {text:?}:\n{source}");
            let (got, summary): (Vec<String>, _) = (rt::run(&stages, &text).collect(), streamed(&stages, &text, seed));
            assert_eq!(summary.0, printed(&program, &got), "{context}");
            assert_eq!(summary, streamed(&plan.stages(), &text, seed), "{context}");
            long_with_results += usize::from(text.len() > 64 && !got.is_empty());
            assert_eq!(arranged(&program, got), arranged(&program, wanted), "{context}");
        }
    }
    assert!(long_with_results > 100, "only {long_with_results} documents with results fill a block");
}

#[test]
fn sweeps_find_what_regex_finds() {
    for seed in seeds(60) {
        let (arena, mut random) = (Bump::new(), Searchable::new(seed));
        let (source, peer) = (random.source(false), regex::Regex::new(&random.regex).unwrap());
        let plan = plan(&arena, &source);
        let swept = swept(&plan);
        for text in (0..4).map(|_| random.haystack()) {
            let wanted: Vec<&str> = peer.find_iter(&text).map(|found| found.as_str()).collect();
            assert_eq!(rt::run(&as_stages(&swept), &text).collect::<Vec<_>>(), wanted, "{source} on {text:?}");
        }
    }
}

#[test]
fn a_line_ending_or_a_character_can_lie_across_any_border() {
    let arena = Bump::new();
    let plan = plan(&arena, r#"each line; extract r"-*" x{r"\w*"} y{r"[^-\w]*"}; emit x "|" y;"#);
    let swept = swept(&plan);
    for dashes in 0..140 {
        let text = "-".repeat(dashes) + "é語𝐀→\r\r\n\r\nя\n\r";
        assert_eq!(rt::run(&as_stages(&swept), &text).collect::<Vec<_>>(), ["é語𝐀|→\r", "|", "я|", "|\r"], "{dashes}");
    }
}

#[test]
fn only_dense_text_is_swept() {
    let arena = Bump::new();
    let plan = plan(&arena, r#"each line; extract x{r"[^;]*"} (";" r"[^;]*"){8}; emit x;"#);
    let [dense, sparse] = [2, 300].map(|width| format!("{}\n", vec!["x".repeat(width); 9].join(";")));
    let [dense, sparse] = [dense, sparse].map(|line| line.repeat(200_000 / line.len()));
    assert!(swept_bytes(&plan, &dense) > 150_000);
    assert_eq!(results(&plan, &dense), vec!["xx"; dense.lines().count()]);
    assert_eq!(swept_bytes(&plan, &sparse), 0);
}

/// A lane that starts within a line guesses the start of the document, and its run dies.
#[test]
fn sweeps_stop_where_no_guess_is_right() {
    let (arena, source) = (Bump::new(), r#"extract "rows:\n" (r"[a-z]+" "=" x{r"[0-9]+"} "\n")*; emit x;"#);
    let (plan, text) = (plan(&arena, source), "rows:\n".to_string() + &"abcdefghijklm=7\n".repeat(15_000));
    assert!((1..40_000).contains(&swept_bytes(&plan, &text)));
    assert_eq!(results(&plan, &text), ["7".repeat(15_000)]);
}

#[test]
fn a_scanner_with_too_many_letters_is_walked() {
    let words: Vec<String> = ('一'..).take(70).map(|letter| format!("a{letter}{letter}")).collect();
    let (arena, text) = (Bump::new(), words.concat().repeat(200));
    let plan = plan(&arena, &format!("find r\"{}\";", words.join("|")));
    assert!(matches!(plan.stages()[0].tables().engine, Engine::Scanner(_)));
    assert_eq!((swept_bytes(&plan, &text), results(&plan, &text).concat()), (0, text));
}
