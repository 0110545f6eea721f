//! Chooses the way to run an automaton's tables for each piece of text, by what the earlier pieces have cost.
//!
//! | Tables | Usually | Instead | When |
//! |---|---|---|---|
//! | a scanner | a walk | a sweep | the piece is long, and the walk's searches pass over little |
//! | a simulation | the simulation | a lazy scanner | the text is long, and keeps leading to known states |

use alloc::boxed::Box;

use super::costs::{Cost, SWEPT_BYTE};
use super::cursor::Cursor;
use super::lazy::LazyScanner;
use super::sweep::{SWEEP_LANES, Sweeper};
use super::tables::{Scanner, Simulation, Skip, Tables, Transitions};
use super::{simulate, walk};

/// The bytes in a lane of a sweep. With a power of two, the lanes would share sets of the processor's cache.
const LANE_LENGTH: usize = 2072;

/// A sweep pads its last block, so shorter pieces are walked.
const LEAST_SWEPT: usize = SWEEP_LANES * LANE_LENGTH * 3 / 4;

/// After this many pieces, the one of a walk and a sweep that lost is tried again.
const ROUND: u32 = 64;

/// The most steps in a block of a lazy scanner, and the bytes that its states may take.
const LAZY_BLOCK_LENGTH: usize = 2048;
const LAZY_ROOM: usize = 8 << 20;

/// How much text shows what the simulation costs. Shorter documents are over before a lazy scanner has learnt.
const SAMPLE: u64 = 16 << 10;

/// A simulation that costs less for a byte is left alone.
const LEAST_RATE: u64 = 4;

/// The cost that a lazy scanner may lose in a row.
const MOST_CREDIT: i64 = 20_000_000;

/// Of a lazy scanner and the simulation, the one that is not in use gets one cycle in this many.
const SHARE: u64 = 16;

#[derive(Default)]
pub struct Chooser {
    pub sweeps: Sweeps,
    pub lazy: Lazy,
}

impl Chooser {
    /// Reads `text` from the cursor on. It may stop early, but not without progress.
    #[inline]
    pub fn scan(&mut self, tables: &Tables<'_>, cursor: &mut Cursor, text: &[u8]) {
        match &tables.engine {
            Transitions::Scanner(scanner) if text.len() - cursor.at < LEAST_SWEPT => {
                walk::scan(tables, scanner, cursor, text);
            }
            Transitions::Scanner(scanner) => self.sweeps.scan(tables, scanner, cursor, text),
            Transitions::Simulation(simulation) => self.lazy.scan(tables, simulation, cursor, text),
        }
    }
}

/// Scans without ever changing to a sweep or a lazy scanner, so that a benchmark can show what those gain.
#[inline]
pub fn scan_plainly(tables: &Tables<'_>, cursor: &mut Cursor, text: &[u8]) {
    match &tables.engine {
        Transitions::Scanner(scanner) => _ = walk::scan(tables, scanner, cursor, text),
        Transitions::Simulation(simulation) => _ = simulate::scan(tables, simulation, cursor, text),
    }
}

/// The choice between a walk and a sweep.
#[derive(Default)]
pub struct Sweeps {
    /// It is made when it first pays. `Some(None)` if the scanner can have none.
    sweeper: Option<Option<Box<Sweeper>>>,
    /// The cost of a KiB in the last walk.
    walked: Cost,
    sweeps_left: u32,
    /// The walks that are due because a sweep cost more than it promised.
    walks_left: u32,
    pub swept_bytes: u64,
}

impl Sweeps {
    #[inline]
    fn scan(&mut self, tables: &Tables<'_>, scanner: &Scanner<'_>, cursor: &mut Cursor, text: &[u8]) {
        let (size, make) = ((text.len() - cursor.at) as u64, || Sweeper::new(tables, scanner).map(Box::new));
        let per_kib =
            |cost: Cost| Cost { reading: cost.reading / (size >> 10), operating: cost.operating / (size >> 10) };
        let sweeper = if self.sweeps_left > 0 { self.sweeper.get_or_insert_with(make).as_mut() } else { None };
        let Some(sweeper) = sweeper else {
            self.walked = per_kib(walk::scan(tables, scanner, cursor, text));
            self.walks_left = self.walks_left.saturating_sub(1);
            self.sweeps_left = if self.walks_left == 0 && self.walked.reading > SWEPT_BYTE << 10 { ROUND } else { 0 };
            return;
        };
        let swept = per_kib(sweeper.scan::<LANE_LENGTH>(tables, scanner, cursor, text));
        // Both do the same operations, but for those of the runs that a prefilter would not have started.
        let has_prefilter = scanner.searches.iter().any(|search| matches!(search, Skip::Prefilter(_)));
        let extra = if has_prefilter { swept.operating.saturating_sub(self.walked.operating) } else { 0 };
        (self.swept_bytes, self.sweeps_left) = (self.swept_bytes + size, self.sweeps_left - 1);
        if swept.reading + extra > self.walked.reading {
            (self.sweeps_left, self.walks_left) = (0, ROUND);
        }
    }
}

/// The choice between the simulation and a lazy scanner.
///
/// A lazy scanner loses while it learns, and for good if the text keeps leading to new states. So it runs on credit,
/// which it earns by winning, and which the simulation tops up with a share of its own cost.
pub struct Lazy {
    scanner: Option<LazyScanner>,
    /// The cost and the bytes of the sample of the simulation that is being taken.
    sample_cost: u64,
    sample_size: u64,
    /// The cost of a byte in the last whole sample.
    rate: u64,
    /// What the lazy scanner may spend before that sample is out of date.
    term: u64,
    credit: i64,
    pub lazy_bytes: u64,
}

impl Default for Lazy {
    fn default() -> Lazy {
        Lazy { scanner: None, sample_cost: 0, sample_size: 0, rate: 0, term: 0, credit: MOST_CREDIT, lazy_bytes: 0 }
    }
}

impl Lazy {
    #[inline]
    fn scan(&mut self, tables: &Tables<'_>, simulation: &Simulation<'_>, cursor: &mut Cursor, text: &[u8]) {
        let from = cursor.at;
        if self.is_lazy() {
            let scanner =
                self.scanner.get_or_insert_with(|| LazyScanner::new(simulation, LAZY_BLOCK_LENGTH, LAZY_ROOM));
            let cost = scanner.scan(tables, simulation, cursor, text, self.credit as u64);
            self.after_lazy_scan(cost, (cursor.at - from) as u64);
        } else {
            let cost = simulate::scan(tables, simulation, cursor, text);
            self.after_simulation(cost, (cursor.at - from) as u64);
        }
    }

    fn is_lazy(&self) -> bool {
        self.credit > 0 && self.term > 0 && self.rate >= LEAST_RATE
    }

    fn after_lazy_scan(&mut self, cost: u64, size: u64) {
        self.lazy_bytes += size;
        self.term = self.term.saturating_sub(cost);
        self.credit = MOST_CREDIT.min(self.credit + (self.rate * size) as i64 - cost as i64);
    }

    fn after_simulation(&mut self, cost: u64, size: u64) {
        self.credit = MOST_CREDIT.min(self.credit + (cost / SHARE) as i64);
        let (cost, size) = (self.sample_cost + cost, self.sample_size + size);
        (self.sample_cost, self.sample_size) = (cost, size);
        if size >= SAMPLE {
            (self.rate, self.term, self.sample_cost, self.sample_size) = (cost / size, SHARE * cost, 0, 0);
        }
    }
}

#[cfg(test)]
mod tests;
