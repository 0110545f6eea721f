//! Sets of bytes, and searches for them that take 16 bytes at a time and need no setting up.
//!
//! Generated code calls these functions on constants, so the optimiser reduces each to the few comparisons
//! that its set needs. The interpreter calls the same functions on tables.

use super::units::Units;
pub use super::units::{END, character_start, peek, width};
use crate::raw::{Block, LANES, inner_bytes};

/// The most gaps between the members of a set that a vector test looks at.
const GAPS: usize = 4;

/// A bit for each byte.
pub(super) type Bitmap = [u64; 4];

/// Sets the bits from `low` to `high`, as far as there are words for them.
pub(super) const fn set_bits(words: &mut [u64], mut low: u32, high: u32) {
    while low <= high && (low as usize) < 64 * words.len() {
        let last = if high < low | 63 { high } else { low | 63 };
        words[low as usize / 64] |= u64::MAX >> (63 - (last - low)) << (low % 64);
        low = last + 1;
    }
}

/// The bytes of a list such as `0-9A-F_`. A `-` that is a member, or starts a range, comes first.
pub(super) const fn listed(mut list: &[u8]) -> Bitmap {
    let mut members = [0; 4];
    while let [low, b'-', high, rest @ ..] | [low @ high, rest @ ..] = list {
        set_bits(&mut members, *low as u32, *high as u32);
        list = rest;
    }
    members
}

/// The first number from `at` on whose byte has its bit set, or `end`. Numbers past the last byte wrap around.
const fn next_bit(bits: Bitmap, mut at: usize, end: usize) -> usize {
    while at < end && bits[at / 64 % 4] >> (at % 64) == 0 {
        at = (at | 63) + 1;
    }
    at += (bits[at / 64 % 4] >> (at % 64)).trailing_zeros() as usize;
    if at < end { at } else { end }
}

/// UTF-8 has no [`END`], so there a vector test may treat that like either neighbour.
const fn without_end(mut bits: Bitmap) -> Bitmap {
    bits[3] = bits[3] & u64::MAX >> 1 | ((bits[0] | bits[3] >> 62) & 1) << 63;
    bits
}

/// A set of bytes. rustc evaluates the constructors for each set of a program, so they work on words, not on bytes.
pub struct Bytes {
    pub(super) members: Bitmap,
    /// The commonest runs of other bytes, each as the bytes for the two arguments of [`Block::exceeds`].
    gaps: [[u8; 2]; GAPS],
    gap_count: u8,
    /// Whether those are all the gaps. If not, a vector test picks too many bytes.
    pub(super) is_exact: bool,
}

impl Bytes {
    /// The bytes of a list such as `0-9A-F_`.
    pub const fn of(list: &[u8]) -> Bytes {
        Bytes::of_members(listed(list))
    }

    /// The bytes in these ranges, each of which includes its end.
    pub const fn new(mut ranges: &[[u8; 2]]) -> Bytes {
        let mut members = [0; 4];
        while let [[low, high], rest @ ..] = ranges {
            set_bits(&mut members, *low as u32, *high as u32);
            ranges = rest;
        }
        Bytes::of_members(members)
    }

    /// The same set for a text in these units.
    pub const fn among(self, units: Units) -> Bytes {
        if matches!(units, Units::Characters) { self } else { Bytes::picking(self.members, self.members) }
    }

    /// Control characters other than a tab are rare. With them, a set such as `\s` has fewer gaps to test.
    pub(super) const fn of_members(members: Bitmap) -> Bytes {
        let close = Bytes::picking(members, without_end(members));
        if !close.contains(b'\t') {
            return close;
        }
        let mut wider = members;
        set_bits(&mut wider, 0, 0x1F);
        let wide = Bytes::picking(members, without_end(wider));
        if wide.gap_count < close.gap_count { Bytes { is_exact: false, ..wide } } else { close }
    }

    /// A set whose vector test picks at least the bytes of `picked`.
    const fn picking(members: Bitmap, mut picked: Bitmap) -> Bytes {
        // Gaps can wrap around from the last byte to the first. No test picks nothing, so the empty set picks the last byte.
        let (first, is_empty) =
            (next_bit(picked, 0, END as usize), members[0] | members[1] | members[2] | members[3] == 0);
        set_bits(&mut picked, first as u32, first as u32);
        let (others, end) = ([!picked[0], !picked[1], !picked[2], !picked[3]], first + 256);
        let (mut gaps, mut weights, mut count) = ([[0; 2]; GAPS], [0; GAPS], 0);
        let mut low = next_bit(others, first, end);
        while low < end {
            let (length, mut narrowest, mut gap) = (next_bit(picked, low, end) - low, 0, 1);
            while gap < GAPS {
                narrowest = if weights[gap] < weights[narrowest] { gap } else { narrowest };
                gap += 1;
            }
            // A space is as common as many other bytes together.
            let weight = if ((b' ' as usize + 256 - low % 256) % 256) < length { length + 32 } else { length };
            if weight > weights[narrowest] {
                weights[narrowest] = weight;
                gaps[narrowest] = [0x80_u8.wrapping_sub(low as u8), (length - 1) as u8 ^ 0x80];
            }
            count += 1;
            low = next_bit(others, low + length, end);
        }
        Bytes {
            members,
            gaps,
            gap_count: if count < GAPS { count } else { GAPS } as u8,
            is_exact: count <= GAPS && !is_empty,
        }
    }

