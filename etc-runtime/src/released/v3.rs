//! Format `v3`: the names of `v4`, and these. Its code has tables for DFAs, which only save time, so its steps run without them.

pub use alloc::collections::BinaryHeap;

use core::ops::Range;

use crate::matcher::starts::Next;
pub use crate::v4::*;

pub struct Dfa<'t> {
    pub reading: Reading,
    pub states: u16,
    pub last_marked: u16,
    pub transitions: &'t [u8],
    pub ascii: &'t [u8; 128],
    pub others: &'t [u8],
    pub bounds: &'t [char],
    pub classes: &'t [&'t Class<'t>],
}

pub struct Floor<'t> {
    pub dfa: &'t Dfa<'t>,
    /// `None` if plain backtracking takes linear time by itself.
    pub pattern: Option<&'t Pattern<'t>>,
    pub shortest: usize,
}

/// That code has only hashes of its words, so it gets an empty list, which rules nothing out.
pub type Sieve = Words<'static>;

impl Sieve {
    pub const fn new(_width: u32, _starts: &[u32]) -> Sieve {
        Words::of(&[])
    }
}

/// That code labels each word with its rule, and does not spell out `ſ` and the Kelvin sign, which match `s` and `k`.
pub struct Keywords<'t> {
    words: Words<'t>,
    pub others: &'t [u32],
}

impl<'t> Keywords<'t> {
    pub const fn new(words: &'t [(&'t str, u32)], others: &'t [u32], _rules: usize) -> Keywords<'t> {
        Keywords { words: Words::of(words), others }
    }

    pub fn first<T>(&self, text: &[u8], attempt: impl FnMut(usize) -> Option<T>) -> Option<T> {
        let mut rules = Vec::from_iter(self.others.iter().map(|&rule| rule as usize));
        self.search(text, 0..text.len(), |rule, _| rules.push(rule as usize));
        rules.sort_unstable();
        rules.dedup();
        rules.into_iter().find_map(attempt)
    }

    pub fn search(&self, text: &[u8], starts: Range<usize>, mut found: impl FnMut(u32, usize)) {
        // The words are searched for in a copy that has the ASCII letters, and none of them takes over 72 bytes.
        let (mut copy, mut places, mut at) = (Vec::new(), Vec::new(), starts.start);
        while at < text.len().min(starts.end + 72) {
            let (byte, width) = match text[at..] {
                [0xC5, 0xBF, ..] => (b's', 2),
                [0xE2, 0x84, 0xAA, ..] => (b'k', 3),
                _ => (text[at], 1),
            };
            copy.push(byte);
            places.extend(Some(at).filter(|at| starts.contains(at)));
            at += width;
        }
        self.words.search(&copy, 0..places.len(), |rule, index| {
            found(rule, places[index]);
            false
        });
    }
}

impl Starts<'_> {
    #[inline(always)]
    pub fn find<N: Into<Next>>(&self, text: &[u8], at: usize, attempt: impl FnMut(usize) -> N) -> Option<Match> {
        self.first_match(0, text, at, attempt)
    }

    #[inline(always)]
    pub fn find_with<N: Into<Next>>(
        &self,
        seen: Option<&mut Search>,
        text: &[u8],
        at: usize,
        attempt: impl FnMut(usize) -> N,
    ) -> Option<Match> {
        self.search_with(seen, 0, text, at, attempt)
    }

    /// Leaves the answer to the matcher.
    #[inline(always)]
    pub fn is_match_by(&self, _dfa: &Dfa<'_>, _text: &[u8]) -> Option<bool> {
        None
    }
}

impl Fuel {
    #[inline(always)]
    pub fn attempt_above(
        &mut self,
        floor: &Floor<'_>,
        text: &[u8],
        start: usize,
        slots: &mut Slots<'_>,
        plain: impl FnOnce(&[u8], usize, &mut Fuel, &mut Slots<'_>) -> Result<Match, Failure>,
    ) -> Next {
        let Some(pattern) = floor.pattern else {
            self.take_fuel(i64::MAX, 0, start);
            return plain(text, start, self, slots).ok().into();
        };
        self.attempt(pattern, text, start, slots, |fuel, slots| plain(text, start, fuel, slots)).into()
    }
}
