//! A program as a command: its inputs, its output, its notes and its exit status.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::destination::{Destination, descriptor};
use super::host::{Built, Host, Reader, say};
use super::io::{AnyRead, AnyWrite};
use super::options::{Options, help, watched};
use super::parallel::{self, only_replaces};
use super::streams::{Blocking, CrlfSearch, NulSearch, Rejects};
use super::worker::{Fault, Outcome};
use super::{notes, rewrite, silence};
use crate::runtime::internal::{Form, add_counts};
use crate::runtime::v4::{Outline, Runnable, Unit};
use crate::support::paths::is_same_file;

/// Files smaller than this are done before a second thread has started.
const LEAST_SIZE_FOR_THREADS: u64 = 1 << 20;

/// More threads than this would only take memory.
const MOST_THREADS: usize = 256;

/// What a filter runs.
pub struct Program<'a> {
    pub stages: &'a [&'a dyn Runnable],
    /// The stage that gives the program's tuples, if it has any.
    pub spans: Option<&'a dyn Runnable>,
    /// Whether it seems to be written for LF alone, and would give other results for CRLF.
    pub misreads_crlf: bool,
    /// `parallel::run`, if the stages allow it. A built filter without it carries no code for threads.
    pub run_on_threads: Option<parallel::Run>,
    /// `silence::run`, if the program [`waits_for_lines`].
    pub run_until_silence: Option<silence::Run>,
}

/// Whether a result can wait for the lines after its own, as those of a record or a paragraph do.
pub fn waits_for_lines(stages: &[&dyn Runnable]) -> bool {
    matches!(watched(stages).unit, Unit::Record | Unit::Paragraph)
}

/// The `main` of a built filter.
#[allow(dead_code, reason = "only the copy in a built filter is called")]
pub fn main(program: Program<'_>, max_memory: Option<u64>, in_place: Option<rewrite::Open>) -> ExitCode {
    let mut arguments = std::env::args_os();
    let path = PathBuf::from(arguments.next().unwrap_or_default());
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_string();
    let mut options = Options { max_memory, ..Options::default() };
    let is_utf8 = |label: &String| label.to_ascii_lowercase().bytes().filter(|byte| !b"-_".contains(byte)).eq(*b"utf8");
    let mistake = match options.parse(arguments) {
        Ok(true) => return Blocking(io::stdout()).send(help(&name).as_bytes()).map_or(2, |()| 0).into(),
        Ok(false) if options.encoding.iter().all(is_utf8) => {
            let host = Built { name, is_told_utf8: options.encoding.is_some(), in_place };
            return Filter { program, options: &options, host: &host }.run().into();
        }
        Ok(false) => "this filter reads only UTF-8, and `etc run` reads other encodings".to_string(),
        Err(message) => format!("{message}; see --help"),
    };
    say(&name, &mistake);
    ExitCode::from(2)
}

pub struct Filter<'a> {
    pub program: Program<'a>,
    pub options: &'a Options,
    pub host: &'a dyn Host,
}

/// Why all work stops.
enum Stop {
    ClosedPipe,
    Error(String),
}

/// What has come of the inputs so far.
#[derive(Default)]
struct Totals {
    /// `None` is more than fits.
    results: Option<u128>,
    /// The number of results still wanted.
    wanted: Option<u64>,
    has_failed: bool,
    has_note: bool,
    /// Whether any input could be opened. If none can, an earlier file of rejects is worth more than an empty one.
    has_read: bool,
    rejects: Option<Rejects<Destination>>,
}

