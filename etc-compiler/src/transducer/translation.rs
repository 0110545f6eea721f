//! Loops that write a fixed text or the character itself for each character, as tables for the runtime.

use etc_runtime::internal::{CELL, EXIT, LONGEST_OUTPUT};
use etc_runtime::v4::End;

use super::assignment::{Assignment, Register, Word};
use crate::automata::alphabet::{Alphabet, Class};
use crate::automata::automaton::{Automaton, StateId};
use crate::front::model::Symbol;
use crate::support::byteset::ByteSet;
use crate::support::probes::share;

/// A loop that changes a smaller share of the text is faster with a step for each change.
const LEAST_CHANGED_SHARE: f64 = 0.02;

/// With more ranges, a table of cells is as fast.
const MOST_SHIFTS: usize = 10;

/// What a table does for one byte in one row.
pub struct Cell {
    output: Vec<u8>,
    next_row: u8,
}

impl Cell {
    /// `None` if the output is too long.
    pub fn new(symbols: &[Symbol], byte: u8, next_row: u8) -> Option<Cell> {
        let mut output = Vec::new();
        for symbol in symbols {
            match symbol {
                Symbol::Text(text) if text.len() <= LONGEST_OUTPUT => output.extend(text.bytes()),
                Symbol::Char => output.push(byte),
                _ => return None,
            }
        }
        (output.len() <= LONGEST_OUTPUT).then_some(Cell { output, next_row })
    }
}

/// Whether adding these symbols for each byte of a character is the same as adding them once for the character.
pub fn works_by_bytes(symbols: &[Symbol], end: End) -> bool {
    symbols.is_empty() || (symbols == [Symbol::Char] && end == End::Back)
}

/// The layout that `Register::add_translated` reads, for rows with a cell for each byte.
pub fn encode(rows: &[Vec<Option<Cell>>], end: End) -> Vec<u8> {
    if let [row] = rows
        && let Some(ranges) = shifts(row)
    {
        return ranges.concat();
    }
    let encode_cell = |cell: &Option<Cell>| {
        let (output, next_row) = cell.as_ref().map_or((&[][..], EXIT), |cell| (&cell.output, cell.next_row));
        let mut bytes = [0; CELL];
        match end {
            End::Front => {
                bytes[..2].copy_from_slice(&[next_row, output.len() as u8]);
                bytes[CELL - output.len()..].copy_from_slice(output);
            }
            End::Back => {
                bytes[..output.len()].copy_from_slice(output);
                bytes[LONGEST_OUTPUT..].copy_from_slice(&[output.len() as u8, next_row]);
            }
        }
        bytes
    };
    (0..256).flat_map(|byte| rows.iter().map(move |row| &row[byte])).flat_map(encode_cell).collect()
}

/// The ranges of a table of shifts, if the row writes one byte for each and needs few.
fn shifts(row: &[Option<Cell>]) -> Option<Vec<[u8; 4]>> {
    let mut ranges: Vec<[u8; 4]> = Vec::new();
    for (byte, cell) in (0..u8::MAX).zip(row) {
        let effect = match cell.as_ref().map(|cell| &cell.output[..]) {
            None => [0, EXIT],
            Some(&[output]) => [output.wrapping_sub(byte), 0],
            Some(_) => return None,
        };
        match ranges.last_mut() {
            Some([_, last, earlier @ ..]) if *earlier == effect => *last = byte,
            _ => ranges.push([byte, byte, effect[0], effect[1]]),
        }
    }
    ranges.retain(|range| range[2..] != [0, 0]);
    (ranges.len() <= MOST_SHIFTS).then_some(ranges)
}

/// What becomes of the text between two steps of the ECSA, where that is more than a copy. It drops no character, so a
/// result is at least as long as the text that it takes to replay.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Translation {
    pub to: Register,
    pub end: End,
    /// What is added for each class. Classes with characters past ASCII are copied.
    outputs: Vec<Word>,
    /// The same as a table.
    pub table: Vec<u8>,
}

impl Translation {
    /// The translation that the loops of a state make, if they change enough of the text.
    pub fn of_state(automaton: &Automaton<Assignment>, alphabet: &Alphabet, state: StateId) -> Option<Translation> {
        let loops = automaton.state(state).edges.iter().filter(|edge| edge.target.state() == Some(state));
        let additions = loops.filter_map(|edge| Some((usize::from(edge.class), automaton.action(edge).as_addition()?)));
        let additions: Vec<_> = additions
            .filter(|(class, addition)| match addition.symbols {
                [Symbol::Char] => addition.end == End::Front,
                symbols => alphabet.sets[*class].is_ascii() && Cell::new(symbols, 0, 0).is_some(),
            })
            .collect();
        let (to, end) = additions.first().map(|(_, first)| (first.to, first.end))?;
        let (mut outputs, mut changed) = (vec![vec![Symbol::Char]; alphabet.sets.len()], ByteSet::default());
        let class_of = |byte: u8| usize::from(alphabet.classify(byte.into()));
        for (class, addition) in additions.iter().filter(|(_, addition)| (addition.to, addition.end) == (to, end)) {
            outputs[*class] = addition.symbols.to_vec();
            (0..0x80).filter(|&byte| class_of(byte) == *class).for_each(|byte| changed.insert(byte, byte));
        }
        let cell = |byte: u8| match byte {
            0..=0x7F => Cell::new(&outputs[class_of(byte)], byte, 0),
            _ => Cell::new(&[Symbol::Char], byte, 0).filter(|_| end == End::Back),
        };
        let table = encode(&[(0..=u8::MAX).map(cell).collect()], end);
        (share(&changed) >= LEAST_CHANGED_SHARE).then_some(Translation { to, end, outputs, table })
    }

    /// Whether it does to a class just what an assignment does.
    pub fn does(&self, class: Class, assignment: &Assignment) -> bool {
        assignment.as_addition().is_some_and(|addition| {
            (addition.to, addition.end) == (self.to, self.end) && addition.symbols == self.outputs[usize::from(class)]
        })
    }
}
