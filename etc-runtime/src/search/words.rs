//! Searches for hundreds or thousands of words at once, by a shift-or over hashed trigrams (the idea of Hyperscan's FDR).
//!
//! The words are sorted into eight buckets. For each trigram, which is three bytes in a row, a table has eight bytes, and
//! byte `j` has the bit of each bucket in which no word has that trigram at offset `j`. So a trigram at position `p` rules
//! buckets out for a start at `p - j`. One vector OR applies all eight bytes, and a start with a bucket left is then compared
//! with the words that begin with its trigram.
//!
//! With only `error` in the list, the text `terror` has `err` at 1, `rro` at 2 and `ror` at 3. None of those rules out a
//! start at 1, while `ter` rules out the start at 0.

use core::ops::Range;

use crate::raw::{Block, LANES};

/// How many positions one round takes, which is also how many trigrams of a word count.
const ROUND: usize = 8;

/// The bytes that a round reads: its last trigram is loaded as four bytes.
const WINDOW: usize = ROUND + 3;

const HASHES: usize = 1 << 11;

/// Letters of either case agree once this bit is set. A few other bytes do too, which lets a little more text through.
const CASE_BITS: u32 = 0x2020_2020;

/// Words, each with a label. A search finds every place where one starts, in either case of ASCII, and a few other places.
pub struct Words<'t> {
    /// The first position from one on where a word may start. Behind a pointer, only a program with a list links that code.
    pub(crate) next: fn(&Words<'_>, &[u8], usize) -> Option<usize>,
    words: &'t [(&'t str, u32)],
    /// For each hash, where the words start whose first trigram has it; and last, their number.
    starts: [u16; HASHES + 1],
    /// For each hash, eight zeros and then its eight bytes, the last first. A load that starts within the zeros is
    /// thus already shifted to its position in the round.
    ruled_out: [u8; HASHES * LANES + ROUND],
}

impl<'t> Words<'t> {
    /// No word is shorter.
    pub const SHORTEST: usize = 3;

    /// The bytes past this many add little.
    pub const LONGEST: usize = ROUND + 2;

    /// `words` are fewer than 65,536, and in the order of [`Words::hash`].
    pub const fn of(words: &'t [(&'t str, u32)]) -> Words<'t> {
        let (mut starts, mut hash, mut index) = ([0; HASHES + 1], 0, 0);
        while hash <= HASHES {
            while index < words.len() && Words::hash(words[index].0.as_bytes()) < hash {
                index += 1;
            }
            starts[hash] = index as u16;
            hash += 1;
        }
        Words { next: next_word, words, starts, ruled_out: table(words) }
    }

    /// The hash of the first trigram of a word.
    pub const fn hash(word: &[u8]) -> usize {
        hash([word[0], word[1], word[2], 0])
    }

    /// Shows `is_enough` the label and the position of each word that may start within `starts`, from left to right. Gives
    /// the position at which that has said yes.
    #[inline(always)]
    pub(crate) fn search(
        &self,
        text: &[u8],
        starts: Range<usize>,
        mut is_enough: impl FnMut(u32, usize) -> bool,
    ) -> Option<usize> {
        // The last rounds read a copy of the end of the text, with zeros after it.
        let (mut end, end_start) = ([0; 3 * LANES], text.len().saturating_sub(LANES));
        match text.last_chunk::<LANES>() {
            Some(last) => end[..LANES].copy_from_slice(last),
            None => end[..text.len()].copy_from_slice(text),
        }
        let limit = starts.end.min(text.len().saturating_sub(Words::SHORTEST - 1));
        // Each round completes the verdicts on the positions of the round before.
        let (mut base, mut earlier) = (starts.start, u64::MAX);
        while base < limit + ROUND {
            let window = text.get(base..base + WINDOW).unwrap_or_else(|| &end[base - end_start..][..WINDOW]);
            let [on_earlier, on_own] = self.round(window);
            let mut left = !(earlier | on_earlier);
            while left != 0 {
                let lane = left.trailing_zeros() as usize / 8;
                let at = base + lane - ROUND;
                if at < limit && self.labels_at(&text[at..]).any(|label| is_enough(label, at)) {
                    return Some(at);
                }
                left &= !(0xFF << (8 * lane));
            }
            (base, earlier) = (base + ROUND, on_own);
        }
        None
    }

    /// The buckets that a round's trigrams rule out: a byte for each of the eight starts before it, and for each of its own.
    #[inline(always)]
    fn round(&self, window: &[u8]) -> [u64; 2] {
        let mut all = Block::new(&[0; LANES]);
        for at in 0..ROUND {
            let start = LANES * hash(window[at..].as_chunks().0[0]) + ROUND - 1 - at;
            all = all | Block::new(&self.ruled_out[start..].as_chunks().0[0]);
        }
        let bits = u128::from_le_bytes(all.bytes());
        [bits as u64, (bits >> 64) as u64]
    }

    /// The labels of the words that a text seems to start with.
    #[inline(always)]
    fn labels_at<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = u32> + 'a {
        let hash = Words::hash(text);
        let words = &self.words[self.starts[hash].into()..self.starts[hash + 1].into()];
        let is_there = move |word: &[u8]| text.get(..word.len()).is_some_and(|there| ends(there) == ends(word));
        words.iter().filter(move |word| is_there(word.0.as_bytes())).map(|word| word.1)
    }
}

