//! `--in-place`: compares the new text with the file as it comes, and replaces the file only if the two differ.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::io::AnyWrite;

/// Takes the new content of an input.
pub trait Rewrite: AnyWrite + Send {
    /// Acts on the content, which is now whole. `output` is the filter's own. Says whether the content has changed.
    fn finish(self: Box<Self>, output: &mut dyn AnyWrite) -> io::Result<bool>;
}

/// The type of [`InPlace::open`].
pub type Open = fn(&Path) -> io::Result<Box<dyn Rewrite>>;

pub struct InPlace {
    path: PathBuf,
    /// The old content, read as far as the new content agrees with it.
    original: BufReader<File>,
    /// It is made at the first difference.
    successor: Option<Destination>,
}

impl InPlace {
    pub fn open(path: &Path) -> io::Result<Box<dyn Rewrite>> {
        let original = BufReader::with_capacity(128 << 10, File::open(path)?);
        Ok(Box::new(InPlace { path: path.to_path_buf(), original, successor: None }))
    }

    /// Starts the new file with the text that has agreed so far.
    fn diverge(&mut self) -> io::Result<()> {
        let (agreed, mut successor) = (self.original.stream_position()?, Destination::replace(&self.path)?);
        self.original.rewind()?;
        if io::copy(&mut self.original.by_ref().take(agreed), &mut successor)? < agreed {
            return Err(io::Error::other("it was cut short while it was being read"));
        }
        self.successor = Some(successor);
        Ok(())
    }
}

impl Write for InPlace {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(successor) = &mut self.successor {
            return successor.write(bytes);
        }
        let old = self.original.fill_buf()?;
        let size = old.len().min(bytes.len());
        if old[..size] == bytes[..size] && (size > 0 || bytes.is_empty()) {
            self.original.consume(size);
            return Ok(size);
        }
        self.diverge().and_then(|()| self.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Rewrite for InPlace {
    fn finish(mut self: Box<Self>, _output: &mut dyn AnyWrite) -> io::Result<bool> {
        if self.successor.is_none() && !self.original.fill_buf()?.is_empty() {
            self.diverge()?;
        }
        self.successor.map_or(Ok(false), |successor| successor.commit().map(|()| true))
    }
}
