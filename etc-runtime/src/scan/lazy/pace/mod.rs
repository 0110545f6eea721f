//! Chooses for each piece of text between the simulation and a lazy scanner, by what earlier pieces have cost.
//!
//! A lazy scanner loses while it learns, and for good if the text keeps leading to new states. So it runs
//! on credit, which it earns by winning, and which the simulation tops up with a share of its own cost.

use super::LazyScanner;
use crate::scan::cursor::Cursor;
use crate::scan::simulate;
use crate::tables::{Simulation, Tables};

const BLOCK: usize = 2048;
const ROOM: usize = 8 << 20;

/// How much text shows what the simulation costs. Shorter documents are over before a lazy scanner has learnt.
const SAMPLE: u64 = 16 << 10;

/// A simulation that takes fewer cycles for a byte is left alone.
const LEAST_RATE: u64 = 4;

/// The cycles that a lazy scanner may lose in a row.
const MOST_CREDIT: i64 = 20_000_000;

/// The way that is not in use gets one cycle in this many: a lazy scanner to learn, the simulation for a sample.
const SHARE: u64 = 16;

pub struct Pace {
    scanner: Option<LazyScanner>,
    /// The cycles and bytes of the sample being taken.
    sample: (u64, u64),
    /// The cycles for a byte in the last whole sample.
    rate: u64,
    /// The cycles that the lazy scanner may take before that is out of date.
    term: u64,
    credit: i64,
    /// The bytes that the lazy scanner has read.
    pub read: u64,
}

impl Default for Pace {
    fn default() -> Pace {
        Pace { scanner: None, sample: (0, 0), rate: 0, term: 0, credit: MOST_CREDIT, read: 0 }
    }
}

impl Pace {
    pub fn scan(&mut self, tables: &Tables<'_>, simulation: &Simulation<'_>, cursor: &mut Cursor, text: &[u8]) {
        let from = cursor.at;
        if self.is_lazy() {
            let scanner = self.scanner.get_or_insert_with(|| LazyScanner::new(simulation, BLOCK, ROOM));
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
        self.read += size;
        self.term = self.term.saturating_sub(cost);
        self.credit = MOST_CREDIT.min(self.credit + (self.rate * size) as i64 - cost as i64);
    }

    fn after_simulation(&mut self, cost: u64, size: u64) {
        self.credit = MOST_CREDIT.min(self.credit + (cost / SHARE) as i64);
        let (cost, size) = (self.sample.0 + cost, self.sample.1 + size);
        self.sample = (cost, size);
        if size >= SAMPLE {
            (self.rate, self.term, self.sample) = (cost / size, SHARE * cost, (0, 0));
        }
    }
}

#[cfg(test)]
mod tests;
