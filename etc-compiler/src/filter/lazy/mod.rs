//! Runs an automaton that is too large for a scanner. Its simulation changes to a lazy [`scanner`] where the text is
//! long, and keeps leading to known states. That pays on files, so only the command line carries it.

mod cache;
mod costs;
mod retrace;
pub mod scanner;

use self::scanner::LazyScanner;
use crate::runtime::internal::simulate;
use crate::runtime::v4::{Cursor, Simulation, Tables, Transitions};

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

/// `Automaton::scan` for any tables. It leaves those of a scanner to the runtime.
pub fn scan(tables: &Tables<'_>, cursor: &mut Cursor, text: &[u8]) {
    let Transitions::Simulation(simulation) = &tables.engine else { return cursor.wants_tables = true };
    let earlier = cursor.extension.take().and_then(|extension| extension.downcast().ok());
    let mut chooser: Box<Chooser> = earlier.unwrap_or_default();
    chooser.scan(tables, simulation, cursor, text);
    cursor.extension = Some(chooser);
}

/// The choice between the simulation and a lazy scanner.
///
/// A lazy scanner loses while it learns, and for good if the text keeps leading to new states. So it runs on credit,
/// which it earns by winning, and which the simulation tops up with a share of its own cost.
pub struct Chooser {
    scanner: Option<LazyScanner>,
    /// The cost and the bytes of the sample of the simulation that is being taken.
    sample_cost: u64,
    sample_size: u64,
    /// The cost of a byte in the last whole sample.
    rate: u64,
    /// What the lazy scanner may spend before that sample is out of date.
    term: u64,
    credit: i64,
    /// How much the lazy scanner has read, for the tests.
    pub lazy_bytes: u64,
}

impl Default for Chooser {
    fn default() -> Chooser {
        Chooser { scanner: None, sample_cost: 0, sample_size: 0, rate: 0, term: 0, credit: MOST_CREDIT, lazy_bytes: 0 }
    }
}

impl Chooser {
    /// Reads `text` from the cursor on. It may stop early, but not without progress.
    pub fn scan(&mut self, tables: &Tables<'_>, simulation: &Simulation<'_>, cursor: &mut Cursor, text: &[u8]) {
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
