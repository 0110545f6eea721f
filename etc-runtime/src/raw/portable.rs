//! Sixteen bytes at a time in safe code, for other targets and as the reference in tests. The
//! methods are those of `sse2.rs`.

use core::ops::{BitAnd, BitOr};

#[derive(Clone, Copy)]
pub struct Block([u8; 16]);

impl Block {
    #[inline(always)]
    pub fn new(bytes: &[u8; 16]) -> Block {
        Block(*bytes)
    }

    #[inline(always)]
    pub fn is(self, byte: u8) -> Block {
        Block(self.0.map(|own| if own == byte { 0xFF } else { 0 }))
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> [u8; 16] {
        self.0
    }

    #[inline(always)]
    pub(crate) fn add_lanes(self, other: Block) -> Block {
        Block(core::array::from_fn(|lane| self.0[lane].wrapping_add(other.0[lane])))
    }

    #[inline(always)]
    pub(crate) fn exceeds(self, shift: &[u8; 16], bound: &[u8; 16]) -> Block {
        let exceeds = |lane: usize| self.0[lane].wrapping_add(shift[lane]) as i8 > bound[lane] as i8;
        Block(core::array::from_fn(|lane| if exceeds(lane) { 0xFF } else { 0 }))
    }

    #[inline(always)]
    pub fn bits(self) -> u32 {
        self.0.iter().rev().fold(0, |bits, &byte| bits << 1 | u32::from(byte >> 7))
    }
}

impl BitOr for Block {
    type Output = Block;

    #[inline(always)]
    fn bitor(self, other: Block) -> Block {
        Block(core::array::from_fn(|lane| self.0[lane] | other.0[lane]))
    }
}

impl BitAnd for Block {
    type Output = Block;

    #[inline(always)]
    fn bitand(self, other: Block) -> Block {
        Block(core::array::from_fn(|lane| self.0[lane] & other.0[lane]))
    }
}
