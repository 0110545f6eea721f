//! Runs a scanner from its tables on text that searches cannot pass over.
//!
//! A walk waits for each cell before it can load the next, and then branches on it. A sweep cuts a block of
//! text into lanes and takes a step in each at once, with no branch. Every lane but the first starts in a
//! guessed state, and is stepped through again from the right one until the two agree.
//! Only then are the operations done, in order.

mod grid;
mod letters;

use alloc::vec::Vec;

use self::grid::{Grid, ROW, ROW_BITS, Work};
use super::costs::{Cost, OPERATIONS, SWEPT_BYTE, WALK_STEP};
use super::cursor::Cursor;
use super::tables::{Scanner, Tables};
use super::walk::apply;
use crate::raw::{self, Group, Job, SPAN};

/// As many as hide the latency of a step, and have a register each on x86-64.
pub const SWEEP_LANES: usize = 8;

/// A scanner's grid, and room for one block.
pub struct Sweeper {
    grid: Grid,
    letters: Vec<u8>,
    /// The cell that each byte led to.
    trace: Vec<u32>,
    /// The offsets of the bytes whose cells have work.
    stops: Vec<u16>,
}

impl Sweeper {
    /// `None` if the scanner is too large for it.
    #[inline]
    pub fn new(tables: &Tables<'_>, scanner: &Scanner<'_>) -> Option<Sweeper> {
        Some(Sweeper { grid: Grid::new(tables, scanner)?, letters: Vec::new(), trace: Vec::new(), stops: Vec::new() })
    }

    /// Reads `text` from the cursor on, in lanes of `LENGTH` bytes.
    pub fn scan<const LENGTH: usize>(
        &mut self,
        tables: &Tables<'_>,
        scanner: &Scanner<'_>,
        cursor: &mut Cursor,
        text: &[u8],
    ) -> Cost {
        let (block, width, mut cost) = (SWEEP_LANES * LENGTH, self.grid.width, Cost::default());
        const { assert!((SWEEP_LANES * LENGTH).is_multiple_of(SPAN) && SWEEP_LANES * LENGTH <= 1 << 16) };
        self.letters.resize(block, 0);
        self.trace.resize(block, 0);
        self.stops.resize(block + SPAN, 0);
        while cursor.at < text.len() {
            let (base, first) = (cursor.at, cursor.state * width);
            let (redone, count) = raw::widest(Tracing::<LENGTH> { sweeper: self, tables, text: &text[base..], first });
            self.work(tables, scanner, cursor, count);
            cursor.state = (self.trace[block - 1] & ROW) / width;
            cursor.at = text.len().min(base + block);
            cost.reading += SWEPT_BYTE * (cursor.at - base) as u64 + WALK_STEP * redone as u64;
            cost.operating += OPERATIONS * count as u64;
        }
        cost
    }

    /// Does the work of the first `count` stops, in a block that starts at the cursor.
    #[inline(never)]
    fn work(&self, tables: &Tables<'_>, scanner: &Scanner<'_>, cursor: &mut Cursor, count: usize) {
        let (base, trace, works) = (cursor.at, &self.trace[..], &self.grid.works[..]);
        for offset in self.stops[..count].iter().map(|&offset| usize::from(offset)) {
            let at = base + offset;
            match works[(trace[offset] >> ROW_BITS) as usize] {
                Work::Mark { to, back } => cursor.registers[usize::from(to)] = at - usize::from(back),
                Work::Extend { to, node, action } => {
                    cursor.registers[usize::from(to)] = cursor.extend(cursor.registers[usize::from(node)], action, at);
                }
                Work::Move(index) => apply(tables.mode, scanner.moves[usize::from(index)].0, cursor, at),
                Work::Die { last, state } => {
                    apply(tables.mode, scanner.moves[usize::from(last)].0, cursor, at);
                    cursor.die(state.into(), at);
                }
            }
        }
    }
}

/// Traces the block at the start of a text from the row `first`. Gives the number of steps that were taken
/// twice, and the number of stops.
struct Tracing<'a, const LENGTH: usize> {
    sweeper: &'a mut Sweeper,
    tables: &'a Tables<'a>,
    text: &'a [u8],
    first: u32,
}

impl<const LENGTH: usize> Job for Tracing<'_, LENGTH> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run<G: Group>(self) -> (usize, usize) {
        let Sweeper { grid, letters, trace, stops } = self.sweeper;
        grid.letters.spell::<G>(self.tables, self.text, letters);
        let follow = if grid.is_by_letter { follow::<LENGTH, true> } else { follow::<LENGTH, false> };
        let redone = follow(grid, self.first, letters.as_chunks().0, trace.as_chunks_mut().0);
        (redone, list_stops::<G>(trace, stops))
    }
}

/// Fills the trace, and gives the number of steps that wrong guesses cost.
#[inline(never)]
fn follow<const LENGTH: usize, const IS_BY_LETTER: bool>(
    grid: &Grid,
    first: u32,
    letters: &[[u8; LENGTH]],
    trace: &mut [[u32; LENGTH]],
) -> usize {
    // The mask takes the work off a cell, and proves that the index is in bounds.
    let mask = grid.cells.len() as u32 - 1;
    let (cells, letters, trace) = (&grid.cells[..=mask as usize], &letters[..SWEEP_LANES], &mut trace[..SWEEP_LANES]);
    let column = |letter: u8| if IS_BY_LETTER { letter.into() } else { grid.letters.columns[usize::from(letter)] };
    let step = |cell: u32, letter: u8| cells[((cell + u32::from(column(letter))) & mask) as usize];
    let mut lanes = [0; SWEEP_LANES];
    lanes[0] = first;
    for offset in 0..LENGTH {
        for (lane, cell) in lanes.iter_mut().enumerate() {
            *cell = step(*cell, letters[lane][offset]);
            trace[lane][offset] = *cell;
        }
    }
    let mut redone = 0;
    for lane in 1..SWEEP_LANES {
        let (mut cell, mut guessed) = (trace[lane - 1][LENGTH - 1], 0);
        for (&letter, traced) in letters[lane].iter().zip(&mut trace[lane]) {
            if (cell ^ guessed) & ROW == 0 {
                break;
            }
            cell = step(cell, letter);
            guessed = core::mem::replace(traced, cell);
            redone += 1;
        }
    }
    redone
}

/// Writes the offsets of the cells with work to `stops`, and gives their number.
#[inline(always)]
fn list_stops<G: Group>(trace: &[u32], stops: &mut [u16]) -> usize {
    let mut count = 0;
    for (index, cells) in trace.as_chunks::<SPAN>().0.iter().enumerate() {
        let mut has_work = [0; SPAN];
        for (flag, &cell) in has_work.iter_mut().zip(cells) {
            *flag = if cell & !ROW == 0 { 0 } else { u8::MAX };
        }
        let mut bits = G::new(&has_work).bits();
        let end = count + bits.count_ones() as usize;
        // Eight at a time and some too many, so that the number of rounds is easy to predict.
        while bits != 0 {
            for stop in &mut stops[count..count + 8] {
                *stop = (index * SPAN + bits.trailing_zeros() as usize) as u16;
                bits &= bits.wrapping_sub(1);
            }
            count += 8;
        }
        count = end;
    }
    count
}
