//! The readers and writers that a filter puts round its files.

use std::io::{self, Read, Write};
use std::thread;
use std::time::Duration;

/// Waits where a descriptor that another process has made non-blocking would fail.
pub struct Blocking<T>(pub T);

fn retry<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let mut pause = Duration::from_micros(50);
    loop {
        match attempt() {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => thread::sleep(pause),
            outcome => return outcome,
        }
        pause = Duration::from_millis(20).min(2 * pause);
    }
}

impl<R: Read> Read for Blocking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        retry(|| self.0.read(buffer))
    }
}

impl<W: Write> Write for Blocking<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        retry(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        retry(|| self.0.flush())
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

/// The file of lines without a result.
pub struct Rejects<W> {
    pub file: W,
    /// Whether the last line saved had no ending, which it needs if another input's line follows.
    pub is_mid_line: bool,
}

impl<W: Write> Write for Rejects<W> {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        if self.is_mid_line {
            self.file.write_all(b"\n")?;
        }
        self.is_mid_line = !lines.ends_with(b"\n");
        self.file.write_all(lines).map(|()| lines.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