impl Filter<'_> {
    /// Runs the program on every input, and gives the exit status.
    pub fn run(&self) -> u8 {
        let mut totals = Totals { results: Some(0), wanted: self.options.limit, ..Totals::default() };
        match self.try_run(&mut totals) {
            Err(Stop::Error(message)) => self.host.say(&message),
            _ if totals.has_failed => {}
            Err(Stop::ClosedPipe) => return 0,
            Ok(()) => return u8::from(totals.results == Some(0)),
        }
        2
    }

    fn try_run(&self, totals: &mut Totals) -> Result<(), Stop> {
        let options = self.options;
        self.check_options().map_err(Stop::Error)?;
        let create = |path: &PathBuf| Destination::create(path).map_err(|error| cannot_write(Some(path), &error));
        let mut file = options.output.as_ref().map(create).transpose()?;
        totals.rejects = options.rejects.as_ref().map(create).transpose()?.map(Rejects::new);
        let mut stdout = Blocking(io::stdout());
        let output: &mut (dyn AnyWrite + Send) = match &mut file {
            Some(file) => file,
            None => &mut stdout,
        };
        if !options.no_header && !options.in_place && !options.count {
            options.worker(self.program.stages).write_header(output).map_err(|error| self.failed_output(error))?;
        }
        if (options.strict || options.rejects.is_some()) && notes::has_no_unit(self.watched()) {
            self.note(notes::NO_UNIT, totals);
        }
        let mut inputs = self.inputs();
        let mut ended = Ok(());
        while let (Some(path), true) = (inputs.next(), ended.is_ok() && totals.wanted != Some(0)) {
            ended = self.run_input(path, output, totals);
        }
        if let (Some(rejects), true) = (totals.rejects.take(), totals.has_read || !totals.has_failed) {
            rejects.file.commit().map_err(|error| cannot_write(options.rejects.as_deref(), &error))?;
        }
        if options.pedantic && totals.has_note {
            self.host.say("the run has had a note, so it fails (--pedantic)");
            totals.has_failed = true;
        }
        ended?;
        let Some(results) = totals.results else {
            return Err(Stop::Error("there are 2^128 results or more, too many to count".to_string()));
        };
        let failed_write = |error: io::Error| self.failed_output(error);
        if options.count {
            output.send(format!("{results}\n").as_bytes()).map_err(failed_write)?;
        }
        match (file, &options.output) {
            (Some(file), Some(path)) if totals.has_failed && file.replaces_a_file() => {
                self.host.say(&format!("{} was not written", path.display()))
            }
            (Some(file), _) => file.commit().map_err(failed_write)?,
            (None, _) => {}
        }
        Ok(())
    }

    /// A reader that has seen enough, as `head` does, is no error.
    fn failed_output(&self, error: io::Error) -> Stop {
        let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
        if is_closed { Stop::ClosedPipe } else { cannot_write(self.options.output.as_deref(), &error) }
    }

    fn inputs(&self) -> impl Iterator<Item = &Path> {
        let named = &self.options.inputs;
        named.iter().map(PathBuf::as_path).chain(named.is_empty().then(|| Path::new("-")))
    }

    fn check_options(&self) -> Result<(), String> {
        let (options, flag) = (self.options, self.host.rewrite_flag());
        let reads_files = self.inputs().all(|path| path.as_os_str() != "-");
        let changes_output = options.count || options.null || options.limit.is_some() || options.output.is_some();
        let is_input = |file: &Path| {
            let mut inputs = self.inputs();
            inputs.any(|path| is_same_file(file, if path.as_os_str() == "-" { Path::new("/dev/stdin") } else { path }))
        };
        let is_output = |file: &Path| options.output.as_ref().is_some_and(|output| is_same_file(file, output));
        let direct_output = options.output.as_deref().map_or(Some("/dev/stdout".into()), descriptor);
        // This comes before any file is opened, which could be given the number that is missing.
        let is_closed = |path: &&PathBuf| descriptor(path).is_some_and(|entry| !entry.exists());
        let closed =
            options.output.iter().chain(&options.rejects).filter(|path| path.as_os_str() != "-").find(is_closed);
        Err(if options.spans && self.program.spans.is_none() {
            "--spans needs tuples, which only a program with one `extract`, `find` or `match` has".to_string()
        } else if options.spans && options.flush_after.is_some() {
            "--spans does not go with --flush-after".to_string()
        } else if options.in_place && !only_replaces(self.program.stages) {
            format!("{flag} needs a `replace` program; use -o FILE for other results")
        } else if options.in_place && !reads_files {
            format!("{flag} needs files to rewrite, not standard input")
        } else if options.in_place && changes_output {
            format!("{flag} does not go with --count, --limit, --null or --output")
        } else if options.rejects.as_ref().is_some_and(|rejects| is_input(rejects) || is_output(rejects)) {
            "--rejects names a file that is also an input or the output".to_string()
        } else if !options.in_place && direct_output.is_some_and(|output| is_input(&output)) {
            "an input is also standard output, or the descriptor to write to; use -o FILE or --in-place".to_string()
        } else if let Some(path) = closed {
            format!("cannot write {}: that descriptor is not open", path.display())
        } else {
            return Ok(());
        })
    }

    /// Runs the program on one input. What goes wrong with that input alone is reported here.
    fn run_input(&self, path: &Path, output: &mut (dyn AnyWrite + Send), totals: &mut Totals) -> Result<(), Stop> {
        let name = if path.as_os_str() == "-" { "standard input".to_string() } else { path.display().to_string() };
        let outcome = match self.transform(path, &name, output, totals) {
            Ok(outcome) => outcome,
            Err(Fault::Write(error)) if !self.options.in_place || error.kind() == io::ErrorKind::BrokenPipe => {
                return Err(self.failed_output(error));
            }
            Err(Fault::WriteRejects(error)) => return Err(cannot_write(self.options.rejects.as_deref(), &error)),
            Err(fault) => {
                let kept = if self.options.in_place { "; the file is unchanged" } else { "" };
                self.host.say(&format!("{name}: {}{kept}", fault.into_error()));
                totals.has_failed = true;
                return Ok(());
            }
        };
        totals.results = add_counts(totals.results, outcome.results);
        let failure = notes::first_failure(&outcome.tally).filter(|_| self.options.strict && !outcome.is_cut_short);
        let on_misses = notes::of_misses(&outcome, self.watched()).filter(|_| failure.is_none());
        for note in notes::of_text(&outcome, self.watched()).iter().chain(&on_misses) {
            self.note(&format!("{name}: {note}"), totals);
        }
        failure.map_or(Ok(()), |failure| Err(Stop::Error(format!("{name}: {failure} (--strict)"))))
    }

    /// A note counts for `--pedantic` even if `--quiet` hides it.
    fn note(&self, note: &str, totals: &mut Totals) {
        totals.has_note = true;
        if !self.options.quiet {
            self.host.say(note);
        }
    }

    fn watched(&self) -> &Outline<'_> {
        watched(self.program.stages)
    }

    fn transform(
        &self,
        path: &Path,
        name: &str,
        output: &mut (dyn AnyWrite + Send),
        totals: &mut Totals,
    ) -> Result<Outcome, Fault> {
        let refuse = |what: &str| {
            let flag = self.host.rewrite_flag();
            Fault::of_read(io::Error::other(format!("{flag} rewrites only plain UTF-8 files, and this is {what}")))
        };
        if self.options.in_place && fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return Err(refuse("not a regular file"));
        }
        let (bytes, size) = open(path).map_err(Fault::of_read)?;
        let input = self.host.open(bytes, name, size).map_err(Fault::of_read)?;
        let (options, watched) = (self.options, self.watched());
        if let (Some(silence), Some(run_until_silence)) = (options.flush_after, self.program.run_until_silence) {
            let mut is_stopped = false;
            return run_until_silence(input.text, silence, &mut |text, earlier_lines| {
                let outcome = (!is_stopped)
                    .then(|| self.run_text(Origin { path, size: None, earlier_lines }, text, output, totals))?;
                is_stopped =
                    options.strict && outcome.as_ref().is_ok_and(|part| notes::first_failure(&part.tally).is_some());
                Some(outcome)
            });
        }
        let is_worth_a_note = self.program.misreads_crlf && (!options.quiet || options.pedantic);
        let mut text = CrlfSearch { text: input.text, is_searching: is_worth_a_note, last_byte: 0 };
        let (origin, mut rewritten) = (Origin { path, size, earlier_lines: 0 }, None);
        let outcome = if !options.in_place {
            self.run_text(origin, &mut text, output, totals)?
        } else if matches!(input.form, Form::Plain | Form::Utf8WithBom) {
            let mut file = self.host.rewrite(path).map_err(Fault::Write)?;
            file.send(if input.form == Form::Plain { "" } else { "\u{FEFF}" }.as_bytes()).map_err(Fault::Write)?;
            let mut text = NulSearch { text: &mut text, is_found: false };
            let outcome = self.run_text(origin, &mut text, &mut *file, totals)?;
            rewritten = Some((file, text.is_found));
            outcome
        } else {
            return Err(refuse(input.form.name()));
        };
        let misreads_crlf = is_worth_a_note && !text.is_searching;
        if misreads_crlf {
            self.note(&format!("{name}: {}", notes::CRLF), totals);
        }
        let has_note = || misreads_crlf || !notes::of_text(&outcome, watched).is_empty();
        let fails = (options.strict && outcome.tally.first_miss.is_some()) || (options.pedantic && has_note());
        if let (Some((file, has_nul)), false) = (rewritten, fails) {
            let is_changed = file.finish(output).map_err(Fault::Write)?;
            if is_changed && has_nul && !options.quiet {
                self.host.say(&format!("warning: {name} has a NUL, so it may not be text, and the program changes it"));
            }
        }
        Ok(outcome)
    }

    fn run_text(
        &self,
        Origin { path, size, earlier_lines }: Origin<'_>,
        text: &mut (dyn AnyRead + Send),
        output: &mut (dyn AnyWrite + Send),
        totals: &mut Totals,
    ) -> Result<Outcome, Fault> {
        totals.has_read = true;
        let options = self.options;
        let stages = if options.spans { self.program.spans.as_slice() } else { self.program.stages };
        let mut nowhere = io::sink();
        let output = &mut *self.host.encode(if options.writes_to_count(stages) { &mut nowhere } else { output });
        let threads = match options.threads {
            0 if size >= Some(LEAST_SIZE_FOR_THREADS) => std::thread::available_parallelism().map_or(1, usize::from),
            asked => asked.min(MOST_THREADS),
        };
        // These depend on all that comes before in the input.
        let is_sequential = options.limit.is_some() || options.strict || options.spans || options.rejects.is_some();
        let is_in_parts = options.flush_after.is_some() && self.program.run_until_silence.is_some();
        if let Some(run_on_threads) =
            self.program.run_on_threads.filter(|_| threads > 1 && !is_sequential && !is_in_parts)
        {
            return run_on_threads(stages, options, threads, &path.to_string_lossy(), text, output);
        }
        let mut worker = options.worker(stages);
        worker.set_origin(&path.to_string_lossy(), earlier_lines);
        worker.wanted = totals.wanted;
        let mut rejects = totals.rejects.as_mut().map(|rejects| {
            rejects.start_input(self.watched().unit == Unit::Paragraph);
            self.host.encode(rejects)
        });
        let outcome = worker.run(text, output, rejects.as_mut().map(|rejects| &mut **rejects as &mut dyn AnyWrite));
        totals.wanted = worker.wanted;
        outcome
    }
}

/// Where a text comes from.
struct Origin<'a> {
    path: &'a Path,
    /// Its length, if it is a whole file.
    size: Option<u64>,
    /// The lines of its input that come before it.
    earlier_lines: u64,
}

/// The bytes of an input, and their number if it is a file.
fn open(path: &Path) -> io::Result<(Reader, Option<u64>)> {
    if path.as_os_str() == "-" {
        return Ok((Box::new(Blocking(io::stdin())), None));
    }
    let file = File::open(path)?;
    let size = file.metadata().ok().filter(fs::Metadata::is_file).map(|metadata| metadata.len());
    Ok((Box::new(file), size))
}

/// The error for a failed write to a file, or to standard output.
fn cannot_write(path: Option<&Path>, error: &io::Error) -> Stop {
    let target = path.map_or("to standard output".to_string(), |path| path.display().to_string());
    Stop::Error(format!("cannot write {target}: {error}"))
}
