//! Runs a program on the files of a folder, side by side, with the output in the order of their paths.
//!
//! Each thread takes the next file from the one walk. What has come of a file is counted when its turn comes, so errors
//! and notes do not depend on the number of threads either.

pub mod digest;
pub mod walk;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use etc_compiler::internal::turns::{Turn, Turns, lock, on_threads};
use etc_compiler::internal::{AnyWrite, Fault, Filter, Host, Job, Outcome, Rejects, Stop, Totals, Worker};

use self::walk::{Entry, OwnFiles, Walk};
use crate::host::RunHost;
use crate::progress::FileProgress;

/// How many files may end before their turn. One long file takes as long as hundreds of the usual size.
const MOST_EARLY: usize = 256;

/// A file of this size waits for its turn, and then has its lines shared among threads.
const LEAST_SIZE_ALONE: u64 = 16 << 20;

/// What has come of an entry of the walk.
enum Done {
    Ran(PathBuf, Box<Result<Outcome, Fault>>),
    PassedOver,
    /// It is a file that the run itself writes.
    Own,
    Warning(String),
    Error(String),
}

struct Folder<'a> {
    filter: &'a Filter<'a>,
    host: &'a RunHost,
    own_files: OwnFiles,
    threads: usize,
    /// The entries that no thread has taken yet, each with its number.
    entries: Mutex<std::iter::Zip<std::ops::RangeFrom<u64>, walk::Entries>>,
    /// Whether a miss has been explained, so that those of later files need not be.
    has_miss: AtomicBool,
}

pub fn run(
    filter: &Filter<'_>,
    host: &RunHost,
    walk: &Walk,
    output: &mut (dyn AnyWrite + Send),
    totals: &mut Totals,
) -> Result<(), Stop> {
    let options = filter.options;
    let folder = Folder {
        filter,
        host,
        own_files: OwnFiles::new(options.output.iter().chain(&options.rejects)),
        threads: options.threads_for(Some(u64::MAX)),
        entries: Mutex::new((0..).zip(walk.entries())),
        has_miss: AtomicBool::new(false),
    };
    let (mut rejects, mut wanted, mut ended) = (totals.rejects.take(), totals.wanted, Ok(()));
    let mut progress = FileProgress::new(walk, host.shows_progress);
    let mut collect = |done: Done, written: io::Result<()>| {
        progress.step();
        ended = folder.collect(done, written, &progress, totals);
        ended.is_ok()
    };
    let turns = Turns::new(output, &mut collect, MOST_EARLY);
    // With `--rejects` or `--limit`, there are no other threads.
    let mut own_work = || folder.work(&turns, rejects.as_mut(), &mut wanted);
    on_threads(folder.threads - 1, &|| folder.work(&turns, None, &mut None), &mut own_work);
    (totals.rejects, totals.wanted) = (rejects, wanted);
    ended
}

impl<'a> Folder<'a> {
    fn work(&self, turns: &Turns<'_, Done>, mut rejects: Option<&mut Rejects>, wanted: &mut Option<u64>) {
        let new_worker = || self.filter.options.worker(self.filter.stages());
        let (mut worker, is_read) = (new_worker(), AtomicBool::new(true));
        while *wanted != Some(0) {
            let Some((number, entry)) = lock(&self.entries).next() else { return };
            let mut turn = turns.turn(number, &is_read);
            worker.wanted = *wanted;
            worker.explains &= !self.has_miss.load(Ordering::Relaxed);
            let done = match entry {
                Entry::File(path) => self
                    .run_file(&path, &mut worker, rejects.as_deref_mut(), &mut turn)
                    .unwrap_or_else(|error| Done::Ran(path, Box::new(Err(Fault::of_read(error))))),
                Entry::Warning(message) => Done::Warning(message),
                Entry::Error(message) => Done::Error(message),
            };
            *wanted = worker.wanted;
            if matches!(&done, Done::Ran(_, outcome) if outcome.is_err()) {
                // It may hold as much as the memory limit allows.
                worker = new_worker();
            }
            if !turn.end(done) {
                return;
            }
        }
    }

    fn run_file(
        &self,
        path: &Path,
        worker: &mut Worker<'a>,
        rejects: Option<&mut Rejects>,
        turn: &mut Turn<'_, '_, Done>,
    ) -> io::Result<Done> {
        let bytes = File::open(path)?;
        let (filter, file) = (self.filter, bytes.metadata()?);
        if self.own_files.contain(path, &file) {
            return Ok(Done::Own);
        }
        let Some(input) = self.host.open_found(bytes, filter.options.in_place)? else { return Ok(Done::PassedOver) };
        let is_alone = file.len() >= LEAST_SIZE_ALONE && filter.program.run_on_threads.is_some();
        if is_alone {
            turn.wait();
        }
        let threads = if is_alone { self.threads } else { 1 };
        let outcome = Job { filter, path, file: Some(file), threads, worker, rejects }.run(input, turn, None);
        Ok(Done::Ran(path.to_path_buf(), Box::new(outcome)))
    }

    /// Counts an entry whose output has been `written`.
    fn collect(
        &self,
        done: Done,
        written: io::Result<()>,
        progress: &FileProgress<'_>,
        totals: &mut Totals,
    ) -> Result<(), Stop> {
        let (filter, host) = (self.filter, self.host);
        match done {
            Done::Ran(path, transformed) => {
                let (name, transformed) = (path.to_string_lossy(), written.map_err(Fault::Write).and(*transformed));
                let counted = progress.hide_if(transformed.is_err(), || filter.count(&name, transformed, totals))?;
                lock(&host.summary).add(counted.as_ref());
                let Some(mut outcome) = counted else { return Ok(()) };
                let strictly = filter.check_strictly(&name, &outcome);
                if strictly.is_err() {
                    // The error tells of this miss.
                    outcome.tally.misses = 0;
                }
                let has_miss = lock(&host.unsaid).add(&name, &outcome);
                self.has_miss.store(has_miss, Ordering::Relaxed);
                return strictly;
            }
            Done::PassedOver => lock(&host.summary).passed_over += 1,
            Done::Own => {}
            Done::Warning(_) if filter.options.quiet => {}
            Done::Warning(message) => progress.hide_if(true, || host.say(&format!("warning: {message}"))),
            Done::Error(message) => {
                progress.hide_if(true, || host.say(&message));
                totals.has_failed = true;
            }
        }
        Ok(())
    }
}
