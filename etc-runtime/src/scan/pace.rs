//! Chooses for each piece of text between a walk and a sweep, by what earlier pieces have cost.
//!
//! It counts steps and reads no clock, so the same pieces always take the same way.

use alloc::boxed::Box;

use super::cursor::Cursor;
use super::sweep::{LANES, Sweeper};
use super::walk;
use crate::tables::{Scanner, Skip, Tables};

/// The bytes in a lane. Two blocks hold a piece. With a power of two, the lanes would share sets of the cache.
const LENGTH: usize = 2072;

/// A sweep pads its last block, so shorter pieces are walked.
pub const LEAST_PIECE: usize = LANES * LENGTH * 3 / 4;

/// After this many pieces, the way that lost is tried again.
const ROUND: u32 = 64;

/// The rough cost, in cycles, of a byte in a sweep.
const BYTE: usize = 2;

/// How often a scan did each thing that takes time.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// Steps that wait for the one before.
    pub steps: usize,
    pub searches: usize,
    /// Transitions with operations, and line endings.
    pub works: usize,
}

impl Effort {
    /// Rough cycles for each KiB of a piece of this size: to read it, and to do the work.
    fn rates(self, size: usize) -> [usize; 2] {
        [10 * self.steps + 20 * self.searches, 15 * self.works].map(|cycles| cycles / (size >> 10))
    }
}

#[derive(Default)]
pub struct Pace {
    /// It is made when it first pays. `Some(None)` if the scanner can have none.
    sweeper: Option<Option<Box<Sweeper>>>,
    /// The rates of the last walk.
    walked: [usize; 2],
    sweeps_left: u32,
    /// The walks that are due because a sweep cost more than it promised.
    walks_left: u32,
    /// The bytes swept so far.
    pub swept: u64,
}

impl Pace {
    /// Reads a piece of at least [`LEAST_PIECE`] bytes.
    pub fn scan(&mut self, tables: &Tables<'_>, scanner: &Scanner<'_>, cursor: &mut Cursor, text: &[u8]) {
        let (size, make) = (text.len() - cursor.at, || Sweeper::new(tables, scanner).map(Box::new));
        let sweeper = if self.sweeps_left > 0 { self.sweeper.get_or_insert_with(make).as_mut() } else { None };
        if let Some(sweeper) = sweeper {
            let rates = sweeper.scan::<LENGTH>(tables, scanner, cursor, text).rates(size);
            self.swept += size as u64;
            self.after_sweep(scanner, rates);
        } else {
            self.after_walk(walk::scan(tables, scanner, cursor, text).rates(size));
        }
    }

    fn after_walk(&mut self, rates: [usize; 2]) {
        self.walked = rates;
        self.walks_left = self.walks_left.saturating_sub(1);
        self.sweeps_left = if self.walks_left == 0 && rates[0] > BYTE << 10 { ROUND } else { 0 };
    }

    fn after_sweep(&mut self, scanner: &Scanner<'_>, [redoing, working]: [usize; 2]) {
        // Both ways do the same work, but for the runs that a prefilter would not have started.
        let has_prefilter = scanner.searches.iter().any(|search| matches!(search, Skip::Prefilter(_)));
        let more_work = if has_prefilter { working.saturating_sub(self.walked[1]) } else { 0 };
        self.sweeps_left -= 1;
        if (BYTE << 10) + redoing + more_work > self.walked[0] {
            (self.sweeps_left, self.walks_left) = (0, ROUND);
        }
    }
}
