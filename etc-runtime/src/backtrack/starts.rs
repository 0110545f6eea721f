//! Finds the positions at which a match may start, and makes an attempt at each.

use super::matcher::Match;
use crate::search::bytes::{Bytes, character_start, peek};
use crate::search::class::{Class, UNBOUNDED};
use crate::search::masks::Search;
use crate::search::probes::Probes;
use crate::search::probes::wide::Kind;
use crate::search::sieve::Sieve;

/// What the compiler knows of the start of every match.
pub struct Starts<'t> {
    /// Whether a match can start only where the text does.
    pub is_anchored: bool,
    /// The bytes that can come first.
    pub first: &'t Bytes,
    pub landmark: Option<Landmark<'t>>,
    /// If an attempt fails in a run of this class, no later start within that run can succeed.
    pub run: Option<&'t Class<'t>>,
}

/// A place in every match that is quick to search for, such as the `=` of `\w+=`.
pub struct Landmark<'t> {
    pub probes: Option<Probes>,
    pub sieve: Option<&'t Sieve>,
    /// The most bytes between it and the end of the text.
    pub most_after: u32,
    /// Whether an attempt at the start of the text comes before any search.
    pub is_put_off: bool,
    /// The parts of the pattern before it, nearest first.
    pub leads: &'t [Lead<'t>],
}

/// A part of a pattern: bytes that it cannot have, and the most characters that it can.
pub struct Lead<'t> {
    pub never: &'t Bytes,
    pub most: u32,
}

impl Starts<'_> {
    /// The first match that `attempt` gives for a start from `at` on. `kind` is that of the probes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn search(
        &self,
        kind: impl Kind,
        text: &[u8],
        at: usize,
        attempt: impl FnMut(usize) -> Option<Match>,
    ) -> Option<Match> {
        self.search_with::<true>(kind, &mut { Search::NEW }, text, at, attempt)
    }

    /// For the interpreter, `self` is no constant, and `seen` lasts from one search of a text to the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn search_with<const IS_CONSTANT: bool>(
        &self,
        kind: impl Kind,
        seen: &mut Search,
        text: &[u8],
        mut at: usize,
        mut attempt: impl FnMut(usize) -> Option<Match>,
    ) -> Option<Match> {
        // The last landmark rules out no start before this, so no text is walked back over twice.
        let mut open_until = usize::from(matches!(self.landmark, Some(Landmark { is_put_off: true, .. })));
        while at <= text.len() && (at == 0 || !self.is_anchored) {
            if let (Some(landmark), true) = (&self.landmark, at >= open_until) {
                let found = landmark.next::<IS_CONSTANT>(kind, seen, text, at)?;
                open_until = found + 1;
                at = if self.is_anchored { at } else { landmark.earliest_start(text, at, found) };
            }
            if self.is_anchored || self.first.contains(peek(text, at)) {
                if let Some(found) = attempt(at) {
                    return Some(found);
                }
                if let Some(class) = self.run {
                    at = class.run(text, at, UNBOUNDED).saturating_sub(1).max(at);
                }
            }
            at += 1;
        }
        None
    }
}

impl Landmark<'_> {
    #[inline(always)]
    fn next<const IS_CONSTANT: bool>(
        &self,
        kind: impl Kind,
        seen: &mut Search,
        text: &[u8],
        mut at: usize,
    ) -> Option<usize> {
        if self.most_after != UNBOUNDED {
            at = at.max(text.len().saturating_sub(self.most_after as usize));
        }
        match (&self.probes, self.sieve) {
            (probes, Some(sieve)) => Some(sieve.first_fit(kind, probes.as_ref(), text, at)),
            (Some(probes), None) if IS_CONSTANT => probes.first_fit(kind, seen, text, at),
            (Some(probes), None) => probes.next_fit(kind, seen, text, at),
            (None, None) => Some(at),
        }
    }

    /// The earliest start, from `at` on, of a match whose landmark is at `found` or later.
    #[inline(always)]
    fn earliest_start(&self, text: &[u8], at: usize, found: usize) -> usize {
        let mut start = found;
        for lead in self.leads {
            start = lead.earliest_start(text, at, start);
        }
        start
    }
}

impl Lead<'_> {
    /// The earliest place, from `at` on, where this part can start if it ends at `end` or later.
    #[inline(always)]
    fn earliest_start(&self, text: &[u8], at: usize, end: usize) -> usize {
        if self.most == UNBOUNDED {
            return self.never.find_last(text, at, end).map_or(at, |foreign| foreign + 1);
        }
        let mut start = character_start(text, at, end);
        for _ in 0..self.most {
            if start == at || self.never.contains(text[start - 1]) {
                break;
            }
            start = character_start(text, at, start - 1);
        }
        start
    }
}
