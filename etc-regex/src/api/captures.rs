//! A match, and its groups.

use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::{Index, Range};

use etc_runtime::v4::UNSET;

use super::{Regex, TEXT_FIELD, Text, quoted};
use crate::names::Names;
use crate::program::{Kept, Span};

/// This many groups, with the whole match as one, need no allocation.
const FEW: usize = 8;

const NO_SPAN: Span = [UNSET; 2];

/// The place of a match or a group in its haystack. Offsets count bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Match<'h> {
    haystack: &'h Text,
    start: usize,
    end: usize,
}

impl<'h> Match<'h> {
    /// `None` for a group that has taken no part.
    #[inline]
    pub(super) fn new(haystack: &'h Text, [start, end]: Span) -> Option<Match<'h>> {
        (start != UNSET).then_some(Match { haystack, start, end })
    }

    #[inline]
    pub(crate) fn text(&self) -> &'h Text {
        &self.haystack[self.range()]
    }

    /// The offset of its first byte.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset just after its last byte.
    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// Both offsets.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The number of its bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Whether it has no bytes.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }
}

impl<'h> From<Match<'h>> for &'h Text {
    fn from(found: Match<'h>) -> &'h Text {
        found.text()
    }
}

impl From<Match<'_>> for Range<usize> {
    fn from(found: Match<'_>) -> Range<usize> {
        found.range()
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Match");
        fields.field("start", &self.start).field("end", &self.end).field(TEXT_FIELD, &quoted(self.text())).finish()
    }
}

/// The spans of all groups, from the whole match on.
#[derive(Clone, Debug)]
struct Spans {
    count: usize,
    few: [Span; FEW],
    /// All the groups, if there are more than a few.
    many: Vec<Span>,
}

impl Spans {
    #[inline]
    fn new(count: usize) -> Spans {
        let many = if count > FEW { alloc::vec![NO_SPAN; count] } else { Vec::new() };
        Spans { count, few: [NO_SPAN; FEW], many }
    }

    /// Takes the groups of a search, which gives the whole match.
    #[inline]
    fn fill(&mut self, search: impl FnOnce(&mut [Span]) -> Option<Span>) -> Option<Span> {
        let spans = self.few.get_mut(..self.count).unwrap_or(&mut self.many);
        let found = search(&mut spans[1..]);
        spans[0] = found.unwrap_or(NO_SPAN);
        found
    }

    #[inline]
    fn get(&self, index: usize) -> Option<Span> {
        let spans = self.few.get(..self.count).unwrap_or(&self.many);
        spans.get(index).copied().filter(|span| span[0] != UNSET && spans[0][0] != UNSET)
    }
}

/// The offsets of the groups of one match, in room that can be used again.
#[derive(Clone, Debug)]
pub struct CaptureLocations {
    spans: Spans,
    kept: Kept,
}

#[doc(hidden)]
pub type Locations = CaptureLocations;

#[allow(clippy::len_without_is_empty)]
impl CaptureLocations {
    #[inline]
    pub(super) fn new(count: usize) -> CaptureLocations {
        CaptureLocations { spans: Spans::new(count), kept: Kept::default() }
    }

    #[inline]
    pub(super) fn fill(&mut self, search: impl FnOnce(Option<&mut Kept>, &mut [Span]) -> Option<Span>) -> Option<Span> {
        self.spans.fill(|groups| search(Some(&mut self.kept), groups))
    }

    /// The start and the end of a group, if it has taken part in the last search's match. Group 0 is the whole match.
    #[inline]
    pub fn get(&self, index: usize) -> Option<(usize, usize)> {
        self.spans.get(index).map(Span::into)
    }

    /// The number of groups in the pattern, with the whole match as one.
    #[inline]
    pub fn len(&self) -> usize {
        self.spans.count
    }
}

/// The groups of one match. Group 0 is the whole match, and a repeated group has its last span.
///
/// Indexing by a number or a name gives the text of a group, and panics if that has taken no part.
pub struct Captures<'h> {
    haystack: &'h Text,
    names: Names,
    static_groups: Option<usize>,
    spans: Spans,
}

