//! Takes the results that an engine has decided, and writes, counts or keeps them.

use alloc::string::String;

use super::buffer::Origins;
use super::place::{Tracker, count_line_feeds};
use super::stage::{Document, Heard, Mode, Outline, Stage, Unit};
use crate::ecsa::add_counts;
use crate::output::buffer::Output;
use crate::output::flaws::Flaw;
use crate::output::scratch::Scratch;
use crate::output::tuple::{Spans, Tuple, UNSET};

/// What to do with each result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Write,
    Count,
    /// Keep its tuple, with offsets in the input.
    Tuple,
}

/// How many results to give in one go, and how.
#[derive(Clone, Copy)]
pub struct Request {
    pub goal: Goal,
    /// The number of results still wanted. When counting, `u64::MAX` stands for all.
    pub wanted: u64,
    /// The results counted so far. `None` is more than fits.
    pub count: Option<u128>,
    /// The size of the output at which to pause.
    pub pause: usize,
    /// What to write after each result.
    pub terminator: Option<char>,
}

impl Request {
    /// One result and nothing else.
    pub const ONE: Request =
        Request { goal: Goal::Write, wanted: 1, count: Some(0), pause: usize::MAX, terminator: None };

    /// The number of all results.
    pub const COUNT: Request = Request { goal: Goal::Count, wanted: u64::MAX, ..Request::ONE };

    #[inline(always)]
    pub fn wants_more(&self, out: &Output) -> bool {
        self.wanted > 0 && out.mark() < self.pause && !out.is_full()
    }

    #[inline(always)]
    fn terminate(&self, out: &mut Output) {
        self.terminator.inspect(|&terminator| out.text.push_char(terminator));
    }

    /// Writes or counts one result.
    #[inline]
    pub(crate) fn give_row(&mut self, result: &str, out: &mut Output) {
        self.count = add_counts(self.count, Some(1));
        self.wanted -= u64::from(self.goal == Goal::Write || self.wanted < u64::MAX);
        if self.goal == Goal::Write {
            out.push(result);
            self.terminate(out);
        }
    }
}

fn has_bare_feed(text: &[u8]) -> bool {
    text.first() == Some(&b'\n') || text.windows(2).any(|pair| pair[1] == b'\n' && pair[0] != b'\r')
}

/// What is asked of a session about its documents without a result.
#[derive(Default)]
pub struct Watch {
    /// Whether the first of them is explained, which can take longer than all the rest of the work.
    pub explains: bool,
    /// Whether the first of them ends the work. It must be explained then.
    pub is_strict: bool,
    /// If they are to be saved, those that nobody has taken yet, with their line endings.
    pub rejects: Option<String>,
    /// If later stages can drop results, whether they have given one for the current document.
    pub later_result: Option<bool>,
}

/// What a sink keeps from one request to the next.
#[derive(Default)]
pub struct SinkState {
    /// Without one, lines and columns are counted only for `line()`.
    pub watch: Option<Watch>,
    /// The line of the latest result for which the output asked for one.
    pub result_line: u64,
    /// Whether a `reject` among `match` rules has taken a document that has not been explained yet.
    pub is_rejected: bool,
    pub scratch: Scratch,
    pub tracker: Tracker,
    /// The lines of the input before the buffer's first, which other threads have taken.
    pub earlier_lines: u64,
    /// The lines before the document.
    pub lines_before: u64,
    /// Whether the line before the document ends with CRLF. It is known only if a template calls `newline()`.
    pub follows_crlf: bool,
    /// Under `replace`, the text before this is written.
    pub copied: usize,
    /// The matches that have been replaced.
    pub replacements: u64,
    /// Whether a replacement has put an LF without a CR into the current line.
    has_bare_feed: bool,
    /// Whether the document has given a result, or under `replace` a match.
    pub has_result: bool,
    /// Whether a `skip` has taken all of the document.
    pub is_skipped: bool,
    /// The tuple that [`Goal::Tuple`] has kept, and its match.
    spans: Spans,
    whole: [usize; 2],
    rule: u32,
}

