//! A program as a command: its inputs, its output, its notes and its exit status.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::destination::{Destination, descriptor};
use super::host::{Built, Host, Reader, say};
use super::io::AnyWrite;
use super::job::Job;
use super::options::{Options, help, watched};
use super::parallel::{self, only_replaces};
use super::rejects::Rejects;
use super::streams::Blocking;
use super::worker::{Fault, Listener, Outcome};
use super::{crlf, follow, notes, rewrite, silence};
use crate::runtime::internal::add_counts;
use crate::runtime::v4::{Outline, Runnable, Unit};
use crate::support::paths::is_same_file;

/// What a filter runs. Each function is there only if the program can need it, so that a built filter carries no other.
pub struct Program<'a> {
    pub stages: &'a [&'a dyn Runnable],
    /// The stage that gives the program's tuples, if it has any.
    pub spans: Option<&'a dyn Runnable>,
    /// `crlf::search`, if the program seems to be written for LF alone, and would give other results for CRLF.
    pub search_crlf: Option<crlf::Search>,
    /// `parallel::run`, if the stages allow it.
    pub run_on_threads: Option<parallel::Run>,
    /// `silence::run`, if the program [`waits_for_lines`].
    pub run_until_silence: Option<silence::Run>,
    /// `follow::run`, if the program [`misses_early`](follow::misses_early).
    pub follow: Option<follow::Run>,
    /// What `--in-place` does, if the program only replaces.
    pub rewrite: Option<rewrite::Run>,
}

/// Whether a result can wait for the lines after its own, as those of a record or a paragraph do.
pub fn waits_for_lines(stages: &[&dyn Runnable]) -> bool {
    matches!(watched(stages).unit, Unit::Record | Unit::Paragraph)
}

