//! Runs an automaton that is too large for a scanner, and makes the states that it needs when the text first leads to them.
//!
//! Two subset constructions lie between a pattern and a scanner, and either can be too large to do ahead:
//!
//! 1. All ways that have read the same markers become one *run*, so that each result comes once. For an `extract` whose
//!    tables have not been through this, [`subsets`] does it.
//! 2. The list of all runs becomes one state, so that a character costs one load however many runs there are. The lazy
//!    [`scanner`] does this. Where the lists do not repeat, the runs are moved one by one, which gives the same results.
//!
//! Both keep their states in [`lists`], within one bound. When that is reached, all but the states of the live runs are
//! forgotten. Working a state out takes time that depends on the pattern alone, so time stays linear in the text.

mod lists;
mod retrace;
mod scanner;
mod subsets;
mod transitions;

use alloc::boxed::Box;

use self::scanner::LazyScanner;
use self::subsets::Subsets;
use super::cursor::Cursor;
use super::prefilter::Finder;
use super::simulate::{self, GROWTH, Graph, States};
use super::tables::{Tables, Transitions};

/// The bytes that the states of one scan may take.
pub const ROOM: usize = 8 << 20;

/// A scan moves its runs one by one for a step for each of this many bytes of room, since a short text is over before
/// any list comes again.
const ROOM_PER_FIRST_STEP: usize = 2048;

/// How many steps' worth of time the lazy scanner may lose in a row while it learns.
const MOST_CREDIT: isize = 1 << 17;

/// When it has lost that much, it rests for this many steps, and then gets a sixteenth of them as credit.
const REST: usize = 1 << 16;

/// `Automaton::scan` for a `Simulation` that has one run for each result.
pub fn scan_lazily(tables: &Tables<'_>, room: usize, cursor: &mut Cursor, text: &[u8]) {
    scan::<()>(tables, room, cursor, text);
}

/// `Automaton::scan` for the `Simulation` of an `extract` in which several ways can read the same markers.
pub fn scan_subsets(tables: &Tables<'_>, room: usize, cursor: &mut Cursor, text: &[u8]) {
    scan::<Subsets>(tables, room, cursor, text);
}

/// What a scan keeps from one piece of text to the next.
struct Lazy<S> {
    states: S,
    scanner: LazyScanner,
    /// The steps to take before the scanner's next turn, and what that may lose.
    rest: usize,
    credit: isize,
}

fn scan<S: States>(tables: &Tables<'_>, room: usize, cursor: &mut Cursor, text: &[u8]) {
    let Transitions::Simulation(simulation) = &tables.engine else { return };
    let room = room.min(cursor.memory_limit / 4);
    let mut lazy = cursor.lazy.take().and_then(|lazy| lazy.downcast().ok()).unwrap_or_else(|| {
        let scanner = LazyScanner::new(tables.alphabet.classes, room);
        Box::new(Lazy { states: S::new(tables), scanner, rest: room / ROOM_PER_FIRST_STEP, credit: MOST_CREDIT })
    });
    let Lazy { states, scanner, rest, credit } = &mut *lazy;
    let (mut graph, mut starts, full) =
        (Graph { tables, simulation, states, room }, Finder::NEW, cursor.size() + GROWTH);
    while cursor.at < text.len() && cursor.size() <= full {
        if graph.is_full(scanner.memory()) {
            scanner.clear();
            graph.states.retain(&mut cursor.runs.live);
        }
        if *rest > 0 {
            *rest -= simulate::take_steps(&mut graph, scanner.memory(), &mut starts, cursor, text, *rest);
            continue;
        }
        *credit = MOST_CREDIT.min(*credit + scanner.take_block(&mut graph, &mut starts, cursor, text));
        if *credit < 0 {
            (*rest, *credit) = (REST, REST as isize / 16);
        }
    }
    if cursor.is_last_piece && cursor.at == text.len() {
        simulate::end(&mut graph, cursor);
    }
    cursor.lazy = Some(lazy);
}
