//! Format `v2`: the names of `v3`, and these.

use crate::matcher::engine::Backtracking;
pub use crate::released::never_called::{Buffers, Replay, Rope};
use crate::stream::session::Driver;
pub use crate::v3::*;

/// The driver of a stage that has only a matcher. That code does not tell it the memory limit.
pub fn by_matcher<'a, S: Stage, M: Matcher>(stage: &'a S, matcher: &'a M) -> Driver<&'a S, Backtracking<'a, M>> {
    crate::v3::by_matcher(stage, matcher, usize::MAX)
}

/// How far the patterns got in a text that none of them matches, and what they wanted there.
#[inline]
pub fn explain(patterns: &[&Pattern<'_>], singles: usize, text: &str, whole: &str) -> (usize, String) {
    let rules = Vec::from_iter(patterns.iter().map(|pattern| Rule { pattern, variables: &[], line: None }));
    let mismatch = explain_rules(&rules, singles, text, whole);
    (mismatch.at, mismatch.expected)
}

/// That code names the kind of its probes, which the probes themselves tell.
pub struct ByLoneByte;
pub struct ByBytes;
pub struct ByRanges;
pub struct ByBuckets;
pub struct ByRun;

impl Starts<'_> {
    #[inline(always)]
    pub fn search<K>(
        &self,
        _kind: K,
        text: &[u8],
        at: usize,
        attempt: impl FnMut(usize) -> Option<Match>,
    ) -> Option<Match> {
        self.find(text, at, attempt)
    }
}

impl Pattern<'_> {
    /// The first match that starts at `from` or later, by the memo alone.
    #[inline]
    pub fn find(&self, text: &[u8], from: usize, fuel: &mut Fuel, slots: &mut Slots<'_>) -> Option<Match> {
        self.starts.find(text, from, |start| fuel.attempt(self, text, start, slots, |_, _| Err(Failure::OutOfFuel)))
    }
}
