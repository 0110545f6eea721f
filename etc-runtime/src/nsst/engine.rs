//! An automaton as an engine of a stream: it scans a piece of the document, and then gives what that has decided.

use alloc::vec::Vec;

use super::cursor::{Cursor, Death};
use super::queue::Queue;
use super::reclaim::{self, Needs};
use super::tables::{Actions, Assigning, Tables, Transitions};
use super::valuation::Valuation;
use super::{batches, simulate, walk};
use crate::ecsa::{EMPTY, RESUME};
use crate::engine::buffer::{Kept, Moves};
use crate::engine::sink::{Goal, Sink};
use crate::engine::stage::{Mode, Stage};
use crate::engine::{Document, Engine, Halt, Mismatch, Work};
use crate::output::buffer::Output;
use crate::output::scratch::Scratch;
use crate::output::tuple::Tuple;
use crate::search::bytes::character_start;

/// The most text that is scanned before its results are written, while both are still in the cache.
const PIECE: usize = 32 << 10;

/// The same for an automaton with this many registers. The memory limit is checked between pieces, so they are short enough
/// for every register to grow by 256 bytes a character.
pub fn piece(registers: usize, memory_limit: usize) -> usize {
    (memory_limit / 256 / registers.max(1)).clamp(16, PIECE)
}

/// How many bytes of nodes may be added beyond twice what was left by the last reclaiming.
const SLACK: usize = 16 << 10;

/// Tables, and the code that goes with them.
pub trait Automaton: Sync {
    fn tables(&self) -> &Tables<'_>;

    /// Reads `text` from the cursor on, if there is scanner code for that.
    #[inline(always)]
    fn scan(&self, cursor: &mut Cursor, _text: &[u8]) {
        cursor.wants_tables = true;
    }

    /// For a transducer, what lets its steps be applied before the document ends.
    #[inline(always)]
    fn assigning(&self) -> Option<&Assigning<'_>> {
        None
    }

    /// Code for `v2` can have this, and it is never called.
    fn transduce<'a>(&self, _text: &[u8], _storage: &'a mut Vec<u8>) -> Option<&'a str> {
        None
    }

    /// The same goes for this, in code for `v1` and `v2`.
    fn replay(&self, _replay: &mut crate::released::never_called::Replay<'_>) -> crate::released::never_called::Rope {
        crate::released::never_called::Rope
    }

    /// Writes the result for a tuple, in code for `v1`, where one type is both the automaton and the stage.
    fn write(&self, _tuple: &Tuple<'_, '_>, _out: &mut Output, _scratch: &mut Scratch) {}
}

pub struct Scanning<'a, A: ?Sized> {
    automaton: &'a A,
    queue: Queue,
    valuation: Valuation,
    /// Whether the valuation has a result of which only a part is written.
    is_writing: bool,
    /// Matches that start before this have been given by another engine.
    floor: usize,
    is_over: bool,
    /// Whether results are only counted, so that their text need not be held.
    counts_only: bool,
    /// The bytes of the nodes after they were last reclaimed.
    kept_nodes: usize,
    piece: usize,
    memory_limit: usize,
}

