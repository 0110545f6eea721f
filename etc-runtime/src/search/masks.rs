//! Searches that pass over text 64 bytes at a time.
//!
//! A search keeps a bit for each of those bytes, so the next stop among them costs a shift and a count of
//! zeros. That is what makes short fields cheap: loading and comparing again takes four times as long.
//!
//! Each gives a position between two characters that is not past the first byte sought. Near the end
//! of the text it may give an earlier one, and leave the last bytes to the caller's own loop.

use crate::raw::{self, Block, Group, Job, LANES, SPAN};
use crate::tables::Skip;

/// The bytes at fixed distances from sixteen positions in a row.
#[derive(Clone, Copy)]
pub struct Window<'a>(&'a [u8]);

impl Window<'_> {
    /// The bytes `distance` after each position, for a distance within the search's reach.
    #[inline(always)]
    pub fn at(self, distance: usize) -> Block {
        Block::load(self.0, distance).expect("a probe lies within its reach")
    }
}

/// What one search has seen of one text.
#[derive(Clone, Copy)]
pub struct Search {
    base: usize,
    /// The stops among the positions from `base` on.
    stops: u64,
}

impl Search {
    /// No text is long enough to reach this base.
    pub const NEW: Search = Search { base: usize::MAX - SPAN, stops: 0 };

    #[inline(always)]
    pub(crate) fn new(base: usize, stops: u64) -> Search {
        Search { base, stops }
    }

    /// Goes from `at` towards the first position that `stops` picks, by the byte there. It picks all
    /// bytes past ASCII, or none of them.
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

    /// Goes from `at` towards the next line ending.
    #[inline(always)]
    pub(crate) fn skip_line(&mut self, text: &[u8], at: usize) -> usize {
        self.skip(text, at, |window| window.at(0).within(b'\n', b'\r'))
    }

    /// Goes from `from` towards the first position that `stops` picks, by the byte there and the next.
    #[inline(always)]
    pub fn skip_to_pair(&mut self, text: &[u8], from: usize, stops: impl Fn(Window<'_>) -> Block + Copy) -> usize {
        settle(text, from, self.next(from, |at| Search::fill_by_code::<1>(text, at, stops)), false)
    }

    /// The search that a table describes, unless that is a prefilter.
    #[inline(always)]
    pub(crate) fn by_table(&mut self, how: &Skip<'_>, text: &[u8], from: usize) -> usize {
        let at = self.next(from, |at| Search::fill_by_table(how, text, at));
        if let Skip::UntilPair(..) = how { settle(text, from, at, false) } else { at }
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

    /// One copy serves all the states that search alike, which keeps match code small.
    #[inline(never)]
    fn fill_by_code<const REACH: usize>(text: &[u8], at: usize, stops: impl Fn(Window<'_>) -> Block) -> Search {
        let Some((base, bytes)) = around(text, at, REACH) else { return Search::NEW };
        let part = |start: usize| u64::from(stops(Window(&bytes[start..][..LANES + REACH])).bits()) << start;
        Search { base, stops: part(0) | part(LANES) | part(2 * LANES) | part(3 * LANES) }
    }

    #[inline(always)]
    fn fill_by_table(how: &Skip<'_>, text: &[u8], at: usize) -> Search {
        let reach = usize::from(matches!(how, Skip::UntilPair(..)));
        let Some((base, bytes)) = around(text, at, reach) else { return Search::NEW };
        Search { base, stops: raw::widest(Stops(how, bytes)) }
    }
}

/// The first of some positions that include `at`, and the bytes that a search needs for them, if the text has room.
#[inline(always)]
fn around(text: &[u8], at: usize, reach: usize) -> Option<(usize, &[u8])> {
    let last = text.len().checked_sub(SPAN + reach)?;
    let base = if at <= last { at } else { (at < last + SPAN).then_some(last)? };
    Some((base, &text[base..][..SPAN + reach]))
}

/// Gives the stops among the first positions of some bytes.
struct Stops<'a>(&'a Skip<'a>, &'a [u8]);

impl Job for Stops<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<G: Group>(self) -> u64 {
        let (Some(here), Some(next)) = (self.1.first_chunk(), self.1.last_chunk()) else { return u64::MAX };
        let here = G::new(here);
        match *self.0 {
            Skip::No | Skip::Prefilter(_) => u64::MAX,
            Skip::Until(ranges) => any_of(here, ranges).bits(),
            Skip::While(ranges) => !any_of(here, ranges).bits(),
            Skip::UntilPair(ranges, first, seconds) => {
                any_of(here, ranges).or(here.is(first).and(any_of(G::new(next), seconds))).bits()
            }
        }
    }
}

#[inline(always)]
fn any_of<G: Group>(bytes: G, ranges: &[[u8; 2]]) -> G {
    let mut any = G::new(&[0; SPAN]);
    for &[low, high] in ranges {
        any = any.or(bytes.within(low, high));
    }
    any
}

/// The start of the character at `at`, or with `back_up` of the one before, but not before `from`.
#[inline(always)]
pub(crate) fn settle(text: &[u8], from: usize, at: usize, back_up: bool) -> usize {
    let floor = |mut at: usize| {
        while at > from && text.get(at).is_some_and(|&byte| byte & 0xC0 == 0x80) {
            at -= 1;
        }
        at
    };
    let at = floor(at);
    if back_up && at > from { floor(at - 1) } else { at }
}

/// Whether `text[at]`, which is CR or LF, starts a line ending.
#[inline(always)]
pub fn ends_line(text: &[u8], at: usize) -> bool {
    text[at] == b'\n' || text.get(at + 1) == Some(&b'\n')
}

/// The same for a position that may hold any byte, or none.
#[inline(always)]
pub fn is_line_ending(text: &[u8], at: usize) -> bool {
    matches!(text.get(at), Some(b'\n' | b'\r')) && ends_line(text, at)
}

/// The length of the character that starts with `lead`.
#[inline(always)]
pub fn width(lead: u8) -> usize {
    1 + usize::from(lead >= 0xC0) + usize::from(lead >= 0xE0) + usize::from(lead >= 0xF0)
}

/// The offset of the first `byte`, which is ASCII, from `at` on.
pub(crate) fn find_byte(text: &[u8], at: usize, byte: u8) -> Option<usize> {
    let near = { Search::NEW }.skip(text, at, |window| window.at(0).is(byte));
    text[near..].iter().position(|&other| other == byte).map(|offset| near + offset)
}
