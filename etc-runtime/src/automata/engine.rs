//! An automaton as an engine of a stream: it scans a piece of the document, and then gives what that has decided.

use alloc::vec::Vec;

use super::choose::Chooser;
use super::cursor::{Cursor, Death};
use super::queue::Queue;
use super::reclaim::{self, Needs};
use super::registers::{Registers, Replay, Rope};
use super::tables::{Actions, Tables, Transitions};
use super::{batches, simulate, walk};
use crate::render::output::Output;
use crate::render::scratch::Scratch;
use crate::render::tuple::Tuple;
use crate::search::bytes::character_start;
use crate::stream::buffer::{Kept, Moves};
use crate::stream::engine::{Document, Engine, Halt, Mismatch, Work};
use crate::stream::session::Driver;
use crate::stream::sink::{Goal, Sink};
use crate::stream::stage::{Mode, Stage};

/// The most text that is scanned before its results are written, while both are still in the cache.
const PIECE: usize = 32 << 10;

/// How many bytes of nodes may be added beyond twice what was left by the last reclaiming.
const SLACK: usize = 16 << 10;

/// Tables, and the code that goes with them.
pub trait Automaton: Sync {
    fn tables(&self) -> &Tables<'_>;

    /// Reads `text` from the cursor on, if there is match code for that.
    #[inline(always)]
    fn scan(&self, cursor: &mut Cursor, _text: &[u8]) {
        cursor.wants_tables = true;
    }

    /// The result for a whole document, if the automaton is a transducer with only one run and that run gives a result
    /// that fits its buffers.
    #[inline(always)]
    fn transduce<'a>(&self, _text: &[u8], _storage: &'a mut Vec<u8>) -> Option<&'a str> {
        None
    }

    /// Gives the result for a path, if the automaton fills registers.
    fn replay(&self, replay: &mut Replay<'_>) -> Rope {
        match &self.tables().actions {
            Actions::Assignments(assignments) => replay.by_tables(assignments),
            Actions::Markers(_) => Rope::default(),
        }
    }

    /// Writes the result for a tuple, in code for `v1`, where one type is both the automaton and the stage.
    fn write(&self, _tuple: &Tuple<'_, '_>, _out: &mut Output, _scratch: &mut Scratch) {}
}

pub struct Scanning<'a, A: ?Sized> {
    automaton: &'a A,
    queue: Queue,
    chooser: Chooser,
    registers: Registers,
    /// The storage of [`Automaton::transduce`].
    buffers: Vec<u8>,
    /// Matches that start before this have been given by another engine.
    floor: usize,
    /// Whether nothing of the document has been read yet.
    is_new: bool,
    is_over: bool,
    /// Whether results are only counted, so that their text need not be held.
    counts_only: bool,
    /// The bytes of the nodes after they were last reclaimed.
    kept_nodes: usize,
    memory_limit: usize,
}

