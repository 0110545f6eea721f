//! Writes the text of a register out a chunk at a time, so that a long result is never held twice.

use alloc::vec::Vec;

use super::register::{End, Register};
use crate::output::buffer::Output;
use crate::output::functions::Function;
use crate::raw::as_text;

/// A function is applied only when its whole argument is written. Until then, the argument stands between these two bytes,
/// which UTF-8 does not have. The byte after the second is an index in [`Writer::functions`].
const ENTER: u8 = 0xFE;
const LEAVE: u8 = 0xFF;

#[derive(Default)]
pub struct Writer {
    functions: Vec<Function>,
    /// Where each argument that has not ended starts in the output.
    marks: Vec<usize>,
}

impl Writer {
    /// Starts a function's argument.
    pub fn mark_enter(&mut self, register: &mut Register) {
        register.add_bytes(End::Back, &[ENTER]);
    }

    /// Ends a function's argument.
    pub fn mark_leave(&mut self, register: &mut Register, function: Function) {
        let index = self.functions.iter().take_while(|&&known| known != function).count();
        if index == self.functions.len() {
            self.functions.push(function);
        }
        register.add_bytes(End::Back, &[LEAVE, index as u8]);
    }

    /// Moves the text of `register` to `out`, but stops early once that is `pause` bytes long. Says whether all has moved.
    #[inline(always)]
    pub fn drain(&mut self, register: &mut Register, out: &mut Output, pause: usize) -> bool {
        if register.front.len() > 0 {
            self.write(register.front.text(), out);
            register.front.start = register.front.end;
        }
        while let Some(chunk) = register.pop_middle() {
            self.write(chunk.text(), out);
            if out.mark() >= pause && self.marks.is_empty() {
                return false;
            }
        }
        if register.back.len() > 0 {
            self.write(register.back.text(), out);
            register.back.end = register.back.start;
        }
        true
    }

    #[inline(always)]
    fn write(&mut self, bytes: &[u8], out: &mut Output) {
        match as_text(bytes) {
            Some(text) => out.push(text),
            None => self.write_with_functions(bytes, out),
        }
    }

    #[inline(never)]
    fn write_with_functions(&mut self, mut bytes: &[u8], out: &mut Output) {
        loop {
            let (text, rest) = bytes.split_at(bytes.iter().take_while(|&&byte| byte < ENTER).count());
            out.push(as_text(text).expect("a chunk has whole characters"));
            bytes = match *rest {
                [ENTER, ref rest @ ..] => {
                    self.marks.push(out.mark());
                    rest
                }
                [LEAVE, index, ref rest @ ..] => {
                    out.apply(self.functions[usize::from(index)], self.marks.pop().unwrap_or(out.mark()));
                    rest
                }
                _ => return,
            };
        }
    }
}
