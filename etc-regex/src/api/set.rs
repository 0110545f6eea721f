//! Many patterns, of which a search tells those that match.

use core::convert::Infallible;
use core::fmt;

use super::{Regex, SetMatches, Text};
use crate::__private::CompiledAtRunTime;
use crate::program::Program;

/// The patterns that `regex_set!` has compiled. Each has its own matcher, so a search takes time for each.
#[derive(Clone, Default)]
pub struct RegexSet {
    programs: &'static [Program],
    patterns: &'static [&'static str],
}

impl RegexSet {
    #[doc(hidden)]
    pub const fn __of(programs: &'static [Program], patterns: &'static [&'static str]) -> RegexSet {
        RegexSet { programs, patterns }
    }

    /// A call of this does not compile. Write `regex_set!` in its place.
    pub fn new<P: CompiledAtRunTime>(_patterns: P) -> Result<RegexSet, Infallible> {
        unreachable!("no type can be the argument")
    }

    /// A set without patterns, which matches nothing.
    pub fn empty() -> RegexSet {
        RegexSet::default()
    }

    /// Whether any pattern has a match.
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.is_match_at(haystack, 0)
    }

    /// Whether any pattern has a match from `start` on, as for [`Regex::is_match_at`].
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        self.answers(haystack, start).any(|has_match| has_match)
    }

    /// Which patterns have a match.
    pub fn matches(&self, haystack: &Text) -> SetMatches {
        self.matches_at(haystack, 0)
    }

    /// Which patterns have a match from `start` on.
    pub fn matches_at(&self, haystack: &Text, start: usize) -> SetMatches {
        SetMatches(self.answers(haystack, start).collect())
    }

    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.programs.len()
    }

    /// Whether it has no patterns.
    pub fn is_empty(&self) -> bool {
        self.programs.is_empty()
    }

    /// The patterns as they were written, in order.
    pub fn patterns(&self) -> &[&'static str] {
        self.patterns
    }

    fn answers(&self, haystack: &Text, start: usize) -> impl Iterator<Item = bool> {
        let regexes = self.programs.iter().map(|&program| Regex { program });
        regexes.map(move |regex| if start == 0 { regex.is_match(haystack) } else { regex.is_match_at(haystack, start) })
    }
}

impl fmt::Debug for RegexSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "RegexSet({:?})", self.patterns)
    }
}
