//! What a compiled matcher offers, and the loop that takes one match after another from a document.

use alloc::string::String;
use alloc::vec::Vec;

use crate::engine::Mismatch;
use crate::output::tuple::{Spans, Tuple, UNSET};

/// A list starts with room for this many positions, so that most never grow.
const FIRST_POSITIONS: usize = 64;

/// Generated code, or steps for the interpreter.
pub trait Matcher: Sync {
    /// Room for the spans of one match.
    type Storage: Storage;
    /// What bounds the work on one text: `Fuel`, or `()` if the pattern cannot take more than linear time.
    type Meter: Meter;

    /// Whether a match can have no text. If none can, taking one match after another is simpler.
    const CAN_BE_EMPTY: bool = true;

    fn storage(&self) -> Self::Storage;

    /// The first match that starts at `from` or later. Calls with one meter have the same text, and do not go back.
    fn find(&self, text: &[u8], from: usize, meter: &mut Self::Meter, slots: &mut Slots<'_>) -> Option<Match>;

    /// Whether the text has a match.
    #[inline]
    fn finds(&self, text: &[u8]) -> bool {
        let finds = || self.find(text, 0, &mut Default::default(), &mut self.storage().slots().for_test()).is_some();
        !self.rules_out(text) && self.is_match_by_dfa(text).unwrap_or_else(finds)
    }

    /// Whether the length or the first byte of a text shows that it has no match, so that nothing need be set up.
    #[inline(always)]
    fn rules_out(&self, _text: &[u8]) -> bool {
        false
    }

    /// The same as [`Matcher::finds`], if a DFA is the quickest way to tell.
    #[inline(always)]
    fn is_match_by_dfa(&self, _text: &[u8]) -> Option<bool> {
        None
    }

    /// For a stream without an automaton: the first start from `start` on whose attempt looks at the end of the text.
    fn first_undecided(&self, _text: &[u8], _start: usize, _slots: Slots<'_>) -> Option<usize> {
        None
    }

    /// How far a match got in a text that has none, and what it wanted there, if the matcher can tell.
    fn mismatch(&self, text: &str) -> Option<Mismatch> {
        self.explain(text).map(|(at, expected)| Mismatch { at, expected, ..Mismatch::default() })
    }

    /// Code for `v2` has this in place of [`Matcher::mismatch`].
    fn explain(&self, _text: &str) -> Option<(usize, String)> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    pub start: usize,
    pub end: usize,
    pub rule: u32,
}

impl Match {
    /// The match of all of `text` by the same rule.
    #[inline(always)]
    pub fn whole(self, text: &[u8]) -> Match {
        Match { start: 0, end: text.len(), ..self }
    }
}

/// Why an attempt gave no match.
pub enum Failure {
    /// There is none. The last way ended at this position.
    At(usize),
    OutOfFuel,
}

/// Counts the work of reading text again.
pub trait Meter: Default + Send + Sync {
    /// Pays for going from `from` back to `to`, and says whether the attempt may go on.
    fn spend(&mut self, from: usize, to: usize) -> bool;

    /// All the steps counted so far, for the tests of the bound.
    fn steps(&self) -> u64;

    /// Whether attempts have been given up for the memory limit.
    #[inline(always)]
    fn has_overflowed(&self) -> bool {
        false
    }
}

impl Meter for () {
    #[inline(always)]
    fn spend(&mut self, _from: usize, _to: usize) -> bool {
        true
    }

    fn steps(&self) -> u64 {
        0
    }
}

/// How much of a match a caller wants to know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// Only whether there is one.
    Answer,
    Ends,
    Groups,
}

/// Where a matcher writes spans. A caller that wants no lists gives none.
pub struct Slots<'a> {
    pub(crate) singles: &'a mut [[usize; 2]],
    pub(crate) lists: &'a mut [Vec<usize>],
    /// The most bytes that the lists may take, and the most that the memo may.
    pub(crate) memory_limit: usize,
    /// Without this, only the match itself is wanted, and the spans can be those of ways that have failed.
    pub(crate) wants_spans: bool,
    /// Without this, all that counts is whether there is a match.
    pub(crate) wants_ends: bool,
}

