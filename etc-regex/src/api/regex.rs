//! A compiled pattern, and its searches.

use core::convert::Infallible;
use core::fmt;

use super::iterators::Searcher;
use super::{CaptureLocations, CaptureMatches, CaptureNames, Captures, Match, Matches, Split, SplitN, Subject, Text};
use crate::__private::CompiledAtRunTime;
use crate::program::{Call, Program, Span};

/// A pattern that `regex!` has compiled. All patterns have this one type.
///
/// A method that ends in `_at` starts its search at a byte offset. Unlike a search in a slice, it lets anchors and
/// look-behind see what comes before. It panics if the offset lies more than one byte past the end of the haystack.
#[derive(Clone)]
pub struct Regex {
    pub(super) program: Program,
}

impl Regex {
    #[doc(hidden)]
    pub const fn __of([program]: [Program; 1]) -> Regex {
        Regex { program }
    }

    /// A call of this does not compile. Write `regex!` in its place.
    pub fn new<P: CompiledAtRunTime>(_pattern: P) -> Result<Regex, Infallible> {
        unreachable!("no type can be the argument")
    }

    /// Whether the haystack has a match.
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        Subject::new(&self.program, haystack).is_match(&self.program)
    }

    /// Whether a match starts at `start` or later.
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        self.find_at(haystack, start).is_some()
    }

    /// The leftmost match.
    #[inline]
    pub fn find<'h>(&self, haystack: &'h Text) -> Option<Match<'h>> {
        self.find_at(haystack, 0)
    }

    /// The leftmost match from `start` on.
    #[inline]
    pub fn find_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Match<'h>> {
        Match::new(haystack, self.search(haystack, start, &mut [])?)
    }

    /// The matches from left to right, which do not overlap.
    #[inline]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> Matches<'r, 'h> {
        Matches(Searcher::new(self, haystack))
    }

    /// The groups of the leftmost match.
    #[inline]
    pub fn captures<'h>(&self, haystack: &'h Text) -> Option<Captures<'h>> {
        self.captures_at(haystack, 0)
    }

    /// The groups of the leftmost match from `start` on.
    #[inline]
    pub fn captures_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Captures<'h>> {
        Captures::of(&self.program, haystack, |groups| self.search(haystack, start, groups))
    }

    /// The groups of each match.
    #[inline]
    pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Text) -> CaptureMatches<'r, 'h> {
        CaptureMatches(Searcher::new(self, haystack))
    }

    /// The leftmost match, whose groups go into `locations`.
    #[inline]
    pub fn captures_read<'h>(&self, locations: &mut CaptureLocations, haystack: &'h Text) -> Option<Match<'h>> {
        self.captures_read_at(locations, haystack, 0)
    }

    /// The same from `start` on.
    #[inline]
    pub fn captures_read_at<'h>(
        &self,
        locations: &mut CaptureLocations,
        haystack: &'h Text,
        start: usize,
    ) -> Option<Match<'h>> {
        Match::new(haystack, locations.fill(|groups| self.search(haystack, start, groups))?)
    }

    /// Room for the groups of this pattern, to be used for many searches.
    #[inline]
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations::new(self.captures_len())
    }

    /// The pieces of the haystack between its matches.
    #[inline]
    pub fn split<'r, 'h>(&'r self, haystack: &'h Text) -> Split<'r, 'h> {
        Split { matches: self.find_iter(haystack), start: 0 }
    }

    /// At most `limit` such pieces, of which the last has all that is left.
    #[inline]
    pub fn splitn<'r, 'h>(&'r self, haystack: &'h Text, limit: usize) -> SplitN<'r, 'h> {
        SplitN { pieces: self.split(haystack), limit }
    }

    /// The end of a match, if there is one. Here that is always the end of the leftmost match.
    #[inline]
    pub fn shortest_match(&self, haystack: &Text) -> Option<usize> {
        self.shortest_match_at(haystack, 0)
    }

    /// The same from `start` on.
    #[inline]
    pub fn shortest_match_at(&self, haystack: &Text, start: usize) -> Option<usize> {
        self.find_at(haystack, start).map(|found| found.end())
    }

    /// The pattern as it was written.
    #[inline]
    pub fn as_str(&self) -> &str {
        self.program.pattern
    }

    /// The name of each group in order, from the whole match, which has none.
    #[inline]
    pub fn capture_names(&self) -> CaptureNames<'_> {
        CaptureNames(self.program.names.iter())
    }

    /// The number of groups, with the whole match as one.
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.program.names.len()
    }

    /// The number of groups that take part in a match, with the whole match as one, if that is the same for all matches.
    #[inline]
    pub fn static_captures_len(&self) -> Option<usize> {
        self.program.static_groups.map(|groups| groups + 1)
    }

    #[inline]
    fn search(&self, haystack: &Text, start: usize, groups: &mut [Span]) -> Option<Span> {
        // A search may start just past the end, where a caller's loop goes on after an empty match.
        assert!(
            start <= haystack.len() + 1,
            "a search cannot start at {start} in a haystack of {} bytes",
            haystack.len()
        );
        if start > haystack.len() {
            return None;
        }
        Subject::new(&self.program, haystack).find(&self.program, start, Call::Once, groups)
    }
}

impl fmt::Display for Regex {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Regex").field(&self.as_str()).finish()
    }
}