impl SinkState {
    /// The tuple that [`Goal::Tuple`] has kept, as one of `text`.
    pub fn tuple<'text>(&self, text: &'text str) -> Tuple<'text, '_> {
        Tuple { text, rule: self.rule, whole: self.whole, singles: &self.spans.singles, lists: &self.spans.lists }
    }

    pub(crate) fn heard<'a>(&'a self, document: Document<'a>, written: Option<&'a str>) -> Heard<'a> {
        Heard { document, file: &self.scratch.file, first_line: self.lines_before + 1, written }
    }

    /// The line of the latest result, or of its document while a transducer is still writing it.
    pub(crate) fn line_of_result(&self) -> u64 {
        self.result_line.max(self.lines_before + 1)
    }

    /// Counts a line that has got a bare LF if `through_line`, the text up to the next line, ends with CRLF. A long line
    /// is rewritten before its ending has come, so this cannot be told at the match.
    pub(crate) fn check_ending(&mut self, through_line: &str, out: &mut Output) {
        if core::mem::take(&mut self.has_bare_feed) && through_line.ends_with("\r\n") {
            out.flaws.add(Flaw::BareFeed);
            self.watch.iter().for_each(|_| out.flaws.place(self.lines_before + 1));
        }
    }

    /// Forgets what was known about the lines of the last input.
    pub(crate) fn forget_lines(&mut self) {
        (self.is_rejected, self.follows_crlf, self.has_bare_feed, self.result_line) = (false, false, false, 0);
    }

    /// Keeps the current document from being a miss if the later stages give no result for it.
    pub(crate) fn excuse_later_stages(&mut self) {
        self.watch.iter_mut().for_each(|watch| watch.later_result = watch.later_result.map(|_| true));
    }
}

pub struct Sink<'a, S: ?Sized> {
    pub stage: &'a S,
    pub out: &'a mut Output,
    pub request: &'a mut Request,
    pub state: &'a mut SinkState,
    pub origins: &'a Origins,
}

