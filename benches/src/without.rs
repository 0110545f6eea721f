//! Measures each engine and each optimisation with and without, on the interpreter: `without FOLDER [NAME]`.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use engines::race::{Bench, heading, race, row};
use etc_compiler::internal::{Arena, Optimisations, Options, Plan, Runtime, compile, modules};
use etc_runtime::v4::{self as rt, Runnable};

const BYTES: u64 = 4_000_000;

/// The switch of what is left out.
type Without = fn(&mut Optimisations) -> &mut bool;

/// What is left out, and a workload on which it counts.
const ROWS: [(&str, Without, &str); 16] = [
    ("matcher", |all| &mut all.backtrack, "lazy_fields"),
    ("scanner", |all| &mut all.determinise, "word_pairs"),
    ("DFA under the matcher", |all| &mut all.floor, "late_failures"),
    ("DFA built ahead", |all| &mut all.subsets_ahead, "word_pairs"),
    ("prefilters of the matcher", |all| &mut all.prefilters, "keywords"),
    ("prefilters of the automata", |all| &mut all.prefilters, "motifs"),
    ("keywords of rules", |all| &mut all.prefilters, "robots"),
    ("clues across lines", |all| &mut all.clues, "query_params"),
    ("fields", |all| &mut all.fields, "unicode_data"),
    ("runs in loops", |all| &mut all.runs_in_loops, "plain_lines"),
    ("shared prefixes", |all| &mut all.prefixes, "word_list"),
    ("searches in a scanner", |all| &mut all.skips, "image_names"),
    ("tags", |all| &mut all.tags, "word_pairs"),
    ("direct assignments", |all| &mut all.direct_assignments, "reverse_columns"),
    ("copies as spans", |all| &mut all.copies, "all_rotations"),
    ("fusing", |all| &mut all.fuse, "image_names"),
];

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
        *without(&mut fewer) = false;
        let [usual, reduced] = [Optimisations::default(), fewer].map(|chosen| plan(&arena, &source, chosen));
        let code = |optimisations| modules(&[plan(&arena, &source, optimisations)], &Runtime::default()).to_string();
        assert!(code(Optimisations::default()) != code(fewer), "`{workload}` has no use for: {name}");
        let times = race(name, [&mut job(usual.stages(), &text), &mut job(reduced.stages(), &text)]);
        row(&format!("{name} | {workload}"), &times, |time| text.len() as f64 / 1e6 / time);
    }
    ExitCode::SUCCESS
}
