//! A matcher on a text in memory, with nothing to set up: the functions of a module whose program has one stage and
//! runs on the whole input or on its lines.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};

use super::interface::{Match, Matcher, Progress, Slots, Storage};
use crate::engine::place::count_line_feeds;
use crate::engine::stage::{Stage, Unit};
use crate::output::buffer::Output;
use crate::output::scratch::Scratch;
use crate::output::tuple::Tuple;
use crate::search::bytes::find_byte;
use crate::span::Span;

/// The matches of a stage that are not skipped.
pub struct Matches<'a, 'text, S, M: Matcher> {
    stage: &'a S,
    matcher: &'a M,
    input: &'text str,
    /// The current document, and where it starts.
    document: &'text [u8],
    start: usize,
    /// Where the next line starts.
    next_line: usize,
    progress: Progress<M::Meter>,
}

impl<'a, 'text, S: Stage, M: Matcher> Matches<'a, 'text, S, M> {
    #[inline(always)]
    pub fn new(stage: &'a S, matcher: &'a M, input: &'text str) -> Self {
        let mut progress = Progress::default();
        if stage.outline().unit == Unit::Line {
            progress.from = usize::MAX;
        }
        Matches { stage, matcher, input, document: input.as_bytes(), start: 0, next_line: 0, progress }
    }

