//! The wrapper that a filter puts round standard input and output.

use std::io::{self, Read, Write};
use std::thread;
use std::time::Duration;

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
