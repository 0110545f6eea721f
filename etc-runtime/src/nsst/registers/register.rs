//! A register: text that grows at both ends, and never moves to make room.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::mem::{replace, swap};
use core::ops::Range;

pub use super::translate::End;
use super::translate::{LONGEST_OUTPUT, translate};
use crate::search::bytes::character_start;

/// A short piece is copied as one block of this size, so each chunk has that much to spare on both sides.
const BLOCK: usize = 32;

/// Each new chunk is twice as large as the one before, within these bounds.
const SMALLEST_CHUNK: usize = 256;
const LARGEST_CHUNK: usize = 256 << 10;

/// How many bytes a table reads after room has been made once.
const BATCH: usize = 1024;

/// Whole characters, in a buffer with room on one side.
#[derive(Default)]
pub(super) struct Chunk {
    pub bytes: Vec<u8>,
    pub start: usize,
    pub end: usize,
}

impl Chunk {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }
}

/// Its text is that of `front`, of each chunk in `middle`, and of `back`.
pub struct Register {
    /// It grows towards the start of its buffer, and `back` towards the end of its own.
    pub(super) front: Chunk,
    pub(super) back: Chunk,
    /// The chunks that have filled up, and the length of their text.
    middle: VecDeque<Chunk>,
    middle_length: usize,
    /// The most bytes that it may hold.
    limit: usize,
    largest_chunk: usize,
    /// Whether it has dropped text to stay within the limit.
    pub(crate) has_overflowed: bool,
    /// The bytes that have been copied other than as one block, which must stay linear in the document.
    pub(crate) moved_bytes: u64,
}

impl Register {
    /// Empty registers that share a memory limit. The room to spare in their chunks stays under a quarter of it.
    pub(crate) fn some(count: usize, limit: usize) -> Vec<Register> {
        let largest_chunk = (limit / 8 / count.max(1)).clamp(SMALLEST_CHUNK, LARGEST_CHUNK);
        let empty = |_| {
            let (front, back, middle) = Default::default();
            Register {
                front,
                back,
                middle,
                middle_length: 0,
                limit,
                largest_chunk,
                has_overflowed: false,
                moved_bytes: 0,
            }
        };
        (0..count).map(empty).collect()
    }

