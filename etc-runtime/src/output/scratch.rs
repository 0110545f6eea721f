//! What a template needs beside its tuple.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::buffer::Output;

/// The place of the current result, and the buffers that a template reuses from one result to the next.
#[derive(Default)]
pub struct Scratch {
    /// What `line()` and `file()` give.
    pub(crate) line: u64,
    pub file: String,
    /// Whether `newline()` gives CRLF.
    pub(crate) is_crlf: bool,
    /// The argument of a called program, and the scratch space of its templates.
    argument: String,
    callee: Option<Box<Scratch>>,
    pub(super) letters: Vec<u32>,
    /// The position, the rank and the letter of each marker.
    pub(super) markers: Vec<(usize, usize, u32)>,
    /// Where in the output each row of the current tuple ends.
    pub(crate) row_ends: Vec<usize>,
    /// Whether only the first row of a tuple is kept, since nothing will read the others.
    pub drops_later_rows: bool,
}

impl Scratch {
    pub fn write_line(&self, out: &mut Output) {
        let (mut digits, mut first, mut rest) = ([0; 20], 20, self.line);
        while rest > 0 {
            first -= 1;
            (digits[first], rest) = (b'0' + (rest % 10) as u8, rest / 10);
        }
        digits[first..].iter().for_each(|&digit| out.letter(digit.into()));
    }

    pub fn write_file(&self, out: &mut Output) {
        out.push(&self.file);
    }

    pub fn write_newline(&self, out: &mut Output) {
        out.push(if self.is_crlf { "\r\n" } else { "\n" });
    }

    /// Ends one of the results of a tuple, in a stage that has rows.
    #[inline]
    pub fn end_row(&mut self, out: &mut Output) {
        match self.row_ends.first().copied() {
            Some(end) if self.drops_later_rows => out.text.truncate(end),
            _ if self.row_ends.try_reserve(1).is_err() => out.text.overflowed = true,
            _ if out.text.allows(size_of_val(&self.row_ends[..])) => self.row_ends.push(out.mark()),
            _ => {}
        }
    }

    /// Takes what was written since `mark` off the output, and has `call` write something for it.
    #[inline]
    pub(crate) fn with_argument(
        &mut self,
        out: &mut Output,
        mark: usize,
        call: impl FnOnce(&str, &mut Output, &mut Scratch),
    ) {
        self.argument.clear();
        self.argument.push_str(&out.as_str()[mark..]);
        out.text.truncate(mark);
        call(&self.argument, out, self.callee.get_or_insert_with(Box::default));
    }
}