    /// The next match, whose spans go to `slots`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self, slots: &mut Slots<'_>) -> Option<Match> {
        let outline = self.stage.outline();
        loop {
            let limit = if outline.matches_whole { 1 } else { self.document.len() + 1 };
            let start = if outline.unit == Unit::Line { self.start } else { 0 };
            match self.progress.next(self.matcher, self.document, limit, start, slots) {
                Some(found) if outline.is_skip(found.rule) => {}
                Some(found) => return Some(found),
                None if outline.unit != Unit::Line || self.next_line >= self.input.len() => return None,
                None => self.start_line(),
            }
        }
    }

    #[inline(always)]
    fn start_line(&mut self) {
        let rest = &self.input.as_bytes()[self.next_line..];
        let feed = find_byte(rest, 0, b'\n');
        self.document = feed.map_or(rest, |feed| rest[..feed].strip_suffix(b"\r").unwrap_or(&rest[..feed]));
        (self.start, self.progress) = (self.next_line, Progress::default());
        self.next_line += feed.map_or(rest.len(), |feed| feed + 1);
    }

    /// The next match without its variables, which saves work and allocations.
    #[inline(always)]
    fn next_match(&mut self) -> Option<Match> {
        if self.stage.outline().unit == Unit::Input && self.matcher.rules_out(self.document) {
            return None;
        }
        self.next(&mut Slots { lists: &mut [], wants_spans: false, ..self.matcher.storage().slots() })
    }

    /// The tuple of the next match.
    #[inline(always)]
    fn next_tuple<'s>(&mut self, storage: &'s mut M::Storage) -> Option<Tuple<'text, 's>> {
        let mut slots = storage.slots();
        let found = self.next(&mut slots)?;
        Some(slots.into_tuple(self.input, found))
    }

    #[inline(always)]
    pub fn is_match(mut self) -> bool {
        let outline = self.stage.outline();
        let is_plain = outline.unit == Unit::Input && outline.skips.is_empty();
        if is_plain { self.matcher.finds(self.document) } else { self.next_match().is_some() }
    }

    pub fn count(mut self) -> Option<u128> {
        Some(core::iter::from_fn(|| self.next_match()).count() as u128)
    }

    /// The text of each match.
    #[inline(always)]
    pub fn spans(mut self) -> impl Iterator<Item = Span<'text>> + use<'a, 'text, S, M> {
        core::iter::from_fn(
            #[inline(always)]
            move || self.next_match().map(|found| Span::new(self.input, [found.start, found.end])),
        )
    }

    /// Each tuple, as `make` turns it into a user's type.
    #[inline(always)]
    pub fn captures<T, F>(mut self, make: F) -> impl Iterator<Item = T> + use<'a, 'text, S, M, T, F>
    where
        F: Fn(&Tuple<'text, '_>) -> T,
    {
        let mut storage = self.matcher.storage();
        core::iter::from_fn(
            #[inline(always)]
            move || self.next_tuple(&mut storage).map(|tuple| make(&tuple)),
        )
    }

    /// The result for each match.
    pub fn run(self) -> impl Iterator<Item = String> + use<'a, 'text, S, M> {
        self.results(|result| result.to_string())
    }

    pub fn for_each(self, each: impl FnMut(&str)) {
        self.results(each).for_each(drop);
    }

    /// What `make` gives for each result. The buffers are allocated for the first, and then used again.
    #[inline(always)]
    fn results<T, F: FnMut(&str) -> T>(mut self, mut make: F) -> impl Iterator<Item = T> + use<'a, 'text, S, M, T, F> {
        let (mut out, mut scratch, mut lines) =
            (Output::with_limit(usize::MAX), Scratch::default(), LineCounter::default());
        let mut storage = self.matcher.storage();
        core::iter::from_fn(move || {
            out.clear();
            let tuple = self.next_tuple(&mut storage)?;
            self.write(&tuple, &mut lines, &mut out, &mut scratch);
            Some(make(out.as_str()))
        })
    }

    /// The result of a `replace`, borrowed if it is the input.
    #[inline]
    pub fn apply(self) -> Cow<'text, str> {
        let (input, mut out) = (self.input, Output::with_limit(usize::MAX));
        if !self.rewrite(&mut out, &mut Scratch::default()) || out.as_str() == input {
            return Cow::Borrowed(input);
        }
        Cow::Owned(out.text.into_string())
    }

    /// Writes the result of a `replace`, unless no rule matches. Says whether it did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rewrite(mut self, out: &mut Output, scratch: &mut Scratch) -> bool {
        let (stage, input, mut copied, mut lines) = (self.stage, self.input, None, LineCounter::default());
        let mut storage = self.matcher.storage();
        // A failed attempt can fill lists, so a text without a match is told apart before any is allocated.
        if !storage.slots().lists.is_empty() && !Matches::new(stage, self.matcher, input).is_match() {
            return false;
        }
        while let Some(tuple) = self.next_tuple(&mut storage) {
            out.copy(input, &[[copied.unwrap_or(0), tuple.whole[0]]]);
            copied = Some(tuple.whole[1]);
            self.write(&tuple, &mut lines, out, scratch);
        }
        copied.map(|copied| out.copy(input, &[[copied, input.len()]])).is_some()
    }

    /// Writes the result for a tuple, with the number and the ending of its line if the template asks for those.
    #[inline(always)]
    fn write(&self, tuple: &Tuple<'_, '_>, lines: &mut LineCounter, out: &mut Output, scratch: &mut Scratch) {
        if self.stage.outline().uses_line {
            lines.feeds += count_line_feeds(&tuple.text[lines.at..tuple.whole[0]]);
            (lines.at, scratch.line) = (tuple.whole[0], lines.feeds + 1);
        }
        if self.stage.outline().uses_newline {
            let has_ending = self.start + self.document.len() < self.next_line;
            scratch.is_crlf = self.input[..if has_ending { self.next_line } else { self.start }].ends_with("\r\n");
        }
        self.stage.write(tuple, out, scratch);
    }
}

impl Scratch {
    /// Replaces what was written since `mark` by the result of a `replace` stage for it.
    pub fn call_matcher(&mut self, stage: &impl Stage, matcher: &impl Matcher, out: &mut Output, mark: usize) {
        self.with_argument(out, mark, |argument, out, scratch| {
            if !Matches::new(stage, matcher, argument).rewrite(out, scratch) {
                out.push(argument);
            }
        });
    }
}

/// The line feeds before a position.
#[derive(Default)]
struct LineCounter {
    at: usize,
    feeds: u64,
}
