//! What threads need to share a cache without `std`: a value that readers take no lock for, and a lock that is never
//! waited for.

use alloc::boxed::Box;
use core::cell::UnsafeCell;
use core::marker::PhantomData;
use core::ptr::null_mut;
use core::sync::atomic::{AtomicBool, AtomicPtr, Ordering};

/// A value that can be replaced while it is read. The earlier ones live until all are dropped.
pub struct Latest<T> {
    newest: AtomicPtr<Version<T>>,
    /// Any thread may give a value, read it or drop it.
    owns: PhantomData<UnsafeCell<T>>,
}

struct Version<T> {
    value: T,
    earlier: *mut Version<T>,
}

// SAFETY: threads get shared references to the values, and one thread drops what another has made.
unsafe impl<T: Send + Sync> Sync for Latest<T> {}

impl<T> Latest<T> {
    pub const fn new() -> Latest<T> {
        Latest { newest: AtomicPtr::new(null_mut()), owns: PhantomData }
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        // SAFETY: the pointer is null, or that of a box which is not changed, and is freed only by `drop`.
        unsafe { self.newest.load(Ordering::Acquire).as_ref() }.map(|version| &version.value)
    }

    /// If two threads call this at once, one of the values can be leaked.
    pub fn set(&self, value: T) -> &T {
        let version = Box::into_raw(Box::new(Version { value, earlier: self.newest.load(Ordering::Acquire) }));
        self.newest.store(version, Ordering::Release);
        // SAFETY: as in `get`.
        unsafe { &(*version).value }
    }
}

impl<T> Drop for Latest<T> {
    fn drop(&mut self) {
        let mut version = *self.newest.get_mut();
        while !version.is_null() {
            // SAFETY: each box points to one that was made before it, so none comes twice, and nothing borrows from them.
            version = unsafe { Box::from_raw(version) }.earlier;
        }
    }
}

pub struct TryLock<T> {
    is_taken: AtomicBool,
    value: UnsafeCell<T>,
}

// SAFETY: only the thread that has set `is_taken` reaches the value.
unsafe impl<T: Send> Sync for TryLock<T> {}

impl<T> TryLock<T> {
    pub const fn new(value: T) -> TryLock<T> {
        TryLock { is_taken: AtomicBool::new(false), value: UnsafeCell::new(value) }
    }

    /// Calls `work`, unless another thread has the lock. After a panic in `work`, the lock stays taken.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> Option<R> {
        #[cfg(target_has_atomic = "8")]
        let was_taken = self.is_taken.swap(true, Ordering::Acquire);
        #[cfg(not(target_has_atomic = "8"))]
        let was_taken = true;
        if was_taken {
            return None;
        }
        // SAFETY: this thread has set `is_taken`, and the reference ends before it is cleared.
        let result = work(unsafe { &mut *self.value.get() });
        self.is_taken.store(false, Ordering::Release);
        Some(result)
    }
}
