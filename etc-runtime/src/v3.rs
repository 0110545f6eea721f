//! What code from the third release calls. Users check such code in, so everything named here keeps its meaning and
//! its signature.
//!
//! That code has DFAs that were built ahead. They only ever saved time, so its steps run without them.

pub use alloc::collections::BinaryHeap;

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
