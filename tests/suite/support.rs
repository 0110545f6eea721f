//! Compiles and runs programs from their tables.

use std::io::{self, Read};
use std::ops::Range;

use etc_compiler::internal::{Bump, Limits, Optimisations, Options, Plan, compile};
use etc_oracle::program::Program;
use etc_runtime::v1::{self as rt, Actions};

/// For each tuple, the spans of each variable.
pub type Tuples = Vec<Vec<Vec<(usize, usize)>>>;

/// All optimisations but `determinise`.
pub const SIMULATED: u32 = !8;

/// All optimisations but `skips` and `prefilters`.
pub const WITHOUT_SEARCHES: u32 = !(64 | 128);

/// No optimisation but `fuse`.
pub const ONLY_FUSED: u32 = 2;

pub fn seeds(usual: u64) -> Range<u64> {
    let read = |name: &str| std::env::var(name).ok().map(|number| number.parse().unwrap());
    let first = read("ETC_FIRST_SEED").unwrap_or(0);
    first..first + read("ETC_SEEDS").unwrap_or(usual)
}

/// The last program of a source, or its errors.
pub fn try_plan<'t>(arena: &'t Bump, source: &str, optimisations: u32) -> Result<Plan<'t>, String> {
    try_plan_within(arena, source, optimisations, Limits::default())
}

pub fn try_plan_within<'t>(
    arena: &'t Bump,
    source: &str,
    optimisations: u32,
    limits: Limits,
) -> Result<Plan<'t>, String> {
    let options = Options { optimisations: Optimisations::from_bits(optimisations), limits };
    let mut compilation = compile(arena, source, &options);
    let errors = || compilation.diagnostics.iter().map(|error| error.render("test.et", source, false)).collect();
    compilation.plans.pop().ok_or_else(errors)
}

pub fn plan<'t>(arena: &'t Bump, source: &str) -> Plan<'t> {
    try_plan(arena, source, u32::MAX).unwrap_or_else(|errors| panic!("{errors}"))
}

/// `None` for the errors that the generator does not avoid.
pub fn random_plan<'t>(arena: &'t Bump, source: &str, optimisations: u32) -> Option<Plan<'t>> {
    let is_expected = |errors: &str| {
        ["would belong to both", "` limit of", "at the end of this pattern"].iter().any(|words| errors.contains(words))
    };
    try_plan(arena, source, optimisations).inspect_err(|errors| assert!(is_expected(errors), "{source}\n{errors}")).ok()
}

pub fn results(plan: &Plan<'_>, document: &str) -> Vec<String> {
    rt::run(&plan.stages(), document).collect()
}

pub fn tuples(plan: &Plan<'_>, document: &str) -> Tuples {
    let stage = plan.tuples().unwrap();
    let Actions::Markers(markers) = stage.tables().actions else { unreachable!() };
    let spans =
        |tuple: &rt::Tuple<'_, '_>, slot: u16| tuple.spans(slot.into()).iter().map(|&span| span.into()).collect();
    rt::captures(stage, document, |tuple| markers.variables.iter().map(|variable| spans(tuple, variable.1)).collect())
        .collect()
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
