//! Measures each engine and each optimisation with and without, on the interpreter: `without FOLDER [NAME]`.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use engines::race::{Bench, heading, race, row};
use etc_compiler::internal::{Arena, Optimisations, Options, Plan, Runtime, compile, modules};
use etc_runtime::v4::{self as rt, Automaton, Outline, Output, Runnable, Scratch, Session, Stage, Tables, Tuple};

const BYTES: u64 = 4_000_000;

/// How to leave something out.
#[derive(Clone, Copy)]
enum Without {
    Optimisation(fn(&mut Optimisations) -> &mut bool),
    /// The simulation never changes to a lazy scanner.
    Adapting,
}

/// What is left out, and a workload on which it counts.
const ROWS: [(&str, Without, &str); 16] = [
    ("matcher", Without::Optimisation(|all| &mut all.backtrack), "lazy_fields"),
    ("scanner", Without::Optimisation(|all| &mut all.determinise), "word_pairs"),
    ("DFA under the matcher", Without::Optimisation(|all| &mut all.floor), "late_failures"),
    ("lazy scanner", Without::Adapting, "durations"),
    ("prefilters of the matcher", Without::Optimisation(|all| &mut all.prefilters), "keywords"),
    ("prefilters of the automata", Without::Optimisation(|all| &mut all.prefilters), "motifs"),
    ("keywords of rules", Without::Optimisation(|all| &mut all.prefilters), "robots"),
    ("clues across lines", Without::Optimisation(|all| &mut all.clues), "query_params"),
    ("fields", Without::Optimisation(|all| &mut all.fields), "unicode_data"),
    ("runs in loops", Without::Optimisation(|all| &mut all.runs_in_loops), "plain_lines"),
    ("shared prefixes", Without::Optimisation(|all| &mut all.prefixes), "word_list"),
    ("searches in a scanner", Without::Optimisation(|all| &mut all.skips), "image_names"),
    ("tags", Without::Optimisation(|all| &mut all.tags), "word_pairs"),
    ("direct assignments", Without::Optimisation(|all| &mut all.direct_assignments), "reverse_columns"),
    ("copies as spans", Without::Optimisation(|all| &mut all.copies), "all_rotations"),
    ("fusing", Without::Optimisation(|all| &mut all.fuse), "image_names"),
];

/// A stage whose automaton keeps to the walk or the simulation.
struct Plain<'a>(&'a dyn Runnable, &'a dyn Automaton);

impl Automaton for Plain<'_> {
    fn tables(&self) -> &Tables<'_> {
        self.1.tables()
    }
}

impl Stage for Plain<'_> {
    fn outline(&self) -> &Outline<'_> {
        self.0.outline()
    }

    fn write(&self, tuple: &Tuple<'_, '_>, out: &mut Output, scratch: &mut Scratch) {
        self.0.write(tuple, out, scratch);
    }
}

impl Runnable for Plain<'_> {
    fn session(&self, memory_limit: usize) -> Box<dyn Session + '_> {
        rt::by_automaton(self, self, memory_limit).session()
    }
}

/// Hashes the output only on the first run, which is not timed.
struct Checksum(Option<DefaultHasher>);

impl Write for Checksum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.iter_mut().for_each(|hasher| hasher.write(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn job<'a>(stages: Vec<&'a dyn Runnable>, text: &'a str) -> impl FnMut() -> usize + 'a {
    let mut checksum = Checksum(Some(DefaultHasher::new()));
    move || {
        rt::stream(&stages, None, text.as_bytes(), &mut checksum).expect("the input is text");
        checksum.0.take().map_or(0, |hasher| hasher.finish() as usize)
    }
}

fn plan<'t>(arena: &'t Arena, source: &str, optimisations: Optimisations) -> Plan<'t> {
    compile(arena, source, &Options { optimisations, ..Options::default() }).plans.pop().expect("a workload compiles")
}

fn main() -> ExitCode {
    let Some(bench) = Bench::from_arguments() else { return ExitCode::FAILURE };
    heading(&["MB/s, interpreted | workload", "with", "without", "with / without"]);
    for (name, without, workload) in ROWS.into_iter().filter(|row| row.0.contains(&bench.only)) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("workloads/{workload}.et"));
        let source = std::fs::read_to_string(path).expect("the workload exists");
        let input = source.split_once("Input: ").and_then(|parts| parts.1.lines().next());
        let (text, arena) = (bench.start_of(input.expect("a workload names its input"), BYTES), Arena::new());
        let mut fewer = Optimisations::default();
        if let Without::Optimisation(field) = without {
            *field(&mut fewer) = false;
        }
        let [usual, reduced] = [Optimisations::default(), fewer].map(|chosen| plan(&arena, &source, chosen));
        let code = |optimisations| modules(&[plan(&arena, &source, optimisations)], &Runtime::default()).to_string();
        let has_it = match without {
            Without::Optimisation(_) => code(Optimisations::default()) != code(fewer),
            Without::Adapting => usual.report().text.contains("simulated"),
        };
        assert!(has_it, "`{workload}` has no use for: {name}");
        let plain = reduced.automata()[0].map(|automaton| Plain(reduced.stages()[0], automaton));
        let stages = match (without, &plain) {
            (Without::Adapting, Some(plain)) => vec![plain as &dyn Runnable],
            _ => reduced.stages(),
        };
        let times = race(name, [&mut job(usual.stages(), &text), &mut job(stages, &text)]);
        row(&format!("{name} | {workload}"), &times, |time| text.len() as f64 / 1e6 / time);
    }
    ExitCode::SUCCESS
}
