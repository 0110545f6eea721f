//! What code from the second release calls. Users check such code in, so everything named here keeps its meaning and
//! its signature.

use crate::matcher::engine::Backtracking;
pub use crate::released::Buffers;
use crate::stream::session::Driver;
pub use crate::v3::*;

/// The driver of a stage that has only a matcher. That code does not tell it the memory limit.
pub fn by_matcher<'a, S: Stage, M: Matcher>(stage: &'a S, matcher: &'a M) -> Driver<&'a S, Backtracking<'a, M>> {
    crate::v3::by_matcher(stage, matcher, usize::MAX)
}

/// How far the patterns got in a text that none of them matches, and what they wanted there.
pub fn explain(patterns: &[&Pattern<'_>], singles: usize, text: &str, whole: &str) -> (usize, String) {
    let rules = Vec::from_iter(patterns.iter().map(|pattern| Rule { pattern, variables: &[], line: None }));
    let mismatch = explain_rules(&rules, singles, text, whole);
    (mismatch.at, mismatch.expected)
}
