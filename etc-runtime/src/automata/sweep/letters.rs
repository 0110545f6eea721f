//! Spells a text with one letter for each byte, such that a letter alone tells its column in a grid.
//!
//! ASCII is its own spelling. Any other character is a letter for its class and then some [`STAY`]s.

use alloc::vec::Vec;

use crate::automata::tables::Tables;
use crate::raw::{Group, SPAN};

/// The letter that changes nothing. All the later bytes of a character do the same.
const STAY: u8 = 0x80;

/// The first of the letters that stand for classes of characters past ASCII.
const FIRST_WIDE: u8 = 0xC0;

/// The code points below this take at most two bytes.
const NARROW: usize = 0x800;

pub struct Letters {
    /// The column of each letter.
    pub columns: [u16; 256],
    /// The letter of each class that has characters past ASCII. Empty if one class has them all, so that
    /// their first bytes can stand.
    of_class: Vec<u8>,
    /// The same for each character of two bytes.
    of_narrow: [u8; NARROW],
}

impl Letters {
    /// `None` if there are more classes past ASCII than letters for them.
    #[inline]
    pub fn new(tables: &Tables<'_>) -> Option<Letters> {
        let (alphabet, stay) = (&tables.alphabet, tables.alphabet.classes as u16);
        let mut letters = Letters { columns: [stay; 256], of_class: Vec::new(), of_narrow: [0; NARROW] };
        letters.columns[..128].copy_from_slice(alphabet.ascii);
        if let ([], &[(_, only)]) = (alphabet.pages, alphabet.ranges) {
            letters.columns[usize::from(FIRST_WIDE)..].fill(only);
            return Some(letters);
        }
        letters.of_class.resize(alphabet.classes, 0);
        let mut unused = FIRST_WIDE..=u8::MAX;
        let paged = alphabet.pages.iter().skip(2).flat_map(|&block| &alphabet.blocks[usize::from(block) * 64..][..64]);
        for &class in paged.chain(alphabet.ranges.iter().map(|range| &range.1)) {
            let letter = &mut letters.of_class[usize::from(class)];
            if *letter == 0 {
                *letter = unused.next()?;
                letters.columns[usize::from(*letter)] = class;
            }
        }
        for character in '\u{80}'..'\u{800}' {
            let (class, _) = alphabet.classify(character.encode_utf8(&mut [0; 4]).as_bytes(), 0);
            letters.of_narrow[character as usize] = letters.of_class[usize::from(class)];
        }
        Some(letters)
    }

    /// Fills `block`, a whole number of groups, with the start of `text`, and then with [`STAY`].
    #[inline(always)]
    pub fn spell<G: Group>(&self, tables: &Tables<'_>, text: &[u8], block: &mut [u8]) {
        let size = block.len().min(text.len());
        block[..size].copy_from_slice(&text[..size]);
        block[size..].fill(STAY);
        if !self.of_class.is_empty() {
            for (index, group) in block.as_chunks_mut().0.iter_mut().enumerate() {
                self.spell_wide::<G>(tables, &text[size.min(index * SPAN)..], group);
            }
        }
    }

    /// Replaces the first byte of each character past ASCII in `group`, which `text` starts with.
    #[inline(always)]
    fn spell_wide<G: Group>(&self, tables: &Tables<'_>, text: &[u8], group: &mut [u8; SPAN]) {
        let bytes = G::new(group);
        let mut leads = bytes.within(FIRST_WIDE, u8::MAX).bits();
        if let Some(text) = text.first_chunk::<{ SPAN + 1 }>().filter(|_| leads != 0) {
            let mut narrow = bytes.within(FIRST_WIDE, 0xDF).bits();
            leads &= !narrow;
            while let Some(at) = take_first(&mut narrow) {
                group[at] = self.of_narrow[usize::from(text[at] & 0x1F) << 6 | usize::from(text[at + 1] & 0x3F)];
            }
        }
        while let Some(at) = take_first(&mut leads) {
            group[at] = self.of_class[usize::from(tables.alphabet.classify(text, at).0)];
        }
    }
}

/// Clears the lowest set bit, and gives its place.
#[inline(always)]
fn take_first(bits: &mut u64) -> Option<usize> {
    let first = core::num::NonZeroU64::new(*bits)?.trailing_zeros();
    *bits &= *bits - 1;
    Some(first as usize)
}
