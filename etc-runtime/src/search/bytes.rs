//! Sets of bytes, and searches for them that take 16 bytes at a time and need no setting up.
//!
//! Generated code calls these functions on constants, so the optimiser reduces each to the few comparisons
//! that its set needs. The interpreter calls the same functions on tables.

use crate::raw::{Block, LANES, inner_bytes};

/// Stands for the end of the text. UTF-8 has no such byte.
pub const END: u8 = 0xFF;

/// The most gaps between the members of a set that a vector test looks at.
const GAPS: usize = 4;

/// The byte at `at`, or [`END`].
#[inline(always)]
pub fn peek(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(END)
}

/// The length of the character that starts with `lead`.
#[inline(always)]
pub fn width(lead: u8) -> usize {
    1 + usize::from(lead >= 0xC0) + usize::from(lead >= 0xE0) + usize::from(lead >= 0xF0)
}

/// The start of the character that `at` lies in, but not before `from`.
#[inline(always)]
pub fn character_start(text: &[u8], from: usize, mut at: usize) -> usize {
    while at > from && peek(text, at) & 0xC0 == 0x80 {
        at -= 1;
    }
    at
}

/// A set of bytes.
pub struct Bytes {
    members: [bool; 256],
    /// The widest runs of other bytes, each as the two arguments of [`Block::exceeds`].
    gaps: [[[u8; LANES]; 2]; GAPS],
    gap_count: usize,
    /// Whether those are all the gaps. If not, a vector test picks too many bytes.
    pub(super) is_exact: bool,
}

impl Bytes {
    /// The bytes in these ranges, each of which includes its end.
    pub const fn new(ranges: &[[u8; 2]]) -> Bytes {
        let (mut members, mut index) = ([false; 256], 0);
        while index < ranges.len() {
            let mut byte = ranges[index][0] as usize;
            while byte <= ranges[index][1] as usize {
                members[byte] = true;
                byte += 1;
            }
            index += 1;
        }
        Bytes::of_members(members)
    }

    /// Control characters other than a tab are rare. With them, a set such as `\s` has fewer gaps to test.
    pub(crate) const fn of_members(members: [bool; 256]) -> Bytes {
        let close = Bytes::picking(members, members);
        if !members[b'\t' as usize] {
            return close;
        }
        let (mut wider, mut control) = (members, 0);
        while control < 0x20 {
            (wider[control], control) = (true, control + 1);
        }
        let wide = Bytes::picking(members, wider);
        if wide.gap_count < close.gap_count { Bytes { is_exact: false, ..wide } } else { close }
    }

    /// A set whose vector test picks at least the bytes of `picked`.
    const fn picking(members: [bool; 256], mut picked: [bool; 256]) -> Bytes {
        // Gaps can wrap around from the last byte to the first. No text has `END`, so it may join either.
        picked[END as usize] = picked[0] || picked[END as usize - 1];
        let mut first = 0;
        while first < 255 && !picked[first] {
            first += 1;
        }
        picked[first] = true;
        let (mut lows, mut lengths, mut count, mut length, mut offset) = ([0; GAPS], [0; GAPS], 0, 0, 1);
        while offset <= 256 {
            if !picked[(first + offset) % 256] {
                length += 1;
            } else if length > 0 {
                let (mut narrowest, mut gap) = (0, 1);
                while gap < GAPS {
                    narrowest = if lengths[gap] < lengths[narrowest] { gap } else { narrowest };
                    gap += 1;
                }
                if length > lengths[narrowest] {
                    (lows[narrowest], lengths[narrowest]) = ((first + offset - length) as u8, length);
                }
                (count, length) = (count + 1, 0);
            }
            offset += 1;
        }
        // Every byte of a text lies outside a gap that holds only `END`, so that serves for those not needed.
        let (mut gaps, mut gap) = ([[[0x81; LANES], [0x80; LANES]]; GAPS], 0);
        while gap < GAPS && gap < count {
            gaps[gap] = [[0x80_u8.wrapping_sub(lows[gap]); LANES], [(lengths[gap] - 1) as u8 ^ 0x80; LANES]];
            gap += 1;
        }
        Bytes { members, gaps, gap_count: gap, is_exact: count <= GAPS }
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.members[usize::from(byte)]
    }

    /// Picks the members in a block, and perhaps other bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn test(&self, block: Block) -> Block {
        let outside = |gap: usize| block.exceeds(&self.gaps[gap][0], &self.gaps[gap][1]);
        match self.gap_count {
            0 | 1 => outside(0),
            2 => outside(0) & outside(1),
            3 => outside(0) & outside(1) & outside(2),
            _ => outside(0) & outside(1) & outside(2) & outside(3),
        }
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

    /// As [`Bytes::find`], unless that is `at` itself.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find_later(&self, text: &[u8], at: usize) -> Option<usize> {
        if self.contains(*text.get(at)?) { None } else { Some(self.find(text, at)) }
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
    let found = first_picked(text, at, 0, byte);
    found.map_or_else(|rest| (rest..text.len()).find(|&at| text[at] == byte), Some)
}
