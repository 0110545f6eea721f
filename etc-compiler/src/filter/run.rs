//! A program as a command: its inputs, its output, its notes and its exit status.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::destination::{Destination, is_same_file};
use super::options::{Options, USAGE};
use super::parallel::{self, only_replaces};
use crate::runtime::internal::{self as runtime, Fault, Form, Outcome, add_counts};
use crate::runtime::v2::{Mode, Outline, Runnable, Unit};

/// Files smaller than this are done before a second thread has started.
const LEAST_SIZE_FOR_THREADS: u64 = 1 << 20;

/// More threads than this would only take memory.
const MOST_THREADS: usize = 256;

/// The `main` of a built filter. `spans` is the stage that gives the program's tuples, if it has any.
#[allow(dead_code, reason = "only the copy in a built filter is called")]
pub fn main(stages: &[&dyn Runnable], spans: Option<&dyn Runnable>, memory_limit: Option<u64>) -> ExitCode {
    let mut arguments = std::env::args_os();
    let path = PathBuf::from(arguments.next().unwrap_or_default());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut options = Options::with_memory_limit(memory_limit);
    ExitCode::from(match options.parse(arguments) {
        Ok(false) => Filter { name: &name, stages, spans, options: &options, opener: &PlainOpener }.run(),
        Ok(true) => writeln!(io::stdout(), "Usage: {name} {USAGE}").map_or(2, |()| 0),
        Err(message) => {
            say(&name, format_args!("{message}; see --help"));
            2
        }
    })
}

/// An input as UTF-8 without a byte-order mark.
pub struct Input {
    pub text: Box<dyn Read + Send>,
    /// How the file itself is stored.
    pub form: Form,
}

/// Turns the bytes of an input into text.
pub trait Opener {
    /// `size` is the length of the bytes, if they are those of a file.
    fn open(&self, bytes: Box<dyn Read + Send>, name: &str, size: Option<u64>) -> io::Result<Input>;
}

/// Reads UTF-8 alone.
struct PlainOpener;

impl Opener for PlainOpener {
    fn open(&self, bytes: Box<dyn Read + Send>, _name: &str, _size: Option<u64>) -> io::Result<Input> {
        let peeked = runtime::peek(bytes)?;
        let form = peeked.form;
        let advice = match form {
            Form::Gzip | Form::Zstd | Form::Utf16WithBom => "convert it first, or use `etc run`, which reads it",
            _ => "convert it first",
        };
        Ok(Input { text: Box::new(peeked.into_utf8(advice)?), form })
    }
}

pub struct Filter<'a> {
    /// What messages start with.
    pub name: &'a str,
    pub stages: &'a [&'a dyn Runnable],
    /// The stage that gives the program's tuples, if it has any.
    pub spans: Option<&'a dyn Runnable>,
    pub options: &'a Options,
    pub opener: &'a dyn Opener,
}

/// Why all work stops.
enum Stop {
    ClosedPipe,
    Error(String),
}

/// What has come of the inputs so far.
struct Tally {
    /// `None` is more than fits.
    results: Option<u128>,
    /// The number of results still wanted.
    wanted: Option<u64>,
    has_failed: bool,
    /// Whether any input could be opened. If none can, an earlier file of rejects is worth more than an empty one.
    has_read: bool,
    rejects: Option<Rejects>,
}

