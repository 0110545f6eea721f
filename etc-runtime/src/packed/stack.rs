//! A stack that packs all but its newest items.

use alloc::vec::Vec;

use super::{BLOCK, Item, Packed};

pub struct PackedStack<T> {
    /// The oldest items.
    blocks: Packed<T>,
    newest: Vec<T>,
}

impl<T> Default for PackedStack<T> {
    fn default() -> Self {
        PackedStack { blocks: Packed::default(), newest: Vec::new() }
    }
}

impl<T: Item> PackedStack<T> {
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.newest.len() == 2 * BLOCK {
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
        self.blocks = Packed::default();
        self.newest.clear();
    }

    #[cold]
    #[inline(never)]
    fn unpack(&mut self) {
        if let Some(items) = self.blocks.pop() {
            self.newest = items;
        }
    }

    /// Half stays as it is, so that a stack that goes up and down does not pack the same items each time.
    #[cold]
    #[inline(never)]
    fn pack(&mut self) {
        self.blocks.push(&self.newest[..BLOCK]);
        self.newest.drain(..BLOCK);
    }
}
