//! A session that takes whole lines one after the other, with less to keep track of than a [`Driver`] has. It leaves to
//! that the lines that are still coming, and all lines if those without a result must be saved or end the work.

use alloc::boxed::Box;
use core::ops::Deref;

use super::line_list::LineList;
use super::rows::Rows;
use super::session::{Driver, Session, State, explain};
use super::units::Cut;
use crate::engine::sink::{Batch, Sink, Watch};
use crate::engine::stage::{Outline, Stage};
use crate::engine::{Document, Engine, Halt, Work};
use crate::output::buffer::Output;
use crate::raw::Text;
use crate::search::probes::Probes;

struct Lines<'a, S, E> {
    driver: Driver<S, E>,
    list: LineList<'a>,
}

impl<S: Deref<Target: Stage> + Send + Sync, E: Engine> Driver<S, E> {
    /// The session of a stage on each line. Each of the `clues` fits somewhere in every line that has a match.
    pub fn line_session<'a>(self, clues: &'a [Probes]) -> Box<dyn Session + 'a>
    where
        Self: 'a,
    {
        let lines = Box::new(Lines { driver: self, list: LineList::new(clues) });
        if lines.outline().has_rows { Rows::of(lines) } else { lines }
    }
}

impl<S: Deref<Target: Stage> + Send + Sync, E: Engine> Session for Lines<'_, S, E> {
    fn outline(&self) -> &Outline<'_> {
        self.driver.outline()
    }

    fn pull(&mut self, buffer: &str, is_complete: bool, out: &mut Output, batch: &mut Batch) -> Halt {
        loop {
            let halt = if can_take_lines(&self.driver.state) { self.take_lines(buffer, out, batch) } else { None };
            if let Some(halt) = halt.or_else(|| self.driver.take_document(buffer, is_complete, out, batch)) {
                return halt;
            }
        }
    }

    fn release(&mut self, buffer: &mut Text) {
        self.list.forget();
        self.driver.release(buffer);
    }

    fn reset(&mut self) {
        self.list.forget();
        self.driver.reset();
    }

    fn state(&mut self) -> &mut State {
        &mut self.driver.state
    }

    fn work(&self) -> Work {
        Work { lines_ruled_out: self.list.ruled_out, ..self.driver.work() }
    }
}

impl<S: Deref<Target: Stage> + Send + Sync, E: Engine> Lines<'_, S, E> {
    /// Takes all but the last few lines of the buffer, and gives `None` unless the work must stop.
    #[inline(never)]
    fn take_lines(&mut self, buffer: &str, out: &mut Output, batch: &mut Batch) -> Option<Halt> {
        let (Driver { stage, engine, state }, list) = (&mut self.driver, &mut self.list);
        let stage = &**stage;
        list.go_to(state.cutter.start, state.cutter.lines_before);
        loop {
            // The lines that have had a result or been skipped, and are not counted yet.
            let mut matched = 0;
            for (index, line) in list.pending().iter().enumerate() {
                let document = Document { buffer, start: line.start, end: line.end, is_complete: true };
                (state.sink.has_result, state.sink.is_skipped, state.sink.lines_before) = (false, false, line.number);
                let mut sink = Sink { stage, out, batch, state: &mut state.sink, origins: &state.origins };
                if let halt @ (Halt::Satisfied | Halt::OutOfMemory) = engine.take_whole(document, &mut sink) {
                    let next = line.end + 1 + usize::from(buffer.as_bytes()[line.end] == b'\r');
                    state.count_lines(buffer, line.start, line.number, matched);
                    state.cut = Some(Cut::Whole { end: line.end, next });
                    list.pause(index, next);
                    return Some(halt);
                } else if state.sink.has_result || state.sink.is_skipped {
                    state.has_result |= state.sink.has_result;
                    matched += 1;
                } else if state.wants_note() {
                    state.count_lines(buffer, line.start, line.number, core::mem::take(&mut matched));
                    state.tally.first_miss = explain(stage.outline(), engine, document, &mut state.sink);
                }
            }
            state.count_lines(buffer, list.next_start, list.next_number, matched);
            if !list.refill(buffer.as_bytes(), state.tally.misses, !state.wants_note()) {
                return None;
            }
        }
    }
}

/// Whether the next line is untouched, and a line without a result is only to be counted and explained.
#[inline(always)]
fn can_take_lines(state: &State) -> bool {
    let is_plain = |watch: &Watch| !watch.is_strict && watch.rejects.is_none() && watch.later_result.is_none();
    let is_untouched = !state.is_over && state.cut.is_none() && state.cutter.searched == state.cutter.start;
    is_untouched && state.sink.watch.as_ref().is_none_or(is_plain)
}

impl State {
    /// Counts the lines up to the one at `start`, which has `number` lines before it. All but `matched` were misses.
    fn count_lines(&mut self, buffer: &str, start: usize, number: u64, matched: u64) {
        if start > self.cutter.start {
            self.tally.documents += number - self.cutter.lines_before;
            self.tally.misses += number - self.cutter.lines_before - matched;
            self.cutter.pass(start);
            self.cutter.lines_before = number;
            self.sink.tracker.go_to_line(buffer, start, number);
        }
    }
}