    #[inline(always)]
    pub const fn contains(&self, byte: u8) -> bool {
        self.members[byte as usize / 64] >> (byte % 64) & 1 == 1
    }

    /// Picks the members in a block, and perhaps other bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn test(&self, block: Block) -> Block {
        let outside = |gap: usize| block.exceeds(&[self.gaps[gap][0]; LANES], &[self.gaps[gap][1]; LANES]);
        let mut picked = outside(0);
        if self.gap_count != 1 {
            picked = if self.gap_count == 0 { block.is(0) | !block.is(0) } else { picked & outside(1) };
            if self.gap_count > 2 {
                picked = picked & outside(2);
                if self.gap_count > 3 {
                    picked = picked & outside(3);
                }
            }
        }
        picked
    }

    /// The position of the first member from `at` on, or the end of the text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, text: &[u8], mut at: usize) -> usize {
        loop {
            match first_picked(text, at, 0, self) {
                Ok(found) if self.is_exact || self.contains(text[found]) => return found,
                Ok(found) => at = found + 1,
                Err(rest) => {
                    at = rest;
                    while at < text.len() && !self.contains(text[at]) {
                        at += 1;
                    }
                    return at;
                }
            }
        }
    }

    /// The position of the last member from `from` on and before `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find_last(&self, text: &[u8], from: usize, mut end: usize) -> Option<usize> {
        while end > from {
            let base = end.saturating_sub(LANES);
            let Some(block) = Block::load(text, base) else {
                return (from..end).rfind(|&at| self.contains(text[at]));
            };
            let picked = self.test(block).bits() & ((1 << (end - base)) - 1);
            end = base + picked.checked_ilog2().unwrap_or(0) as usize;
            if picked != 0 && (self.is_exact || self.contains(text[end])) {
                return Some(end).filter(|&found| found >= from);
            }
        }
        None
    }
}

/// The bytes at fixed distances from sixteen positions in a row.
#[derive(Clone, Copy)]
pub struct Window<'a>(pub(crate) &'a [u8]);

impl Window<'_> {
    /// The bytes `distance` after each position, for a distance within the search's reach.
    #[inline(always)]
    pub fn at(self, distance: usize) -> Block {
        Block::load(self.0, distance).expect("a probe lies within its reach")
    }
}

/// A test of sixteen positions at once. It is no closure, since the optimiser does not reliably inline those, and only
/// an inlined test is reduced to what its constants need.
pub trait Picks: Copy {
    fn picks(self, window: Window<'_>) -> Block;
}

impl Picks for &Bytes {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn picks(self, window: Window<'_>) -> Block {
        self.test(window.at(0))
    }
}

impl Picks for u8 {
    #[inline(always)]
    fn picks(self, window: Window<'_>) -> Block {
        window.at(0).is(self)
    }
}

/// The first position from `at` on that `test` picks, by the bytes up to `reach` after it. The error is the first
/// position that could not be tested, since the text is too short or ends too soon after it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn first_picked(text: &[u8], mut at: usize, reach: usize, test: impl Picks) -> Result<usize, usize> {
    while let Some(bytes) = inner_bytes(text, at, LANES + reach) {
        let picked = test.picks(Window(bytes)).bits();
        if picked != 0 {
            return Ok(at + picked.trailing_zeros() as usize);
        }
        at += LANES;
    }
    let Some(last) = text.len().checked_sub(LANES + reach) else { return Err(at) };
    // The last block overlaps the one before, so that there is no tail to take byte by byte.
    match test.picks(Window(&text[last..])).bits().checked_shr((at - last).min(32) as u32) {
        Some(picked @ 1..) => Ok(at + picked.trailing_zeros() as usize),
        _ => Err(at.max(last + LANES)),
    }
}

/// The position of the first `byte` from `at` on, for one that is seldom near.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn find_byte(text: &[u8], mut at: usize, byte: u8) -> Option<usize> {
    while let Some(bytes) = text[at..].first_chunk::<{ 4 * LANES }>() {
        let part = |part: usize| Window(bytes).at(part * LANES).is(byte);
        if (part(0) | part(1) | part(2) | part(3)).bits() != 0 {
            let bits = |index: usize| u64::from(part(index).bits()) << (index * LANES);
            return Some(at + (bits(0) | bits(1) | bits(2) | bits(3)).trailing_zeros() as usize);
        }
        at += bytes.len();
    }
    match first_picked(text, at, 0, byte) {
        Ok(found) => Some(found),
        Err(rest) => (rest..text.len()).find(|&at| text[at] == byte),
    }
}
