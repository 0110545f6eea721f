//! What has come of each step at each position. It keeps only the positions that an attempt can still get to.

use alloc::vec::Vec;
use core::ops::Range;

/// How a way ended: it failed after leaving this many atomic groups, whose other ways are thus given up, or it
/// reached the end of its look-around, which is [`REACHED`].
pub type Outcome = u16;

pub const REACHED: Outcome = Outcome::MAX;

const WORD: usize = u64::BITS as usize;

#[derive(Default)]
pub struct Table {
    /// One for each step.
    rows: Vec<Row>,
    /// Positions before this may be dropped.
    pub first_needed: usize,
    /// The bytes that the rows have filled.
    pub size: usize,
}

/// Both lists start at `base`, and end where only zeros would follow.
#[derive(Default)]
struct Row {
    base: usize,
    words: Vec<Word>,
    /// The outcomes other than 0 and [`REACHED`].
    groups_left: Vec<Outcome>,
}

/// A bit for each of 64 positions.
#[derive(Clone, Copy, Default)]
struct Word {
    tried: u64,
    reached: u64,
}

impl Table {
    pub fn make_rows(&mut self, steps: usize) {
        self.rows.resize_with(steps, Row::default);
    }

    /// Notes that a step is tried. If it has been before, the error is what came of it.
    #[inline(always)]
    pub fn mark(&mut self, step: u32, at: usize) -> Result<(), Outcome> {
        let row = &mut self.rows[step as usize];
        if at.wrapping_sub(row.base) / WORD >= row.words.len() {
            self.size -= row.size();
            row.cover(at, self.first_needed);
            self.size += row.size();
        }
        let (word, bit) = (&mut row.words[(at - row.base) / WORD], 1 << (at % WORD));
        if word.tried & bit == 0 {
            word.tried |= bit;
            Ok(())
        } else if word.reached & bit != 0 {
            Err(REACHED)
        } else {
            Err(row.groups_left.get(at - row.base).copied().unwrap_or(0))
        }
    }

    /// Keeps the outcome of a step at positions that have been marked.
    pub fn set(&mut self, step: u32, positions: Range<usize>, outcome: Outcome) {
        let row = &mut self.rows[step as usize];
        let offsets = positions.start - row.base..positions.end - row.base;
        if outcome == REACHED {
            offsets.for_each(|offset| row.words[offset / WORD].reached |= 1 << (offset % WORD));
        } else {
            self.size += size_of::<Outcome>() * offsets.end.saturating_sub(row.groups_left.len());
            row.groups_left.resize(row.groups_left.len().max(offsets.end), 0);
            row.groups_left[offsets].fill(outcome);
        }
    }

    /// Lets every step be tried again at one position.
    pub fn forget(&mut self, at: usize) {
        for row in &mut self.rows {
            let offset = at.wrapping_sub(row.base);
            if let Some(word) = row.words.get_mut(offset / WORD) {
                word.tried &= !(1 << (at % WORD));
                word.reached &= !(1 << (at % WORD));
            }
            if let Some(outcome) = row.groups_left.get_mut(offset) {
                *outcome = 0;
            }
        }
    }
}

impl Row {
    fn size(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.groups_left[..])
    }

    /// Makes the row reach `at`. The row moves only once half of it can go, so that takes constant time on average.
    #[cold]
    fn cover(&mut self, at: usize, first_needed: usize) {
        let base = first_needed.min(at) / WORD * WORD;
        if at < self.base {
            let missing = self.base - base;
            self.words.splice(..0, alloc::vec![Word::default(); missing / WORD]);
            if !self.groups_left.is_empty() {
                self.groups_left.splice(..0, alloc::vec![0; missing]);
            }
            self.base = base;
        } else if 2 * base.saturating_sub(self.base) > self.words.len() * WORD {
            self.words.drain(..self.words.len().min((base - self.base) / WORD));
            self.groups_left.drain(..self.groups_left.len().min(base - self.base));
            self.base = base;
        }
        self.words.resize(self.words.len().max((at - self.base) / WORD + 1), Word::default());
    }
}
