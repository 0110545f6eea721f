//! A stack whose first items lie in the caller's own frame, so that a short text needs no allocation.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::{ManuallyDrop, MaybeUninit};

/// How many items need no allocation. Those of a matcher then take less than a page of the call stack.
pub const INLINE: usize = 128;

/// Room for the first items of a `SmallStack`. It is a value of its own so that nothing ever fills or copies it.
pub struct Room<T>(MaybeUninit<[T; INLINE]>);

impl<T> Room<T> {
    pub const EMPTY: Room<T> = Room(MaybeUninit::uninit());
}

/// A box is one word, which leaves more of the processor's registers to the matcher.
#[allow(clippy::box_collection)]
type Spilled<T> = Option<Box<Vec<T>>>;

type Trim<T> = fn(&mut Vec<T>);

pub struct SmallStack<'a, T> {
    /// Invariant: the first `len` items, or all if that is more, have been written.
    room: &'a mut Room<T>,
    len: usize,
    /// The items after the first [`INLINE`]. Dropped in place, they would take a call in every attempt.
    spilled: ManuallyDrop<Spilled<T>>,
    /// What may make the spilled items fewer after each that is added. `None` if all items are sure to fit the room.
    trim: Option<Trim<T>>,
}

impl<'a, T: Copy> SmallStack<'a, T> {
    #[inline(always)]
    pub fn new(room: &'a mut Room<T>, trim: Option<Trim<T>>) -> SmallStack<'a, T> {
        SmallStack { room, len: 0, spilled: ManuallyDrop::new(None), trim }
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
            self.len += 1;
        } else {
            let (items, count) = with_item(self.spilled.take(), item(), self.trim.expect("the room is enough"));
            (self.spilled, self.len) = (ManuallyDrop::new(items), INLINE + count);
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        if self.len < INLINE || self.trim.is_none() {
            // SAFETY: the index lies within the room, since without `trim` nothing is added past it. And by the invariant that item has been written.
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
fn free<T>(items: Spilled<T>) {
    drop(items);
}

/// Takes the items by value, so that the optimiser can keep the rest of the stack in registers. Gives them with their
/// number.
#[cold]
#[inline(never)]
fn with_item<T>(items: Spilled<T>, item: T, trim: Trim<T>) -> (Spilled<T>, usize) {
    let mut items = items.unwrap_or_default();
    items.push(item);
    trim(&mut items);
    let count = items.len();
    (Some(items), count)
}