/// The `main` of a built filter.
#[allow(dead_code, reason = "only the copy in a built filter is called")]
pub fn main(program: Program<'_>, max_memory: Option<u64>) -> ExitCode {
    let mut arguments = std::env::args_os();
    let path = PathBuf::from(arguments.next().unwrap_or_default());
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_string();
    let mut options = Options { max_memory, ..Options::default() };
    let is_utf8 = |label: &String| label.to_ascii_lowercase().bytes().filter(|byte| !b"-_".contains(byte)).eq(*b"utf8");
    let mistake = match options.parse(arguments) {
        Ok(true) => return Blocking(io::stdout()).send(help(&name).as_bytes()).map_or(2, |()| 0).into(),
        Ok(false) if options.encoding.iter().all(is_utf8) => {
            let host = Built { name, is_told_utf8: options.encoding.is_some() };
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
pub enum Stop {
    ClosedPipe,
    /// All the results that `--limit` asks for have been given.
    Satisfied,
    Error(String),
}

/// What has come of the inputs so far.
#[derive(Default)]
pub struct Totals {
    /// `None` is more than fits.
    results: Option<u128>,
    /// The number of results still wanted.
    pub wanted: Option<u64>,
    pub has_failed: bool,
    has_note: bool,
    pub rejects: Option<Rejects>,
}

impl Filter<'_> {
    /// Runs the program on every input, and gives the exit status.
    pub fn run(&self) -> u8 {
        let mut totals = Totals { results: Some(0), wanted: self.options.limit, ..Totals::default() };
        match self.try_run(&mut totals) {
            Err(Stop::Error(message)) => self.host.say(&message),
            _ if totals.has_failed => {}
            ended => return u8::from(ended.is_ok() && totals.results == Some(0) && !self.options.in_place),
        }
        2
    }

    fn try_run(&self, totals: &mut Totals) -> Result<(), Stop> {
        let options = self.options;
        self.check_options().map_err(Stop::Error)?;
        let create = |path: &PathBuf| Destination::create(path).map_err(|error| cannot_write(Some(path), &error));
        let mut file = options.output.as_ref().map(create).transpose()?;
        if let (Some(file), Some(path)) = (&mut file, &options.output) {
            file.source = fs::metadata(path).ok().filter(|_| self.is_input(path));
        }
        totals.rejects = options.rejects.as_ref().map(create).transpose()?.map(Rejects::new);
        let (mut stdout, mut to_file) = (Blocking(io::stdout()), file.as_ref());
        let output: &mut (dyn AnyWrite + Send) = match &mut to_file {
            Some(file) => file,
            None => &mut stdout,
        };
        if !options.no_header && !options.in_place && !options.count {
            options.worker(self.program.stages).write_header(output).map_err(|error| self.failed_output(error))?;
        }
        if (options.strict || options.rejects.is_some()) && notes::has_no_unit(self.watched()) {
            self.note(notes::NO_UNIT, totals);
        }
        let ended = self.host.run_inputs(self, output, totals);
        let rejects = totals.rejects.take();
        if let Some(rejects) = rejects.filter(|all| !all.has_failed && (all.has_input || !totals.has_failed)) {
            rejects.file.commit().map_err(|error| cannot_write(options.rejects.as_deref(), &error))?;
        }
        if options.pedantic && totals.has_note {
            self.host.say("the run has had a note, so it fails (--pedantic)");
            totals.has_failed = true;
        }
        if !matches!(ended, Err(Stop::Satisfied)) {
            ended?;
        }
        let Some(results) = totals.results else {
            return Err(Stop::Error("there are 2^128 results or more, too many to count".to_string()));
        };
        let failed_write = |error: io::Error| self.failed_output(error);
        if options.count {
            output.send(format!("{results}\n").as_bytes()).map_err(failed_write)?;
        }
        let (Some(file), Some(path)) = (file.filter(Destination::replaces_a_file), &options.output) else {
            return Ok(());
        };
        if totals.has_failed || (results == 0 && file.source.is_some()) {
            let reason = if totals.has_failed { "" } else { ", since it is an input and there is no result" };
            self.host.say(&format!("{} was not written{reason}", path.display()));
            return Ok(());
        }
        file.commit().map_err(failed_write)
    }

    /// A reader that has seen enough, as `head` does, is no error.
    fn failed_output(&self, error: io::Error) -> Stop {
        let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
        if is_closed { Stop::ClosedPipe } else { cannot_write(self.options.output.as_deref(), &error) }
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        let named = &self.options.inputs;
        named.iter().map(PathBuf::as_path).chain(named.is_empty().then(|| Path::new("-")))
    }

    fn is_input(&self, file: &Path) -> bool {
        self.inputs()
            .any(|path| is_same_file(file, if path.as_os_str() == "-" { Path::new("/dev/stdin") } else { path }))
    }

    fn check_options(&self) -> Result<(), String> {
        let (options, flag) = (self.options, self.host.rewrite_flag());
        let reads_files = self.inputs().all(|path| path.as_os_str() != "-");
        let changes_output = options.count || options.null || options.limit.is_some() || options.output.is_some();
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
        } else if options.rejects.as_ref().is_some_and(|rejects| self.is_input(rejects) || is_output(rejects)) {
            "--rejects names a file that is also an input or the output".to_string()
        } else if !options.in_place && direct_output.is_some_and(|output| self.is_input(&output)) {
            "an input is also standard output, or the descriptor to write to; use -o FILE or --in-place".to_string()
        } else if let Some(path) = closed {
            format!("cannot write {}: that descriptor is not open", path.display())
        } else {
            return Ok(());
        })
    }

    /// Runs the program on one input, and gives its notes. There is no outcome if that input alone has failed.
    pub fn run_input(
        &self,
        path: &Path,
        output: &mut (dyn AnyWrite + Send),
        totals: &mut Totals,
    ) -> Result<Option<Outcome>, Stop> {
        if totals.wanted == Some(0) {
            return Err(Stop::Satisfied);
        }
        let name = if path.as_os_str() == "-" { "standard input".to_string() } else { path.display().to_string() };
        let transformed = self.transform(path, &name, output, totals);
        self.host.hear(&name, None);
        let Some(outcome) = self.count(&name, transformed, totals)? else { return Ok(None) };
        let strictly = self.check_strictly(&name, &outcome);
        let on_misses = notes::of_misses(&outcome, self.watched(), "").filter(|_| strictly.is_ok());
        for note in notes::of_text(&outcome, self.watched()).iter().chain(&on_misses) {
            self.note(&format!("{name}: {note}"), totals);
        }
        if outcome.is_changed && outcome.has_nul && !self.options.quiet {
            self.host.say(&format!("warning: {name} {}", notes::NUL));
        }
        strictly.map(|()| Some(outcome))
    }

    /// Adds what has come of an input to the totals. What has gone wrong with that input alone is reported here.
    pub fn count(
        &self,
        name: &str,
        transformed: Result<Outcome, Fault>,
        totals: &mut Totals,
    ) -> Result<Option<Outcome>, Stop> {
        match transformed {
            Ok(outcome) => {
                totals.results = add_counts(totals.results, outcome.results);
                Ok(Some(outcome))
            }
            Err(Fault::Write(error)) => Err(self.failed_output(error)),
            Err(Fault::WriteRejects(error)) => Err(cannot_write(self.options.rejects.as_deref(), &error)),
            Err(fault) => {
                let kept = if self.options.in_place { "; the file is unchanged" } else { "" };
                self.host.say(&format!("{name}: {}{kept}", fault.into_error()));
                totals.has_failed = true;
                Ok(None)
            }
        }
    }

    /// Fails if `--strict` stops at this input.
    pub fn check_strictly(&self, name: &str, outcome: &Outcome) -> Result<(), Stop> {
        let failure = (self.options.strict && !outcome.is_cut_short).then(|| notes::first_failure(&outcome.tally));
        failure.flatten().map_or(Ok(()), |failure| Err(Stop::Error(format!("{name}: {failure} (--strict)"))))
    }

    /// A note counts for `--pedantic` even if `--quiet` hides it.
    pub fn note(&self, note: &str, totals: &mut Totals) {
        totals.has_note = true;
        if !self.options.quiet {
            self.host.note(note);
        }
    }

    pub fn watched(&self) -> &Outline<'_> {
        watched(self.program.stages)
    }

    /// The stages whose results are written.
    pub fn stages(&self) -> &[&dyn Runnable] {
        if self.options.spans { self.program.spans.as_slice() } else { self.program.stages }
    }

    fn transform(
        &self,
        path: &Path,
        name: &str,
        output: &mut (dyn AnyWrite + Send),
        totals: &mut Totals,
    ) -> Result<Outcome, Fault> {
        let (bytes, file) = self.open(path).map_err(Fault::of_read)?;
        let (size, mut worker) = (file.as_ref().map(fs::Metadata::len), self.options.worker(self.stages()));
        let (rejects_file, rejects) = (totals.rejects.as_ref().map(|all| all.file.clone()), totals.rejects.as_mut());
        worker.wanted = totals.wanted;
        let threads = self.options.threads_for(size);
        let mut job = Job { filter: self, path, file, threads, worker: &mut worker, rejects };
        let mut work = |bytes: Reader, listener: Listener<'_>| {
            job.run(self.host.open(bytes, name, size).map_err(Fault::of_read)?, output, listener)
        };
        let outcome = match self.program.follow.filter(|_| size.is_none()) {
            Some(follow) => follow(self, path, name, rejects_file.as_deref(), bytes, &mut work),
            None => work(bytes, Some(&|so_far| self.host.hear(name, Some(so_far)))),
        };
        totals.wanted = worker.wanted;
        outcome
    }

    /// The bytes of an input, and its metadata if it is a regular file.
    fn open(&self, path: &Path) -> io::Result<(Reader, Option<fs::Metadata>)> {
        if path.as_os_str() == "-" {
            return Ok((Box::new(Blocking(io::stdin())), None));
        }
        // Opening a named pipe would wait for its writer.
        let found = fs::metadata(path)?;
        if found.is_dir() {
            return Err(io::Error::other(
                "this is a folder; a built filter takes only files, and `etc run` takes folders",
            ));
        } else if self.options.in_place && !found.is_file() {
            return Err(self.cannot_rewrite("not a regular file"));
        }
        let file = File::open(path)?;
        let metadata = file.metadata().ok().filter(fs::Metadata::is_file);
        Ok((Box::new(file), metadata))
    }

    pub fn cannot_rewrite(&self, what: &str) -> io::Error {
        io::Error::other(format!("{} rewrites only plain UTF-8 files, and this is {what}", self.host.rewrite_flag()))
    }
}

/// The error for a failed write to a file, or to standard output.
fn cannot_write(path: Option<&Path>, error: &io::Error) -> Stop {
    let target = path.map_or("to standard output".to_string(), |path| path.display().to_string());
    Stop::Error(format!("cannot write {target}: {error}"))
}
