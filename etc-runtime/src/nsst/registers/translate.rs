//! Runs a loop of a transducer from a table, with no branch that depends on the text. There are two kinds of table.
//!
//! **Cells.** The table has a cell for each byte and each row, and a row stands for a state. The cells of one byte lie
//! together. A cell has [`CELL`] bytes: up to [`LONGEST_OUTPUT`] bytes to write, their number, and the next row or
//! [`EXIT`]. It is stored whole, and the next cell overwrites what was not output. So a table for the front of a register
//! has each cell mirrored: the next row, the number, and then the output at the very end.
//!
//! **Shifts.** A loop that writes one byte for each, as a change of case does, mostly moves a few ranges of bytes by a fixed
//! distance, which takes a few vector instructions. Its table has four bytes for each range: the first byte, the last, the
//! distance, and [`EXIT`] or 0. Other bytes are copied. Such a table is shorter than any table of cells.

use core::array;

use crate::raw::{Block, LANES};
use crate::search::bytes::peek;

/// One end of a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Front,
    Back,
}

pub const CELL: usize = 8;
pub const LONGEST_OUTPUT: usize = CELL - 2;

/// This says that the loop does not take a byte.
pub const EXIT: u8 = u8::MAX;

/// Writes the output for the start of `text` into `bytes` at `border`, and moves that over it. Gives the number of bytes
/// that the loop has taken. There must be room for the longest output and one more block.
#[inline(always)]
pub fn translate(table: &[u8], row: &mut u8, text: &[u8], end: End, bytes: &mut [u8], border: &mut usize) -> usize {
    let cells = table.as_chunks::<CELL>().0;
    match cells.len() / 256 {
        0 => shift(table.as_chunks().0, text, end, bytes, border),
        // With one row, no step waits for the cell of the step before.
        1 => follow(|byte, _| &cells[byte], row, text, end, bytes, border),
        rows => follow(|byte, row| &cells[byte * rows..][row], row, text, end, bytes, border),
    }
}

#[inline(always)]
fn shift(ranges: &[[u8; 4]], text: &[u8], end: End, bytes: &mut [u8], border: &mut usize) -> usize {
    let mut taken = 0;
    loop {
        // Past the end of the text, `peek` gives the same byte as `EXIT`.
        let rest = &text[taken..];
        let input: [u8; LANES] = rest.first_chunk().copied().unwrap_or_else(|| array::from_fn(|at| peek(rest, at)));
        let input = Block::new(&input);
        let mut output = input;
        for &[first, last, distance, exit] in ranges {
            let inside = input.within(first, last);
            output = output.add_lanes(inside & Block::new(&[distance; LANES])) | inside & Block::new(&[exit; LANES]);
        }
        let (start, block) = match end {
            End::Front => (*border - taken - LANES, u128::from_le_bytes(output.bytes()).to_be_bytes()),
            End::Back => (*border + taken, output.bytes()),
        };
        bytes[start..][..LANES].copy_from_slice(&block);
        let exits = output.is(EXIT).bits();
        if exits != 0 {
            taken += exits.trailing_zeros() as usize;
            *border = if end == End::Front { *border - taken } else { *border + taken };
            return taken;
        }
        taken += LANES;
    }
}

#[inline(always)]
fn follow<'a>(
    cell_of: impl Fn(usize, usize) -> &'a [u8; CELL],
    row: &mut u8,
    text: &[u8],
    end: End,
    bytes: &mut [u8],
    border: &mut usize,
) -> usize {
    let (mut place, mut current, mut taken) = (*border, *row, 0);
    let Some(last_start) = bytes.len().checked_sub(CELL) else { return 0 };
    for &byte in text {
        let cell = cell_of(byte.into(), current.into());
        let (next, length) = if end == End::Front { (cell[0], cell[1]) } else { (cell[CELL - 1], cell[CELL - 2]) };
        let start = if end == End::Front { place.wrapping_sub(CELL) } else { place };
        // There is room, so the second test never holds. It spares the two tests that the slice would make.
        if next == EXIT || start > last_start {
            break;
        }
        bytes[start..start + CELL].copy_from_slice(cell);
        place = if end == End::Front { place - usize::from(length) } else { place + usize::from(length) };
        current = next;
        taken += 1;
    }
    (*border, *row) = (place, current);
    taken
}
