//! Builds the DFA that is the floor under a pattern's speed: the pattern becomes an [`nfa`], its classes become [`columns`],
//! and [`subsets`] of the NFA's states become the rows.

mod columns;
mod nfa;
mod subsets;

use etc_runtime::v3::{Dfa, Reading};

use self::columns::Columns;
use self::nfa::{Counts, Nfa};
use self::subsets::{Rows, Starts, determinise};
use super::pool::Pool;
use super::tree::Node;

/// The budget for one pattern. A transition takes two bytes in a binary.
pub const MOST_CELLS: usize = 8_000;

#[derive(Clone, Copy)]
pub struct Floor<'t> {
    pub dfa: &'t Dfa<'t>,
    /// Whether it accepts only where the pattern matches. If not, it can still rule text out.
    pub is_exact: bool,
}

/// Which ends of the text every match touches.
#[derive(Clone, Copy)]
pub struct Anchors {
    pub start: bool,
    pub end: bool,
}

/// The DFA of a pattern, or if that is too large, of the pattern with loops in place of its counts.
pub fn build<'t>(nodes: &[Node], anchors: Anchors, pool: &mut Pool<'_, 't>) -> Option<Floor<'t>> {
    let reading = if anchors.end && !anchors.start { Reading::Backward } else { Reading::Forward };
    let starts = if anchors.start || anchors.end { Starts::AtFirstPosition } else { Starts::Anywhere };
    for counts in [Counts::Exact, Counts::Relaxed] {
        let Some(nfa) = Nfa::new(nodes, reading, counts) else { continue };
        let columns = Columns::new(&nfa.classes, pool.classes)?;
        if let Some(rows) = determinise(&nfa, &columns.members, reading, starts, MOST_CELLS) {
            return Some(Floor { dfa: table(&rows, &columns, reading, pool), is_exact: nfa.is_exact });
        }
        nfa.has_large_count.then_some(())?;
    }
    None
}

/// The runtime's form, in which the marked states come first.
fn table<'t>(
    Rows { rows, is_marked }: &Rows,
    columns: &Columns,
    reading: Reading,
    pool: &mut Pool<'_, 't>,
) -> &'t Dfa<'t> {
    let with_mark = |mark: bool| (0..rows.len()).filter(move |&state| is_marked[state] == mark);
    let mut numbers = vec![0; rows.len()];
    (0_u16..).zip(with_mark(true).chain(with_mark(false))).for_each(|(number, state)| numbers[state] = number);
    let arena = pool.arena;
    let transitions = arena.alloc_slice_fill_copy(2 * rows.len() * columns.members.len(), 0_u8);
    for (row, &number) in rows.iter().zip(&numbers) {
        let mut place = 2 * usize::from(number);
        for &next in row {
            [transitions[place], transitions[place + 1]] = numbers[next as usize].to_le_bytes();
            place += 2 * rows.len();
        }
    }
    arena.alloc(Dfa {
        reading,
        states: rows.len() as u16,
        last_marked: with_mark(true).count() as u16 - 1,
        transitions,
        ascii: arena.alloc(columns.ascii),
        others: arena.alloc_slice_copy(&columns.others),
        bounds: arena.alloc_slice_copy(&columns.bounds),
        classes: arena.alloc_slice_fill_iter(columns.large_classes.iter().map(|&class| pool.class(class))),
    })
}
