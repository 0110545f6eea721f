//! The registers of a transducer that has only one run, as plain buffers that grow at both ends.
//!
//! One run needs no ECSA, so its assignments are done as it goes. A buffer has a fixed room, which bounds the cost of
//! each copy. A document that does not fit is left to the other engines.

use alloc::vec::Vec;
use core::ops::Range;

use crate::raw::as_text;

/// The longest document that is tried.
const LONGEST: usize = 16 << 10;

/// Short pieces are copied as one block of this size, so every buffer has that much to spare at both ends.
const BLOCK: usize = 32;

/// The place of a register's text, or of a part of the document.
#[derive(Clone, Copy)]
pub struct Buffer {
    start: usize,
    end: usize,
    middle: usize,
}

impl Buffer {
    #[inline(always)]
    pub fn clear(&mut self) {
        (self.start, self.end) = (self.middle, self.middle);
    }

    /// Empties the register, and gives the place of what it held.
    #[inline(always)]
    pub fn take(&mut self) -> Buffer {
        let held = *self;
        self.clear();
        held
    }

    /// Adds a part of the document to a register that is empty, or is the part just before it. Nothing is copied.
    #[inline(always)]
    pub fn widen(&mut self, part: Buffer) {
        self.start = if self.start == self.end { part.start } else { self.start };
        self.end = part.end;
    }
}

/// A copy of the document, and then the buffer of each register. A method gives `None` if a buffer has no room.
pub struct Buffers<'a> {
    bytes: &'a mut [u8],
    /// How far a buffer can grow in each direction.
    room: usize,
}

impl<'a> Buffers<'a> {
    /// `storage` is used again from one document to the next.
    #[inline(always)]
    pub fn new(storage: &'a mut Vec<u8>, document: &[u8], registers: usize) -> Option<Buffers<'a>> {
        let room = (document.len() <= LONGEST).then(|| 2 * document.len() + 256)?;
        let size = (registers + 1) * 2 * (room + BLOCK);
        if storage.len() < size {
            storage.resize(size, 0);
        }
        storage[BLOCK..][..document.len()].copy_from_slice(document);
        Some(Buffers { bytes: storage, room })
    }

    /// The empty buffer that a register starts with.
    #[inline(always)]
    pub fn register(&self, index: usize) -> Buffer {
        let middle = (2 * index + 3) * (self.room + BLOCK);
        Buffer { start: middle, end: middle, middle }
    }

    /// A part of the document, to copy from.
    #[inline(always)]
    pub fn document(&self, start: usize, end: usize) -> Buffer {
        Buffer { start: BLOCK + start, end: BLOCK + end, middle: 0 }
    }

    #[inline(always)]
    pub fn append(&mut self, to: &mut Buffer, from: Buffer) -> Option<()> {
        let (at, length) = (to.end, from.end - from.start);
        if length == 0 {
            return Some(());
        }
        self.grow_end(to, length)?;
        if length <= BLOCK {
            self.copy_block(from.start, at)
        } else {
            copy_long(self.bytes, from.start..from.end, at)
        }
        Some(())
    }

    #[inline(always)]
    pub fn prepend(&mut self, to: &mut Buffer, from: Buffer) -> Option<()> {
        let (until, length) = (to.start, from.end - from.start);
        if length == 0 {
            return Some(());
        }
        self.grow_start(to, length)?;
        if length <= BLOCK {
            self.copy_block(from.end - BLOCK, until - BLOCK)
        } else {
            copy_long(self.bytes, from.start..from.end, to.start)
        }
        Some(())
    }

    #[inline(always)]
    pub fn append_text(&mut self, to: &mut Buffer, text: &str) -> Option<()> {
        let at = to.end;
        self.grow_end(to, text.len()).map(|()| self.write(at, text))
    }

    #[inline(always)]
    pub fn prepend_text(&mut self, to: &mut Buffer, text: &str) -> Option<()> {
        self.grow_start(to, text.len()).map(|()| self.write(to.start, text))
    }

    /// The text of the register that holds the result.
    #[inline(always)]
    pub fn finish(self, result: Buffer) -> Option<&'a str> {
        let bytes: &'a [u8] = self.bytes;
        as_text(&bytes[result.start..result.end])
    }

    #[inline(always)]
    fn grow_end(&self, buffer: &mut Buffer, length: usize) -> Option<()> {
        buffer.end += length;
        (buffer.end - buffer.middle <= self.room).then_some(())
    }

    #[inline(always)]
    fn grow_start(&self, buffer: &mut Buffer, length: usize) -> Option<()> {
        buffer.start = buffer.start.wrapping_sub(length);
        (buffer.middle.wrapping_sub(buffer.start) <= self.room).then_some(())
    }

    #[inline(always)]
    fn copy_block(&mut self, from: usize, to: usize) {
        self.bytes.copy_within(from..from + BLOCK, to);
    }

    #[inline(always)]
    fn write(&mut self, at: usize, text: &str) {
        match *text.as_bytes() {
            [] => {}
            [only] => self.bytes[at] = only,
            ref all => self.bytes[at..][..all.len()].copy_from_slice(all),
        }
    }
}

/// Inlined, this would be merged with the copy of a block into one call of `memmove`.
#[inline(never)]
fn copy_long(bytes: &mut [u8], from: Range<usize>, to: usize) {
    bytes.copy_within(from, to);
}