impl Filter<'_> {
    /// Runs the program on every input, and gives the exit status.
    pub fn run(&self) -> u8 {
        match self.try_run() {
            Ok(status) => status,
            Err(Stop::ClosedPipe) => 0,
            Err(Stop::Error(message)) => {
                say(self.name, message);
                2
            }
        }
    }

    fn try_run(&self) -> Result<u8, Stop> {
        let options = self.options;
        self.check_options().map_err(|message| Stop::Error(message.to_string()))?;
        let create = |path: &PathBuf| Destination::create(path).map_err(|error| cannot_write(Some(path), &error));
        let mut file = options.output.as_ref().map(create).transpose()?;
        let rejects =
            options.rejects.as_ref().map(create).transpose()?.map(|file| Rejects { file, is_mid_line: false });
        let mut tally = Tally { results: Some(0), wanted: options.limit, has_failed: false, has_read: false, rejects };
        let mut stdout = io::stdout();
        let output: &mut (dyn Write + Send) = match &mut file {
            Some(file) => file,
            None => &mut stdout,
        };
        if !options.no_header && !options.in_place {
            let written = options.pump(self.stages).write_header(output);
            written.map_err(|error| cannot_write(options.output.as_deref(), &error))?;
        }
        let mut inputs = self.inputs();
        let mut ended = Ok(());
        while let (Some(path), true) = (inputs.next(), ended.is_ok() && tally.wanted != Some(0)) {
            ended = self.run_input(path, output, &mut tally);
        }
        if let (Some(rejects), true) = (tally.rejects, tally.has_read || !tally.has_failed) {
            rejects.file.commit().map_err(|error| cannot_write(options.rejects.as_deref(), &error))?;
        }
        ended?;
        let Some(results) = tally.results else {
            return Err(Stop::Error("there are 2^128 results or more, too many to count".to_string()));
        };
        let failed_write = |error: io::Error| cannot_write(options.output.as_deref(), &error);
        if options.count {
            writeln!(output, "{results}").and_then(|()| output.flush()).map_err(failed_write)?;
        }
        match (file, &options.output) {
            (Some(_), Some(path)) if tally.has_failed => {
                say(self.name, format_args!("{} was not written", path.display()))
            }
            (Some(file), _) => file.commit().map_err(failed_write)?,
            (None, _) => {}
        }
        Ok(if tally.has_failed { 2 } else { u8::from(results == 0) })
    }

    fn inputs(&self) -> impl Iterator<Item = &Path> {
        let named = &self.options.inputs;
        named.iter().map(PathBuf::as_path).chain(named.is_empty().then(|| Path::new("-")))
    }

    fn check_options(&self) -> Result<(), &'static str> {
        let options = self.options;
        let reads_files = self.inputs().all(|path| path != Path::new("-"));
        let changes_output = options.count || options.null || options.limit.is_some() || options.output.is_some();
        let is_input = |file: &Path| {
            let mut inputs = self.inputs();
            inputs.any(|path| is_same_file(file, if path == Path::new("-") { Path::new("/dev/stdin") } else { path }))
        };
        let is_output = |file: &Path| options.output.as_ref().is_some_and(|output| is_same_file(file, output));
        if options.spans && self.spans.is_none() {
            Err("--spans needs tuples, which only a program with one `extract`, `find` or `match` has")
        } else if options.in_place && !only_replaces(self.stages) {
            Err("--in-place needs a `replace` program; use -o FILE for other results")
        } else if options.in_place && !reads_files {
            Err("--in-place needs files to rewrite, not standard input")
        } else if options.in_place && changes_output {
            Err("--in-place does not go with --count, --limit, --null or --output")
        } else if options.rejects.as_ref().is_some_and(|rejects| is_input(rejects) || is_output(rejects)) {
            Err("--rejects names a file that is also an input or the output")
        } else if options.output.is_none() && !options.in_place && is_input(Path::new("/dev/stdout")) {
            Err("an input is also standard output; use -o FILE or --in-place")
        } else {
            Ok(())
        }
    }

    /// Runs the program on one input. What goes wrong with that input alone is reported here.
    fn run_input(&self, path: &Path, output: &mut (dyn Write + Send), tally: &mut Tally) -> Result<(), Stop> {
        let name = if path == Path::new("-") { "standard input".to_string() } else { path.display().to_string() };
        let outcome = match self.transform(path, &name, output, tally) {
            Ok(outcome) => outcome,
            Err(Fault::Write(error)) if !self.options.in_place => {
                return Err(cannot_write(self.options.output.as_deref(), &error));
            }
            Err(Fault::WriteRejects(error)) => return Err(cannot_write(self.options.rejects.as_deref(), &error)),
            Err(fault) => {
                let kept = if self.options.in_place { "; the file is unchanged" } else { "" };
                say(self.name, format_args!("{name}: {}{kept}", fault.into_error(true)));
                tally.has_failed = true;
                return Ok(());
            }
        };
        tally.results = add_counts(tally.results, outcome.results);
        if outcome.is_cut_short {
            return Ok(());
        }
        if !self.options.quiet && outcome.tally.has_cr_line_endings() {
            let advice = "only LF and CRLF end a line here, so convert it first, as with `tr '\\r' '\\n'`";
            say(self.name, format_args!("{name}: its lines seem to end in CR alone; {advice}"));
        }
        match &outcome.tally.first_miss {
            Some(miss) if self.options.strict => Err(Stop::Error(format!("{name}: {miss} (--strict)"))),
            Some(miss) if self.watched().reports_misses && !self.options.quiet => {
                say(self.name, format_args!("{name}: {} {miss}", self.describe_misses(&outcome.tally)));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The stage whose documents are counted: the first that is not a `replace`.
    fn watched(&self) -> &Outline<'_> {
        let mut outlines = self.stages.iter().map(|stage| stage.outline());
        outlines.find(|outline| outline.mode != Mode::Replace).unwrap_or(self.stages[0].outline())
    }

    fn describe_misses(&self, tally: &runtime::Tally) -> String {
        let (documents, misses, unit) = (tally.documents, tally.misses, self.watched().unit);
        if unit == Unit::Input {
            "no result:".to_string()
        } else if misses == 1 {
            format!("1 of {documents} {}{} gave no result:", unit.name(), if documents == 1 { "" } else { "s" })
        } else {
            format!("{misses} of {documents} {}s gave no result; the first is", unit.name())
        }
    }

    fn transform(
        &self,
        path: &Path,
        name: &str,
        output: &mut (dyn Write + Send),
        tally: &mut Tally,
    ) -> Result<Outcome, Fault> {
        let refuse = |what: &str| {
            Fault::Read(io::Error::other(format!("--in-place rewrites only plain UTF-8 files, and this is {what}")))
        };
        if self.options.in_place && fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return Err(refuse("not a regular file"));
        }
        let (bytes, size) = open(path).map_err(Fault::Read)?;
        let mut input = self.opener.open(bytes, name, size).map_err(Fault::Read)?;
        if !self.options.in_place {
            return self.pump(path, &mut input.text, size, output, tally);
        }
        if !matches!(input.form, Form::Plain | Form::Utf8WithBom) {
            return Err(refuse(input.form.name()));
        }
        let mut file = Destination::create(path).map_err(Fault::Write)?;
        if input.form == Form::Utf8WithBom {
            file.write_all("\u{FEFF}".as_bytes()).map_err(Fault::Write)?;
        }
        let outcome = self.pump(path, &mut input.text, size, &mut file, tally)?;
        if !(self.options.strict && outcome.tally.first_miss.is_some()) {
            file.commit().map_err(Fault::Write)?;
        }
        Ok(outcome)
    }

    fn pump(
        &self,
        path: &Path,
        text: &mut (dyn Read + Send),
        size: Option<u64>,
        output: &mut (dyn Write + Send),
        tally: &mut Tally,
    ) -> Result<Outcome, Fault> {
        tally.has_read = true;
        let options = self.options;
        let stages = if options.spans { self.spans.as_slice() } else { self.stages };
        let threads = match options.threads {
            0 if size >= Some(LEAST_SIZE_FOR_THREADS) => std::thread::available_parallelism().map_or(1, usize::from),
            asked => asked.min(MOST_THREADS),
        };
        // These four depend on all that comes before in the input.
        let is_sequential = options.limit.is_some() || options.strict || options.spans || options.rejects.is_some();
        if threads > 1 && !is_sequential && parallel::can_split(stages) {
            return parallel::run(stages, options, threads, &path.to_string_lossy(), text, output);
        }
        let mut pump = options.pump(stages);
        pump.set_origin(&path.to_string_lossy(), 0);
        pump.wanted = tally.wanted;
        let outcome = pump.run(text, output, tally.rejects.as_mut().map(|rejects| rejects as &mut dyn Write));
        tally.wanted = pump.wanted;
        outcome
    }
}

/// The file of lines without a result.
struct Rejects {
    file: Destination,
    /// Whether the last line saved had no ending, which it needs if another input's line follows.
    is_mid_line: bool,
}

impl Write for Rejects {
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

/// The bytes of an input, and their number if it is a file.
fn open(path: &Path) -> io::Result<(Box<dyn Read + Send>, Option<u64>)> {
    if path == Path::new("-") {
        return Ok((Box::new(io::stdin()), None));
    }
    let file = File::open(path)?;
    let size = file.metadata().ok().filter(fs::Metadata::is_file).map(|metadata| metadata.len());
    Ok((Box::new(file), size))
}

/// What a failed write to a file, or to standard output, means.
fn cannot_write(path: Option<&Path>, error: &io::Error) -> Stop {
    match path {
        None if error.kind() == io::ErrorKind::BrokenPipe => Stop::ClosedPipe,
        None => Stop::Error(format!("cannot write to standard output: {error}")),
        Some(path) => Stop::Error(format!("cannot write {}: {error}", path.display())),
    }
}

fn say(name: &str, message: impl Display) {
    // With standard error gone, there is nobody to tell.
    let _ = writeln!(io::stderr(), "{name}: {message}");
}
