//! One stage at work on one input, a document after the other.

use alloc::boxed::Box;
use alloc::string::String;
use core::ops::Deref;

use super::clues::Clues;
use super::summary::{Cause, Miss, Tally};
use super::units::{Copy, Cut, Cutter};
use crate::engine::buffer::{Kept, Origins};
use crate::engine::place::Tracker;
use crate::engine::sink::{Goal, Request, Sink, SinkState, Watch};
use crate::engine::stage::{Mode, Outline, Stage, Unit};
use crate::engine::words::describe_rest;
use crate::engine::{Document, Engine, Halt, Mismatch, Work};
use crate::output::buffer::Output;
use crate::raw::Text;

/// How many bytes of text may be added, beyond twice what was last kept, before any is dropped.
const SLACK: usize = 16 << 10;

/// A stage together with its engine.
pub trait Runnable: Stage {
    fn session(&self, memory_limit: usize) -> Box<dyn Session + '_>;
}

/// A `Driver` for any stage and engine.
pub trait Session: Send + Sync {
    fn outline(&self) -> &Outline<'_>;

    /// Gives results for `buffer`, the input so far less what was dropped, until the request is met.
    fn pull(&mut self, buffer: &str, is_complete: bool, out: &mut Output, request: &mut Request) -> Halt;

    /// Drops the text that is done with, after [`Halt::NeedsInput`].
    fn release(&mut self, buffer: &mut Text);

    /// Goes to the start of a new input.
    fn reset(&mut self);

    fn state(&mut self) -> &mut State;

    /// As [`Engine::held`].
    fn held(&self) -> usize;

    fn work(&self) -> Work;
}

/// All that a session knows apart from its engine.
#[derive(Default)]
pub struct State {
    pub sink: SinkState,
    pub tally: Tally,
    /// Whether any document has given a result, or under `replace` a match.
    pub has_result: bool,
    pub(super) cutter: Cutter,
    /// The current document, once the engine has begun with it.
    pub(super) cut: Option<Cut>,
    copy: Copy,
    pub(super) clues: Clues,
    pub(super) rows: Rows,
    pub(super) origins: Origins,
    pub(super) is_over: bool,
    /// The length of the buffer after text was last dropped.
    kept: usize,
    /// For tests: whether text is dropped at every chance.
    pub is_eager: bool,
}

/// What a `for` around an output has written for one match.
#[derive(Default)]
pub(super) struct Rows {
    /// The rows of the latest tuple, and where they stood in the output when the template noted their ends.
    pub text: String,
    pub mark: usize,
    /// How many of them have been given.
    pub given: usize,
}

pub struct Driver<S, E> {
    pub(super) stage: S,
    pub(super) engine: E,
    pub(super) state: State,
    /// What gives the results, and what may take many documents at once. Only a program that sets others has their code.
    pub(super) pull: fn(&mut Self, &str, bool, &mut Output, &mut Request) -> Halt,
    pub(super) shortcut: fn(&mut Self, &str, &mut Output, &mut Request) -> Option<Halt>,
}

impl<S: Deref<Target: Stage> + Send + Sync, E: Engine> Driver<S, E> {
    pub fn new(stage: S, engine: E) -> Self {
        Driver { stage, engine, state: State::default(), pull: Self::pull_matches, shortcut: |_, _, _, _| None }
    }

    /// The session of a stage on any kind of document.
    pub fn session<'a>(self) -> Box<dyn Session + 'a>
    where
        Self: 'a,
    {
        Box::new(self)
    }

    /// As [`Session::pull`], with one result for each match.
    pub(super) fn pull_matches(
        &mut self,
        buffer: &str,
        is_complete: bool,
        out: &mut Output,
        request: &mut Request,
    ) -> Halt {
        loop {
            let halt = (self.shortcut)(self, buffer, out, request);
            if let Some(halt) = halt.or_else(|| self.take_document(buffer, is_complete, out, request)) {
                return halt;
            }
        }
    }