#[allow(clippy::len_without_is_empty)]
impl<'h> Captures<'h> {
    #[inline]
    pub(super) fn of(
        regex: &Regex,
        haystack: &'h Text,
        search: impl FnOnce(&mut [Span]) -> Option<Span>,
    ) -> Option<Captures<'h>> {
        let mut spans = Spans::new(regex.names.count());
        spans.fill(search)?;
        Some(Captures { haystack, names: regex.names.clone(), static_groups: regex.static_groups, spans })
    }

    /// For `regex_captures!`: the text of a group, which is empty if that has taken no part.
    #[doc(hidden)]
    #[inline]
    pub fn __text(&self, index: usize) -> &'h Text {
        self.get(index).map_or(&self.haystack[..0], |group| group.text())
    }

    /// The group of this number, if it has taken part.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Match<'h>> {
        Match::new(self.haystack, self.spans.get(index)?)
    }

    /// The whole match.
    #[inline]
    pub fn get_match(&self) -> Match<'h> {
        self.get(0).expect("a match has a span")
    }

    /// The group of this name, if it has taken part.
    #[inline]
    pub fn name(&self, name: &str) -> Option<Match<'h>> {
        self.get((0..self.len()).find(|&index| self.names.get(index) == Some(name))?)
    }

    /// The text of the whole match, and that of each group that has taken part.
    ///
    /// # Panics
    ///
    /// Unless every match of the pattern has `N` such groups.
    pub fn extract<const N: usize>(&self) -> (&'h Text, [&'h Text; N]) {
        let count = self.static_groups.expect("the number of groups that take part can vary from match to match");
        assert!(count == N, "{N} groups are wanted, but a match has {count}");
        let mut texts = self.iter().flatten().map(|group| group.text());
        let mut next = || texts.next().expect("the groups have been counted");
        (next(), core::array::from_fn(|_| next()))
    }

    /// Each group of the pattern in order, or `None` for one that has taken no part.
    #[inline]
    pub fn iter<'c>(&'c self) -> SubCaptureMatches<'c, 'h> {
        SubCaptureMatches { captures: self, indexes: 0..self.len() }
    }

    /// The number of groups in the pattern, with the whole match as one.
    #[inline]
    pub fn len(&self) -> usize {
        self.spans.count
    }
}

impl Index<usize> for Captures<'_> {
    type Output = Text;

    #[inline]
    fn index(&self, index: usize) -> &Text {
        self.get(index).unwrap_or_else(|| panic!("no group at index '{index}'")).text()
    }
}

impl Index<&str> for Captures<'_> {
    type Output = Text;

    #[inline]
    fn index(&self, name: &str) -> &Text {
        self.name(name).unwrap_or_else(|| panic!("no group named '{name}'")).text()
    }
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let key = |index: usize| {
            Shown(move |formatter| {
                write!(formatter, "{index}")?;
                self.names.get(index).map_or(Ok(()), |name| write!(formatter, "/{name:?}"))
            })
        };
        let value = |index: usize| {
            Shown(move |formatter| match self.get(index) {
                Some(group) => write!(formatter, "{:?}/{:?}", group.range(), quoted(group.text())),
                None => formatter.write_str("None"),
            })
        };
        let groups = Shown(|formatter| {
            formatter.debug_map().entries((0..self.len()).map(|index| (key(index), value(index)))).finish()
        });
        formatter.debug_tuple("Captures").field(&groups).finish()
    }
}

/// Prints as its function does.
struct Shown<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result>(F);

impl<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result> fmt::Debug for Shown<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0(formatter)
    }
}

/// The iterator of [`Captures::iter`].
#[derive(Clone, Debug)]
pub struct SubCaptureMatches<'c, 'h> {
    captures: &'c Captures<'h>,
    indexes: Range<usize>,
}

impl<'h> Iterator for SubCaptureMatches<'_, 'h> {
    type Item = Option<Match<'h>>;

    #[inline]
    fn next(&mut self) -> Option<Option<Match<'h>>> {
        self.indexes.next().map(|index| self.captures.get(index))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indexes.size_hint()
    }
}

impl ExactSizeIterator for SubCaptureMatches<'_, '_> {}

impl FusedIterator for SubCaptureMatches<'_, '_> {}
