//! Appends many pieces to a [`Text`], with its length in a register and by whole blocks.

use super::text::Text;
use super::{Block, LANES};

/// How many bytes are copied at a time.
pub const SHORT: usize = 2 * LANES;

/// The text gets its new length when this is dropped.
pub struct Pen<'a> {
    text: &'a mut Text,
    /// Invariant, unless `last` is 0: this is the start of the text's bytes, of which the first `len` are valid UTF-8.
    bytes: *mut u8,
    len: usize,
    /// Invariant: a whole block can be written at any place before this.
    last: usize,
}

impl<'a> Pen<'a> {
    #[inline(always)]
    pub fn new(text: &'a mut Text) -> Pen<'a> {
        let (len, last) = (text.len, text.bytes.len().saturating_sub(SHORT));
        Pen { bytes: text.bytes.as_mut_ptr(), len, last, text }
    }

    /// Lets `write` work on the text itself.
    #[inline(always)]
    pub fn on_text<T>(&mut self, write: impl FnOnce(&mut Text) -> T) -> T {
        // With no text and no room, the invariants hold even if `write` panics.
        (self.text.len, self.len, self.last) = (self.len, 0, 0);
        let result = write(self.text);
        (self.bytes, self.len) = (self.text.bytes.as_mut_ptr(), self.text.len);
        self.last = self.text.bytes.len().saturating_sub(SHORT);
        result
    }

    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        if self.len + text.len().saturating_sub(SHORT) >= self.last {
            return self.on_text(|to| push_slowly(to, text, 0, text.len()));
        }
        // SAFETY: there is room, the two cannot overlap, and valid text followed by valid text is valid.
        unsafe { self.bytes.add(self.len).copy_from_nonoverlapping(text.as_ptr(), text.len()) };
        self.len += text.len();
    }

    /// Appends `source[start..end]`.
    #[inline(always)]
    pub fn copy(&mut self, source: &str, start: usize, end: usize) {
        let Some(length) = self.length_by_blocks(source, start, end) else {
            return self.on_text(|to| push_slowly(to, source, start, end));
        };
        // SAFETY: each block starts within the piece, or where that does.
        unsafe {
            self.copy_block(source, start, 0);
            let mut done = SHORT;
            while done < length {
                self.copy_block(source, start, done);
                done += SHORT;
            }
        }
        self.len += length;
    }

    /// Appends `source[start..end]` up to the first byte that JSON escapes, and gives that byte's offset, or `end`.
    #[inline(always)]
    pub fn copy_until_json_escape(&mut self, source: &str, start: usize, end: usize) -> usize {
        let Some(length) = self.length_by_blocks(source, start, end) else {
            return self.on_text(|to| push_until_json_escape_slowly(to, source, start, end));
        };
        let plain = |block: Block| (block.within(b' ', 0xFF) & !(block.is(b'"') | block.is(b'\\'))).bits();
        let mut done = 0;
        loop {
            // SAFETY: the block starts within the piece, or where that does.
            let [first, second] = unsafe { self.copy_block(source, start, done) };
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
    fn length_by_blocks(&self, source: &str, start: usize, end: usize) -> Option<usize> {
        let length = end.checked_sub(start)?;
        if end >= source.len().saturating_sub(SHORT) || self.len + length >= self.last {
            return None;
        }
        // SAFETY: both positions lie within the source.
        let starts_character = |at: usize| unsafe { *source.as_ptr().add(at) } as i8 >= -0x40;
        (starts_character(start) && starts_character(end)).then_some(length)
    }

    /// Copies the block that lies `offset` bytes into the piece at `start`.
    ///
    /// # Safety
    ///
    /// [`Pen::length_by_blocks`] has given a length of at least `offset` for that piece.
    #[inline(always)]
    unsafe fn copy_block(&mut self, source: &str, start: usize, offset: usize) -> [Block; 2] {
        // SAFETY: by the caller's promise, both sides have the room. They cannot overlap, as the text is borrowed uniquely.
        unsafe {
            let halves = source.as_ptr().add(start + offset).cast::<[[u8; LANES]; 2]>().read();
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
