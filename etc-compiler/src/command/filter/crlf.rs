//! Finds out whether an input has a CRLF, for a program that would misread one.

use std::io::{self, Read};

use super::io::AnyRead;
use super::worker::{Fault, Outcome};

/// Runs the program on a text.
pub type Work<'a> = dyn FnMut(&mut (dyn AnyRead + Send)) -> Result<Outcome, Fault> + 'a;

/// The type of [`search`].
pub type Search = fn(&mut (dyn AnyRead + Send), &mut Work<'_>) -> Result<Outcome, Fault>;

/// Has `work` done on the text, and adds to its outcome whether a CRLF was read.
pub fn search(text: &mut (dyn AnyRead + Send), work: &mut Work<'_>) -> Result<Outcome, Fault> {
    let mut search = CrlfSearch { text, is_found: false, last_byte: 0 };
    let outcome = work(&mut search)?;
    Ok(Outcome { misreads_crlf: search.is_found, ..outcome })
}

struct CrlfSearch<'a> {
    text: &'a mut (dyn AnyRead + Send),
    is_found: bool,
    last_byte: u8,
}

impl Read for CrlfSearch<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.text.read(buffer)?;
        if let (false, Some(&last)) = (self.is_found, buffer[..size].last()) {
            // A loop without an early exit becomes vector code.
            let pairs = buffer[..size].iter().zip(&buffer[1..size]);
            let is_inside = pairs.fold(false, |found, (&one, &next)| found | (one == b'\r') & (next == b'\n'));
            self.is_found = is_inside || [self.last_byte, buffer[0]] == *b"\r\n";
            self.last_byte = last;
        }
        Ok(size)
    }
}
