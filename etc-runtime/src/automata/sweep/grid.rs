//! A scanner's transitions, laid out so that every letter is one step without a branch.

use alloc::vec::Vec;

use super::letters::Letters;
use crate::automata::cursor::DEAD;
use crate::automata::tables::{Move, Op, Operand, Scanner, Tables};

/// A cell has the offset of the next row in this many low bits, and above them an index in `works`.
pub const ROW_BITS: u32 = 17;
pub const ROW: u32 = (1 << ROW_BITS) - 1;

/// A scanner with at most this many states has a cell for each letter, which saves a look-up for each byte. More such
/// rows would not stay in the processor's cache.
const MOST_STATES_BY_LETTER: usize = 16;

/// What a transition does besides changing the state. The commonest moves are spelled out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    /// Sets a register to the position, less some bytes.
    Mark {
        to: u16,
        back: u16,
    },
    Extend {
        to: u16,
        node: u16,
        action: u32,
    },
    /// Any move, by its index.
    Move(u16),
    /// A move on which the last run dies in `state`.
    Die {
        last: u16,
        state: u16,
    },
}

impl Work {
    fn of((index, Move(ops, _)): (u16, &Move<'_>)) -> Work {
        match **ops {
            [Op::Set(to, Operand(from, back))] if from == Operand::HERE.0 => Work::Mark { to, back },
            [Op::Extend(to, node, action)] => Work::Extend { to, node, action },
            _ => Work::Move(index),
        }
    }
}

pub struct Grid {
    pub letters: Letters,
    /// A row for each state, and padding up to a power of two. A row has a cell for each class,
    /// and one that changes nothing, or else a cell for each letter.
    pub cells: Vec<u32>,
    pub is_by_letter: bool,
    /// The length of a row.
    pub width: u32,
    /// Work 0 is nothing.
    pub works: Vec<Work>,
}

impl Grid {
    /// `None` for a scanner with more cells, works or letters than a grid can number.
    #[inline]
    pub fn new(tables: &Tables<'_>, scanner: &Scanner<'_>) -> Option<Grid> {
        let is_by_letter = scanner.states.len() <= MOST_STATES_BY_LETTER;
        let width = if is_by_letter { 256 } else { tables.alphabet.classes + 1 };
        let (letters, size) = (Letters::new(tables)?, scanner.states.len() * width);
        let mut cells = Vec::with_capacity(size.next_power_of_two());
        let mut works: Vec<Work> = (0..).zip(scanner.moves).map(Work::of).collect();
        let cell = |work: usize, state: u16| (work as u32) << ROW_BITS | (u32::from(state) * width as u32);
        for (state, row) in (0..).zip(scanner.cells.chunks(tables.alphabet.classes)) {
            let (first_own, first_cell) = (works.len(), cells.len());
            for (index, next) in row.iter().map(|&cell| ((cell >> 16) as u16, cell as u16)) {
                let mut work = if scanner.moves[usize::from(index)].0.is_empty() { 0 } else { usize::from(index) };
                if u32::from(next) == DEAD && next != state {
                    let death = Work::Die { last: index, state };
                    work = (first_own..works.len()).find(|&work| works[work] == death).unwrap_or(works.len());
                    works.extend((work == works.len()).then_some(death));
                }
                cells.push(cell(work, next));
            }
            cells.push(cell(0, state));
            if is_by_letter {
                let by_letter = letters.columns.map(|column| cells[first_cell + usize::from(column)]);
                cells.splice(first_cell.., by_letter);
            }
        }
        cells.resize(size.next_power_of_two(), 0);
        let fits = size <= 1 << ROW_BITS && works.len() <= 1 << (u32::BITS - ROW_BITS);
        fits.then_some(Grid { letters, cells, is_by_letter, width: width as u32, works })
    }
}