impl<'a, A: Automaton + ?Sized> Scanning<'a, A> {
    pub fn new(automaton: &'a A, memory_limit: usize) -> Scanning<'a, A> {
        Scanning {
            automaton,
            queue: Queue::new(automaton.tables()),
            chooser: Chooser::default(),
            registers: Registers::default(),
            buffers: Vec::new(),
            floor: 0,
            is_new: true,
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

    /// The number of nodes, counting each step of a strand as one.
    pub fn steps_held(&self) -> usize {
        self.queue.cursor.ecsa.size() + self.queue.cursor.ecsa.strands.live_steps
    }

    /// Whether no run is left.
    pub fn has_died(&self) -> bool {
        self.queue.cursor.death.is_some()
    }

    /// Gives the decided results, and says whether one of them has satisfied the sink.
    #[inline(always)]
    fn give<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> bool {
        let (automaton, tables) = (self.automaton, self.automaton.tables());
        if self.counts_only && tables.mode == Mode::Extract {
            let results = self.queue.count();
            sink.state.has_result |= results != Some(0);
            sink.add(results);
            return !sink.wants_more();
        }
        loop {
            match &tables.actions {
                Actions::Markers(markers) => {
                    match self.queue.next_tuple(tables, markers, document.buffer, document.end) {
                        Some(tuple) if tuple.whole[0] < self.floor => {}
                        Some(tuple) => sink.take(&tuple, document),
                        None => return false,
                    }
                }
                Actions::Assignments(assignments) => {
                    let Some(path) = self.queue.next_path() else { return false };
                    let sources = [document.buffer, assignments.texts];
                    self.registers.write(path, sources, sink.out, |replay| automaton.replay(replay));
                    sink.state.has_result = true;
                    sink.end_result();
                }
            }
            if !sink.wants_more() {
                return true;
            }
        }
    }

    #[inline(always)]
    fn scan_piece(&mut self, document: Document<'_>) {
        let (tables, cursor, text) = (self.automaton.tables(), &mut self.queue.cursor, document.buffer.as_bytes());
        let text = &text[..character_start(text, cursor.at, document.end.min(cursor.at + PIECE))];
        cursor.wants_tables = false;
        self.automaton.scan(cursor, text);
        // The second test is of a constant in generated code, which leaves the table engines out of the binary.
        if cursor.wants_tables && !matches!(tables.engine, Transitions::Scanner(scanner) if scanner.cells.is_empty()) {
            self.chooser.scan(tables, cursor, text);
        }
        let at = cursor.at;
        self.is_over = document.is_complete && at == document.end;
        if self.is_over {
            let state = match &tables.engine {
                Transitions::Scanner(scanner) => walk::end(tables, scanner, cursor, cursor.state, at),
                Transitions::Simulation(simulation) => simulate::end(tables, simulation, cursor, at),
            };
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

    fn reclaim_nodes(&mut self) {
        self.queue.drop_taken(self.automaton.tables());
        reclaim::nodes(self.automaton.tables(), &mut self.queue.cursor);
        self.kept_nodes = self.queue.cursor.ecsa.node_memory();
    }

    /// Frees what the results that were taken held, if that is due, and says whether the rest fits the limit.
    #[inline(never)]
    fn make_room(&mut self, text: usize) -> bool {
        let fits = |this: &Self| {
            let Cursor { ecsa, queued, tags, .. } = &this.queue.cursor;
            ecsa.memory() + size_of_val(&queued[..]) + size_of_val(&tags[..]) + text <= this.memory_limit
        };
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
        (self.floor, self.is_new, self.is_over, self.kept_nodes) = (0, true, false, 0);
    }

    #[inline(always)]
    fn advance<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        self.counts_only = sink.batch.goal == Goal::Count;
        let is_new = core::mem::replace(&mut self.is_new, false);
        if is_new && document.is_complete && sink.batch.goal == Goal::Write {
            let text = &document.buffer.as_bytes()[self.queue.cursor.start..document.end];
            if let Some(result) = self.automaton.transduce(text, &mut self.buffers) {
                (self.is_over, sink.state.has_result) = (true, true);
                sink.out.push(result);
                sink.end_result();
                return if sink.wants_more() { Halt::Done } else { Halt::Satisfied };
            }
        }
        loop {
            if self.give(document, sink) {
                return Halt::Satisfied;
            }
            let Cursor { at, start, .. } = self.queue.cursor;
            if self.is_over {
                return Halt::Done;
            } else if at > start && !self.make_room(document.buffer.len()) {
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
        Some(Mismatch { at, expected: entry.map_or("", |entry| entry.1).into() })
    }

    fn keep(&mut self, kept: &mut Kept<'_>) {
        self.reclaim_nodes();
        kept.keep(self.floor, self.floor);
        Needs { kept, shows_text: !self.counts_only }.gather(self.automaton.tables(), &mut self.queue.cursor);
    }

    fn shift(&mut self, moves: &Moves) {
        reclaim::shift(self.automaton.tables(), &mut self.queue.cursor, moves);
        moves.shift(&mut self.floor);
        self.queue.horizon = 0;
    }

    fn memory(&self) -> usize {
        self.kept_nodes + self.queue.cursor.ecsa.strands.packed.memory()
    }

    fn work(&self) -> Work {
        Work {
            enumeration_steps: self.queue.enumerator.work,
            reclaiming_steps: self.queue.cursor.ecsa.reclaiming_steps,
            swept_bytes: self.chooser.sweeps.swept_bytes,
            lazy_bytes: self.chooser.lazy.lazy_bytes,
            ..Work::default()
        }
    }
}

/// The driver of a stage that has only an automaton.
pub fn by_automaton<'a, S: Stage, A: Automaton + ?Sized>(
    stage: &'a S,
    automaton: &'a A,
    memory_limit: usize,
) -> Driver<&'a S, Scanning<'a, A>> {
    Driver::new(stage, Scanning::new(automaton, memory_limit))
}
