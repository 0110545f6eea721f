//! A stack whose first items lie in the caller's own frame, so that a short text needs no allocation.

use alloc::boxed::Box;
use core::mem::{ManuallyDrop, MaybeUninit};

use crate::packed::Item;
use crate::packed::stack::PackedStack;

/// How many items need no allocation. Those of a matcher then take less than a page of the call stack.
const INLINE: usize = 128;

/// Room for the first items of a `SmallStack`. It is a value of its own so that nothing ever fills or copies it.
pub struct Room<T>(MaybeUninit<[T; INLINE]>);

impl<T> Room<T> {
    pub const EMPTY: Room<T> = Room(MaybeUninit::uninit());
}

pub struct SmallStack<'a, T> {
    /// Invariant: the first `len` items, or all if that is more, have been written.
    room: &'a mut Room<T>,
    len: usize,
    /// The items after the first [`INLINE`]. Dropped in place, they would take a call in every attempt.
    spilled: ManuallyDrop<Option<Box<PackedStack<T>>>>,
}

impl<'a, T: Item> SmallStack<'a, T> {
    #[inline(always)]
    pub fn new(room: &'a mut Room<T>) -> SmallStack<'a, T> {
        SmallStack { room, len: 0, spilled: ManuallyDrop::new(None) }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        if core::mem::take(&mut self.len) > INLINE {
            free(self.spilled.take());
        }
    }

    /// Each branch makes the item for itself. One made before would go through memory for the sake of the rare branch.
    #[inline(always)]
    pub fn push(&mut self, item: impl FnOnce() -> T) {
        if self.len < INLINE {
            // SAFETY: the index lies within the room.
            unsafe { self.room.0.as_mut_ptr().cast::<T>().add(self.len).write(item()) }
        } else {
            self.spilled = ManuallyDrop::new(with_item(self.spilled.take(), item()));
        }
        self.len += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        if self.len < INLINE {
            // SAFETY: the index lies within the room, and by the invariant that item has been written.
            Some(unsafe { self.room.0.as_ptr().cast::<T>().add(self.len).read() })
        } else {
            self.spilled.as_deref_mut()?.pop()
        }
    }
}

impl<T> Drop for SmallStack<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.spilled.is_some() {
            free(self.spilled.take());
        }
    }
}

#[cold]
#[inline(never)]
fn free<T>(items: Option<Box<PackedStack<T>>>) {
    drop(items);
}

/// Takes the items by value, so that the optimiser can keep the rest of the stack in registers.
#[cold]
#[inline(never)]
fn with_item<T: Item>(items: Option<Box<PackedStack<T>>>, item: T) -> Option<Box<PackedStack<T>>> {
    let mut items = items.unwrap_or_default();
    items.push(item);
    Some(items)
}
