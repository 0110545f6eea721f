//! Preprocessing: takes the document a piece at a time, and gives ECSA nodes and a queue of results.
//!
//! A scan can stop between any two characters, and never looks behind the cursor. The caller does not
//! end a piece between the CR and the LF of a line ending.

pub mod cursor;
pub mod lazy;
pub mod pace;
pub mod prefilter;
mod probe;
pub mod simulate;
pub mod sweep;
pub mod walk;

use alloc::boxed::Box;
use alloc::collections::BTreeMap;

use self::cursor::Cursor;
pub use crate::search::masks as search;
use crate::tables::{Engine, Tables};

/// What a cursor has learnt of the fastest way to scan with some tables.
#[derive(Default)]
pub struct Learnt {
    pub scanner: pace::Pace,
    pub simulation: lazy::pace::Pace,
}

/// That for each stage, since a called program's cursor serves several. The key is the address of the whole
/// tables: stages that differ can share an equal part.
pub type Lessons = BTreeMap<usize, Box<Learnt>>;

/// Reads `text` from the cursor on, by the tables. It may stop early, but not without progress.
pub fn by_tables(tables: &Tables<'_>, cursor: &mut Cursor, text: &[u8]) {
    if let (Engine::Scanner(scanner), true) = (&tables.engine, text.len() - cursor.at < pace::LEAST_PIECE) {
        walk::scan(tables, scanner, cursor, text);
        return;
    }
    let mut lessons = core::mem::take(&mut cursor.lessons);
    let learnt = lessons.entry(core::ptr::from_ref(tables).addr()).or_default();
    match &tables.engine {
        Engine::Scanner(scanner) => learnt.scanner.scan(tables, scanner, cursor, text),
        Engine::Simulation(simulation) => learnt.simulation.scan(tables, simulation, cursor, text),
    }
    cursor.lessons = lessons;
}

/// Ends the document, or its last line, at the cursor.
pub fn finish(tables: &Tables<'_>, cursor: &mut Cursor) {
    let at = cursor.at;
    if tables.each_line && cursor.line_start == at {
        return;
    }
    let state = match &tables.engine {
        Engine::Scanner(scanner) => walk::end(tables, scanner, cursor, cursor.state, at),
        Engine::Simulation(simulation) => simulate::end(tables, simulation, cursor, at),
    };
    cursor.close_line(state, at, at);
}

/// Where the earliest match starts that a live run may still give.
pub fn undecided(tables: &Tables<'_>, cursor: &mut Cursor) -> usize {
    let start = match &tables.engine {
        Engine::Scanner(scanner) => {
            cursor.registers[0] = cursor.at;
            cursor.read(scanner.holds(cursor.state).undecided)
        }
        Engine::Simulation(_) => cursor.runs.live.first().map_or(cursor.at, |run| run.start),
    };
    start.min(cursor.at)
}
