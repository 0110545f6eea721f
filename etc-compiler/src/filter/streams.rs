//! The readers and writers that a filter puts round its files.

use std::io::{self, Read, Write};
use std::thread;
use std::time::Duration;

use super::io::AnyWrite;

/// Waits where a descriptor that another process has made non-blocking would fail.
pub struct Blocking<T>(pub T);

#[inline(never)]
fn retry(attempt: &mut dyn FnMut() -> io::Result<usize>) -> io::Result<usize> {
    let mut pause = 50;
    loop {
        match attempt() {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => thread::sleep(Duration::from_micros(pause)),
            outcome => return outcome,
        }
        pause = 20_000.min(2 * pause);
    }
}

impl<R: Read> Read for Blocking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        retry(&mut || self.0.read(buffer))
    }
}

impl<W: Write> Write for Blocking<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        retry(&mut || self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        retry(&mut || self.0.flush().map(|()| 0)).map(drop)
    }
}

/// Looks for a CRLF in the text that is read through it.
pub struct CrlfSearch<R> {
    pub text: R,
    /// It is cleared at the first CRLF.
    pub is_searching: bool,
    pub last_byte: u8,
}

impl<R: Read> Read for CrlfSearch<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.text.read(buffer)?;
        if let (true, Some(&last)) = (self.is_searching, buffer[..size].last()) {
            // A loop without an early exit becomes vector code.
            let pairs = buffer[..size].iter().zip(&buffer[1..size]);
            let is_inside = pairs.fold(false, |found, (&one, &next)| found | (one == b'\r') & (next == b'\n'));
            self.is_searching = !is_inside && [self.last_byte, buffer[0]] != *b"\r\n";
            self.last_byte = last;
        }
        Ok(size)
    }
}

/// Looks for a NUL in the text that is read through it.
pub struct NulSearch<R> {
    pub text: R,
    pub is_found: bool,
}

impl<R: Read> Read for NulSearch<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.text.read(buffer)?;
        self.is_found = self.is_found || buffer[..size].contains(&0);
        Ok(size)
    }
}

/// The file of lines, records or paragraphs without a result.
pub struct Rejects<W> {
    pub file: W,
    /// The last byte that was saved.
    last_byte: Option<u8>,
    /// What must come before any more is saved.
    gap: &'static [u8],
}

impl<W> Rejects<W> {
    pub fn new(file: W) -> Rejects<W> {
        Rejects { file, last_byte: None, gap: b"" }
    }

    /// Keeps the next input's documents apart from those that are saved, the last of which may have no line ending.
    pub fn start_input(&mut self, has_paragraphs: bool) {
        let line_feeds = self.last_byte.map_or(0, |byte| usize::from(byte != b'\n') + usize::from(has_paragraphs));
        self.gap = &b"\n\n"[..line_feeds];
    }
}

impl<W: AnyWrite> AnyWrite for Rejects<W> {
    fn send(&mut self, lines: &[u8]) -> io::Result<()> {
        let Some(&last_byte) = lines.last() else { return Ok(()) };
        self.last_byte = Some(last_byte);
        self.file.send(std::mem::take(&mut self.gap)).and_then(|()| self.file.send(lines))
    }
}
