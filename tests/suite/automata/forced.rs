//! Checks a way to scan that the runtime takes only on long text, by forcing it on short text.

use std::sync::Mutex;

use etc_compiler::internal::{Arena, Optimisations, Plan};
use etc_oracle::naive;
use etc_oracle::random::Random;
use etc_oracle::searches::Searchable;
use etc_runtime::v4::{
    self as rt, Automaton, Chain, Cursor, Outline, Output, Runnable, Scratch, Session, Stage, Tables, Tuple,
};

use crate::support::{Trickle, arranged, printed, random_plan, results, seeds, some_of, try_plan};

type Scan<'a> = Box<dyn FnMut(&mut Cursor, &[u8]) + Send + 'a>;

/// Forces the stages of a plan, given a seed.
type Force = for<'a> fn(&'a Plan<'_>, u64) -> Vec<Forced<'a>>;

/// A stage that scans every piece in one way, if it has the engine for that.
pub struct Forced<'a> {
    stage: &'a dyn Runnable,
    automaton: Option<&'a dyn Automaton>,
    scan: Option<Mutex<Scan<'a>>>,
    has_rows: bool,
}

impl Automaton for Forced<'_> {
    fn tables(&self) -> &Tables<'_> {
        self.automaton.unwrap().tables()
    }

    fn assigning(&self) -> Option<&rt::Assigning<'_>> {
        self.automaton.unwrap().assigning()
    }

    fn scan(&self, cursor: &mut Cursor, text: &[u8]) {
        self.scan.as_ref().unwrap().lock().unwrap()(cursor, text);
    }
}

impl Runnable for Forced<'_> {
    fn session(&self, memory_limit: usize) -> Box<dyn Session + '_> {
        if self.scan.is_some() {
            let driver = rt::by_automaton(self, self, memory_limit);
            if self.has_rows { driver.with_rows().session() } else { driver.session() }
        } else {
            self.stage.session(memory_limit)
        }
    }
}

impl Stage for Forced<'_> {
    fn outline(&self) -> &Outline<'_> {
        self.stage.outline()
    }

    fn starts_record(&self, line: &[u8]) -> bool {
        self.stage.starts_record(line)
    }

    fn write(&self, tuple: &Tuple<'_, '_>, out: &mut Output, scratch: &mut Scratch) {
        self.stage.write(tuple, out, scratch);
    }
}

pub fn forced<'a>(plan: &'a Plan<'_>, way: impl Fn(&'a Tables<'a>) -> Option<Scan<'a>>) -> Vec<Forced<'a>> {
    let scan = |automaton: Option<&'a dyn Automaton>| way(automaton?.tables()).map(Mutex::new);
    let stages = plan.stages().into_iter().zip(plan.automata()).zip(plan.has_rows());
    stages.map(|((stage, automaton), has_rows)| Forced { stage, automaton, scan: scan(automaton), has_rows }).collect()
}

pub fn as_stages<'a>(forced: &'a [Forced<'_>]) -> Vec<&'a dyn Runnable> {
    forced.iter().map(|stage| stage as &dyn Runnable).collect()
}

/// The output, and what is said of the lines without a result.
fn streamed(stages: &[&dyn Runnable], text: &str, seed: u64) -> (String, u64, Option<String>) {
    let mut output = Vec::new();
    let summary = rt::stream(stages, None, Trickle::new(text, 200, seed), &mut output).unwrap();
    let note = summary.first_miss().filter(|_| stages[0].outline().reports_misses).map(ToString::to_string);
    (String::from_utf8(output).unwrap(), summary.unmatched_lines(), note)
}

/// The order of the results and the notes must also be those of the usual way.
pub fn agrees_with_the_naive_evaluator(engine: Optimisations, force: Force) {
    let mut long_with_results = 0;
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let program = random.program();
        let (arena, source) = (Arena::new(), program.source());
        let optimisations = if seed % 2 == 0 { engine } else { some_of(engine, seed) };
        let searches = [&[][..], &["prefilters"], &["prefilters", "skips"]][seed as usize % 3];
        let optimisations = searches.iter().fold(optimisations, |rest, name| rest.without(name));
        let Some(plan) = random_plan(&arena, &source, optimisations) else { continue };
        let forced = force(&plan, seed);
        let stages = as_stages(&forced);
        for round in 0..6 {
            let text = match round {
                0..2 => random.long_document(&program),
                _ => (0..round * round).map(|_| random.document(&program)).collect(),
            };
            let Some(wanted) = naive::results(&program, &text) else { continue };
            let context = format!("seed {seed}, on {text:?}:\n{source}");
            let got: Vec<String> = Chain::over(&stages, &text).run().collect();
            let [summary, usual] = [&stages, &plan.stages()].map(|stages| streamed(stages, &text, seed));
            assert_eq!((&summary.0, summary.1), (&printed(&program, &got), usual.1), "{context}");
            assert_eq!(summary.2, usual.2, "{context}");
            assert_eq!(got, results(&plan, &text), "{context}");
            long_with_results += usize::from(text.len() > 64 && !got.is_empty());
            assert_eq!(arranged(&program, got), arranged(&program, wanted), "{context}");
        }
    }
    assert!(long_with_results > 100, "only {long_with_results} documents with results fill a block");
}

pub fn finds_what_regex_finds(optimisations: Optimisations, force: Force) {
    for seed in seeds(60) {
        let (arena, mut random) = (Arena::new(), Searchable::new(seed));
        let (source, peer) = (random.source(false), regex::Regex::new(&random.regex).unwrap());
        let plan = try_plan(&arena, &source, optimisations).unwrap();
        let forced = force(&plan, seed);
        for text in (0..4).map(|_| random.haystack()) {
            let wanted: Vec<&str> = peer.find_iter(&text).map(|found| found.as_str()).collect();
            assert_eq!(
                Chain::over(&as_stages(&forced), &text).run().collect::<Vec<_>>(),
                wanted,
                "{source} on {text:?}"
            );
        }
    }
}
