//! One stage of a program at work on one document.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

use super::queue::Queue;
use super::reclaim::{self, Origins};
use super::watch::Watch;
use crate::raw::Text;
use crate::render::output::Output;
use crate::render::registers::{Registers, Replay, Rope};
use crate::render::tuple::Tuple;
use crate::scan::{self, cursor::Cursor, search};
use crate::tables::{Actions, Markers, Mode, Tables};

/// The most text that is scanned before its results are written, while both are still in the cache.
const PIECE: usize = 32 << 10;

/// How many bytes of text and nodes may be added beyond twice what was left by the last reclaiming.
const SLACK: usize = 16 << 10;

/// A compiled stage: tables, and the code that goes with them.
pub trait Stage: Sync {
    fn tables(&self) -> &Tables<'_>;

    /// Reads `text` from the cursor on.
    fn scan(&self, cursor: &mut Cursor, text: &[u8]) {
        scan::by_tables(self.tables(), cursor, text);
    }

    /// Writes the result for a tuple. Stages that fill registers have no tuples.
    fn write(&self, _tuple: &Tuple<'_, '_>, _out: &mut Output, _scratch: &mut Scratch) {}

    /// Gives the result for a path, if the stage fills registers.
    fn replay(&self, replay: &mut Replay<'_>) -> Rope {
        match &self.tables().actions {
            Actions::Assignments(assignments) => replay.by_tables(assignments),
            Actions::Markers(_) => Rope::default(),
        }
    }

    /// Writes decided results until the batch is full or there are no more. Each stage gets its own copy of
    /// this loop, with its template inside and its tables as constants.
    fn write_decided(&self, session: &mut Session, text: &str, out: &mut Output, batch: &mut Batch) {
        let mut left = *batch;
        session.write(self, text, out, &mut left);
        *batch = left;
    }
}

/// The buffers that a template reuses from one result to the next.
#[derive(Default)]
pub struct Scratch {
    callee: Option<Box<Session>>,
    argument: String,
    letters: Vec<u32>,
    markers: Vec<(usize, usize, u32)>,
    line: u64,
    file: String,
}

impl Scratch {
    pub fn write_line(&self, out: &mut Output) {
        // Writing to an `Output` cannot fail.
        let _ = write!(out, "{}", self.line);
    }

    pub fn write_file(&self, out: &mut Output) {
        out.push(&self.file);
    }

    /// Replaces what was written since `mark` by the result of a `replace` stage for it.
    pub fn call(&mut self, stage: &dyn Stage, out: &mut Output, mark: usize) {
        self.argument.clear();
        self.argument.push_str(&out.as_str()[mark..]);
        out.text.truncate(mark);
        let session = self.callee.get_or_insert_with(Box::default);
        session.reset(stage.tables());
        while session.scan(stage, &self.argument, true) {
            stage.write_decided(session, &self.argument, out, &mut Batch::one());
        }
    }

    /// The paper's `enc` of the tuple, for the variables in these slots.
    pub fn encode(&mut self, tuple: &Tuple<'_, '_>, slots: &[u16]) -> &[u32] {
        tuple.encode(slots, &mut self.letters, &mut self.markers);
        &self.letters
    }
}

/// What to write after each result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminator {
    Nothing,
    LineFeed,
    Nul,
}

/// How much to write in one go, and how.
#[derive(Clone, Copy)]
pub struct Batch {
    /// The number of results still wanted.
    pub wanted: u64,
    /// The size of the output at which to pause.
    pub pause: usize,
    pub terminator: Terminator,
    /// Whether to write each tuple's offsets instead of its result.
    pub spans: bool,
}

impl Batch {
    /// One result and nothing else.
    pub fn one() -> Batch {
        Batch { wanted: 1, pause: usize::MAX, terminator: Terminator::Nothing, spans: false }
    }

    #[inline(always)]
    pub fn wants_more(&self, out: &Output) -> bool {
        self.wanted > 0 && out.mark() < self.pause && !out.is_full()
    }