    /// The length of its text, or more than any limit once it has overflowed.
    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        if self.has_overflowed { usize::MAX } else { self.len() }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.front.len() + self.middle_length + self.back.len()
    }

    /// Drops its text, and keeps the buffers at both ends.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.front.start = self.front.end;
        self.back.end = self.back.start;
        if self.middle_length > 0 {
            self.middle.clear();
            self.middle_length = 0;
        }
    }

    /// Adds `source[range]`, which is whole characters. The bytes around it may be read too.
    #[inline(always)]
    pub fn add(&mut self, end: End, source: &[u8], range: Range<usize>) {
        let length = range.end - range.start;
        let (from, to) = match end {
            End::Front => (
                source.get(..range.end).and_then(<[u8]>::last_chunk::<BLOCK>),
                self.front.bytes.get_mut(..self.front.start).and_then(<[u8]>::last_chunk_mut),
            ),
            End::Back => (
                source.get(range.start..).and_then(<[u8]>::first_chunk),
                self.back.bytes.get_mut(self.back.end..).and_then(<[u8]>::first_chunk_mut),
            ),
        };
        match (from, to) {
            (Some(from), Some(to)) if length <= BLOCK => {
                *to = *from;
                self.widen(end, length);
            }
            _ => self.add_slowly(end, &source[range]),
        }
    }

    /// Adds a text of the program.
    #[inline(always)]
    pub fn add_text(&mut self, end: End, text: &str) {
        self.add_bytes(end, text.as_bytes());
    }

    /// Adds what a [table](super::translate) makes of `text` from `at` on, starting in `row`. Gives the position at which
    /// its loop ends.
    #[inline(always)]
    pub fn add_translated(&mut self, end: End, table: &[u8], row: &mut u8, text: &[u8], mut at: usize) -> usize {
        loop {
            let until = if text.len() - at <= BATCH { text.len() } else { character_start(text, at, at + BATCH) };
            self.reserve(end, (until - at) * LONGEST_OUTPUT);
            let (bytes, border) = match end {
                End::Front => (&mut self.front.bytes, &mut self.front.start),
                End::Back => (&mut self.back.bytes, &mut self.back.end),
            };
            at += translate(table, row, &text[at..until], end, bytes, border);
            if at < until || at == text.len() {
                return at;
            }
        }
    }

    /// Adds the text of `other`, which is left empty.
    ///
    /// The shorter text moves into the longer. With k registers a byte then moves at most k times on average, so
    /// `X = Y X` is as linear as `X = X Y`.
    #[inline(always)]
    pub fn add_register(&mut self, end: End, other: &mut Register) {
        if other.len() > BLOCK {
            self.join(end, other);
        } else if other.len() > 0 {
            self.add_copy(end, other);
            other.clear();
        }
    }

    /// Adds the text of `other` and the part of `source` that follows it, and leaves both empty.
    ///
    /// A register that only ever holds one unbroken part of the document is a *view*. Its text stays in `source` until it is
    /// read, or until the piece of the document ends.
    #[inline(always)]
    pub fn add_view(&mut self, end: End, other: &mut Register, source: &[u8], view: &mut Range<usize>) {
        // A view only ever gets text at its back.
        if other.back.len() > 0 {
            other.add_slowly(End::Back, &source[replace(view, 0..0)]);
            self.join(end, other);
        } else if view.start < view.end {
            self.add(end, source, replace(view, 0..0));
        }
    }

    /// Adds the text of `other`, which stays as it is.
    #[inline(always)]
    pub(crate) fn add_copy(&mut self, end: End, other: &Register) {
        let (first, last) = if end == End::Back { (&other.front, &other.back) } else { (&other.back, &other.front) };
        if first.len() > 0 {
            self.add(end, &first.bytes, first.start..first.end);
        }
        if other.middle_length > 0 {
            self.add_middle(end, other);
        }
        if last.len() > 0 {
            self.add(end, &last.bytes, last.start..last.end);
        }
    }

    #[inline(always)]
    pub(super) fn add_bytes(&mut self, end: End, bytes: &[u8]) {
        self.reserve(end, bytes.len());
        match end {
            End::Front => self.front.bytes[self.front.start - bytes.len()..self.front.start].copy_from_slice(bytes),
            End::Back => self.back.bytes[self.back.end..][..bytes.len()].copy_from_slice(bytes),
        }
        self.widen(end, bytes.len());
    }

    /// Takes the first chunk of the middle off.
    pub(super) fn pop_middle(&mut self) -> Option<Chunk> {
        self.middle.pop_front().inspect(|chunk| self.middle_length -= chunk.len())
    }

    /// Makes room for `size` more bytes in the chunk at one end.
    #[inline(always)]
    fn reserve(&mut self, end: End, size: usize) {
        let room = if end == End::Front { self.front.start } else { self.back.bytes.len() - self.back.end };
        if room < size + BLOCK {
            self.start_chunk(end, size);
        }
    }

    #[inline(always)]
    fn widen(&mut self, end: End, length: usize) {
        match end {
            End::Front => self.front.start -= length,
            End::Back => self.back.end += length,
        }
    }

    #[inline(never)]
    fn add_slowly(&mut self, end: End, bytes: &[u8]) {
        self.moved_bytes += bytes.len() as u64;
        self.add_bytes(end, bytes);
    }

    #[cold]
    fn add_middle(&mut self, end: End, other: &Register) {
        match end {
            End::Front => other.middle.iter().rev().for_each(|chunk| self.add_slowly(end, chunk.text())),
            End::Back => other.middle.iter().for_each(|chunk| self.add_slowly(end, chunk.text())),
        }
    }

    #[inline(never)]
    fn join(&mut self, mut end: End, other: &mut Register) {
        if other.len() > self.len() {
            swap(self, other);
            end = if end == End::Front { End::Back } else { End::Front };
        }
        self.add_copy(end, other);
        other.clear();
    }

    #[cold]
    fn start_chunk(&mut self, end: End, size: usize) {
        if self.len() > self.limit {
            self.has_overflowed = true;
            self.clear();
        }
        let chunk = if end == End::Front { &mut self.front } else { &mut self.back };
        let room = (2 * chunk.bytes.len()).min(self.largest_chunk).max(SMALLEST_CHUNK).max(size);
        let start = if end == End::Front { BLOCK + room } else { BLOCK };
        let full = replace(chunk, Chunk { bytes: alloc::vec![0; room + 2 * BLOCK], start, end: start });
        self.middle_length += full.len();
        match end {
            _ if full.len() == 0 => {}
            End::Front => self.middle.push_front(full),
            End::Back => self.middle.push_back(full),
        }
    }
}

/// The bytes that some registers hold.
#[inline]
pub fn total_size(registers: &[Register]) -> usize {
    registers.iter().map(Register::size).fold(0, usize::saturating_add)
}
