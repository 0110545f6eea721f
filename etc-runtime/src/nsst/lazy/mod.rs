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

/// A sample shows what it costs to move the runs one by one, and has a byte for each of this many bytes of room. A scan
/// starts with one, so a short text is over before the lazy scanner has had to learn anything.
const ROOM_PER_SAMPLED_BYTE: usize = 2048;

/// A byte that costs fewer processor cycles than this cannot be read faster by the lazy scanner.
const LEAST_RATE: usize = 4;

/// The cycles that the lazy scanner may lose in a row while it learns.
const MOST_CREDIT: isize = 20_000_000;

/// Of the two ways to read, the one that is not in use gets one cycle in this many.
const SHARE: usize = 16;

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
    choice: Choice,
}

/// The lazy scanner loses while it learns, and for good if the lists do not repeat, or if all runs give results. So it runs
/// on credit, which it earns by being faster than the last sample, and which each sample tops up with a share of its cost.
struct Choice {
    /// The cost and the bytes of the sample that is being taken.
    cost: usize,
    bytes: usize,
    /// The cost of a byte in the last sample, and what the lazy scanner may spend before that is out of date.
    rate: usize,
    term: usize,
    credit: isize,
}

impl Choice {
    fn is_lazy(&self) -> bool {
        self.credit > 0 && self.term > 0 && self.rate >= LEAST_RATE
    }

    fn after_block(&mut self, cost: usize, bytes: usize) {
        self.term = self.term.saturating_sub(cost);
        self.credit = MOST_CREDIT.min(self.credit + (self.rate * bytes) as isize - cost as isize);
    }

    fn after_steps(&mut self, cost: usize, bytes: usize, sample: usize) {
        self.credit = MOST_CREDIT.min(self.credit + (cost / SHARE) as isize);
        (self.cost, self.bytes) = (self.cost + cost, self.bytes + bytes);
        if self.bytes >= sample {
            (self.rate, self.term, self.cost, self.bytes) = (self.cost / self.bytes, 4 * SHARE * self.cost, 0, 0);
        }
    }
}

fn scan<S: States>(tables: &Tables<'_>, room: usize, cursor: &mut Cursor, text: &[u8]) {
    let Transitions::Simulation(simulation) = &tables.engine else { return };
    let room = room.min(cursor.memory_limit / 4);
    let mut lazy = cursor.lazy.take().and_then(|lazy| lazy.downcast().ok()).unwrap_or_else(|| {
        let scanner = LazyScanner::new(tables.alphabet.classes, room);
        let choice = Choice { cost: 0, bytes: 0, rate: 0, term: 0, credit: MOST_CREDIT };
        Box::new(Lazy { states: S::new(tables), scanner, choice })
    });
    let Lazy { states, scanner, choice } = &mut *lazy;
    let (mut graph, mut starts) = (Graph { tables, simulation, states, room }, Finder::NEW);
    let (full, sample) = (cursor.size() + GROWTH, 1 + room / ROOM_PER_SAMPLED_BYTE);
    while cursor.at < text.len() && cursor.size() <= full {
        if graph.is_full(scanner.memory()) {
            scanner.clear();
            graph.states.retain(&mut cursor.runs.live);
        }
        let from = cursor.at;
        if choice.is_lazy() {
            let cost = scanner.take_block(&mut graph, &mut starts, cursor, text);
            choice.after_block(cost, cursor.at - from);
        } else {
            let cost = simulate::take_steps(&mut graph, scanner.memory(), cursor, text, text.len().min(from + sample));
            choice.after_steps(cost, cursor.at - from, sample);
        }
    }
    if cursor.is_last_piece && cursor.at == text.len() {
        simulate::end(&mut graph, cursor);
    }
    cursor.lazy = Some(lazy);
}