    #[inline(always)]
    fn end_result(&mut self, out: &mut Output) {
        self.wanted -= 1;
        match self.terminator {
            Terminator::Nothing => {}
            Terminator::LineFeed => out.push("\n"),
            Terminator::Nul => out.push("\0"),
        }
    }
}

#[derive(Default)]
pub struct Session {
    pub(crate) queue: Queue,
    pub(crate) watch: Option<Watch>,
    /// Whether results are only counted, so that their text need not be held.
    pub(crate) counts_only: bool,
    /// The document has ended, or a strict watch has stopped the scan.
    over: bool,
    /// Under `replace`: the text before this is written.
    copied: usize,
    /// Under `replace`: the one result is complete.
    delivered: bool,
    /// The size of the nodes, and of the text, after they were last reclaimed.
    kept: [usize; 2],
    origins: Origins,
    registers: Registers,
    scratch: Scratch,
}

impl Session {
    /// Goes to the start of a new document.
    pub fn reset(&mut self, tables: &Tables<'_>) {
        self.queue.reset(tables);
        self.origins.clear();
        (self.over, self.copied, self.delivered, self.kept) = (false, 0, false, [0; 2]);
    }

    pub fn is_over(&self) -> bool {
        self.over
    }

    /// Whether anything has matched in the document, once that is over.
    pub fn has_matched(&self) -> bool {
        self.queue.cursor.lines > self.queue.cursor.unmatched_lines
    }

    pub fn memory(&self) -> usize {
        self.queue.cursor.ecsa.memory() + size_of_val(&self.queue.cursor.records[..])
    }

    /// Scans the next piece of `text`, the document so far, once all decided results are taken. Says
    /// whether there was anything to do.
    pub fn scan(&mut self, stage: &dyn Stage, text: &str, is_complete: bool) -> bool {
        let (tables, from) = (stage.tables(), self.queue.cursor.at);
        let (mut end, line_start) = (piece_end(tables, text, from, is_complete), self.queue.cursor.line_start);
        if let Some(watch) = self.watch.as_mut().filter(|watch| watch.later.is_some()) {
            self.over |= watch.settle(tables, &self.queue.cursor, text) && watch.strict;
            let feed = tables.each_line.then(|| search::find_byte(&text.as_bytes()[..end], from, b'\n'));
            end = feed.flatten().map_or(end, |feed| feed + 1);
        }
        if self.over || (end == from && !is_complete) {
            return false;
        }
        self.queue.drop_taken();
        let cursor = &mut self.queue.cursor;
        if cursor.ecsa.node_memory() > 2 * self.kept[0] + SLACK {
            reclaim::nodes(tables, cursor);
            self.kept[0] = cursor.ecsa.node_memory();
        }
        stage.scan(cursor, &text.as_bytes()[..end]);
        self.over = is_complete && cursor.at == text.len();
        if self.over {
            scan::finish(tables, cursor);
        }
        self.queue.horizon = match tables.mode {
            _ if self.over => usize::MAX,
            Mode::Extract if tables.whole() && !self.counts_only => cursor.line_start,
            Mode::Extract => usize::MAX,
            Mode::Find | Mode::Replace => scan::undecided(tables, cursor),
        };
        if let Some(watch) = &mut self.watch {
            watch.observe(tables, cursor, text, [line_start, from]);
            if let (true, Some(death)) = (watch.strict, cursor.first_death) {
                (self.over, self.queue.horizon) = (true, death.line_start);
            }
        }
        true
    }

    #[inline(always)]
    fn write<S: Stage + ?Sized>(&mut self, stage: &S, text: &str, out: &mut Output, batch: &mut Batch) {
        let tables = stage.tables();
        match &tables.actions {
            Actions::Markers(markers) if tables.mode == Mode::Replace => self.rewrite(stage, markers, text, out, batch),
            Actions::Markers(markers) => {
                while batch.wants_more(out) {
                    let Some(tuple) = self.queue.next_tuple(tables, markers, text) else { break };
                    if batch.spans {
                        write_spans(markers, &tuple, &self.origins, out);
                    } else {
                        stage.write(&tuple, out, &mut self.scratch);
                    }
                    batch.end_result(out);
                }
            }
            Actions::Assignments(assignments) => {
                while batch.wants_more(out) {
                    let Some(path) = self.queue.next_path() else { break };
                    self.registers.write(path, [text, assignments.texts], out, |replay| stage.replay(replay));
                    batch.end_result(out);
                }
            }
        }
    }