impl<'a> Slots<'a> {
    #[inline(always)]
    pub fn new(singles: &'a mut [[usize; 2]], lists: &'a mut [Vec<usize>], wants_spans: bool) -> Slots<'a> {
        Slots { singles, lists, memory_limit: usize::MAX, wants_spans, wants_ends: true }
    }

    /// The same slots for a caller that only asks whether there is a match.
    #[inline(always)]
    pub fn for_test(self) -> Slots<'a> {
        Slots { lists: &mut [], wants_spans: false, wants_ends: false, ..self }
    }

    /// Whether it counts where a match ends.
    #[inline(always)]
    pub fn wants_ends(&self) -> bool {
        self.wants_ends
    }

    #[inline(always)]
    pub(super) fn wanted(&self) -> Wanted {
        match (self.wants_ends, self.wants_groups()) {
            (false, _) => Wanted::Answer,
            (true, false) => Wanted::Ends,
            (true, true) => Wanted::Groups,
        }
    }

    #[inline(always)]
    pub(super) fn wants_groups(&self) -> bool {
        self.wants_spans && self.singles.len() + self.lists.len() > 0
    }

    /// The tuple of the match that has just been found in `text`.
    #[inline(always)]
    pub(crate) fn into_tuple<'text>(self, text: &'text str, found: Match) -> Tuple<'text, 'a> {
        Tuple { text, rule: found.rule, whole: [found.start, found.end], singles: self.singles, lists: self.lists }
    }

    #[inline(always)]
    pub fn unset(&mut self, slot: u16) {
        self.singles[usize::from(slot)][0] = UNSET;
    }

    #[inline(always)]
    pub fn clear_lists(&mut self) {
        self.lists.iter_mut().for_each(Vec::clear);
    }

    /// Adds a position to a list, unless that is not wanted or would have to grow past the limit. Says whether it did.
    #[inline(always)]
    pub(super) fn add_to_list(&mut self, list: usize, at: usize) -> bool {
        let Some(positions) = self.lists.get_mut(list) else { return false };
        let has_room = positions.len() < positions.capacity();
        if has_room {
            positions.push(at)
        }
        has_room || add_slowly(self.lists, self.memory_limit, list, at)
    }

    /// Whether the lists are past the limit, and so may lack positions.
    #[inline(always)]
    pub(super) fn has_overflowed(&self) -> bool {
        self.lists.iter().map(|list| size_of_val(&list[..])).sum::<usize>() > self.memory_limit
    }

    /// The same slots, of which there are so many for single spans. Code that is not inlined then needs no checks of
    /// bounds. And for a pattern without variables they point nowhere, so the optimiser can leave the storage out.
    #[inline(always)]
    pub fn sized(&mut self, singles: usize, has_lists: bool) -> Slots<'_> {
        let singles = if singles == 0 { &mut [] } else { &mut self.singles[..singles] };
        Slots { singles, lists: if has_lists { self.lists } else { &mut [] }, ..*self }
    }

    #[inline(always)]
    pub(crate) fn detached(&mut self) -> Slots<'_> {
        self.sized(self.singles.len(), !self.lists.is_empty())
    }

    #[inline(always)]
    pub fn unset_all(&mut self) {
        self.singles.iter_mut().for_each(|span| span[0] = UNSET);
        self.clear_lists();
    }

    /// Makes the spans of a match ready to be read, for a document that starts at `offset`.
    #[inline(always)]
    fn finish(&mut self, offset: usize) {
        self.singles.as_flattened_mut().iter_mut().for_each(|position| *position = position.saturating_add(offset));
        if !self.has_overflowed() {
            self.lists.iter_mut().for_each(|list| finish_list(list, offset));
        }
    }
}

#[inline(never)]
fn add_slowly(lists: &mut [Vec<usize>], memory_limit: usize, list: usize, at: usize) -> bool {
    let fits = !Slots { memory_limit, ..Slots::new(&mut [], lists, true) }.has_overflowed();
    if fits {
        lists[list].reserve(FIRST_POSITIONS);
        lists[list].push(at);
    }
    fits
}

/// A variable holds a set of spans, so an empty one that was captured twice counts once.
fn finish_list(list: &mut Vec<usize>, offset: usize) {
    let (spans, mut kept) = (list.as_chunks_mut::<2>().0, 0_usize);
    for index in 0..spans.len() {
        let span = [spans[index][0] + offset, spans[index][1] + offset];
        if kept == 0 || spans[kept - 1] != span {
            spans[kept] = span;
            kept += 1;
        }
    }
    list.truncate(2 * kept);
}

pub trait Storage: Send + Sync {
    fn slots(&mut self) -> Slots<'_>;
}

/// Storage for numbers of variables that are known at compile time. Making it allocates nothing.
pub struct FixedSpans<const SINGLES: usize, const LISTS: usize>([[usize; 2]; SINGLES], [Vec<usize>; LISTS]);

impl<const SINGLES: usize, const LISTS: usize> FixedSpans<SINGLES, LISTS> {
    pub const EMPTY: Self = FixedSpans([[UNSET; 2]; SINGLES], [const { Vec::new() }; LISTS]);
}

impl<const SINGLES: usize, const LISTS: usize> Storage for FixedSpans<SINGLES, LISTS> {
    #[inline(always)]
    fn slots(&mut self) -> Slots<'_> {
        Slots::new(&mut self.0, &mut self.1, true)
    }
}

impl Storage for Spans {
    #[inline(always)]
    fn slots(&mut self) -> Slots<'_> {
        Slots::new(&mut self.singles, &mut self.lists, true)
    }
}

/// How far the matches of one document have been taken. Positions count from the document's start.
#[derive(Default)]
pub struct Progress<T> {
    /// No match is left that starts before this.
    pub from: usize,
    /// Whether a match ends at `from`, so that an empty one there does not count.
    follows_match: bool,
    pub meter: T,
}

impl<T> Progress<T> {
    /// Goes on past a match, and says whether it counts. As in `regex`, an empty match right after another does not.
    #[inline(always)]
    pub fn pass(&mut self, end: usize, is_empty: bool) -> bool {
        let is_repeated = is_empty && self.follows_match && end == self.from;
        (self.from, self.follows_match) = (end + usize::from(is_empty), !is_empty);
        !is_repeated
    }
}

impl<T: Meter> Progress<T> {
    /// The next match that starts before `limit`. Its positions, and those in `slots`, have `offset` added.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next<M: Matcher<Meter = T>>(
        &mut self,
        matcher: &M,
        text: &[u8],
        limit: usize,
        offset: usize,
        slots: &mut Slots<'_>,
    ) -> Option<Match> {
        while self.from < limit {
            let found = matcher.find(text, self.from, &mut self.meter, slots).filter(|found| found.start < limit);
            let Some(Match { start, end, rule }) = found else {
                (self.from, self.follows_match) = (limit, false);
                break;
            };
            if self.pass(end, M::CAN_BE_EMPTY && start == end) {
                slots.finish(offset);
                return Some(Match { start: start + offset, end: end + offset, rule });
            }
        }
        None
    }
}
