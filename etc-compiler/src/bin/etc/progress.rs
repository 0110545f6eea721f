//! Shows how much of a file has been read, if standard error is a terminal.

use std::io::{self, Read};
use std::time::{Duration, Instant};

use etc_compiler::internal::{Reader, printable};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A run that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(700);

pub struct Progress {
    bytes: Reader,
    name: String,
    size: u64,
    read: u64,
    start: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(bytes: Reader, name: &str, size: u64) -> Progress {
        Progress { bytes, name: printable(name), size, read: 0, start: Instant::now(), bar: None }
    }
}

impl Read for Progress {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.bytes.read(buffer)?;
        self.read += size as u64;
        if self.bar.is_none() && self.start.elapsed() > PATIENCE {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {bytes}/{total_bytes}, {eta} left");
            let bar = ProgressBar::new(self.size).with_style(style.map_err(io::Error::other)?);
            let bar = bar.with_message(self.name.clone()).with_position(self.read).with_elapsed(self.start.elapsed());
            self.bar = Some(bar.with_finish(ProgressFinish::AndClear));
        }
        self.bar.iter().for_each(|bar| bar.set_position(self.read));
        Ok(size)
    }
}
