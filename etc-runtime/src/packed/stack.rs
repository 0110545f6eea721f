//! A stack that packs all but its newest items.

use alloc::vec::Vec;

use super::{Item, Packed, SEGMENT};

pub struct PackedStack<T> {
    /// The oldest items.
    segments: Packed<T>,
    newest: Vec<T>,
}

impl<T> Default for PackedStack<T> {
    fn default() -> Self {
        PackedStack { segments: Packed::default(), newest: Vec::new() }
    }
}

impl<T: Item> PackedStack<T> {
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.newest.len() == 2 * SEGMENT {
            self.pack();
        }
        self.newest.push(item);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        if self.newest.is_empty() {
            self.unpack();
        }
        self.newest.pop()
    }

    pub fn clear(&mut self) {
        self.segments = Packed::default();
        self.newest.clear();
    }

    #[cold]
    #[inline(never)]
    fn unpack(&mut self) {
        if let Some(items) = self.segments.pop() {
            self.newest = items;
        }
    }

    /// Half stays as it is, so that a stack that goes up and down does not pack the same items each time.
    #[cold]
    #[inline(never)]
    fn pack(&mut self) {
        self.segments.push(&self.newest[..SEGMENT]);
        self.newest.drain(..SEGMENT);
    }
}
