//! Finds where the matches of a text start to depend on what has not been read yet. This lets a stream give results at once
//! and drop their text without an automaton.

use super::interface::Slots;
use super::memo::{Attempt, Memo, Observer, up_to};
use super::steps::{Pattern, Step};
use crate::search::bytes::width;
use crate::search::class::UNBOUNDED;

/// An attempt that needs a larger memo counts as undecided.
const MEMORY_LIMIT: usize = 1 << 20;

/// The first start from `start` on whose attempt looks at the end of the text.
pub fn first_undecided(pattern: &Pattern<'_>, text: &[u8], mut start: usize, slots: Slots<'_>) -> usize {
    let (mut memo, mut slots) = (Memo::default(), Slots { lists: &mut [], memory_limit: MEMORY_LIMIT, ..slots });
    let mut watch = EndWatch { steps: pattern.steps, text, has_seen_end: false };
    loop {
        start = pattern.starts.first.find(text, start);
        if start >= text.len() || (start > 0 && pattern.starts.is_anchored) {
            return text.len();
        }
        let found = memo.attempt(Attempt { steps: pattern.steps, entry: 0, text, start }, &mut slots, &mut watch);
        if watch.has_seen_end || memo.has_overflowed {
            return start;
        }
        start = (start + width(text[start])).max(found.map_or(0, |found| found.end));
    }
}

struct EndWatch<'a> {
    steps: &'a [Step<'a>],
    text: &'a [u8],
    has_seen_end: bool,
}

impl Observer for EndWatch<'_> {
    const SEES_ALL: bool = false;

    fn see(&mut self, step: usize, at: usize) {
        let rest = &self.text[at..];
        self.has_seen_end |= match self.steps[step] {
            Step::Save(_) | Step::Jump(_) => false,
            Step::Text(literal) => rest.len() < literal.len() && literal.as_bytes().starts_with(rest),
            // A run without a bound is seen at each of its positions.
            Step::Take(class, most)
            | Step::Run(class, most)
            | Step::Greedy(class, most, _)
            | Step::Lazy(class, most, _)
                if most != UNBOUNDED =>
            {
                up_to(class, self.text, at, most) == self.text.len()
            }
            _ => rest.is_empty(),
        };
    }
}