    /// Lets the engine work on the current document, and counts that once it is done.
    #[inline(always)]
    fn advance(&mut self, buffer: &str, cut: Cut, out: &mut Output, request: &mut Request) -> Halt {
        let (stage, state) = (&*self.stage, &mut self.state);
        let is_copied = !matches!(stage.outline().unit, Unit::Input | Unit::Line) && state.cutter.needs_copy();
        let (end, next) = match cut {
            Cut::Whole { end, next } => (end, Some(next)),
            Cut::Part { end } => (end, None),
            Cut::Wait | Cut::Nothing => unreachable!("there is a document"),
        };
        let (start, is_new) = (state.cutter.start, state.cut.replace(cut).is_none());
        if is_new {
            (state.sink.has_result, state.sink.is_skipped) = (false, false);
            state.sink.lines_before = state.cutter.lines_before;
            if matches!(stage.outline().unit, Unit::Paragraph | Unit::Row) {
                state.sink.tracker.go_to(buffer, start);
            }
            if is_copied {
                state.copy.fill(&buffer[start..end]);
                let needs_offsets = request.goal == Goal::Tuple;
                if needs_offsets && !state.copy.fill_origins(&buffer[start..end], state.origins.offset(start), out) {
                    return Halt::OutOfMemory;
                }
                state.sink.tracker.at = 0;
            }
            self.engine.begin(if is_copied { 0 } else { start });
        }
        let (document, origins) = match &state.copy {
            Copy { text, origins } if is_copied => {
                (Document { buffer: text, start: 0, end: text.len(), is_complete: true }, origins)
            }
            _ => (Document { buffer, start, end, is_complete: next.is_some() }, &state.origins),
        };
        let mark = out.mark();
        let halt = self.engine.advance(document, &mut Sink { stage, out, request, state: &mut state.sink, origins });
        if matches!(halt, Halt::Satisfied | Halt::OutOfMemory) {
            return halt;
        }
        let has_result = state.sink.has_result;
        let is_dropped = state.sink.watch.as_ref().is_some_and(|watch| watch.later_result == Some(false));
        let is_miss = if has_result { is_dropped && halt == Halt::Done } else { !state.sink.is_skipped };
        if is_miss && state.wants_note() {
            state.tally.first_miss = explain(stage.outline(), &mut self.engine, document, &mut state.sink);
        }
        if let Some(next) = next {
            if let Some(listener) = stage.listener() {
                listener.hear_document(is_miss, state.sink.heard(document, out.as_str().get(mark..)));
            }
            if stage.outline().may_write_feeds {
                state.sink.check_ending(&buffer[..next], out);
            }
            state.end_document(stage.outline(), buffer, next, is_miss, is_copied);
        }
        halt
    }

    /// Works on the next document, and gives `None` if the one after it can follow at once.
    #[inline(always)]
    fn take_document(
        &mut self,
        buffer: &str,
        is_complete: bool,
        out: &mut Output,
        request: &mut Request,
    ) -> Option<Halt> {
        let cut = match self.state.cut {
            _ if self.state.is_over => return Some(Halt::Done),
            Some(whole @ Cut::Whole { .. }) => whole,
            _ => self.state.cutter.cut(&*self.stage, buffer.as_bytes(), is_complete),
        };
        let halt = match cut {
            Cut::Wait => Halt::NeedsInput,
            Cut::Part { .. } if self.stage.outline().uses_newline || self.stage.listener().is_some() => {
                Halt::NeedsInput
            }
            Cut::Nothing => return Some(self.finish(buffer, out, request)),
            _ => self.advance(buffer, cut, out, request),
        };
        match halt {
            Halt::Satisfied | Halt::OutOfMemory => Some(halt),
            _ if self.state.is_stopped() => Some(self.finish(buffer, out, request)),
            Halt::NeedsInput => Some(self.wait(buffer, out, request)),
            Halt::Done => (self.stage.outline().unit == Unit::Input).then(|| self.finish(buffer, out, request)),
        }
    }

