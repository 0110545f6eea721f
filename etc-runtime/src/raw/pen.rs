//! Appends many pieces to a [`Text`], with its length in a register and by whole blocks.

use super::text::Text;
use super::{Block, LANES};

/// How many bytes are copied at a time.
pub const SHORT: usize = 2 * LANES;

/// Text of up to [`SHORT`] bytes, which can be copied as one block although it is no constant.
pub struct Short {
    /// Invariant: `bytes[..len]` exists and is valid UTF-8.
    bytes: [u8; SHORT],
    len: usize,
}

impl Short {
    pub fn new(text: &str) -> Option<Short> {
        let mut bytes = [0; SHORT];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Short { bytes, len: text.len() })
    }
}

/// The text gets its new length when this is dropped.
pub struct Pen<'a> {
    text: &'a mut Text,
    /// Invariant: this is the start of the text's bytes, of which the first `len` are valid UTF-8.
    bytes: *mut u8,
    len: usize,
    /// Invariant: a whole block can be written at any place before this.
    last: usize,
    source: &'a str,
}

impl<'a> Pen<'a> {
    /// The pieces that it copies are those of `source`.
    #[inline(always)]
    pub fn new(text: &'a mut Text, source: &'a str) -> Pen<'a> {
        let (len, last) = (text.len, text.bytes.len().saturating_sub(SHORT));
        Pen { bytes: text.bytes.as_mut_ptr(), len, last, text, source }
    }

    /// Lets `write` work on the text itself, and gives it the source.
    #[inline(always)]
    pub fn with_text<T>(&mut self, write: impl FnOnce(&mut Text, &str) -> T) -> T {
        /// Restores the invariants, also if `write` panics.
        struct Reload<'p, 'a>(&'p mut Pen<'a>);

        impl Drop for Reload<'_, '_> {
            #[inline(always)]
            fn drop(&mut self) {
                let Pen { text, bytes, len, last, .. } = &mut *self.0;
                (*bytes, *len, *last) = (text.bytes.as_mut_ptr(), text.len, text.bytes.len().saturating_sub(SHORT));
            }
        }
        self.text.len = self.len;
        let pen = Reload(self);
        write(pen.0.text, pen.0.source)
    }

    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        if self.len + text.len().saturating_sub(SHORT) >= self.last {
            return self.with_text(|to, _| push_slowly(to, text, 0, text.len()));
        }
        // SAFETY: there is room, the two cannot overlap, and valid text followed by valid text is valid.
        unsafe { self.bytes.add(self.len).copy_from_nonoverlapping(text.as_ptr(), text.len()) };
        self.len += text.len();
    }

    #[inline(always)]
    pub fn push_short(&mut self, text: &Short) {
        if self.len >= self.last {
            // SAFETY: the invariant of `Short`.
            let text = unsafe { core::str::from_utf8_unchecked(&text.bytes[..text.len]) };
            return self.with_text(|to, _| push_slowly(to, text, 0, text.len()));
        }
        // SAFETY: there is room for a block, and the part that is kept is valid.
        unsafe { self.bytes.add(self.len).cast::<[u8; SHORT]>().write(text.bytes) };
        self.len += text.len;
    }

    /// Appends `source[start..end]`.
    #[inline(always)]
    pub fn copy(&mut self, start: usize, end: usize) {
        let Some(length) = self.length_by_blocks(start, end) else {
            return self.with_text(|to, source| push_slowly(to, source, start, end));
        };
        // SAFETY: each block starts within the piece, or where that does.
        unsafe {
            self.copy_block(start, 0);
            let mut done = SHORT;
            while done < length {
                self.copy_block(start, done);
                done += SHORT;
            }
        }
        self.len += length;
    }

    /// Appends `source[start..end]` up to the first byte that JSON escapes, and gives that byte's offset, or `end`.
    #[inline(always)]
    pub fn copy_until_json_escape(&mut self, start: usize, end: usize) -> usize {
        let Some(length) = self.length_by_blocks(start, end) else {
            return self.with_text(|to, source| push_until_json_escape_slowly(to, source, start, end));
        };
        // With that bit flipped, the quote comes right after the control characters, so one comparison finds them all.
        let plain = |block: Block| (block.flip(0x02).exceeds(&[0x80; LANES], &[0xA0; LANES]) & !block.is(b'\\')).bits();
        let mut done = 0;
        loop {
            // SAFETY: the block starts within the piece, or where that does.
            let [first, second] = unsafe { self.copy_block(start, done) };
            let count = u64::from(plain(first) | plain(second) << LANES).trailing_ones() as usize;
            // These are branches, and the lengths do not come from `count`, so that the next piece need not wait for it.
            if done + count >= length {
                self.len += length;
                return end;
            } else if count < SHORT {
                // This is before `end` and before an ASCII byte, so between two characters.
                self.len += done + count;
                return start + done + count;
            }
            done += SHORT;
        }
    }

    /// The length of a piece of the source, if it is valid text, and both sides have a block to spare after it.
    #[inline(always)]
    fn length_by_blocks(&self, start: usize, end: usize) -> Option<usize> {
        let length = end.checked_sub(start)?;
        if end >= self.source.len().saturating_sub(SHORT) || self.len + length >= self.last {
            return None;
        }
        // SAFETY: both positions lie within the source.
        let starts_character = |at: usize| unsafe { *self.source.as_ptr().add(at) } as i8 >= -0x40;
        (starts_character(start) && starts_character(end)).then_some(length)
    }

    /// Copies the block that lies `offset` bytes into the piece at `start`.
    ///
    /// # Safety
    ///
    /// [`Pen::length_by_blocks`] has given a length of at least `offset` for that piece.
    #[inline(always)]
    unsafe fn copy_block(&mut self, start: usize, offset: usize) -> [Block; 2] {
        // SAFETY: by the caller's promise, both sides have the room. They cannot overlap, as the text is borrowed uniquely.
        unsafe {
            let halves = self.source.as_ptr().add(start + offset).cast::<[[u8; LANES]; 2]>().read();
            self.bytes.add(self.len + offset).cast::<[[u8; LANES]; 2]>().write(halves);
            [Block::new(&halves[0]), Block::new(&halves[1])]
        }
    }
}

impl Drop for Pen<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.text.len = self.len;
    }
}

#[cold]
#[inline(never)]
fn push_slowly(to: &mut Text, source: &str, start: usize, end: usize) {
    to.push(&source[start..end]);
}

#[cold]
#[inline(never)]
fn push_until_json_escape_slowly(to: &mut Text, source: &str, start: usize, end: usize) -> usize {
    let piece = &source[start..end];
    let plain = piece.bytes().position(|byte| byte < 0x20 || byte == b'"' || byte == b'\\').unwrap_or(piece.len());
    to.push(&piece[..plain]);
    start + plain
}