impl<S: Stage + ?Sized> Sink<'_, S> {
    #[inline(always)]
    pub fn outline(&self) -> &Outline<'_> {
        self.stage.outline()
    }

    #[inline(always)]
    pub fn wants_more(&self) -> bool {
        self.request.wants_more(self.out)
    }

    #[inline(always)]
    pub fn take(&mut self, tuple: &Tuple<'_, '_>, document: Document<'_>) {
        // The tuple's text ends where the buffer does, and its positions count from its own start.
        let (outline, base) = (self.stage.outline(), document.buffer.len() - tuple.text.len());
        let whole = [base + tuple.whole[0], base + tuple.whole[1]];
        if outline.is_skip(tuple.rule) {
            self.stage.listener().inspect(|listener| listener.hear_match(tuple, self.state.heard(document, None)));
            if outline.rejects.get(tuple.rule as usize) == Some(&true) {
                return self.reject(document.buffer, whole);
            }
            self.state.is_skipped |= document.is_complete && whole == [document.start, document.end];
            return;
        }
        self.state.has_result = true;
        if self.request.goal != Goal::Write {
            return Sink { state: self.state, out: self.out, request: self.request, ..*self }
                .take_unwritten(*tuple, base);
        }
        if outline.uses_line {
            self.state.scratch.line = self.state.earlier_lines + self.line_of(document.buffer, whole[0]);
        }
        if outline.uses_newline {
            let next = document.buffer.as_bytes().get(document.end);
            self.state.scratch.is_crlf = next.map_or(self.state.follows_crlf, |&next| next == b'\r');
        }
        if outline.mode == Mode::Replace {
            self.out.copy(document.buffer, &[[self.state.copied, whole[0]]]);
            (self.state.copied, self.state.replacements) = (whole[1], self.state.replacements + 1);
        }
        let mark = self.out.mark();
        self.stage.write(tuple, self.out, &mut self.state.scratch);
        if let Some(listener) = self.stage.listener() {
            let end = self.state.scratch.row_ends.first().copied().unwrap_or(self.out.mark());
            listener.hear_match(tuple, self.state.heard(document, self.out.as_str().get(mark..end)));
        }
        if outline.may_write_feeds && !self.state.has_bare_feed {
            self.state.has_bare_feed = has_bare_feed(&self.out.as_str().as_bytes()[mark..]);
        }
        self.place_flaws(document.buffer, whole[0]);
        if outline.mode != Mode::Replace {
            self.request.wanted -= 1;
            self.request.terminate(self.out);
        }
    }

    /// Ends a result that has been written to `out` without a tuple.
    #[inline(always)]
    pub fn end_result(&mut self) {
        self.place_flaws("", 0);
        self.request.wanted -= 1;
        self.request.terminate(self.out);
    }

    /// The line of the match at `start`, as `line()` gives it, but without the lines that other threads have taken.
    #[inline(always)]
    fn line_of(&mut self, buffer: &str, start: usize) -> u64 {
        let outline = self.stage.outline();
        let goes_by_document = outline.mode == Mode::Extract || outline.matches_whole || outline.unit == Unit::Line;
        if goes_by_document {
            return 1 + self.state.lines_before;
        }
        // While a match was undecided, the count of lines can have gone on past its start.
        let passed = buffer.get(start..self.state.tracker.at).map_or(0, count_line_feeds);
        1 + self.state.tracker.go_to(buffer, start).line - passed
    }

    /// A stage without a watch is called by a template or comes late in a chain, so it does not know the input's lines.
    #[inline(always)]
    fn place_flaws(&mut self, buffer: &str, start: usize) {
        if self.out.flaws.needs_line && self.state.watch.is_some() {
            self.state.result_line = self.line_of(buffer, start);
            self.out.flaws.place(self.state.result_line);
        }
    }

    /// Takes a match of a `reject` rule. Under `match`, its document is then a miss like any other.
    #[inline(always)]
    fn reject(&mut self, buffer: &str, [start, end]: [usize; 2]) {
        if self.outline().matches_whole {
            self.state.is_rejected = true;
            return;
        }
        self.out.flaws.add(Flaw::Rejected);
        self.place_flaws(buffer, start);
        self.state.excuse_later_stages();
        let Some(watch) = &mut self.state.watch else { return };
        // The match is the miss, so its document must not be a second one.
        self.state.has_result = true;
        if let (Some(saved), Some(text)) = (&mut watch.rejects, buffer.get(start..end)) {
            saved.extend([text, if text.ends_with('\n') { "" } else { "\n" }]);
        }
        if watch.is_strict {
            self.request.pause = 0;
        }
    }

    /// Counts results. `None` is more than fits.
    pub fn add(&mut self, results: Option<u128>) {
        let request = &mut *self.request;
        request.count = add_counts(request.count, results);
        request.wanted = match request.count.and(results) {
            Some(_) if request.wanted == u64::MAX => u64::MAX,
            Some(results) => u128::from(request.wanted).saturating_sub(results) as u64,
            None => 0,
        };
    }

    /// Under `replace`, writes the text up to `end` that no match has replaced.
    pub fn copy_up_to(&mut self, buffer: &str, end: usize) {
        if self.request.goal == Goal::Write && self.state.copied < end {
            self.out.copy(buffer, &[[self.state.copied, end]]);
        }
        self.state.copied = self.state.copied.max(end);
    }

    /// It takes copies, so that the caller's own can stay in registers.
    #[inline(never)]
    fn take_unwritten(mut self, tuple: Tuple<'_, '_>, base: usize) {
        let origins = self.origins;
        if self.request.goal == Goal::Tuple {
            let offset =
                |position: usize| if position == UNSET { UNSET } else { origins.offset(base + position) as usize };
            self.state.spans.copy(&tuple, offset);
            (self.state.whole, self.state.rule) = (tuple.whole.map(offset), tuple.rule);
            self.request.wanted -= 1;
        } else if self.outline().mode != Mode::Replace {
            self.add(Some(1));
        }
    }
}
