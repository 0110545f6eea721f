//! A hash of the first bytes of many words. With hundreds of words, probes fit nearly everywhere, and this does not.

use super::masks::Search;
use super::probes::Probes;
use super::probes::wide::Probing;
use crate::raw::SPAN;

const BITS: u32 = 16;

/// Starts of words, in either case. It lets a few other starts through too.
pub struct Sieve {
    hashes: [u64; 1 << (BITS - 6)],
    /// The bits of four bytes that count.
    mask: u32,
}

impl Sieve {
    /// Each start is `width` bytes, up to four, with the first in its lowest bits.
    pub const fn new(width: u32, starts: &[u32]) -> Sieve {
        let (mut sieve, mut index) = (Sieve { hashes: [0; 1 << (BITS - 6)], mask: 0xDFDF_DFDF >> (32 - 8 * width) }, 0);
        while index < starts.len() {
            let hash = sieve.hash(starts[index]);
            sieve.hashes[hash / 64] |= 1 << (hash % 64);
            index += 1;
        }
        sieve
    }

    #[inline(always)]
    const fn hash(&self, bytes: u32) -> usize {
        ((bytes & self.mask).wrapping_mul(0x9E37_79B1) >> (32 - BITS)) as usize
    }

    /// The first position from `at` on that neither it nor the probes rule out. They rule out none in the last few bytes.
    pub(crate) fn first_fit(&self, probes: Option<&Probes>, text: &[u8], mut at: usize) -> usize {
        // A short text has no room for a wide search.
        let (mut search, probes) = (Search::NEW, probes.filter(|_| text.len() >= 2 * SPAN));
        loop {
            if let Some(probes) = probes {
                at = search.next(at, |at| Probing { probes, text, at }.fill());
            }
            let Some(&bytes) = text.get(at..).and_then(<[u8]>::first_chunk) else { return at };
            let hash = self.hash(u32::from_le_bytes(bytes));
            if self.hashes[hash / 64] >> (hash % 64) & 1 == 1 {
                return at;
            }
            at += 1;
        }
    }
}
