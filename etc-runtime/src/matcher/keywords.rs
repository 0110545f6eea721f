//! Tells which of many rules can match a text, by one pass that looks for a keyword of each.

use alloc::vec::Vec;
use core::ops::Range;

use crate::search::bytes::find_byte;

/// The bytes at the start of a keyword that are hashed. No keyword is shorter.
const HASHED: usize = 3;

/// The most bytes that a keyword can take in a text.
const LONGEST_SPELLING: usize = 72;

/// These two characters match an ASCII letter where case is ignored.
const FOLDED: [(&str, u8); 2] = [("\u{17F}", b's'), ("\u{212A}", b'k')];

/// How many rules one pass decides on. More take a pass for each so many.
const RULES_AT_ONCE: usize = 2048;

/// For each rule, ASCII words of which every match holds one, in either case.
pub struct Keywords<'t> {
    /// The words in lower case, each with its rule, in the order of their hashes.
    words: &'t [(&'t str, u32)],
    /// For each hash, where its words start; and last, their number.
    starts: [u16; HASHES + 1],
    /// The rules that have no keywords, in order.
    pub others: &'t [u32],
    rules: usize,
}

const HASHES: usize = 1 << 13;

impl<'t> Keywords<'t> {
    /// `words` are fewer than 65,536, and in the order of [`Keywords::hash`].
    pub const fn new(words: &'t [(&'t str, u32)], others: &'t [u32], rules: usize) -> Keywords<'t> {
        let (mut starts, mut hash, mut index) = ([0; HASHES + 1], 0, 0);
        while hash <= HASHES {
            while index < words.len() && Keywords::hash(words[index].0.as_bytes()) < hash {
                index += 1;
            }
            starts[hash] = index as u16;
            hash += 1;
        }
        Keywords { words, starts, others, rules }
    }

    /// The hash of the first bytes of a text, which does not depend on their case.
    #[inline(always)]
    pub const fn hash(text: &[u8]) -> usize {
        let bytes = u32::from_le_bytes([text[0], text[1], text[2], 0]) | 0x20_2020;
        (bytes.wrapping_mul(0x9E37_79B1) >> (32 - HASHES.ilog2())) as usize
    }

    /// What `attempt` first gives for a rule that may match `text`, trying those in order.
    pub fn first<T>(&self, text: &[u8], mut attempt: impl FnMut(usize) -> Option<T>) -> Option<T> {
        for first in (0..self.rules).step_by(RULES_AT_ONCE) {
            let mut candidates = [0_u64; RULES_AT_ONCE / 64];
            let mut add = |rule: u32| {
                let index = (rule as usize).wrapping_sub(first);
                if let Some(bits) = candidates.get_mut(index / 64) {
                    *bits |= 1 << (index % 64);
                }
            };
            self.others.iter().for_each(|&rule| add(rule));
            self.search(text, 0..text.len(), |rule, _| add(rule));
            for (&(mut bits), base) in candidates.iter().zip((first..self.rules).step_by(64)) {
                while bits != 0 {
                    if let Some(found) = attempt(base + bits.trailing_zeros() as usize) {
                        return Some(found);
                    }
                    bits &= bits - 1;
                }
            }
        }
        None
    }

    /// Shows `found` the rule and the position of each keyword that may start within `starts`, from left to right.
    #[inline]
    pub fn search(&self, text: &[u8], starts: Range<usize>, mut found: impl FnMut(u32, usize)) {
        let part = &text[starts.start..text.len().min(starts.end + LONGEST_SPELLING)];
        if part.is_ascii() || !FOLDED.iter().any(|(letter, _)| contains(part, letter.as_bytes())) {
            return self.search_plain(text, starts, found);
        }
        // The search is made in a copy that has the ASCII letters in their place.
        let (mut copy, mut places, mut at) = (Vec::new(), Vec::new(), 0);
        while let Some(&byte) = part.get(at) {
            let folded = FOLDED.iter().find(|(letter, _)| byte >= 0xC0 && part[at..].starts_with(letter.as_bytes()));
            copy.push(folded.map_or(byte, |folded| folded.1));
            places.extend(Some(starts.start + at).filter(|place| starts.contains(place)));
            at += folded.map_or(1, |folded| folded.0.len());
        }
        let mut found = |rule, at: usize| found(rule, places[at]);
        self.search_plain(&copy, 0..places.len(), &mut found as &mut dyn FnMut(u32, usize));
    }

    #[inline(always)]
    fn search_plain(&self, text: &[u8], starts: Range<usize>, mut found: impl FnMut(u32, usize)) {
        let part = &text[starts.start..];
        for (at, start) in starts.zip(part.windows(HASHED)) {
            let hash = Keywords::hash(start);
            if self.starts[hash] != self.starts[hash + 1] {
                let words = &self.words[self.starts[hash].into()..self.starts[hash + 1].into()];
                let is_there = |word: &str| {
                    text.get(at..at + word.len()).is_some_and(|there| there.eq_ignore_ascii_case(word.as_bytes()))
                };
                words.iter().filter(|word| is_there(word.0)).for_each(|word| found(word.1, at));
            }
        }
    }
}

/// Whether a text has a character of several bytes.
fn contains(text: &[u8], character: &[u8]) -> bool {
    let next = |from: usize| find_byte(text, from, character[0]);
    core::iter::successors(next(0), |at| next(at + 1)).any(|at| text[at..].starts_with(character))
}
