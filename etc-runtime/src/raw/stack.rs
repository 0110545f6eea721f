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

/// What a stack does once its room is full.
#[derive(Clone, Copy)]
pub enum Overflow<'a, T> {
    /// It never is.
    Never,
    /// It replaces the older half of its items by this one.
    Forget(&'a T),
    /// It keeps further items on the heap. The function may make those fewer after each that is added.
    Spill(Trim<T>),
}

pub struct SmallStack<'a, T> {
    /// Invariant: the first `len` items, or all if that is more, have been written.
    room: &'a mut Room<T>,
    len: usize,
    /// The items after the first [`INLINE`]. Dropped in place, they would take a call in every attempt.
    spilled: ManuallyDrop<Spilled<T>>,
    overflow: Overflow<'a, T>,
}

impl<'a, T: Copy> SmallStack<'a, T> {
    #[inline(always)]
    pub fn new(room: &'a mut Room<T>, overflow: Overflow<'a, T>) -> SmallStack<'a, T> {
        SmallStack { room, len: 0, spilled: ManuallyDrop::new(None), overflow }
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
        match self.overflow {
            _ if self.len < INLINE => {}
            Overflow::Never => unreachable!("the room is enough"),
            // SAFETY: by the invariant, all items have been written.
            Overflow::Forget(mark) => self.len = forget(unsafe { self.room.0.assume_init_mut() }, mark),
            Overflow::Spill(trim) => {
                let (items, count) = with_item(self.spilled.take(), item(), trim);
                (self.spilled, self.len) = (ManuallyDrop::new(items), INLINE + count);
                return;
            }
        }
        // SAFETY: the index lies within the room.
        unsafe { self.room.0.as_mut_ptr().cast::<T>().add(self.len).write(item()) }
        self.len += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        if self.len < INLINE || !matches!(self.overflow, Overflow::Spill(_)) {
            // SAFETY: the index lies within the room, since only a stack that spills has items past it. And by the
            // invariant that item has been written.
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

/// Gives the number of items that are left.
#[cold]
#[inline(never)]
fn forget<T: Copy>(items: &mut [T; INLINE], mark: &T) -> usize {
    items.copy_within(INLINE / 2.., 0);
    items[0] = *mark;
    INLINE / 2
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