/// An empty list tells nothing, and rules out no position.
fn next_word(words: &Words<'_>, text: &[u8], at: usize) -> Option<usize> {
    if words.words.is_empty() { Some(at) } else { words.search(text, at..text.len(), |_, _| true) }
}

/// The hash of the first three of these bytes.
#[inline(always)]
const fn hash(bytes: [u8; 4]) -> usize {
    let trigram = (u32::from_le_bytes(bytes) | CASE_BITS) & 0xFF_FFFF;
    (trigram.wrapping_mul(0x9E37_79B1) >> (32 - HASHES.ilog2())) as usize
}

/// The first and the last four bytes of a word, whatever their case. Comparing those takes no loop.
#[inline(always)]
fn ends(word: &[u8]) -> [u32; 2] {
    match word.first_chunk().zip(word.last_chunk()) {
        Some((&first, &last)) => [u32::from_le_bytes(first) | CASE_BITS, u32::from_le_bytes(last) | CASE_BITS],
        None => [u32::from_le_bytes([word[0], word[1], word[2], 0]) | CASE_BITS, 0],
    }
}

/// A bucket can rule out nothing past its shortest word, so each length has its own. The longest words share the rest.
const fn table(words: &[(&str, u32)]) -> [u8; HASHES * LANES + ROUND] {
    let (mut shortest, mut index) = (Words::LONGEST, 0);
    while index < words.len() {
        shortest = if words[index].0.len() < shortest { words[index].0.len() } else { shortest };
        index += 1;
    }
    // The lowest byte is for the greatest offset, as in the table.
    let (mut allowed, mut always_allowed) = ([0_u64; HASHES], 0);
    while index > 0 {
        index -= 1;
        let mut word = words[index].0.as_bytes();
        let length = if word.len() < Words::LONGEST { word.len() } else { Words::LONGEST };
        let spare = if length == Words::LONGEST { index % (8 - (length - shortest)) } else { 0 };
        let mut bit = 1 << (56 + length - shortest + spare);
        while bit != 0 {
            if word.len() >= Words::SHORTEST {
                allowed[Words::hash(word)] |= bit;
                word = word.split_at(1).1;
            } else {
                always_allowed |= bit;
            }
            bit >>= 8;
        }
    }
    let mut table = [0; HASHES * LANES + ROUND];
    while index < HASHES {
        table.as_chunks_mut::<ROUND>().0[2 * index + 1] = (!(allowed[index] | always_allowed)).to_le_bytes();
        index += 1;
    }
    table
}
