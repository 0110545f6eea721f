//! Shows how much of a file or of a folder has been read, if standard error is a terminal.

use std::io::{self, IsTerminal, Read};
use std::thread;
use std::time::{Duration, Instant};

use etc_compiler::internal::{Reader, printable};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::folders::walk::Walk;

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
        Progress { bytes, name: name.to_string(), size, read: 0, start: Instant::now(), bar: None }
    }
}

impl Read for Progress {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.bytes.read(buffer)?;
        self.read += size as u64;
        if self.bar.is_none() && self.start.elapsed() > PATIENCE {
            self.bar = Some(bar(&self.name, "{bytes}/{total_bytes}", self.size, self.read, self.start));
        }
        self.bar.iter().for_each(|bar| bar.set_position(self.read));
        Ok(size)
    }
}

pub struct FileProgress<'a> {
    /// It is `None` if no bar is to be shown.
    walk: Option<&'a Walk>,
    done: u64,
    start: Instant,
    bar: Option<ProgressBar>,
}

impl FileProgress<'_> {
    pub fn new(walk: &Walk, is_wanted: bool) -> FileProgress<'_> {
        let walk = (is_wanted && io::stderr().is_terminal()).then_some(walk);
        FileProgress { walk, done: 0, start: Instant::now(), bar: None }
    }

    /// Counts one more file as done.
    pub fn step(&mut self) {
        self.done += 1;
        if let Some(walk) = self.walk.take_if(|_| self.start.elapsed() > PATIENCE) {
            let bar = bar(&walk.folder.to_string_lossy(), "{pos}/{len} files", self.done, self.done, self.start);
            let (growing, rest) = (bar.downgrade(), walk.entries().skip(self.done as usize));
            // Only a run that is long enough for a bar pays for a second walk, which finds the length.
            let count = move || rest.map_while(|_| growing.upgrade()).for_each(|bar| bar.inc_length(1));
            let _ = thread::Builder::new().spawn(count);
            self.bar = Some(bar);
        }
        self.bar.iter().for_each(|bar| bar.set_position(self.done));
    }

    /// Does some work, and takes the bar off the terminal meanwhile if the work `prints` a message.
    pub fn hide_if<T>(&self, prints: bool, work: impl FnOnce() -> T) -> T {
        match self.bar.as_ref().filter(|_| prints) {
            Some(bar) => bar.suspend(work),
            None => work(),
        }
    }
}

impl Drop for FileProgress<'_> {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// `amount` is the part of the template that tells how far the work has got.
fn bar(name: &str, amount: &str, length: u64, position: u64, start: Instant) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{{msg}} {{wide_bar}} {amount}, {{eta}} left"));
    let bar = ProgressBar::new(length).with_style(style.expect("the template is right")).with_message(printable(name));
    bar.with_position(position).with_elapsed(start.elapsed()).with_finish(ProgressFinish::AndClear)
}
