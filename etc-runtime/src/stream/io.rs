//! Readers and writers as trait objects. A `dyn Read` or a `dyn Write` has a table with all the provided methods of its
//! trait, and compiling those for each type would take a tenth of the time of `etc build`.

use std::io::{self, Read, Write};

pub trait AnyRead {
    /// Reads once, and again if a signal interrupts.
    fn read_some(&mut self, buffer: &mut [u8]) -> io::Result<usize>;
}

impl<R: Read> AnyRead for R {
    fn read_some(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.read(buffer) {
                Err(error) if is_interruption(&error) => {}
                outcome => return outcome,
            }
        }
    }
}

#[cold]
fn is_interruption(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::Interrupted
}

impl Read for dyn AnyRead + Send + '_ {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_some(buffer)
    }
}

pub trait AnyWrite {
    /// Writes all the bytes, and flushes them.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;
}

impl<W: Write> AnyWrite for W {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write_all(bytes).and_then(|()| self.flush())
    }
}

impl AnyWrite for &mut (dyn AnyWrite + Send) {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        (**self).send(bytes)
    }
}