impl<'a, A: Automaton + ?Sized> Scanning<'a, A> {
    pub fn new(automaton: &'a A, memory_limit: usize) -> Scanning<'a, A> {
        let registers =
            if let Actions::Assignments(all) = &automaton.tables().actions { Some(all.registers) } else { None };
        Scanning {
            automaton,
            queue: Queue::new(automaton.tables(), memory_limit),
            valuation: registers.map_or_else(Valuation::default, |count| Valuation::new(count, memory_limit)),
            piece: registers.map_or(PIECE, |count| piece(count, memory_limit)),
            is_writing: false,
            floor: 0,
            is_over: false,
            counts_only: false,
            kept_nodes: 0,
            memory_limit,
        }
    }

    /// Takes over a document from `from` on, which is its start or comes after a barrier.
    pub fn begin_at(&mut self, start: usize, from: usize) {
        // The automaton reads the barrier too, since assertions depend on it.
        self.begin(start.max(from.saturating_sub(1)));
        self.floor = from;
    }

    /// Runs over a whole document only to see where its last run dies.
    pub fn scan_all(&mut self, document: Document<'_>) {
        self.begin(document.start);
        while !self.is_over {
            self.scan_piece(document);
        }
    }

    /// Gives the decided results, unless it has to stop.
    #[inline(always)]
    fn give<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Option<Halt> {
        let tables = self.automaton.tables();
        if self.counts_only && tables.mode == Mode::Extract {
            let results = self.queue.count();
            sink.state.has_result |= results != Some(0);
            sink.add(results);
            return (!sink.wants_more()).then_some(Halt::Satisfied);
        }
        loop {
            match &tables.actions {
                Actions::Markers(markers) => {
                    match self.queue.next_tuple(tables, markers, document.buffer, document.end) {
                        Some(tuple) if tuple.whole[0] < self.floor => {}
                        Some(tuple) => sink.take(&tuple, document),
                        None => return None,
                    }
                }
                Actions::Assignments(assignments) => {
                    let is_last = !self.is_writing && self.queue.next_path()? && self.is_over;
                    sink.state.has_result = true;
                    let path = self.queue.path(assignments, self.automaton.assigning(), document.buffer);
                    if !self.is_writing {
                        self.valuation.start(&path, is_last);
                    }
                    self.is_writing = !self.valuation.write(&path, sink.out, sink.request.pause);
                    if !self.is_writing {
                        sink.end_result();
                    }
                }
            }
            if !sink.wants_more() {
                return Some(Halt::Satisfied);
            }
        }
    }

    /// Applies the steps that all runs of a transducer share, and writes the certain start of its result.
    #[inline(never)]
    fn settle<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) {
        let (tables, assigning) = (self.automaton.tables(), self.automaton.assigning());
        let (Actions::Assignments(assignments), Some(assigning)) = (&tables.actions, assigning) else { return };
        // Going over a long stretch of doubt after every piece would take quadratic time.
        if self.kept_nodes <= SLACK || self.queue.cursor.ecsa.node_memory() > 2 * self.kept_nodes {
            let oldest_root = self.reclaim_nodes().unwrap_or(EMPTY);
            let Cursor { ecsa, at, .. } = &mut self.queue.cursor;
            let trunk = ecsa.trunk(oldest_root);
            if trunk > 0 {
                let until = ecsa.first_position_after(trunk).unwrap_or(*at);
                self.queue.enumerator.start(trunk, RESUME, until);
                self.queue.enumerator.next(ecsa);
                self.valuation.apply(&self.queue.path(assignments, Some(assigning), document.buffer));
                self.queue.cursor.ecsa.cut_trunk(trunk, until);
                self.reclaim_nodes();
            }
        }
        let is_sure = assigning.sure_states.binary_search(&self.queue.cursor.state).is_ok();
        if is_sure && self.valuation.memory() <= self.memory_limit {
            self.valuation.write_certain(assigning.leading_register.into(), sink.out, sink.request.pause);
        }
    }

    #[inline(always)]
    fn scan_piece(&mut self, document: Document<'_>) {
        let (tables, cursor, text) = (self.automaton.tables(), &mut self.queue.cursor, document.buffer.as_bytes());
        let text = &text[..character_start(text, cursor.at, document.end.min(cursor.at + self.piece))];
        (cursor.wants_tables, cursor.is_last_piece) = (false, document.is_complete && text.len() == document.end);
        self.automaton.scan(cursor, text);
        // Generated code has its tables as constants, so only the loop that they need gets into the binary.
        match &tables.engine {
            _ if !cursor.wants_tables => {}
            Transitions::Scanner(scanner) if scanner.cells.is_empty() => {}
            Transitions::Scanner(scanner) => walk::scan(tables, scanner, cursor, text),
            Transitions::Simulation(simulation) => simulate::scan(tables, simulation, cursor, text),
        }
        let at = cursor.at;
        self.is_over = document.is_complete && at == document.end;
        if let (Transitions::Scanner(scanner), true) = (&tables.engine, self.is_over) {
            let state = walk::end(tables, scanner, cursor, cursor.state, at);
            cursor.state = cursor.die(state, at);
        }
        self.queue.horizon = match tables.mode {
            _ if self.is_over => usize::MAX,
            Mode::Extract if tables.whole() && !self.counts_only => 0,
            Mode::Extract => usize::MAX,
            Mode::Find | Mode::Replace => self.earliest_live_start(),
        };
        batches::split(tables, &mut self.queue.cursor, self.queue.horizon);
    }

    fn earliest_live_start(&mut self) -> usize {
        let cursor = &mut self.queue.cursor;
        let start = match &self.automaton.tables().engine {
            Transitions::Scanner(scanner) => {
                cursor.registers[0] = cursor.at;
                cursor.read(scanner.holds(cursor.state).undecided)
            }
            Transitions::Simulation(_) => cursor.runs.live.first().map_or(cursor.at, |run| run.start),
        };
        start.min(cursor.at)
    }

