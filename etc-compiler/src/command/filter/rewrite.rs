//! `--in-place`: compares the new text with the file as it comes, and replaces the file only if the two differ.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::destination::{Destination, check_unchanged};
use super::host::Input;
use super::io::{AnyRead, AnyWrite};
use super::job::Job;
use super::notes;
use super::worker::{Fault, Listener, Outcome};
use crate::runtime::internal::Form;

/// The real paths of the files that this process has taken on. Hard links are separate files once one is replaced.
static TAKEN: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Takes the new content of an input.
pub trait Rewrite: AnyWrite + Send {
    /// Acts on the content, which is now whole, and says whether it differs from the old. `source` is what the file was
    /// like when it was opened. `output` is the filter's own, and only a failure to write there is a [`Fault::Write`].
    fn finish(self, source: &fs::Metadata, output: &mut dyn AnyWrite) -> Result<bool, Fault>;
}

/// The type of [`in_place`].
pub type Run = fn(&mut Job<'_, '_>, Input, &mut (dyn AnyWrite + Send), Listener<'_>) -> Result<Outcome, Fault>;

pub fn in_place(
    job: &mut Job<'_, '_>,
    input: Input,
    output: &mut (dyn AnyWrite + Send),
    listener: Listener<'_>,
) -> Result<Outcome, Fault> {
    let (path, original) = (job.path, Original::open(job.path).map_err(Fault::of_read)?);
    run(InPlace { path, original, successor: None }, job, input, output, listener)
}

/// Gives the new content of an input to `rewrite`. A file that has come before, by any name, gives no result.
pub fn run(
    mut rewrite: impl Rewrite,
    job: &mut Job<'_, '_>,
    mut input: Input,
    output: &mut (dyn AnyWrite + Send),
    listener: Listener<'_>,
) -> Result<Outcome, Fault> {
    let (filter, options) = (job.filter, job.filter.options);
    let source = match (job.file.clone(), input.form) {
        (Some(source), Form::Plain | Form::Utf8WithBom) => source,
        (Some(_), form) => return Err(Fault::of_read(filter.cannot_rewrite(form.name()))),
        (None, _) => return Err(Fault::of_read(filter.cannot_rewrite("not a regular file"))),
    };
    if options.inputs.len() > 1 {
        let real_path = fs::canonicalize(job.path).map_err(Fault::of_read)?;
        if !TAKEN.lock().unwrap_or_else(PoisonError::into_inner).insert(real_path) {
            return Ok(Outcome::of_no_text());
        }
    }
    rewrite.send(if input.form == Form::Plain { "" } else { "\u{FEFF}" }.as_bytes()).map_err(Fault::of_read)?;
    let mut text = NulSearch { text: &mut *input.text, is_found: false };
    // The worker's output is the new content, so a failure there concerns this input alone.
    let of_input = |fault| if let Fault::Write(error) = fault { Fault::of_read(error) } else { fault };
    let outcome = job.run_whole(&mut text, &mut rewrite, listener).map_err(of_input);
    // A change by someone else explains any other fault, and spoils the comparison too.
    check_unchanged(job.path, &source).map_err(Fault::of_read)?;
    let outcome = outcome?;
    let has_note = || !notes::of_text(&outcome, filter.watched()).is_empty();
    let fails = (options.strict && outcome.tally.first_miss.is_some()) || (options.pedantic && has_note());
    Ok(Outcome { is_changed: !fails && rewrite.finish(&source, output)?, has_nul: text.is_found, ..outcome })
}

/// Looks for a NUL in the text that is read through it.
struct NulSearch<'a> {
    text: &'a mut (dyn AnyRead + Send),
    is_found: bool,
}

impl Read for NulSearch<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.text.read(buffer)?;
        self.is_found = self.is_found || buffer[..size].contains(&0);
        Ok(size)
    }
}

/// The old content of a file, read as far as the new content agrees with it.
pub struct Original(BufReader<File>);

impl Original {
    pub fn open(path: &Path) -> io::Result<Original> {
        Ok(Original(BufReader::with_capacity(64 << 10, File::open(path)?)))
    }

    /// Passes the next bytes of the new content while they agree, and gives the rest, which is empty if all do.
    pub fn pass<'new>(&mut self, mut new: &'new [u8]) -> io::Result<&'new [u8]> {
        while !new.is_empty() {
            let old = self.0.fill_buf()?;
            let size = old.len().min(new.len());
            if size == 0 || old[..size] != new[..size] {
                break;
            }
            self.0.consume(size);
            new = &new[size..];
        }
        Ok(new)
    }

    pub fn has_more(&mut self) -> io::Result<bool> {
        Ok(!self.0.fill_buf()?.is_empty())
    }
}

struct InPlace<'a> {
    path: &'a Path,
    original: Original,
    /// It is made at the first difference.
    successor: Option<Destination>,
}

impl InPlace<'_> {
    /// Starts the new file with the text that has agreed so far.
    fn diverge(&mut self) -> io::Result<()> {
        let Original(original) = &mut self.original;
        let (agreed, successor) = (original.stream_position()?, Destination::replace(self.path)?);
        original.rewind()?;
        if io::copy(&mut original.take(agreed), &mut &successor)? < agreed {
            return Err(io::Error::other("it was cut short while it was being read"));
        }
        self.successor = Some(successor);
        Ok(())
    }
}

impl AnyWrite for InPlace<'_> {
    fn send(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        if self.successor.is_none() {
            bytes = self.original.pass(bytes)?;
            if !bytes.is_empty() {
                self.diverge()?;
            }
        }
        self.successor.as_ref().map_or(Ok(()), |mut successor| successor.send(bytes))
    }
}

impl Rewrite for InPlace<'_> {
    fn finish(mut self, source: &fs::Metadata, _output: &mut dyn AnyWrite) -> Result<bool, Fault> {
        if self.successor.is_none() && self.original.has_more().map_err(Fault::of_read)? {
            self.diverge().map_err(Fault::of_read)?;
        }
        let Some(mut successor) = self.successor else { return Ok(false) };
        successor.source = Some(source.clone());
        successor.commit().map(|()| true).map_err(Fault::of_read)
    }
}
