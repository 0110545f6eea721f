//! A compiled pattern, and its searches.

use core::fmt;

use super::iterators::Searcher;
use super::{
    CaptureLocations, CaptureMatches, CaptureNames, Captures, Match, Matches, Split, SplitN, Text, check_start,
};
use crate::names::Names;
use crate::program::{Call, Find, Kept, Program, Span};

/// A pattern that `regex!` has compiled, or with the feature `dynamic`, `Regex::new`. All patterns have this one type.
///
/// A method that ends in `_at` starts its search at a byte offset. Unlike a search in a slice, it lets anchors and
/// look-behind see what comes before. It panics if the offset lies more than one byte past the end of the haystack.
#[derive(Clone)]
pub struct Regex {
    pub(super) names: Names,
    pub(super) static_groups: Option<usize>,
    pub(super) pattern: &'static str,
    pub(super) is_match: fn(&[u8]) -> bool,
    pub(super) find: Find,
    /// If it has been compiled at run time, this stands in place of the last three.
    #[cfg(feature = "dynamic")]
    pub(super) dynamic: Option<alloc::boxed::Box<dyn super::dynamic::Pattern>>,
}

impl Regex {
    #[doc(hidden)]
    pub const fn __of(Program { pattern, names, static_groups, is_match, find }: Program) -> Regex {
        Regex {
            names: Names::Compiled(names),
            static_groups,
            pattern,
            is_match,
            find,
            #[cfg(feature = "dynamic")]
            dynamic: None,
        }
    }

    /// Whether the haystack has a match.
    ///
    /// ```
    /// # use etc_regex::regex;
    /// assert!(regex!(r"\d").is_match("route 66"));
    /// ```
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        #[cfg(feature = "dynamic")]
        if let Some(dynamic) = &self.dynamic {
            return dynamic.is_match_at(haystack, 0);
        }
        (self.is_match)(haystack.as_ref())
    }

    /// Whether a match starts at `start` or later.
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        #[cfg(feature = "dynamic")]
        if let Some(dynamic) = &self.dynamic {
            return dynamic.is_match_at(haystack, start);
        }
        self.search(haystack, start, Call::Test, None, &mut []).is_some()
    }

    /// The leftmost match.
    ///
    /// ```
    /// # use etc_regex::regex;
    /// assert_eq!(regex!(r"\d+").find("route 66").unwrap().range(), 6..8);
    /// ```
    #[inline]
    pub fn find<'h>(&self, haystack: &'h Text) -> Option<Match<'h>> {
        self.find_at(haystack, 0)
    }

    /// The leftmost match from `start` on.
    #[inline]
    pub fn find_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Match<'h>> {
        Match::new(haystack, self.search(haystack, start, Call::Once, None, &mut [])?)
    }

    /// The matches from left to right, which do not overlap.
    ///
    /// ```
    /// # use etc_regex::regex;
    /// let numbers = regex!(r"\d+").find_iter("1 and 22").map(|found| found.as_str());
    /// assert_eq!(Vec::from_iter(numbers), ["1", "22"]);
    /// ```
    #[inline]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> Matches<'r, 'h> {
        Matches(Searcher::new(self, haystack))
    }

    /// The groups of the leftmost match.
    ///
    /// ```
    /// # use etc_regex::regex;
    /// let found = regex!(r"(?<key>\w+)=(\d+)").captures("port=80").unwrap();
    /// assert_eq!((&found["key"], &found[2]), ("port", "80"));
    /// ```
    #[inline]
    pub fn captures<'h>(&self, haystack: &'h Text) -> Option<Captures<'h>> {
        self.captures_at(haystack, 0)
    }

    /// The groups of the leftmost match from `start` on.
    #[inline]
    pub fn captures_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Captures<'h>> {
        Captures::of(self, haystack, |groups| self.search(haystack, start, Call::Once, None, groups))
    }

    /// The groups of each match.
    ///
    /// ```
    /// # use etc_regex::regex;
    /// let keys = regex!(r"(\w+)=").captures_iter("a=1 b=2").map(|found| found[1].to_string());
    /// assert_eq!(Vec::from_iter(keys), ["a", "b"]);
    /// ```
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
        Match::new(haystack, locations.fill(|kept, groups| self.search(haystack, start, Call::Once, kept, groups))?)
    }

    /// Room for the groups of this pattern, to be used for many searches.
    #[inline]
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations::new(self.captures_len())
    }

    /// The pieces of the haystack between its matches.
    ///
    /// ```
    /// # use etc_regex::regex;
    /// assert_eq!(Vec::from_iter(regex!(r",\s*").split("a, b,c")), ["a", "b", "c"]);
    /// ```
    #[inline]
    pub fn split<'r, 'h>(&'r self, haystack: &'h Text) -> Split<'r, 'h> {
        Split { matches: self.find_iter(haystack), start: 0 }
    }

    /// At most `limit` such pieces, of which the last has all that is left.
    #[inline]
    pub fn splitn<'r, 'h>(&'r self, haystack: &'h Text, limit: usize) -> SplitN<'r, 'h> {
        SplitN { pieces: self.split(haystack), limit }
    }

    /// The end of a match, if there is one. For a compiled pattern, that is always the end of the leftmost match.
    #[inline]
    pub fn shortest_match(&self, haystack: &Text) -> Option<usize> {
        self.shortest_match_at(haystack, 0)
    }

    /// The same from `start` on.
    #[inline]
    pub fn shortest_match_at(&self, haystack: &Text, start: usize) -> Option<usize> {
        #[cfg(feature = "dynamic")]
        if let Some(dynamic) = &self.dynamic {
            return dynamic.shortest_match_at(haystack, start);
        }
        self.find_at(haystack, start).map(|found| found.end())
    }

    /// The pattern as it was written.
    #[inline]
    pub fn as_str(&self) -> &str {
        #[cfg(feature = "dynamic")]
        if let Some(dynamic) = &self.dynamic {
            return dynamic.engine().as_str();
        }
        self.pattern
    }

    /// The name of each group in order, from the whole match, which has none.
    #[inline]
    pub fn capture_names(&self) -> CaptureNames<'_> {
        CaptureNames { regex: self, indexes: 0..self.captures_len() }
    }

    /// The number of groups, with the whole match as one.
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.names.count()
    }

    /// The number of groups that take part in a match, with the whole match as one, if that is the same for all matches.
    #[inline]
    pub fn static_captures_len(&self) -> Option<usize> {
        self.static_groups.map(|groups| groups + 1)
    }

    /// A pattern from run time keeps room for its groups in `_kept`, or in the state of the call.
    #[inline]
    pub(super) fn search(
        &self,
        haystack: &Text,
        start: usize,
        call: Call<'_>,
        _kept: Option<&mut Kept>,
        groups: &mut [Span],
    ) -> Option<Span> {
        #[cfg(feature = "dynamic")]
        if let Some(dynamic) = &self.dynamic {
            return dynamic.search(
                haystack,
                start,
                if let Call::Next(state) = call { Some(&mut state.other) } else { _kept },
                groups,
            );
        }
        // A matcher of text passes over the rest of a character that `start` lies in.
        check_start(haystack, start).then(|| (self.find)(haystack.as_ref(), start, call, groups))?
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
