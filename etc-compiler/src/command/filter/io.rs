//! Readers and writers as trait objects. A `dyn Read` or a `dyn Write` has a table with all the provided methods of its
//! trait, and compiling those for each type would take a tenth of the time of `etc build`.

use std::io::{self, Read, Write};

use crate::runtime::internal::read_some;

pub trait AnyRead {
    /// Reads once, and again if a signal interrupts.
    fn read_some(&mut self, buffer: &mut [u8]) -> io::Result<usize>;
}

impl<R: Read> AnyRead for R {
    fn read_some(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_some(self, buffer)
    }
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
