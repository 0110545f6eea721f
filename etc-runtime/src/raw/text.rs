//! A `String` with room behind it for whole blocks, which takes bytes straight from a reader.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::Pen;
use super::utf8::valid_prefix;

/// Growing text with an upper bound. What would pass the bound is dropped, and the text says so.
pub struct Text {
    /// Invariant: `bytes[..len]` exists and is valid UTF-8. The rest is scratch space.
    pub(super) bytes: Vec<u8>,
    pub(super) len: usize,
    limit: usize,
    /// Whether anything was dropped for want of room.
    pub(crate) overflowed: bool,
}

impl Text {
    #[inline]
    pub fn with_limit(limit: usize) -> Text {
        Text { bytes: Vec::new(), len: 0, limit, overflowed: false }
    }

    #[inline(always)]
    pub fn as_str(&self) -> &str {
        // SAFETY: the invariant.
        unsafe { core::str::from_utf8_unchecked(self.bytes.get_unchecked(..self.len)) }
    }

    #[inline]
    pub fn as_mut_str(&mut self) -> &mut str {
        // SAFETY: the invariant, which safe code cannot break through a `&mut str`.
        unsafe { core::str::from_utf8_unchecked_mut(&mut self.bytes[..self.len]) }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Says whether `size` bytes that are held elsewhere for this text's sake fit the limit. If not, it overflows.
    pub fn allows(&mut self, size: usize) -> bool {
        self.overflowed |= size > self.limit;
        !self.overflowed
    }

    /// Drops all text, and forgets that any did not fit.
    #[inline]
    pub fn clear(&mut self) {
        (self.len, self.overflowed) = (0, false);
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        assert!(self.as_str().is_char_boundary(len));
        self.len = len;
    }

    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        if self.reserve(text.len()) {
            // SAFETY: `reserve` made the room, and valid text followed by valid text is valid.
            unsafe { self.bytes.as_mut_ptr().add(self.len).copy_from_nonoverlapping(text.as_ptr(), text.len()) };
            self.len += text.len();
        }
    }

    #[inline(always)]
    pub fn push_char(&mut self, character: char) {
        match self.bytes.get_mut(self.len..self.len + 4) {
            Some(room) => self.len += character.encode_utf8(room).len(),
            None => self.push(character.encode_utf8(&mut [0; 4])),
        }
    }

    /// Appends `source[start..end]`.
    #[inline(always)]
    pub fn push_range(&mut self, source: &str, start: usize, end: usize) {
        Pen::new(self).copy(source, start, end);
    }

    /// `size` bytes behind the text, for [`Text::commit`] to take in. `None` past the limit.
    pub fn spare(&mut self, size: usize) -> Option<&mut [u8]> {
        if self.reserve(size) { Some(&mut self.bytes[self.len..self.len + size]) } else { None }
    }

    /// Takes in as much of the first `size` spare bytes as is valid UTF-8, and gives back the rest.
    pub fn commit(&mut self, size: usize) -> &[u8] {
        let spare = &self.bytes[self.len..][..size];
        let valid = valid_prefix(spare);
        self.len += valid;
        &spare[valid..]
    }

    /// Keeps only these pieces, which are in order and do not overlap.
    pub fn retain(&mut self, pieces: &[Range<usize>]) {
        let mut previous = 0;
        for piece in pieces {
            assert!(previous <= piece.start && self.as_str().get(piece.clone()).is_some());
            previous = piece.end;
        }
        self.len = 0;
        for piece in pieces {
            self.bytes.copy_within(piece.clone(), self.len);
            self.len += piece.len();
        }
    }

    pub fn into_string(mut self) -> String {
        self.bytes.truncate(self.len);
        // SAFETY: the invariant.
        unsafe { String::from_utf8_unchecked(self.bytes) }
    }

    #[inline(always)]
    fn reserve(&mut self, size: usize) -> bool {
        self.bytes.len() - self.len >= size || self.grow(size)
    }

    #[cold]
    fn grow(&mut self, size: usize) -> bool {
        let needed = self.len.saturating_add(size);
        if needed > self.limit {
            self.overflowed = true;
            return false;
        }
        // The vector doubles its capacity by itself. Only the room that is filled here takes memory at once.
        let roomy = needed.saturating_add((needed / 4).min(1 << 20) + 256);
        self.bytes.resize(roomy.min(self.limit), 0);
        true
    }
}
