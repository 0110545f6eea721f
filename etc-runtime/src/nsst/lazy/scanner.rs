//! Runs a simulation as a scanner whose states are made when the text first leads to them.
//!
//! A state is a list of the runs' states, without nodes or offsets, so a step is one load however
//! many runs there are. After a block of steps, the runs that gave results or are still alive are followed
//! back along the trace, and only their operations are done. Runs that came to nothing cost nothing.

use alloc::vec::Vec;

use super::lists::UNKNOWN;
use super::retrace::{Retracer, Taken};
use super::transitions::{BLANK, EVENT, IDLE, NO_RUNS, ROW, Store};
use crate::ecsa::EMPTY;
use crate::nsst::cursor::Cursor;
use crate::nsst::prefilter::Finder;
use crate::nsst::runs::Run;
use crate::nsst::simulate::{GROWTH, Graph, States};
use crate::nsst::tables::Tables;
use crate::output::tuple::UNSET;

/// The most steps in a block.
const LONGEST_BLOCK: usize = 2048;

/// The rough cost in processor cycles of a block, of each step in it, of working out a transition, and of following a lone
/// run or several back over one.
const BLOCK_COST: usize = 100;
const STEP_COST: usize = 7;
const NEW_COST: usize = 500;
const LONE_BACK_COST: usize = 6;
const BACK_COST: usize = 60;

pub struct LazyScanner {
    store: Store,
    /// The steps of a block, and the most that it can have.
    trace: Vec<Taken>,
    block: usize,
    /// The steps whose cells have events.
    events: Vec<usize>,
    list: Vec<u32>,
    retracer: Retracer,
}

/// How far a block has come.
struct Progress {
    row: usize,
    at: usize,
    steps: usize,
}

impl LazyScanner {
    /// The trace of a block takes up to a quarter of `room`.
    pub fn new(classes: usize, room: usize) -> LazyScanner {
        let (trace, events, list, retracer) = Default::default();
        let block = (room / 4 / size_of::<Taken>()).clamp(1, LONGEST_BLOCK);
        LazyScanner { store: Store::new(classes), trace, block, events, list, retracer }
    }

    #[inline]
    pub fn memory(&self) -> usize {
        self.store.memory()
    }

    pub fn clear(&mut self) {
        self.store.clear();
    }

    /// Takes steps until the text ends, the trace or the room is full, or their operations could be too many. Gives the
    /// rough cost in processor cycles.
    pub fn take_block<S: States>(
        &mut self,
        graph: &mut Graph<'_, S>,
        starts: &mut Finder,
        cursor: &mut Cursor,
        text: &[u8],
    ) -> usize {
        let LazyScanner { store, trace, block, events, list, retracer } = self;
        let is_blank = |run: &Run| run.node == EMPTY && run.start == UNSET;
        list.clear();
        list.extend(cursor.runs.live.iter().map(|run| run.state | if is_blank(run) { BLANK } else { 0 }));
        events.clear();
        trace.resize(*block, Taken::default());
        let most_steps = |store: &Store| (GROWTH / store.widest).clamp(1, *block);
        let (mut progress, mut limit, mut new) =
            (Progress { row: store.row(list), at: cursor.at, steps: 0 }, most_steps(store), 0);
        while let Some(mut cell) =
            progress.follow_known_cells(graph.tables, &store.lists.cells, text, &mut trace[..limit])
        {
            if cell == UNKNOWN {
                (cell, new) = (store.fill(graph, trace[progress.steps - 1].cell), new + 1);
                limit = if graph.is_full(store.memory()) { 0 } else { most_steps(store) };
            }
            progress.row = (cell & ROW) as usize;
            if cell & EVENT != 0 {
                events.push(progress.steps - 1);
            }
            if cell & NO_RUNS != 0 {
                progress.at = text.len();
            } else if let (Some(prefilter), true) = (graph.simulation.prefilter, cell & IDLE != 0) {
                progress.at = starts.next_start(prefilter, text, progress.at);
            }
        }
        let Progress { row, at, steps } = progress;
        let [alone, together] = retracer.work(store, graph, &trace[..steps], events, row, cursor);
        cursor.runs.live.clear();
        let runs = store.list(row).iter().zip(retracer.ends());
        cursor.runs.live.extend(runs.map(|(state, &(node, start))| Run { state: state & !BLANK, node, start }));
        (cursor.at, cursor.cached_steps) = (at, cursor.cached_steps + (steps - new) as u64);
        BLOCK_COST + STEP_COST * steps + NEW_COST * new + LONE_BACK_COST * alone + BACK_COST * together
    }
}

impl Progress {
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
