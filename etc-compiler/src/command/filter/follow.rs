//! Follows a pipe or a terminal that may never end, as that of `tail -f`. What would wait for its end is done early: the
//! first document without a result is explained, and the file of `--rejects` takes its place.

use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, thread};

use super::destination::Destination;
use super::host::Reader;
use super::options::watched;
use super::run::Filter;
use super::turns::lock;
use super::worker::{Fault, Listener, Outcome};
use crate::runtime::v4::{Runnable, Unit};

/// An input is followed once one read has waited this long.
const LONG_SILENCE: Duration = Duration::from_secs(1);

/// A busy log is never silent, so an input is also followed once it has been read this long.
const LONG_RUN: Duration = Duration::from_secs(5);

/// Runs the program on the bytes of an input.
pub type Work<'a> = dyn FnMut(Reader, Listener<'_>) -> Result<Outcome, Fault> + 'a;

/// The type of [`run`].
pub type Run = fn(&Filter<'_>, &Path, &str, Option<&Destination>, Reader, &mut Work<'_>) -> Result<Outcome, Fault>;

/// Whether the program can pass over text, and know that, before its input has ended.
pub fn misses_early(stages: &[&dyn Runnable]) -> bool {
    watched(stages).unit != Unit::Input || !watched(stages).rejects.is_empty()
}

/// What the thread that reads shares with the one that watches the clock.
#[derive(Default)]
struct State {
    /// When the read that is still waiting has started.
    silent_since: Option<Instant>,
    is_followed: bool,
    has_ended: bool,
    has_miss: bool,
    /// The note on the first miss, until it is given.
    unsaid: Option<String>,
}

/// Has `work` done on an input that is not known to be a regular file.
pub fn run(
    filter: &Filter<'_>,
    path: &Path,
    name: &str,
    rejects: Option<&Destination>,
    bytes: Reader,
    work: &mut Work<'_>,
) -> Result<Outcome, Fault> {
    let (shared, ended) = (Arc::new(Mutex::new(State::default())), Condvar::new());
    let explains = !filter.options.quiet && !filter.options.strict && filter.watched().reports_misses;
    let explain = |state: &mut State| {
        if state.is_followed {
            state.unsaid.take().iter().for_each(|note| filter.host.say(note));
        }
    };
    let listener = |so_far: &Outcome| {
        filter.host.hear(name, Some(so_far));
        let mut state = lock(&shared);
        if let (true, Some(miss)) = (explains && !state.has_miss, &so_far.tally.first_miss) {
            let note = format!("{name}: no result: {miss}; any more are counted at the end");
            (state.has_miss, state.unsaid) = (true, Some(note));
            explain(&mut state);
        }
    };
    let watch = || {
        if !wait_until_followed(&shared, &ended) {
            return;
        }
        if let (Some(Err(error)), Some(path)) = (rejects.map(Destination::commit), &filter.options.rejects) {
            filter.host.say(&format!("cannot write {} yet: {error}", path.display()));
        }
        let mut state = lock(&shared);
        state.is_followed = true;
        explain(&mut state);
    };
    let is_file = path.as_os_str() == "-" && fs::metadata("/dev/stdin").is_ok_and(|found| found.is_file());
    thread::scope(|scope| {
        if !is_file && (explains || rejects.is_some()) {
            // If the system has no thread to give, everything still comes at the end.
            let _ = thread::Builder::new().spawn_scoped(scope, watch);
        }
        let outcome = work(Box::new(Timed { bytes, state: shared.clone() }), Some(&listener));
        lock(&shared).has_ended = true;
        ended.notify_one();
        outcome
    })
}

/// Says whether the time to follow the input has come before its end.
fn wait_until_followed(state: &Mutex<State>, ended: &Condvar) -> bool {
    let (start, mut state) = (Instant::now(), lock(state));
    while !state.has_ended {
        // A read that starts during this wait cannot be due before its end, so no read has to wake this thread.
        let silence = state.silent_since.map_or(Duration::ZERO, |since| since.elapsed());
        let left = LONG_SILENCE.saturating_sub(silence).min(LONG_RUN.saturating_sub(start.elapsed()));
        if left.is_zero() {
            return true;
        }
        state = ended.wait_timeout(state, left).unwrap_or_else(PoisonError::into_inner).0;
    }
    false
}

/// Notes since when it has been waiting for its bytes.
struct Timed {
    bytes: Reader,
    state: Arc<Mutex<State>>,
}

impl Read for Timed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        lock(&self.state).silent_since = Some(Instant::now());
        let read = self.bytes.read(buffer);
        lock(&self.state).silent_since = None;
        read
    }
}
