//! Runs a simulation as a scanner whose states are made when the text first leads to them.
//!
//! A state is a list of the simulation's states, without nodes or offsets, so a step is one load however
//! many runs there are. After a block of steps, the runs that gave results or are still alive are followed
//! back along the trace, and only their operations are done. Runs that came to nothing cost nothing.

mod cache;
pub mod pace;
mod retrace;

use alloc::vec::Vec;

use self::cache::{BLANK, Cache, EVENT, IDLE, NO_RUNS, ROW, Store, UNKNOWN};
use self::retrace::{Retracer, Taken};
use super::cursor::Cursor;
use super::prefilter::Finder;
use super::search::{self, Search};
use super::simulate::{GROWTH, Run};
use crate::tables::{Simulation, Tables};

pub struct LazyScanner {
    store: Store,
    /// The bytes that the store may take before it is emptied.
    room: usize,
    /// The steps of a block. Its length is the most that a block can have.
    trace: Vec<Taken>,
    /// The steps whose cells have events.
    events: Vec<usize>,
    list: Vec<u32>,
    retracer: Retracer,
}

/// What the searches have seen of a text.
struct Searches {
    starts: Finder,
    endings: Search,
}

impl LazyScanner {
    /// One that takes up to `block` steps at a time, and keeps about `room` bytes of states.
    pub fn new(simulation: &Simulation<'_>, block: usize, room: usize) -> LazyScanner {
        let (store, trace) = (Store::new(simulation), alloc::vec![Taken::default(); block]);
        LazyScanner { store, room, trace, events: Vec::new(), list: Vec::new(), retracer: Retracer::default() }
    }

    /// Does what the simulation would do with `text`, and gives the rough cost in cycles. It stops
    /// after the block that takes this past `budget`.
    pub fn scan(
        &mut self,
        tables: &Tables<'_>,
        simulation: &Simulation<'_>,
        cursor: &mut Cursor,
        text: &[u8],
        budget: u64,
    ) -> u64 {
        let (full, mut cost) = (cursor.size() + GROWTH, 0);
        let mut searches = Searches { starts: Finder::new(cursor), endings: Search::NEW };
        while cursor.at < text.len() && cursor.size() <= full && cost <= budget {
            if self.store.memory() > self.room {
                self.store.clear();
            }
            let mut cache = Cache { tables, simulation, store: &mut self.store };
            self.list.clear();
            self.list.extend(cursor.runs.live.iter().map(|run| run.state | if run.is_blank() { BLANK } else { 0 }));
            self.events.clear();
            let mut block = Block { row: cache.row(&self.list), at: cursor.at, steps: 0, events: &mut self.events };
            block.trace(&mut cache, self.room, &mut searches, text, &mut self.trace);
            let Block { row, at, steps, .. } = block;
            let retracing = self.retracer.work(&mut cache, &self.trace[..steps], &self.events, row, cursor, text);
            cursor.runs.live.clear();
            let runs = cache.list(row).iter().zip(self.retracer.ends());
            cursor.runs.live.extend(runs.map(|(state, &(node, start))| Run { state: state & !BLANK, node, start }));
            cursor.at = at;
            cost += (100 + 7 * steps + retracing) as u64 + core::mem::take(&mut self.store.cost);
        }
        cost
    }
}

struct Block<'a> {
    row: usize,
    at: usize,
    steps: usize,
    events: &'a mut Vec<usize>,
}

impl Block<'_> {
    /// Takes steps until the text ends, the trace or the cache is full, or their operations could be too many.
    fn trace(&mut self, cache: &mut Cache<'_>, room: usize, searches: &mut Searches, text: &[u8], trace: &mut [Taken]) {
        let (tables, block) = (cache.tables, trace.len());
        let most_steps = |store: &Store| (GROWTH / store.widest).clamp(1, block);
        let mut limit = most_steps(cache.store);
        while let Some(mut cell) = self.glide(tables, &cache.store.cells, text, &mut trace[..limit]) {
            if cell == UNKNOWN {
                cell = cache.fill(trace[self.steps - 1].cell);
                limit = if cache.store.memory() > room { 0 } else { most_steps(cache.store) };
            }
            self.row = (cell & ROW) as usize;
            if cell & EVENT != 0 {
                self.events.push(self.steps - 1);
            }
            cache.store.cost += 20;
            if cell & NO_RUNS != 0 {
                self.at = if tables.each_line { searches.endings.skip_line(text, self.at) } else { text.len() };
            } else if let (Some(prefilter), true) = (cache.simulation.prefilter, cell & IDLE != 0) {
                self.at = searches.starts.seek(prefilter, tables.each_line, text, self.at);
            }
        }
    }

    /// Takes steps up to the first whose cell has flags, and gives that cell.
    #[inline(always)]
    fn glide(&mut self, tables: &Tables<'_>, cells: &[u32], text: &[u8], trace: &mut [Taken]) -> Option<u32> {
        let (mut row, mut at, mut steps, alphabet) = (self.row, self.at, self.steps, tables.alphabet);
        let flagged = loop {
            let (Some(&byte), Some(taken)) = (text.get(at), trace.get_mut(steps)) else { break None };
            let (class, width) = if (b'\r' + 1..0x80).contains(&byte) {
                (usize::from(alphabet.ascii[usize::from(byte)]), 1)
            } else if tables.each_line && search::is_line_ending(text, at) {
                (alphabet.classes, 1 + usize::from(byte == b'\r'))
            } else {
                let (class, width) = alphabet.classify(text, at);
                (usize::from(class), width)
            };
            *taken = Taken { cell: row + class, at };
            (at, steps) = (at + width, steps + 1);
            match cells[row + class] {
                cell if cell <= ROW => row = cell as usize,
                cell => break Some(cell),
            }
        };
        (self.row, self.at, self.steps) = (row, at, steps);
        flagged
    }
}
