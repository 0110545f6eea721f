//! Sixteen bytes at a time in safe code, for other targets and as the reference in tests. The
//! methods are those of `sse2.rs`.

use core::ops::{BitAnd, BitOr, Not};

#[derive(Clone, Copy)]
pub struct Block([u8; 16]);

impl Block {
    #[inline(always)]
    pub fn new(bytes: &[u8; 16]) -> Block {
        Block(*bytes)
    }

    #[inline(always)]
    pub fn is(self, byte: u8) -> Block {
        self.within(byte, byte)
    }

    #[inline(always)]
    pub fn within(self, low: u8, high: u8) -> Block {
        Block(self.0.map(|byte| if low <= byte && byte <= high { 0xFF } else { 0 }))
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> [u8; 16] {
        self.0
    }

    #[inline(always)]
    pub(crate) fn plus(self, other: Block) -> Block {
        Block(core::array::from_fn(|lane| self.0[lane].wrapping_add(other.0[lane])))
    }

    #[inline(always)]
    pub(crate) fn flip(self, bits: u8) -> Block {
        Block(self.0.map(|byte| byte ^ bits))
    }

    #[inline(always)]
    pub(crate) fn exceeds(self, shift: &[u8; 16], bound: &[u8; 16]) -> Block {
        let exceeds = |lane: usize| self.0[lane].wrapping_add(shift[lane]) as i8 > bound[lane] as i8;
        Block(core::array::from_fn(|lane| if exceeds(lane) { 0xFF } else { 0 }))
    }

    #[inline(always)]
    pub(crate) fn look_up(self, [low, high]: &[[u8; 16]; 2]) -> Block {
        Block(self.0.map(|byte| low[usize::from(byte & 15)] & high[usize::from(byte >> 4)]))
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

impl Not for Block {
    type Output = Block;

    #[inline(always)]
    fn not(self) -> Block {
        self.flip(0xFF)
    }
}
