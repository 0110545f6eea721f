//! Drops the text of a stream that nothing needs any more, from the middle of its buffer too.
//!
//! Positions count from the start of the buffer, so dropping text changes them all. Every position that is in use
//! keeps the character that follows it, which keeps different positions different.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::ops::Range;

use crate::output::tuple::UNSET;
use crate::search::bytes::{character_start, peek};

/// Gaps shorter than this are kept, since the bookkeeping for one would be larger.
const LEAST_GAP: usize = 32;

/// The pieces of a buffer that must stay.
pub struct Kept<'a> {
    buffer: &'a [u8],
    /// Starts and ends.
    pieces: Vec<(usize, usize)>,
}

impl<'a> Kept<'a> {
    pub fn new(buffer: &'a str) -> Kept<'a> {
        Kept { buffer: buffer.as_bytes(), pieces: Vec::new() }
    }

    /// Keeps the characters from the one at `first` to the one at `last`.
    pub fn keep(&mut self, first: usize, last: usize) {
        let (mut start, mut end) = (character_start(self.buffer, 0, first), self.buffer.len().min(last + 1));
        while peek(self.buffer, end) & 0xC0 == 0x80 {
            end += 1;
        }
        // Pieces mostly come in order, so most touch the last one.
        while let Some(last) = self.pieces.pop_if(|last| start <= last.1 + LEAST_GAP && last.0 <= end + LEAST_GAP) {
            (start, end) = (start.min(last.0), end.max(last.1));
        }
        self.pieces.push((start, end));
    }

    pub fn keep_rest(&mut self, first: usize) {
        self.keep(first, self.buffer.len());
    }

    pub fn into_moves(self) -> Moves {
        let mut pieces: Vec<Range<usize>> = Vec::new();
        // A heap takes far less code than the standard sort, in every binary that streams.
        for (start, end) in BinaryHeap::from(self.pieces).into_sorted_vec() {
            let touched = pieces.pop_if(|last| start <= last.end + LEAST_GAP);
            pieces.push(touched.map_or(start..end, |last| last.start..last.end.max(end)));
        }
        let place = |next: &mut usize, piece: &Range<usize>| Some(core::mem::replace(next, *next + piece.len()));
        Moves { new_starts: pieces.iter().scan(0, place).collect(), pieces }
    }
}

/// Where the kept pieces go.
pub struct Moves {
    /// The pieces, in order and apart.
    pub pieces: Vec<Range<usize>>,
    new_starts: Vec<usize>,
}

impl Moves {
    /// The new place of a position that was kept. `UNSET` stays as it is.
    #[inline(never)]
    pub fn apply(&self, position: usize) -> usize {
        if position == UNSET {
            return position;
        }
        let index = self.pieces.partition_point(|piece| piece.start <= position) - 1;
        position - self.pieces[index].start + self.new_starts[index]
    }

    pub fn shift(&self, position: &mut usize) {
        *position = self.apply(*position);
    }
}

/// Where the text of a buffer stood in the whole input.
#[derive(Default)]
pub struct Origins {
    /// The position at which each unbroken piece starts, and its offset in the input.
    pub pieces: Vec<(usize, u64)>,
}

impl Origins {
    /// The offset in the input of a position in the buffer.
    #[inline(never)]
    pub fn offset(&self, position: usize) -> u64 {
        let index = self.pieces.partition_point(|piece| piece.0 <= position);
        let (start, offset) = index.checked_sub(1).map_or((0, 0), |index| self.pieces[index]);
        offset + (position - start) as u64
    }

    pub fn shift(&mut self, moves: &Moves) {
        let mut pieces = Vec::new();
        for (kept, &moved) in moves.pieces.iter().zip(&moves.new_starts) {
            pieces.push((moved, self.offset(kept.start)));
            let later = &self.pieces[self.pieces.partition_point(|piece| piece.0 <= kept.start)..];
            let inside = later.iter().take_while(|piece| piece.0 < kept.end);
            pieces.extend(inside.map(|&(position, offset)| (position - kept.start + moved, offset)));
        }
        self.pieces = pieces;
    }
}
