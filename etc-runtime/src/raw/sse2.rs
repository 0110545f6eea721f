//! Sixteen bytes at a time with SSE2.

use core::arch::x86_64::{
    __m128i, _mm_add_epi8, _mm_and_si128, _mm_cmpeq_epi8, _mm_cmpgt_epi8, _mm_loadu_si128, _mm_movemask_epi8,
    _mm_or_si128, _mm_set1_epi8, _mm_xor_si128,
};
use core::ops::{BitAnd, BitOr, Not};

/// Sixteen bytes, or the outcome of a test on each: all ones for true, zero for false.
#[derive(Clone, Copy)]
pub struct Block(__m128i);

impl Block {
    #[inline(always)]
    pub fn new(bytes: &[u8; 16]) -> Block {
        // SAFETY: the target has SSE2, `bytes` is 16 readable bytes, and the load needs no alignment.
        Block(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
    }

    /// Which bytes are `byte`.
    #[inline(always)]
    pub fn is(self, byte: u8) -> Block {
        // SAFETY: the target has SSE2.
        Block(unsafe { _mm_cmpeq_epi8(self.0, _mm_set1_epi8(byte as i8)) })
    }

    /// Which bytes lie in `low..=high`, a range of fewer than 256 bytes.
    #[inline(always)]
    pub fn within(self, low: u8, high: u8) -> Block {
        // SSE2 compares signed bytes only, so shift the range to the top of those.
        let shift = 0x7F_u8.wrapping_sub(high);
        let below = low.wrapping_add(shift).wrapping_sub(1);
        // SAFETY: the target has SSE2.
        Block(unsafe { _mm_cmpgt_epi8(_mm_add_epi8(self.0, _mm_set1_epi8(shift as i8)), _mm_set1_epi8(below as i8)) })
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> [u8; 16] {
        // SAFETY: both types are 16 bytes of any value.
        unsafe { core::mem::transmute(self.0) }
    }

    /// The sums of the bytes, which wrap around.
    #[inline(always)]
    pub(crate) fn plus(self, other: Block) -> Block {
        // SAFETY: the target has SSE2.
        Block(unsafe { _mm_add_epi8(self.0, other.0) })
    }

    /// Each byte with these bits inverted.
    #[inline(always)]
    pub(crate) fn flip(self, bits: u8) -> Block {
        // SAFETY: the target has SSE2.
        Block(unsafe { _mm_xor_si128(self.0, _mm_set1_epi8(bits as i8)) })
    }

    /// Which bytes, with those of `shift` added, are greater than those of `bound` as signed numbers.
    #[inline(always)]
    pub(crate) fn exceeds(self, shift: &[u8; 16], bound: &[u8; 16]) -> Block {
        // SAFETY: the target has SSE2.
        Block(unsafe { _mm_cmpgt_epi8(_mm_add_epi8(self.0, Block::new(shift).0), Block::new(bound).0) })
    }

    /// For each byte, the bits that the first table has for its low half and the second for its high half.
    /// SSE2 has no instruction for that.
    pub(crate) fn look_up(self, [low, high]: &[[u8; 16]; 2]) -> Block {
        // SAFETY: both are sixteen bytes of any value.
        let bytes = unsafe { core::mem::transmute::<__m128i, [u8; 16]>(self.0) };
        Block::new(&bytes.map(|byte| low[usize::from(byte & 15)] & high[usize::from(byte >> 4)]))
    }

    /// The top bit of each byte, with the first byte's lowest.
    #[inline(always)]
    pub fn bits(self) -> u32 {
        // SAFETY: the target has SSE2.
        unsafe { _mm_movemask_epi8(self.0) as u32 }
    }
}

impl BitOr for Block {
    type Output = Block;

    #[inline(always)]
    fn bitor(self, other: Block) -> Block {
        // SAFETY: the target has SSE2.
        Block(unsafe { _mm_or_si128(self.0, other.0) })
    }
}

impl BitAnd for Block {
    type Output = Block;

    #[inline(always)]
    fn bitand(self, other: Block) -> Block {
        // SAFETY: the target has SSE2.
        Block(unsafe { _mm_and_si128(self.0, other.0) })
    }
}

impl Not for Block {
    type Output = Block;

    #[inline(always)]
    fn not(self) -> Block {
        self.flip(0xFF)
    }
}