    /// Gives the oldest node that a run or a result holds.
    fn reclaim_nodes(&mut self) -> Option<usize> {
        self.queue.drop_taken(self.automaton.tables());
        let oldest_root = reclaim::nodes(self.automaton.tables(), &mut self.queue.cursor);
        self.kept_nodes = self.queue.cursor.ecsa.node_memory();
        oldest_root
    }

    /// Frees what the results that were taken held, if that is due, and says whether the rest fits the limit.
    #[inline(never)]
    fn make_room(&mut self, text: usize) -> bool {
        let fits = |this: &Self| this.held().saturating_add(text) <= this.memory_limit;
        self.queue.drop_taken(self.automaton.tables());
        if self.queue.cursor.ecsa.node_memory() > 2 * self.kept_nodes + SLACK || !fits(self) {
            self.reclaim_nodes();
        }
        fits(self)
    }
}

impl<A: Automaton + ?Sized> Engine for Scanning<'_, A> {
    #[inline(always)]
    fn begin(&mut self, start: usize) {
        self.queue.begin(start);
        self.valuation.clear();
        (self.floor, self.kept_nodes) = (0, 0);
        (self.is_over, self.is_writing) = (false, false);
    }

    #[inline(always)]
    fn advance<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        self.counts_only = sink.request.goal == Goal::Count;
        loop {
            if let Some(halt) = self.give(document, sink) {
                return halt;
            } else if self.is_over {
                return Halt::Done;
            }
            let Cursor { at, start, .. } = self.queue.cursor;
            if at > start && !self.counts_only && self.automaton.assigning().is_some() {
                self.settle(document, sink);
                if !sink.wants_more() {
                    return Halt::Satisfied;
                }
            }
            if at > start && !self.make_room(document.buffer.len()) {
                return Halt::OutOfMemory;
            } else if at == document.end && !document.is_complete {
                return Halt::NeedsInput;
            }
            self.scan_piece(document);
        }
    }

    fn undecided(&mut self, _buffer: &str) -> usize {
        let is_ordered = self.automaton.tables().mode != Mode::Extract;
        if is_ordered && self.queue.cursor.at > self.queue.cursor.start {
            self.earliest_live_start()
        } else {
            self.queue.cursor.start
        }
    }

    fn scanned(&mut self, buffer: &str) -> usize {
        // The note on a death at a CR waits for the next character.
        let Cursor { at, death, .. } = self.queue.cursor;
        death.filter(|death| &buffer[death.at..] == "\r").map_or(at, |death| death.at)
    }

    fn mismatch(&mut self, _document: Document<'_>) -> Option<Mismatch> {
        let Death { state, at } =
            self.queue.cursor.death.filter(|_| self.is_over || self.queue.cursor.queued.is_empty())?;
        let expected = self.automaton.tables().expected;
        let entry = expected[..expected.partition_point(|entry| entry.0 <= state)].last();
        Some(Mismatch { at, expected: entry.map_or("", |entry| entry.1).into(), ..Mismatch::default() })
    }

    fn keep(&mut self, kept: &mut Kept<'_>) {
        self.reclaim_nodes();
        kept.keep(self.floor, self.floor);
        let mut needs = Needs { kept, shows_text: !self.counts_only, resumed_action: self.valuation.last_action };
        needs.gather(self.automaton.tables(), &mut self.queue.cursor);
    }

    fn shift(&mut self, moves: &Moves) {
        reclaim::shift(self.automaton.tables(), &mut self.queue.cursor, moves);
        moves.shift(&mut self.floor);
        self.queue.horizon = 0;
    }

    fn memory(&self) -> usize {
        self.kept_nodes
    }

    fn held(&self) -> usize {
        let Cursor { ecsa, queued, tags, .. } = &self.queue.cursor;
        self.valuation.memory().saturating_add(ecsa.memory() + size_of_val(&queued[..]) + size_of_val(&tags[..]))
    }

    fn work(&self) -> Work {
        Work {
            cached_steps: self.queue.cursor.cached_steps,
            enumeration_steps: self.queue.enumerator.work,
            reclaiming_steps: self.queue.cursor.ecsa.reclaiming_steps,
            moved_bytes: self.valuation.moved_bytes(),
            ..Work::default()
        }
    }
}
