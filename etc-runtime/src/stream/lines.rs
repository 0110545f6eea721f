//! Takes whole lines one after the other, with less to keep track of than a [`Driver`] has for a document. It leaves
//! out the lines that are still coming, and all lines if those without a result must be saved or end the work.

use alloc::boxed::Box;
use core::ops::Deref;

use super::clues::Clues;
use super::session::{Driver, Session, State, explain};
use super::units::Cut;
use crate::engine::sink::{Request, Sink, Watch};
use crate::engine::stage::Stage;
use crate::engine::{Document, Engine, Halt};
use crate::output::buffer::Output;
use crate::search::bytes::find_byte;
use crate::search::masks::Search;
use crate::search::probes::Probes;

impl<S: Deref<Target: Stage> + Send + Sync, E: Engine> Driver<S, E> {
    /// The session of a stage on each line. Each of the `clues` fits somewhere in every line that has a match.
    pub fn line_session<'a>(mut self, clues: &[Probes]) -> Box<dyn Session + 'a>
    where
        Self: 'a,
    {
        self.state.clues = Clues::new(clues);
        self.shortcut = Self::take_lines;
        Box::new(self)
    }

    /// Takes the whole lines of the buffer, and gives `None` unless the work must stop.
    fn take_lines(&mut self, buffer: &str, out: &mut Output, request: &mut Request) -> Option<Halt> {
        let Driver { stage, engine, state, .. } = self;
        can_take_lines(state).then_some(())?;
        let (stage, text, mut seen) = (&**stage, buffer.as_bytes(), Search::NEW);
        // `matched` is for the lines that have had a result or been skipped, and are not counted yet.
        let (mut start, mut number, mut matched) = (state.cutter.start, state.cutter.lines_before, 0);
        loop {
            if state.clues.is_due(number) {
                state.count_lines(buffer, start, number, core::mem::take(&mut matched));
                state.clues.choose(number, state.tally.misses, !state.wants_note());
                seen = Search::NEW;
            }
            state.clues.pass_lines(&mut seen, text, &mut start, &mut number);
            let Some(feed) = find_byte(text, start, b'\n') else { break };
            let end = feed - usize::from(feed > start && text[feed - 1] == b'\r');
            let document = Document { buffer, start, end, is_complete: true };
            (state.sink.has_result, state.sink.is_skipped, state.sink.lines_before) = (false, false, number);
            let mut sink = Sink { stage, out, request, state: &mut state.sink, origins: &state.origins };
            if let halt @ (Halt::Satisfied | Halt::OutOfMemory) = engine.take_whole(document, &mut sink) {
                state.count_lines(buffer, start, number, matched);
                state.cut = Some(Cut::Whole { end, next: feed + 1 });
                return Some(halt);
            } else if state.sink.has_result || state.sink.is_skipped {
                state.has_result |= state.sink.has_result;
                matched += 1;
                if stage.outline().may_write_feeds {
                    state.sink.check_ending(&buffer[..feed + 1], out);
                }
            } else if state.wants_note() {
                state.count_lines(buffer, start, number, core::mem::take(&mut matched));
                state.tally.first_miss = explain(stage.outline(), engine, document, &mut state.sink);
            }
            (start, number) = (feed + 1, number + 1);
        }
        state.count_lines(buffer, start, number, matched);
        None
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
            self.sink.follows_crlf = buffer[..start].ends_with("\r\n");
            self.sink.tracker.go_to_line(buffer, start, number);
        }
    }
}