    /// Ends the input, and with it the one result of `replace`.
    fn finish(&mut self, buffer: &str, out: &mut Output, request: &mut Request) -> Halt {
        let (stage, state) = (&*self.stage, &mut self.state);
        let is_stopped = state.is_stopped();
        let end = if is_stopped { state.cutter.start } else { buffer.len() };
        state.is_over = true;
        if state.sink.watch.is_some() {
            state.sink.tracker.go_to(buffer, end);
        }
        let mut sink = Sink { stage, out, request, state: &mut state.sink, origins: &state.origins };
        if stage.outline().mode != Mode::Replace {
            return Halt::Done;
        }
        sink.copy_up_to(buffer, end);
        match sink.request.goal {
            _ if is_stopped => return Halt::Done,
            Goal::Count => sink.add(Some(1)),
            _ => sink.end_result(),
        }
        if sink.wants_more() { Halt::Done } else { Halt::Satisfied }
    }

    /// Writes and counts all that is decided, before more is read.
    fn wait(&mut self, buffer: &str, out: &mut Output, request: &mut Request) -> Halt {
        let (stage, state) = (&*self.stage, &mut self.state);
        let (start, outline) = (state.cutter.start, stage.outline());
        let undecided = if state.cut.is_some() { self.engine.undecided(buffer) } else { start };
        if outline.mode == Mode::Replace {
            // No part of a line is written while a strict watch may yet refuse it.
            let is_strict =
                outline.unit == Unit::Line && state.sink.watch.as_ref().is_some_and(|watch| watch.is_strict);
            let end = if is_strict && !state.sink.has_result { start } else { undecided };
            Sink { stage, out, request, state: &mut state.sink, origins: &state.origins }.copy_up_to(buffer, end);
        }
        if state.sink.tracker.at < buffer.len() && (state.sink.watch.is_some() || outline.uses_line) {
            let needs_lines = outline.uses_line && outline.mode != Mode::Extract;
            let end = if state.cut.is_none() || needs_lines { undecided } else { self.engine.scanned(buffer) };
            state.sink.tracker.go_to(buffer, end);
        }
        Halt::NeedsInput
    }
}

impl<S: Deref<Target: Stage> + Send + Sync, E: Engine> Session for Driver<S, E> {
    fn outline(&self) -> &Outline<'_> {
        self.stage.outline()
    }

    fn pull(&mut self, buffer: &str, is_complete: bool, out: &mut Output, request: &mut Request) -> Halt {
        (self.pull)(self, buffer, is_complete, out, request)
    }

    fn release(&mut self, buffer: &mut Text) {
        let (state, outline) = (&mut self.state, self.stage.outline());
        if buffer.len() < 2 * state.kept + self.engine.memory() + SLACK && !state.is_eager {
            return;
        }
        let (mut kept, start, tracker) = (Kept::new(buffer.as_str()), state.cutter.start, &mut state.sink.tracker);
        if state.sink.watch.is_none() && !outline.uses_line {
            tracker.at = buffer.len();
        }
        // A document that has a result can still come to nothing in a later stage.
        let may_be_saved =
            |watch: &Watch| watch.rejects.is_some() && !watch.later_result.unwrap_or(state.sink.has_result);
        let keeps_all = state.cut.is_none() || state.sink.watch.as_ref().is_some_and(may_be_saved);
        kept.keep(start, if keeps_all { buffer.len() } else { start });
        if state.cut.is_some() {
            self.engine.keep(&mut kept);
        }
        let copied = if outline.mode == Mode::Replace { state.sink.copied } else { buffer.len() };
        let tracker = &mut state.sink.tracker;
        kept.keep_rest(copied.min(tracker.at).min(state.cutter.searched));
        let moves = kept.into_moves();
        if state.cut.is_some() {
            self.engine.shift(&moves);
        }
        let Cutter { start, line_start, searched, .. } = &mut state.cutter;
        IntoIterator::into_iter([start, line_start, searched, &mut tracker.at]).for_each(|at| moves.shift(at));
        state.sink.copied = moves.apply(copied);
        state.origins.shift(&moves);
        buffer.retain(&moves.pieces);
        state.kept = buffer.len();
    }

    fn reset(&mut self) {
        let state = &mut self.state;
        (state.tally, state.cutter, state.sink.tracker) = Default::default();
        (state.has_result, state.cut, state.is_over, state.kept, state.sink.copied) = (false, None, false, 0, 0);
        state.origins.pieces.clear();
        state.clues.restart();
        state.sink.scratch.row_ends.clear();
        state.sink.forget_lines();
    }

    fn state(&mut self) -> &mut State {
        &mut self.state
    }

    fn held(&self) -> usize {
        self.engine.held()
    }

    fn work(&self) -> Work {
        Work { lines_ruled_out: self.state.clues.ruled_out, ..self.engine.work() }
    }
}

