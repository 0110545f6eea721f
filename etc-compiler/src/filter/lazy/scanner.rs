//! Runs a simulation as a scanner whose states are made when the text first leads to them.
//!
//! A state is a list of the simulation's states, without nodes or offsets, so a step is one load however
//! many runs there are. After a block of steps, the runs that gave results or are still alive are followed
//! back along the trace, and only their operations are done. Runs that came to nothing cost nothing.

use super::cache::{BLANK, Cache, EVENT, IDLE, NO_RUNS, ROW, Store, UNKNOWN};
use super::costs::{LAZY_BLOCK, LAZY_STEP, SEARCH};
use super::retrace::{Retracer, Taken};
use crate::runtime::internal::Run;
use crate::runtime::internal::simulate::GROWTH;
use crate::runtime::v4::{Cursor, EMPTY, Finder, Simulation, Tables, UNSET};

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

impl LazyScanner {
    /// One that takes up to `block` steps at a time, and keeps about `room` bytes of states.
    pub fn new(simulation: &Simulation<'_>, block: usize, room: usize) -> LazyScanner {
        let (store, trace) = (Store::new(simulation), vec![Taken::default(); block]);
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
        let mut starts = Finder::NEW;
        while cursor.at < text.len() && cursor.size() <= full && cost <= budget {
            if self.store.memory() > self.room {
                self.store.clear();
            }
            let mut cache = Cache { tables, simulation, store: &mut self.store };
            self.list.clear();
            self.list.extend(cursor.runs.live.iter().map(|run| run.state | if is_blank(run) { BLANK } else { 0 }));
            self.events.clear();
            let mut tracer = Tracer { row: cache.row(&self.list), at: cursor.at, steps: 0, events: &mut self.events };
            tracer.trace(&mut cache, self.room, &mut starts, text, &mut self.trace);
            let Tracer { row, at, steps, .. } = tracer;
            let retracing = self.retracer.work(&mut cache, &self.trace[..steps], &self.events, row, cursor);
            cursor.runs.live.clear();
            let runs = cache.list(row).iter().zip(self.retracer.ends());
            cursor.runs.live.extend(runs.map(|(state, &(node, start))| Run { state: state & !BLANK, node, start }));
            cursor.at = at;
            cost += LAZY_BLOCK + LAZY_STEP * steps as u64 + retracing + std::mem::take(&mut self.store.cost);
        }
        cost
    }
}

/// Whether a run has done nothing yet.
fn is_blank(run: &Run) -> bool {
    run.node == EMPTY && run.start == UNSET
}

/// Takes the steps of one block.
struct Tracer<'a> {
    row: usize,
    at: usize,
    steps: usize,
    events: &'a mut Vec<usize>,
}

impl Tracer<'_> {
    /// Takes steps until the text ends, the trace or the cache is full, or their operations could be too many.
    fn trace(&mut self, cache: &mut Cache<'_>, room: usize, starts: &mut Finder, text: &[u8], trace: &mut [Taken]) {
        let (tables, block) = (cache.tables, trace.len());
        let most_steps = |store: &Store| (GROWTH / store.widest).clamp(1, block);
        let mut limit = most_steps(cache.store);
        while let Some(mut cell) = self.follow_known_cells(tables, &cache.store.cells, text, &mut trace[..limit]) {
            if cell == UNKNOWN {
                cell = cache.fill(trace[self.steps - 1].cell);
                limit = if cache.store.memory() > room { 0 } else { most_steps(cache.store) };
            }
            self.row = (cell & ROW) as usize;
            if cell & EVENT != 0 {
                self.events.push(self.steps - 1);
            }
            cache.store.cost += SEARCH;
            if cell & NO_RUNS != 0 {
                self.at = text.len();
            } else if let (Some(prefilter), true) = (cache.simulation.prefilter, cell & IDLE != 0) {
                self.at = starts.next_start(prefilter, text, self.at);
            }
        }
    }

    /// Takes steps up to the first whose cell has flags, and gives that cell.
    #[inline(always)]
    fn follow_known_cells(
        &mut self,
        tables: &Tables<'_>,
        cells: &[u32],
        text: &[u8],
        trace: &mut [Taken],
    ) -> Option<u32> {
        let (mut row, mut at, mut steps, alphabet) = (self.row, self.at, self.steps, tables.alphabet);
        let flagged = loop {
            let (true, Some(taken)) = (at < text.len(), trace.get_mut(steps)) else { break None };
            let (class, width) = alphabet.classify(text, at);
            let class = usize::from(class);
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
