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
    storage: M::Storage,
}

impl<'a, 'text, S: Stage, M: Matcher> Matches<'a, 'text, S, M> {
    #[inline(always)]
    pub fn new(stage: &'a S, matcher: &'a M, input: &'text str) -> Self {
        let mut progress = Progress::default();
        if stage.outline().unit == Unit::Line {
            progress.from = usize::MAX;
        }
        let (document, storage) = (input.as_bytes(), matcher.storage());
        Matches { stage, matcher, input, document, start: 0, next_line: 0, progress, storage }
    }

    /// The next match. Without `wants_lists`, variables with many spans are left out, which saves allocations.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self, wants_lists: bool) -> Option<Match> {
        let outline = self.stage.outline();
        loop {
            let all = self.storage.slots();
            let mut slots = Slots { lists: if wants_lists { all.lists } else { &mut [] }, ..all };
            let limit = if outline.matches_whole { 1 } else { self.document.len() + 1 };
            let start = if outline.unit == Unit::Line { self.start } else { 0 };
            match self.progress.next(self.matcher, self.document, limit, start, &mut slots) {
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

    #[inline(always)]
    fn tuple(&mut self, found: Match) -> Tuple<'text, '_> {
        let Slots { singles, lists, .. } = self.storage.slots();
        Tuple { text: self.input, rule: found.rule, whole: [found.start, found.end], singles, lists }
    }

    /// The tuple of the next match.
    #[inline(always)]
    pub fn next_tuple(&mut self) -> Option<Tuple<'text, '_>> {
        let found = self.next(true)?;
        Some(self.tuple(found))
    }

    #[inline(always)]
    pub fn is_match(mut self) -> bool {
        let outline = self.stage.outline();
        let is_plain = outline.unit == Unit::Input && outline.skips.is_empty();
        let by_dfa = if is_plain { self.matcher.is_match_by_dfa(self.document) } else { None };
        by_dfa.unwrap_or_else(
            #[inline(always)]
            || self.next(false).is_some(),
        )
    }

    pub fn count(mut self) -> Option<u128> {
        Some(core::iter::from_fn(|| self.next(false)).count() as u128)
    }

    /// The text of each match.
    #[inline(always)]
    pub fn spans(mut self) -> impl Iterator<Item = Span<'text>> + use<'a, 'text, S, M> {
        core::iter::from_fn(
            #[inline(always)]
            move || self.next(false).map(|found| Span::new(self.input, [found.start, found.end])),
        )
    }

    /// Each tuple, as `make` turns it into a user's type.
    #[inline(always)]
    pub fn captures<T, F>(mut self, make: F) -> impl Iterator<Item = T> + use<'a, 'text, S, M, T, F>
    where
        F: Fn(&Tuple<'text, '_>) -> T,
    {
        core::iter::from_fn(
            #[inline(always)]
            move || self.next_tuple().map(|tuple| make(&tuple)),
        )
    }

    /// The result for each match.
    pub fn run(mut self) -> impl Iterator<Item = String> + use<'a, 'text, S, M> {
        let mut writer = Writer::new();
        core::iter::from_fn(move || self.next_result(&mut writer).map(ToString::to_string))
    }

    pub fn for_each(mut self, mut each: impl FnMut(&str)) {
        let mut writer = Writer::new();
        while let Some(result) = self.next_result(&mut writer) {
            each(result);
        }
    }

    /// The result of a `replace`, borrowed if it is the input.
    #[inline]
    pub fn apply(self) -> Cow<'text, str> {
        let (input, mut writer) = (self.input, Writer::new());
        if !self.rewrite(&mut writer.out, &mut writer.scratch) || writer.out.as_str() == input {
            return Cow::Borrowed(input);
        }
        Cow::Owned(writer.out.text.into_string())
    }

    /// Writes the result of a `replace`, unless no rule matches. Says whether it did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rewrite(mut self, out: &mut Output, scratch: &mut Scratch) -> bool {
        let (stage, input, mut copied, mut lines) = (self.stage, self.input, None, LineCounter::default());
        // A failed attempt can fill lists, so a text without a match is told apart before any is allocated.
        if !self.storage.slots().lists.is_empty() && !Matches::new(stage, self.matcher, input).is_match() {
            return false;
        }
        while let Some(tuple) = self.next_tuple() {
            out.copy(input, &[[copied.unwrap_or(0), tuple.whole[0]]]);
            copied = Some(tuple.whole[1]);
            lines.write(stage, &tuple, out, scratch);
        }
        copied.map(|copied| out.copy(input, &[[copied, input.len()]])).is_some()
    }

    #[inline(always)]
    fn next_result<'w>(&mut self, writer: &'w mut Writer) -> Option<&'w str> {
        let (stage, tuple) = (self.stage, self.next_tuple()?);
        writer.out.clear();
        writer.lines.write(stage, &tuple, &mut writer.out, &mut writer.scratch);
        Some(writer.out.as_str())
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

/// The buffers that results reuse. None is allocated before the first.
struct Writer {
    out: Output,
    scratch: Scratch,
    lines: LineCounter,
}

impl Writer {
    #[inline(always)]
    fn new() -> Writer {
        Writer { out: Output::with_limit(usize::MAX), scratch: Scratch::default(), lines: LineCounter::default() }
    }
}

/// The line feeds before a position.
#[derive(Default)]
struct LineCounter {
    at: usize,
    feeds: u64,
}

impl LineCounter {
    /// Writes the result for a tuple, with its line number if the template asks for that.
    #[inline(always)]
    fn write(&mut self, stage: &impl Stage, tuple: &Tuple<'_, '_>, out: &mut Output, scratch: &mut Scratch) {
        if stage.outline().uses_line {
            self.feeds += count_line_feeds(&tuple.text[self.at..tuple.whole[0]]);
            (self.at, scratch.line) = (tuple.whole[0], self.feeds + 1);
        }
        stage.write(tuple, out, scratch);
    }
}
