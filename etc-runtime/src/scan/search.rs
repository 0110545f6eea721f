//! Searches that pass over text a block at a time.
//!
//! Each gives a position between two characters that is not past the first byte sought. Near the end
//! of the text it may give an earlier one, and leave the last bytes to the caller's own loop.

use crate::raw::{Block, LANES};
use crate::tables::{Prefilter, Skip};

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

/// Whether `text[at]`, which is CR or LF, starts a line ending.
#[inline(always)]
pub fn ends_line(text: &[u8], at: usize) -> bool {
    text[at] == b'\n' || text.get(at + 1) == Some(&b'\n')
}

/// The length of the character that starts with `lead`.
#[inline(always)]
pub fn width(lead: u8) -> usize {
    1 + usize::from(lead >= 0xC0) + usize::from(lead >= 0xE0) + usize::from(lead >= 0xF0)
}

/// Goes from `at` towards the first byte that `stop` picks: all bytes past ASCII, or none of them.
#[inline(always)]
pub fn skip(text: &[u8], mut at: usize, stop: impl Fn(Block) -> Block) -> usize {
    while let Some(block) = Block::load(text, at) {
        let found = stop(block).bits();
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += LANES;
    }
    while text.get(at).is_some_and(|&byte| is_tail(byte)) {
        at += 1;
    }
    at
}

/// Goes from `from` towards the first position at which `fits` says that a match may start. With
/// `back_up`, it stops one character earlier.
#[inline(always)]
pub fn seek(text: &[u8], from: usize, reach: usize, back_up: bool, fits: impl Fn(Window<'_>) -> Block) -> usize {
    let mut at = from;
    while let Some(window) = text.get(at..at + reach + LANES) {
        let found = fits(Window(window)).bits();
        if found != 0 {
            at += found.trailing_zeros() as usize;
            break;
        }
        at += LANES;
    }
    let floor = |mut at: usize| {
        while at > from && text.get(at).is_some_and(|&byte| is_tail(byte)) {
            at -= 1;
        }
        at
    };
    at = floor(at);
    if back_up && at > from { floor(at - 1) } else { at }
}

/// The search that a table describes.
#[inline(always)]
pub(crate) fn by_table(how: &Skip<'_>, each_line: bool, text: &[u8], at: usize) -> usize {
    match *how {
        Skip::No => at,
        Skip::Until(ranges) => by_ranges(ranges, text, at, |found| found),
        Skip::While(ranges) => by_ranges(ranges, text, at, |found| !found),
        Skip::Prefilter(prefilter) => by_prefilter(prefilter, each_line, text, at),
    }
}

#[inline(always)]
fn by_ranges(ranges: &[[u8; 2]], text: &[u8], at: usize, stop: impl Fn(Block) -> Block) -> usize {
    let test = |block: Block, [low, high]: [u8; 2]| block.within(low, high);
    match *ranges {
        [] => skip(text, at, |block| stop(block.is(0xFF))),
        [a] => skip(text, at, |block| stop(test(block, a))),
        [a, b] => skip(text, at, |block| stop(test(block, a) | test(block, b))),
        [a, b, c] => skip(text, at, |block| stop(test(block, a) | test(block, b) | test(block, c))),
        [a, b, c, d, ..] => {
            skip(text, at, |block| stop(test(block, a) | test(block, b) | test(block, c) | test(block, d)))
        }
    }
}

#[inline(never)]
pub(crate) fn by_prefilter(prefilter: &Prefilter, each_line: bool, text: &[u8], at: usize) -> usize {
    if prefilter.literal {
        by_probes(prefilter, each_line, text, at, |block, [[byte, _], _]| block.is(byte))
    } else {
        by_probes(prefilter, each_line, text, at, |block, [a, b]| block.within(a[0], a[1]) | block.within(b[0], b[1]))
    }
}

#[inline(always)]
fn by_probes(
    prefilter: &Prefilter,
    each_line: bool,
    text: &[u8],
    at: usize,
    test: impl Fn(Block, [[u8; 2]; 2]) -> Block,
) -> usize {
    let [a, b, c, d] = prefilter.probes;
    // No byte of UTF-8 is 0xFF.
    let (low, high) = if each_line { (b'\n', b'\r') } else { (0xFF, 0xFF) };
    seek(text, at, usize::from(prefilter.reach), prefilter.back_up, |window| {
        let probe = |(distance, ranges): (u8, [[u8; 2]; 2])| test(window.at(usize::from(distance)), ranges);
        probe(a) & probe(b) & probe(c) & probe(d) | window.at(0).within(low, high)
    })
}

/// The offset of the first `byte`, which is ASCII, from `at` on.
pub(crate) fn find_byte(text: &[u8], at: usize, byte: u8) -> Option<usize> {
    let near = skip(text, at, |block| block.is(byte));
    text[near..].iter().position(|&other| other == byte).map(|offset| near + offset)
}

#[inline(always)]
fn is_tail(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}
