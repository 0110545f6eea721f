//! `--check`: prints the path of an input if `--in-place` would change it.

use std::path::Path;
use std::{fs, io};

use etc_compiler::internal::rewrite::{Original, Rewrite};
use etc_compiler::internal::{AnyWrite, Fault, printable};

pub struct Check<'a> {
    path: &'a Path,
    original: Original,
    differs: bool,
}

impl Check<'_> {
    pub fn open(path: &Path) -> io::Result<Check<'_>> {
        Ok(Check { path, original: Original::open(path)?, differs: false })
    }
}

impl AnyWrite for Check<'_> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.differs = self.differs || !self.original.pass(bytes)?.is_empty();
        Ok(())
    }
}

impl Rewrite for Check<'_> {
    fn finish(mut self, _source: &fs::Metadata, output: &mut dyn AnyWrite) -> Result<bool, Fault> {
        if !self.differs && !self.original.has_more().map_err(Fault::of_read)? {
            return Ok(false);
        }
        let plain = self.path.to_str().filter(|name| !name.starts_with('"') && printable(name) == *name);
        let line = plain.map_or_else(|| crate::diff::quote(self.path), str::to_string) + "\n";
        output.send(line.as_bytes()).map(|()| true).map_err(Fault::Write)
    }
}