impl State {
    /// Whether the next miss is to be explained.
    #[inline(always)]
    pub(super) fn wants_note(&self) -> bool {
        self.tally.first_miss.is_none() && self.sink.watch.as_ref().is_some_and(|watch| watch.explains)
    }

    /// Whether a strict watch has seen a miss. If that is to be saved, all of it must be read first.
    #[inline(always)]
    fn is_stopped(&self) -> bool {
        let stops = |watch: &Watch| watch.is_strict && (watch.rejects.is_none() || self.tally.misses > 0);
        self.tally.first_miss.is_some() && self.sink.watch.as_ref().is_some_and(stops)
    }

    #[inline(always)]
    fn end_document(&mut self, outline: &Outline<'_>, buffer: &str, next: usize, is_miss: bool, is_copied: bool) {
        let start = self.cutter.start;
        self.has_result |= self.sink.has_result;
        self.tally.documents += 1;
        self.tally.misses += u64::from(is_miss);
        self.cut = None;
        if let Some(watch) = &mut self.sink.watch {
            watch.later_result = watch.later_result.map(|_| false);
            if let (Some(rejects), true) = (&mut watch.rejects, is_miss) {
                // Without a blank line between them, two paragraphs would be read again as one.
                let follows_paragraph = outline.unit == Unit::Paragraph && self.tally.misses > 1;
                rejects.extend([if follows_paragraph { "\n" } else { "" }, &buffer[start..next]]);
            }
            if is_miss && watch.is_strict {
                return;
            }
        }
        self.cutter.pass(next);
        self.sink.follows_crlf = outline.uses_newline && buffer[..next].ends_with("\r\n");
        let tracker = &mut self.sink.tracker;
        if is_copied {
            // The tracker has been in the copy, and goes back to the start of the record.
            let (line, byte) = (self.sink.lines_before, self.origins.offset(start));
            *tracker = Tracker { at: start, place: crate::engine::place::Place { byte, line, column: 0 }, ..*tracker };
        }
        if outline.unit != Unit::Input && buffer.as_bytes()[next - 1] == b'\n' {
            tracker.go_to_line(buffer, next, self.cutter.lines_before);
        }
    }
}

/// The note on a document without a result, once it is certain that it has none.
#[cold]
pub(super) fn explain(
    outline: &Outline<'_>,
    engine: &mut impl Engine,
    document: Document<'_>,
    state: &mut SinkState,
) -> Option<Miss> {
    let first_line = state.lines_before + 1;
    if state.has_result || state.is_rejected {
        let cause = if state.is_rejected { Cause::Rejected } else { Cause::LaterStage };
        return Some(Miss { line: first_line, stop_line: first_line, column: 1, cause });
    }
    let mismatch = engine.mismatch(document)?;
    let rest = &document.buffer[mismatch.at..document.end];
    // A CR alone does not show whether a CRLF comes.
    if rest == "\r" && !document.is_complete && outline.unit == Unit::Input {
        return None;
    }
    let place = state.tracker.go_to(document.buffer, mismatch.at);
    let found = describe_rest(rest, outline.unit);
    let cause = if outline.reports_misses {
        Cause::Mismatch(Mismatch { at: 0, ..mismatch }, found)
    } else {
        Cause::NoMatch(found)
    };
    // The end of an input that ends with a line ending is still on its last line.
    let is_after_last_line = rest.is_empty() && place.column == 0 && place.line > 0 && !outline.reports_misses;
    let line = if outline.unit == Unit::Input { place.line + u64::from(!is_after_last_line) } else { first_line };
    Some(Miss { line, stop_line: place.line + 1, column: place.column + 1, cause })
}
