//! Chooses for each piece of text between the simulation and a lazy scanner, by what earlier pieces have cost.
//!
//! A lazy scanner loses while it learns, and for good if the text keeps leading to new states. So it runs
//! on credit, which it earns by winning, and which the simulation tops up with a share of its own cost.

use alloc::boxed::Box;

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

/// One that always loses adds at most this fraction to the time.
const SHARE: i64 = 16;

#[derive(Default)]
pub struct Pace {
    /// The address of the cells that all this is about. A called program's session serves several stages.
    owner: usize,
    scanner: Option<Box<LazyScanner>>,
    /// The cycles and bytes of the sample being taken.
    sample: (u64, u64),
    /// The cycles for a byte in the last whole sample.
    rate: u64,
    credit: i64,
    /// The bytes that the lazy scanner has read.
    pub read: u64,
}

pub fn scan(tables: &Tables<'_>, simulation: &Simulation<'_>, cursor: &mut Cursor, text: &[u8]) {
    let (from, owner) = (cursor.at, simulation.cells.as_ptr().addr());
    if cursor.lazy.owner != owner {
        cursor.lazy = Pace { owner, credit: MOST_CREDIT, ..Pace::default() };
    }
    if cursor.lazy.credit > 0 && cursor.lazy.rate >= LEAST_RATE {
        let make = || Box::new(LazyScanner::new(simulation, BLOCK, ROOM));
        let mut scanner = cursor.lazy.scanner.take().unwrap_or_else(make);
        let cost = scanner.scan(tables, simulation, cursor, text);
        cursor.lazy.scanner = Some(scanner);
        cursor.lazy.after_lazy_scan(cost, (cursor.at - from) as u64);
    } else {
        let cost = simulate::scan(tables, simulation, cursor, text);
        cursor.lazy.after_simulation(cost, (cursor.at - from) as u64);
    }
}

impl Pace {
    fn after_lazy_scan(&mut self, cost: u64, size: u64) {
        self.read += size;
        self.credit = MOST_CREDIT.min(self.credit + (self.rate * size) as i64 - cost as i64);
    }

    fn after_simulation(&mut self, cost: u64, size: u64) {
        self.credit = MOST_CREDIT.min(self.credit + cost as i64 / SHARE);
        self.sample = (self.sample.0 + cost, self.sample.1 + size);
        if self.sample.1 >= SAMPLE {
            (self.rate, self.sample) = (self.sample.0 / self.sample.1, (0, 0));
        }
    }
}
