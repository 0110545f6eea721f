//! The backtracking matcher, with and without fuel, gives what the automata give, however the reads are cut.
//!
//! The input is a source, a NUL and a document.

#![no_main]

use std::io::{self, Read};

use etc_compiler::internal::{Arena, Optimisations, Options, Plan, compile};
use etc_runtime::v4::{self as rt, Mode};

/// Gives its bytes in reads of one size.
struct Pieces<'a> {
    bytes: &'a [u8],
    size: usize,
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.size.min(buffer.len());
        self.bytes.read(&mut buffer[..size])
    }
}

#[derive(Debug, PartialEq)]
struct Streamed {
    output: String,
    results: u64,
    documents: u64,
    misses: u64,
}

/// `None` if there are too many results to compare.
fn stream(plan: &Plan<'_>, document: &str, size: usize) -> Option<Streamed> {
    let (stages, mut room) = (plan.stages(), vec![0; 1 << 14]);
    let mut output = io::Cursor::new(&mut room[..]);
    let summary = rt::stream(&stages, Some(1 << 20), Pieces { bytes: document.as_bytes(), size }, &mut output).ok()?;
    let mut output = output.get_ref()[..output.position() as usize].to_vec();
    // The results of `extract` have no order, and may hold line breaks.
    if stages.iter().any(|stage| stage.outline().mode == Mode::Extract) {
        output.sort_unstable();
    }
    let output = String::from_utf8_lossy(&output).into_owned();
    Some(Streamed { output, results: summary.results(), documents: summary.lines(), misses: summary.unmatched_lines() })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let Some((source, document)) = text.split_once('\0') else { return };
    // Both can take time that no limit bounds: a polynomial of the user's choice, and results that are then dropped.
    if source.contains("loops") || (source.contains("then") && document.len() > 12) {
        return;
    }
    let (arena, usual) = (Arena::new(), etc_fuzz::small_limits());
    let plan = |options: Options| compile(&arena, source, &options).plans.pop();
    let optimisations = Optimisations { backtrack: false, ..usual.optimisations };
    let Some(automata) = plan(Options { optimisations, ..usual }) else { return };
    let Some(wanted) = stream(&automata, document, usize::MAX) else { return };
    let matchers = [None, Some(bytes.len() as u32 % 4)].map(|fuel| plan(Options { fuel, ..usual }));
    for plan in matchers.iter().flatten().chain([&automata]) {
        for size in [usize::MAX, 1, 2 + bytes.len() % 7] {
            let Some(got) = stream(plan, document, size) else { continue };
            assert_eq!(got, wanted, "in reads of {size} bytes of {document:?}:\n{source}");
        }
    }
});
