//! Searches that pass over text 64 bytes at a time.
//!
//! A search keeps a bit for each of those bytes, so the next stop among them costs a shift and a count of
//! zeros. That is what makes short fields cheap: loading and comparing again takes four times as long.
//!
//! Each gives a position between two characters that is not past the first byte sought. Near the end
//! of the text it may give an earlier one, and leave the last bytes to the caller's own loop.

use super::bytes::{Window, character_start};
use crate::raw::{Block, LANES, SPAN};

/// What one search has seen of one text.
#[derive(Clone, Copy)]
pub struct Search {
    base: usize,
    /// The stops among the positions from `base` on.
    stops: u64,
}

impl Default for Search {
    #[inline(always)]
    fn default() -> Search {
        Search::NEW
    }
}

impl Search {
    /// No text is long enough to reach this base.
    pub const NEW: Search = Search { base: usize::MAX - SPAN, stops: 0 };

    #[inline(always)]
    pub(crate) fn new(base: usize, stops: u64) -> Search {
        Search { base, stops }
    }

    /// Goes from `at` towards the first position that `stops` picks, by the byte there. If it picks a
    /// later byte of a character, it picks the first too.
    ///
    /// Each stop is given once, and `at` never goes back. So from one field to the next, the new position
    /// does not wait for the old.
    #[inline(always)]
    pub fn skip(&mut self, text: &[u8], at: usize, stops: impl Fn(Window<'_>) -> Block + Copy) -> usize {
        let mut first = self.base.wrapping_add(self.stops.trailing_zeros() as usize);
        if self.stops == 0 || first < at {
            first = self.next(at, |at| Search::fill_by_code::<0>(text, at, stops));
            self.stops &= u64::MAX.wrapping_shl(first.wrapping_sub(self.base) as u32);
        }
        self.stops &= self.stops.wrapping_sub(1);
        first
    }

    /// Goes from `from` towards the first position that `stops` picks, by the byte there and the next.
    #[inline(always)]
    pub fn skip_to_pair(&mut self, text: &[u8], from: usize, stops: impl Fn(Window<'_>) -> Block + Copy) -> usize {
        character_start(text, from, self.next(from, |at| Search::fill_by_code::<1>(text, at, stops)))
    }

    /// The first stop from `at` on, if it is among the positions that have been seen.
    #[inline(always)]
    pub(crate) fn known(self, at: usize) -> Option<usize> {
        let offset = at.wrapping_sub(self.base);
        (offset < SPAN && self.stops >> offset != 0).then(|| at + (self.stops >> offset).trailing_zeros() as usize)
    }

    /// `fill` gives positions from its argument on, or later ones if those have no stop, or
    /// [`Search::NEW`] where the text has no room.
    #[inline(always)]
    pub(crate) fn next(&mut self, mut at: usize, fill: impl Fn(usize) -> Search) -> usize {
        loop {
            let offset = at.wrapping_sub(self.base);
            if offset < SPAN {
                let rest = self.stops >> offset;
                if rest != 0 {
                    return at + rest.trailing_zeros() as usize;
                }
                at = self.base + SPAN;
            }
            *self = fill(at);
            if self.base == Search::NEW.base {
                return at;
            }
            at = at.max(self.base);
        }
    }

    /// One copy serves all the states that search alike, which keeps scanner code small.
    #[inline(never)]
    fn fill_by_code<const REACH: usize>(text: &[u8], at: usize, stops: impl Fn(Window<'_>) -> Block) -> Search {
        let Some(last) = text.len().checked_sub(SPAN + REACH).filter(|last| at < last + SPAN) else {
            return Search::NEW;
        };
        let base = at.min(last);
        let bytes = &text[base..][..SPAN + REACH];
        let part = |start: usize| u64::from(stops(Window(&bytes[start..][..LANES + REACH])).bits()) << start;
        Search { base, stops: part(0) | part(LANES) | part(2 * LANES) | part(3 * LANES) }
    }
}