    /// Takes all decided results, and gives their number; `None` if it does not fit.
    pub fn count(&mut self, tables: &Tables<'_>) -> Option<u128> {
        let matches = self.queue.count();
        if tables.mode != Mode::Replace {
            return matches;
        }
        self.copied = self.queue.cursor.at;
        Some(u128::from(self.deliver()))
    }

    /// Drops the text that no result can show any more, once all decided results are taken.
    pub fn release(&mut self, tables: &Tables<'_>, text: &mut Text) {
        if text.len() < 2 * self.kept[1] + self.kept[0] + SLACK {
            return;
        }
        self.queue.drop_taken();
        let cursor = &mut self.queue.cursor;
        reclaim::nodes(tables, cursor);
        // A line that has matched can still come to nothing in a later stage.
        let may_be_dropped = cursor.rejects.is_some() && self.watch.as_ref().is_some_and(|watch| watch.later.is_some());
        let mut line_start = cursor.line_start;
        let copied = if tables.mode == Mode::Replace {
            Some(&mut self.copied)
        } else {
            may_be_dropped.then_some(&mut line_start)
        };
        reclaim::text(tables, cursor, text, copied, !self.counts_only, &mut self.origins);
        self.kept = [cursor.ecsa.node_memory(), text.len()];
        self.queue.horizon = 0;
    }

    /// Writes the decided part of the one result of `replace`.
    #[inline(always)]
    fn rewrite<S: Stage + ?Sized>(
        &mut self,
        stage: &S,
        markers: &Markers<'_>,
        text: &str,
        out: &mut Output,
        batch: &mut Batch,
    ) {
        let tables = stage.tables();
        while batch.wants_more(out) {
            let Some(tuple) = self.queue.next_tuple(tables, markers, text) else {
                let decided = self.queue.horizon.min(text.len()).max(self.copied);
                out.copy(text, &[[self.copied, decided]]);
                self.copied = decided;
                if self.deliver() {
                    batch.end_result(out);
                }
                return;
            };
            out.copy(text, &[[self.copied, tuple.whole[0]]]);
            self.copied = tuple.whole[1];
            stage.write(&tuple, out, &mut self.scratch);
        }
    }

    /// Says, once, that the result of `replace` is complete.
    fn deliver(&mut self) -> bool {
        self.queue.horizon == usize::MAX && !core::mem::replace(&mut self.delivered, true)
    }
}

/// Where the piece of `text` that starts at `from` ends: between characters, and not inside a CRLF.
fn piece_end(tables: &Tables<'_>, text: &str, from: usize, is_complete: bool) -> usize {
    let mut end = text.len().min(from + PIECE);
    while !text.is_char_boundary(end) {
        end += 1;
    }
    if !tables.each_line || end == from || text.as_bytes()[end - 1] != b'\r' {
        return end;
    }
    if end == text.len() && is_complete {
        end
    } else if text[end..].starts_with('\n') {
        end + 1
    } else if end == text.len() {
        end - 1
    } else {
        end
    }
}

fn write_spans(markers: &Markers<'_>, tuple: &Tuple<'_, '_>, origins: &Origins, out: &mut Output) {
    out.push("{");
    for (index, &(name, slot)) in markers.variables.iter().enumerate() {
        out.push(if index == 0 { "\"" } else { ",\"" });
        out.push(name);
        out.push("\":[");
        for (index, &[start, end]) in tuple.spans(usize::from(slot)).iter().enumerate() {
            let comma = if index == 0 { "" } else { "," };
            // Writing to an `Output` cannot fail.
            let _ = write!(out, "{comma}[{},{}]", origins.offset(start), origins.offset(end));
        }
        out.push("]");
    }
    out.push("}");
}
