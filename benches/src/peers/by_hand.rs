//! The `access_log` workload by hand with SSE2 and without bounds checks, as the practical limit for generated code.
//! It does all that the program does: it checks UTF-8 and the whole format, and escapes what JSON needs escaped.

#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m128i, _mm_cmpeq_epi8, _mm_cmpgt_epi8, _mm_movemask_epi8, _mm_or_si128, _mm_set1_epi8, _mm_sub_epi8,
};
use std::fs::File;
use std::io::{self, Read, Write};

use crate::BLOCK;

/// The spare bytes behind the input, and those that the output needs for a line beyond six for each of its own.
const PADDING: usize = 256;

pub fn access_log(mut file: File) -> io::Result<()> {
    let (mut input, mut output, mut held) = (vec![0; 2 * BLOCK + PADDING], vec![0; 32 * BLOCK], 0);
    loop {
        let read = file.read(&mut input[held..held.min(BLOCK) + BLOCK])?;
        let end = memchr::memrchr(b'\n', &input[..held + read]).map_or(0, |feed| feed + 1);
        std::str::from_utf8(&input[..end]).map_err(io::Error::other)?;
        let (mut start, mut written) = (0, 0);
        for feed in memchr::memchr_iter(b'\n', &input[..end]) {
            assert!(output.len() - written > 6 * (feed - start) + PADDING);
            let stop = feed - usize::from(feed > start && input[feed - 1] == b'\r');
            let mut line =
                Line { from: input[start..].as_ptr(), left: stop - start, to: output[written..].as_mut_ptr() };
            // SAFETY: the input has its padding, and the output has the room that was just asserted.
            if unsafe { line.convert() }.is_some() {
                written = line.to as usize - output.as_ptr() as usize;
            }
            start = feed + 1;
        }
        io::stdout().write_all(&output[..written])?;
        if read == 0 {
            return if held == 0 { Ok(()) } else { Err(io::Error::other("a line is too long or has no ending")) };
        }
        input.copy_within(end..held + read, 0);
        held = held + read - end;
    }
}

/// Each method needs [`PADDING`] readable bytes after the line, and room for its output and as much again.
struct Line {
    from: *const u8,
    left: usize,
    to: *mut u8,
}

impl Line {
    #[inline(always)]
    unsafe fn convert(&mut self) -> Option<()> {
        // SAFETY: the caller's promise.
        unsafe {
            self.field(b"{\"ip\":\"", 1, b" ")?;
            let kept = self.to;
            self.field(b"", 1, b" ")?;
            self.to = kept;
            self.field(b"\",\"user\":\"", 1, b" [")?;
            self.field(b"\",\"time\":\"", 1, b"] \"")?;
            self.field(b"\",\"request\":\"", 0, b"\" ")?;
            let status = self.field(b"\",\"status\":\"", 1, b" ")?;
            (*status).iter().all(u8::is_ascii_digit).then_some(())?;
            self.field(b"\",\"size\":\"", 1, b" \"")?;
            self.field(b"\",\"referer\":\"", 0, b"\" \"")?;
            self.field(b"\",\"agent\":\"", 0, b"\"")?;
            self.write(b"\"}\n");
        }
        (self.left == 0).then_some(())
    }

    #[inline(always)]
    unsafe fn write(&mut self, text: &[u8]) {
        // SAFETY: the caller's promise.
        unsafe {
            self.to.copy_from_nonoverlapping(text.as_ptr(), text.len());
            self.to = self.to.add(text.len());
        }
    }

    /// Writes `key`, and copies the text up to `after` while it searches for that. Gives the text.
    #[inline(always)]
    unsafe fn field(&mut self, key: &[u8], least: usize, after: &[u8]) -> Option<*const [u8]> {
        // SAFETY: the caller's promise; the search ends at the line feed at the latest, which is a control character.
        unsafe {
            self.write(key);
            let mut length = 0;
            loop {
                let block = self.from.add(length).cast::<__m128i>().read_unaligned();
                self.to.cast::<__m128i>().write_unaligned(block);
                let is = |byte: u8| _mm_cmpeq_epi8(block, _mm_set1_epi8(byte as i8));
                let control = _mm_cmpgt_epi8(_mm_set1_epi8(-0x60), _mm_sub_epi8(block, _mm_set1_epi8(-0x80)));
                let stops = _mm_or_si128(_mm_or_si128(is(after[0]), control), _mm_or_si128(is(b'"'), is(b'\\')));
                let plain = (_mm_movemask_epi8(stops) | 1 << 16).trailing_zeros() as usize;
                (length, self.to) = (length + plain, self.to.add(plain));
                match *self.from.add(length) {
                    _ if plain == 16 => {}
                    byte if byte == after[0] || length >= self.left => break,
                    byte => {
                        let quoted = serde_json::to_vec(&char::from(byte)).ok()?;
                        self.write(&quoted[1..quoted.len() - 1]);
                        length += 1;
                    }
                }
            }
            let text = std::ptr::slice_from_raw_parts(self.from, length);
            self.left = self.left.checked_sub(length + after.len())?;
            let fits = length >= least && std::slice::from_raw_parts(self.from.add(length), after.len()) == after;
            self.from = self.from.add(length + after.len());
            fits.then_some(text)
        }
    }
}
