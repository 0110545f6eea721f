//! Sixteen bytes at a time with NEON. The methods are those of `sse2.rs`.

use core::arch::aarch64::{
    uint8x16_t, vaddq_u8, vaddv_u8, vandq_u8, vceqq_u8, vcgtq_s8, vdupq_n_u8, vget_high_u8, vget_low_u8, vld1q_u8,
    vorrq_u8, vqtbl1q_u8, vreinterpretq_s8_u8, vshrq_n_u8, vtstq_u8,
};
use core::ops::{BitAnd, BitOr};

#[derive(Clone, Copy)]
pub struct Block(uint8x16_t);

impl Block {
    #[inline(always)]
    pub fn new(bytes: &[u8; 16]) -> Block {
        // SAFETY: the target has NEON, `bytes` is 16 readable bytes, and the load needs no alignment.
        Block(unsafe { vld1q_u8(bytes.as_ptr()) })
    }

    #[inline(always)]
    pub fn is(self, byte: u8) -> Block {
        // SAFETY: the target has NEON.
        Block(unsafe { vceqq_u8(self.0, vdupq_n_u8(byte)) })
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> [u8; 16] {
        // SAFETY: both types are 16 bytes of any value.
        unsafe { core::mem::transmute(self.0) }
    }

    #[inline(always)]
    pub(crate) fn add_lanes(self, other: Block) -> Block {
        // SAFETY: the target has NEON.
        Block(unsafe { vaddq_u8(self.0, other.0) })
    }

    #[inline(always)]
    pub(crate) fn exceeds(self, shift: &[u8; 16], bound: &[u8; 16]) -> Block {
        // SAFETY: the target has NEON.
        unsafe {
            let shifted = vreinterpretq_s8_u8(vaddq_u8(self.0, Block::new(shift).0));
            Block(vcgtq_s8(shifted, vreinterpretq_s8_u8(Block::new(bound).0)))
        }
    }

    #[inline(always)]
    pub(crate) fn look_up(self, [low, high]: &[[u8; 16]; 2]) -> Block {
        // SAFETY: the target has NEON.
        unsafe {
            let by_low = vqtbl1q_u8(Block::new(low).0, vandq_u8(self.0, vdupq_n_u8(0x0F)));
            Block(vandq_u8(by_low, vqtbl1q_u8(Block::new(high).0, vshrq_n_u8::<4>(self.0))))
        }
    }

    #[inline(always)]
    pub fn bits(self) -> u32 {
        let weights = Block::new(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
        // SAFETY: the target has NEON.
        unsafe {
            let weighted = vandq_u8(vtstq_u8(self.0, vdupq_n_u8(0x80)), weights.0);
            u32::from(vaddv_u8(vget_low_u8(weighted))) | u32::from(vaddv_u8(vget_high_u8(weighted))) << 8
        }
    }
}

impl BitOr for Block {
    type Output = Block;

    #[inline(always)]
    fn bitor(self, other: Block) -> Block {
        // SAFETY: the target has NEON.
        Block(unsafe { vorrq_u8(self.0, other.0) })
    }
}

impl BitAnd for Block {
    type Output = Block;

    #[inline(always)]
    fn bitand(self, other: Block) -> Block {
        // SAFETY: the target has NEON.
        Block(unsafe { vandq_u8(self.0, other.0) })
    }
}
