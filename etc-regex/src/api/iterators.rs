//! The iterators of a [`Regex`].

use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use etc_runtime::internal::Progress;

use super::{Captures, Match, Regex, Text};
use crate::program::{Call, Span, State};

/// Takes one match after another.
pub(super) struct Searcher<'r, 'h> {
    regex: &'r Regex,
    haystack: &'h Text,
    progress: Progress<State>,
}

impl<'r, 'h> Searcher<'r, 'h> {
    #[inline]
    pub(super) fn new(regex: &'r Regex, haystack: &'h Text) -> Searcher<'r, 'h> {
        Searcher { regex, haystack, progress: Progress::default() }
    }

    #[inline]
    fn next(&mut self, groups: &mut [Span]) -> Option<Span> {
        while self.progress.from <= self.haystack.len() {
            let Some([start, end]) = self.regex.search(
                self.haystack,
                self.progress.from,
                Call::Next(&mut self.progress.meter),
                None,
                groups,
            ) else {
                break;
            };
            if self.progress.pass(end, start == end) {
                return Some([start, end]);
            }
        }
        self.progress.from = usize::MAX;
        None
    }
}

impl fmt::Debug for Searcher<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Searcher")
            .field("regex", self.regex)
            .field("from", &self.progress.from)
            .finish_non_exhaustive()
    }
}

/// The iterator of [`Regex::find_iter`].
#[derive(Debug)]
pub struct Matches<'r, 'h>(pub(super) Searcher<'r, 'h>);

impl<'h> Iterator for Matches<'_, 'h> {
    type Item = Match<'h>;

    #[inline]
    fn next(&mut self) -> Option<Match<'h>> {
        Match::new(self.0.haystack, self.0.next(&mut [])?)
    }
}

impl FusedIterator for Matches<'_, '_> {}

/// The iterator of [`Regex::captures_iter`].
#[derive(Debug)]
pub struct CaptureMatches<'r, 'h>(pub(super) Searcher<'r, 'h>);

impl<'h> Iterator for CaptureMatches<'_, 'h> {
    type Item = Captures<'h>;

    #[inline]
    fn next(&mut self) -> Option<Captures<'h>> {
        Captures::of(self.0.regex, self.0.haystack, |groups| self.0.next(groups))
    }
}

impl FusedIterator for CaptureMatches<'_, '_> {}

/// The iterator of [`Regex::split`].
#[derive(Debug)]
pub struct Split<'r, 'h> {
    pub(super) matches: Matches<'r, 'h>,
    /// Where the next piece starts. After the last one, it lies past the end.
    pub(super) start: usize,
}

impl<'h> Split<'_, 'h> {
    fn rest(&mut self) -> Option<&'h Text> {
        self.matches.0.haystack.get(core::mem::replace(&mut self.start, usize::MAX)..)
    }
}

impl<'h> Iterator for Split<'_, 'h> {
    type Item = &'h Text;

    #[inline]
    fn next(&mut self) -> Option<&'h Text> {
        let Some(found) = self.matches.next() else { return self.rest() };
        let start = core::mem::replace(&mut self.start, found.end());
        Some(&self.matches.0.haystack[start..found.start()])
    }
}

impl FusedIterator for Split<'_, '_> {}

/// The iterator of [`Regex::splitn`].
#[derive(Debug)]
pub struct SplitN<'r, 'h> {
    pub(super) pieces: Split<'r, 'h>,
    pub(super) limit: usize,
}

impl<'h> Iterator for SplitN<'_, 'h> {
    type Item = &'h Text;

    #[inline]
    fn next(&mut self) -> Option<&'h Text> {
        self.limit = self.limit.checked_sub(1)?;
        if self.limit > 0 { self.pieces.next() } else { self.pieces.rest() }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.limit))
    }
}

impl FusedIterator for SplitN<'_, '_> {}

/// The iterator of [`Regex::capture_names`].
#[derive(Clone, Debug)]
pub struct CaptureNames<'r> {
    pub(super) regex: &'r Regex,
    pub(super) indexes: Range<usize>,
}

impl<'r> Iterator for CaptureNames<'r> {
    type Item = Option<&'r str>;

    #[inline]
    fn next(&mut self) -> Option<Option<&'r str>> {
        self.indexes.next().map(|index| self.regex.names.get(index))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indexes.size_hint()
    }
}

impl ExactSizeIterator for CaptureNames<'_> {}

impl FusedIterator for CaptureNames<'_> {}
