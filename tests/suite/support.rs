//! Compiles and runs programs from their tables.

use std::io::{self, Read};
use std::ops::Range;

use etc_compiler::internal::{Arena, Limits, Optimisations, Options, Plan, compile};
use etc_oracle::program::Program;
use etc_runtime::internal::{Request, Work};
use etc_runtime::v4::{self as rt, Chain, Output};

/// For each tuple, the spans of each variable.
pub type Tuples = Vec<Vec<Vec<(usize, usize)>>>;

pub const ALL: Optimisations = Optimisations::ALL;

/// Every stage runs on an automaton and the ECSA.
pub const AUTOMATA: Optimisations = Optimisations { backtrack: false, direct_assignments: false, ..ALL };

pub const SIMULATED: Optimisations = Optimisations { determinise: false, ..AUTOMATA };

pub const ON_DEMAND: Optimisations = Optimisations { subsets_ahead: false, ..SIMULATED };

pub const WITHOUT_SEARCHES: Optimisations = Optimisations { skips: false, prefilters: false, ..AUTOMATA };

pub const ONLY_FUSED: Optimisations = Optimisations { fuse: true, ..Optimisations::NONE };

/// About half of those in `all`.
pub fn some_of(all: Optimisations, seed: u64) -> Optimisations {
    let mut dice = fastrand::Rng::with_seed(seed);
    Optimisations::NAMES.iter().filter(|_| dice.bool()).fold(all, |rest, name| rest.without(name))
}

pub fn seeds(usual: u64) -> Range<u64> {
    let read = |name: &str| std::env::var(name).ok().map(|number| number.parse().unwrap());
    let first = read("ETC_FIRST_SEED").unwrap_or(0);
    first..first + read("ETC_SEEDS").unwrap_or(usual)
}

/// The last program of a source, or its errors.
pub fn try_plan<'t>(arena: &'t Arena, source: &str, optimisations: Optimisations) -> Result<Plan<'t>, String> {
    try_plan_within(arena, source, optimisations, Limits::default())
}

pub fn try_plan_within<'t>(
    arena: &'t Arena,
    source: &str,
    optimisations: Optimisations,
    limits: Limits,
) -> Result<Plan<'t>, String> {
    try_plan_with(arena, source, &Options { optimisations, limits, ..Options::default() })
}

pub fn try_plan_with<'t>(arena: &'t Arena, source: &str, options: &Options) -> Result<Plan<'t>, String> {
    let mut compilation = compile(arena, source, options);
    let errors = || compilation.diagnostics.iter().map(|error| error.render("test.et", source, false)).collect();
    compilation.plans.pop().ok_or_else(errors)
}

pub fn plan<'t>(arena: &'t Arena, source: &str) -> Plan<'t> {
    try_plan(arena, source, ALL).unwrap_or_else(|errors| panic!("{errors}"))
}

/// `None` for the errors that the generator does not avoid.
pub fn random_plan<'t>(arena: &'t Arena, source: &str, optimisations: Optimisations) -> Option<Plan<'t>> {
    let is_expected = |errors: &str| {
        ["would belong to both", "` limit of", "at the end of this pattern"].iter().any(|words| errors.contains(words))
    };
    try_plan(arena, source, optimisations).inspect_err(|errors| assert!(is_expected(errors), "{source}\n{errors}")).ok()
}

pub fn results(plan: &Plan<'_>, document: &str) -> Vec<String> {
    Chain::over(&plan.stages(), document).run().collect()
}

pub fn count(plan: &Plan<'_>, document: &str) -> Option<u128> {
    Chain::over(&plan.stages(), document).count()
}

/// What the last stage's engine does to count the results.
pub fn work(plan: &Plan<'_>, document: &str) -> Work {
    work_of(&plan.stages(), document)
}

pub fn work_of(stages: &[&dyn rt::Runnable], document: &str) -> Work {
    let mut chain = Chain::over(stages, document).for_counting();
    chain.pull(&mut Output::with_limit(0), &mut { Request::COUNT });
    chain.work()
}

/// The tables of the first stage's automaton.
pub fn tables<'a>(plan: &'a Plan<'_>) -> &'a rt::Tables<'a> {
    plan.automata()[0].expect("the stage has an automaton").tables()
}

pub fn tuples(plan: &Plan<'_>, document: &str) -> Tuples {
    let stage = plan.tuples().unwrap();
    let variables = stage.outline().variables;
    let spans =
        |tuple: &rt::Tuple<'_, '_>, slot: u16| tuple.spans(slot.into()).iter().map(|&span| span.into()).collect();
    let all = |tuple: &rt::Tuple<'_, '_>| variables.iter().map(|variable| spans(tuple, variable.1)).collect();
    Chain::over(&[stage], document).captures(document, all).collect()
}

/// In their order where the language fixes one, and else sorted.
pub fn arranged<T: Ord>(program: &Program, mut results: Vec<T>) -> Vec<T> {
    if !program.is_ordered() {
        results.sort();
    }
    results
}

/// What `stream` writes for these results.
pub fn printed(program: &Program, results: &[String]) -> String {
    results.iter().flat_map(|result| [result.as_str(), if program.only_replaces() { "" } else { "\n" }]).collect()
}

/// Gives its bytes in reads of random sizes up to `most`.
pub struct Trickle<'a> {
    pub bytes: &'a [u8],
    pub most: usize,
    pub random: fastrand::Rng,
}

impl Trickle<'_> {
    pub fn new(text: &str, most: usize, seed: u64) -> Trickle<'_> {
        Trickle { bytes: text.as_bytes(), most, random: fastrand::Rng::with_seed(seed) }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.random.usize(1..=self.most).min(buffer.len());
        self.bytes.read(&mut buffer[..size])
    }
}
