//! Sixteen bytes at a time with SSE2.

use core::arch::x86_64::{
    __m128i, _mm_add_epi8, _mm_and_si128, _mm_cmpeq_epi8, _mm_cmpgt_epi8, _mm_loadu_si128, _mm_movemask_epi8,
    _mm_or_si128, _mm_set1_epi8,
};
use core::ops::{BitAnd, BitOr};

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

    #[inline(always)]
    pub(crate) fn bytes(self) -> [u8; 16] {
        // SAFETY: both types are 16 bytes of any value.
        unsafe { core::mem::transmute(self.0) }
    }

    /// The sums of the bytes, which wrap around.
    #[inline(always)]
    pub(crate) fn add_lanes(self, other: Block) -> Block {
        // SAFETY: the target has SSE2.
        Block(unsafe { _mm_add_epi8(self.0, other.0) })
    }

    /// Which bytes, with those of `shift` added, are greater than those of `bound` as signed numbers.
    #[inline(always)]
    pub(crate) fn exceeds(self, shift: &[u8; 16], bound: &[u8; 16]) -> Block {
        // SAFETY: the target has SSE2.
        Block(unsafe { _mm_cmpgt_epi8(_mm_add_epi8(self.0, Block::new(shift).0), Block::new(bound).0) })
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
