//! Finds the positions at which a match may start, and makes an attempt at each.

use super::interface::Match;
use crate::search::bytes::{Bytes, character_start, peek};
use crate::search::class::{Class, UNBOUNDED};
use crate::search::masks::Search;
use crate::search::probes::Probes;
use crate::search::words::Words;

/// A text of up to this many bytes is searched for the landmark of an anchored pattern, and can be given to a DFA whole.
/// In a longer one, the attempt is likely to be over sooner than either.
pub const SHORT_TEXT: usize = 512;

/// A start that lies farther before its landmark than this is searched for, and not walked to.
const FAR: usize = 32;

/// What has come of one start.
pub enum Next {
    Found(Match),
    Failed,
    /// No match starts before this position, which can be the same start.
    GoTo(usize),
}

impl From<Option<Match>> for Next {
    #[inline(always)]
    fn from(found: Option<Match>) -> Next {
        found.map_or(Next::Failed, Next::Found)
    }
}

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

static UNINFORMED: [Starts<'static>; 2] = {
    const FIRST: &Bytes = &Bytes::new(&[[0, 0x7F], [0xC0, 0xFF]]);
    let anywhere = Starts { is_anchored: false, first: FIRST, landmark: None, run: None };
    [Starts { landmark: None, ..anywhere }, Starts { is_anchored: true, ..anywhere }]
};

/// A place in every match that is quick to search for, such as the `=` of `\w+=`.
pub struct Landmark<'t> {
    pub probes: Option<Probes>,
    /// A list of words, which is searched for where there are no probes.
    pub sieve: Option<&'t Words<'t>>,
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
    /// For a table that only the DFA and the memo read, which need no more than this.
    pub const ANYWHERE: &'static Starts<'static> = &UNINFORMED[0];
    pub const ANCHORED: &'static Starts<'static> = &UNINFORMED[1];

    /// The first match that `attempt` gives for a start from `at` on. None has fewer bytes than `shortest`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first_match<N: Into<Next>>(
        &self,
        shortest: usize,
        text: &[u8],
        at: usize,
        attempt: impl FnMut(usize) -> N,
    ) -> Option<Match> {
        self.search_with(None, shortest, text, at, attempt)
    }

    /// For an interpreter, `self` is no constant, so a search is slow to start. It thus keeps what it has `seen` from one
    /// search of a text to the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn search_with<N: Into<Next>>(
        &self,
        mut seen: Option<&mut Search>,
        shortest: usize,
        text: &[u8],
        mut at: usize,
        mut attempt: impl FnMut(usize) -> N,
    ) -> Option<Match> {
        let (mut own, is_constant) = (Search::NEW, seen.is_none());
        // The last landmark rules out no start before this, so no text is walked back over twice.
        let is_put_off = matches!(self.landmark, Some(Landmark { is_put_off: true, .. }));
        let mut open_until = usize::from(is_put_off || (self.is_anchored && text.len() > SHORT_TEXT));
        let last = text.len().checked_sub(shortest)?;
        while at <= last && (at == 0 || !self.is_anchored) {
            if let (Some(landmark), true) = (&self.landmark, at >= open_until) {
                let found = landmark.next(seen.as_deref_mut().unwrap_or(&mut own), is_constant, text, at)?;
                open_until = found + 1;
                at = if self.is_anchored { at } else { landmark.earliest_start(text, at, found) };
            }
            if !self.is_anchored && !self.first.contains(peek(text, at)) {
                at = if at + FAR < open_until { next_member(self.first, text, at) } else { at + 1 };
                continue;
            }
            at = match (attempt(at).into(), self.run) {
                (Next::Found(found), _) => return Some(found),
                (Next::Failed, Some(class)) => class.run(text, at, UNBOUNDED).max(at + 1),
                (Next::Failed, None) => at + 1,
                (Next::GoTo(start), _) => start,
            };
        }
        None
    }
}

#[inline(never)]
fn next_member(bytes: &Bytes, text: &[u8], at: usize) -> usize {
    bytes.find(text, at)
}

impl Landmark<'_> {
    #[inline(always)]
    fn next(&self, seen: &mut Search, is_constant: bool, text: &[u8], mut at: usize) -> Option<usize> {
        if self.most_after != UNBOUNDED {
            at = at.max(text.len().saturating_sub(self.most_after as usize));
        }
        match (&self.probes, self.sieve) {
            (None, Some(words)) => (words.next)(words, text, at),
            (Some(probes), _) if is_constant => probes.first_fit(seen, text, at),
            (Some(probes), _) => probes.next_fit(seen, text, at),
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
    pub fn earliest_start(&self, text: &[u8], at: usize, end: usize) -> usize {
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
