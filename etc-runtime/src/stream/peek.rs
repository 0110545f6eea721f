//! Looks at the first bytes of a reader, to tell its form.

use alloc::format;
use alloc::vec::Vec;
use std::io::{self, Chain, Cursor, Read, Take};

use super::form::{Form, HEAD, is_undecided};

impl Form {
    /// The error for a reader that cannot read this form.
    pub fn refuse(self, advice: &str) -> io::Error {
        io::Error::new(io::ErrorKind::InvalidData, format!("the input is {}, not UTF-8 text: {advice}", self.name()))
    }
}

/// A reader whose first bytes have been looked at.
pub struct Peeked<R> {
    pub form: Form,
    /// All of the input. What follows its first bytes is not read once it has ended, which a terminal reports only once.
    pub bytes: Chain<Cursor<Vec<u8>>, Take<R>>,
}

impl<R: Read> Peeked<R> {
    /// The input without its byte-order mark, or an error that ends in `advice` if it is not UTF-8.
    pub fn into_utf8(mut self, advice: &str) -> io::Result<impl Read + use<R>> {
        match self.form {
            Form::Plain => {}
            Form::Utf8WithBom => self.bytes.get_mut().0.set_position(3),
            other => return Err(other.refuse(advice)),
        }
        Ok(self.bytes)
    }
}

/// Reads no more than it takes to tell the form, so that a short first line is not held back.
pub fn peek<R: Read>(mut rest: R) -> io::Result<Peeked<R>> {
    let (mut head, mut size, mut ended) = ([0; HEAD], 0, false);
    while size < HEAD && !ended && is_undecided(&head[..size]) && !is_plain_line(&head[..size + 1]) {
        let read = read_some(&mut rest, &mut head[size..])?;
        (size, ended) = (size + read, read == 0);
    }
    let bytes = Cursor::new(head[..size].to_vec()).chain(rest.take(if ended { 0 } else { u64::MAX }));
    Ok(Peeked { form: Form::of(&head[..size]), bytes })
}

/// Whether the bytes before a last NUL end a line, and would not look like UTF-16 even if that NUL came next.
fn is_plain_line(padded: &[u8]) -> bool {
    padded.ends_with(b"\n\0") && !padded[..padded.len() - 1].contains(&0) && Form::of(padded) == Form::Plain
}

/// Reads once, and again if a signal interrupts.
pub fn read_some(input: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
