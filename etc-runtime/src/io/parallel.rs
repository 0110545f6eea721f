//! Runs an `each line` program on several threads.
//!
//! Each thread takes the next run of whole lines from the shared reader, and treats it as a document.

use alloc::vec::Vec;
use core::cell::Cell;
use std::io::{self, Read, Write};
use std::sync::{Mutex, MutexGuard};
use std::thread;

use super::form::read_some;
use super::options::Options;
use super::pump::{Fault, Outcome, Pump, only_replaces};
use super::turns::{Turns, lock};
use crate::drive::chain::judge_of;
use crate::drive::session::{Stage, Terminator};

/// How many more runs than threads may end before their turn: about the time for which a busy machine stops a thread.
const LEEWAY: usize = 32;

/// As much as a main thread has, for templates that call programs that call programs.
const STACK_SIZE: usize = 8 << 20;

/// Whether the results for a document are those for its runs of lines, one after the other.
pub fn splits_by_line(stages: &[&dyn Stage]) -> bool {
    let judge = judge_of(stages);
    // After a `replace`, line numbers in the input and in the next stage's document can differ.
    judge.is_none_or(|judge| judge == 0)
        && stages[..judge.map_or(stages.len(), |_| 1)].iter().all(|stage| stage.tables().each_line)
}

pub fn run(
    stages: &[&dyn Stage],
    options: &Options,
    threads: usize,
    input: &mut (dyn Read + Send),
    output: &mut (dyn Write + Send),
) -> Result<Outcome, Fault> {
    let source = Mutex::new(Source { input, rest: Vec::new(), taken: 0, has_ended: false });
    let turns = Turns::new(output, threads + LEEWAY);
    let work = || work(stages, options, &source, &turns);
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no more threads to give, fewer do the work.
            let _ = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        }
        work();
    });
    let mut outcome = turns.into_outcome()?;
    if only_replaces(stages) {
        (outcome.summary.results, outcome.count) = (u64::from(!options.count), Some(u128::from(options.count)));
        if options.null && !options.count {
            output.write_all(b"\0").and_then(|()| output.flush()).map_err(Fault::Write)?;
        }
    }
    Ok(outcome)
}

struct Source<'a> {
    input: &'a mut (dyn Read + Send),
    /// The start of a line that the last read cut off.
    rest: Vec<u8>,
    /// The number of runs handed out.
    taken: u64,
    has_ended: bool,
}

fn work(stages: &[&dyn Stage], options: &Options, source: &Mutex<Source<'_>>, turns: &Turns<'_>) {
    let mut pump = Pump::new(stages, options);
    if only_replaces(stages) {
        pump.terminator = Terminator::Nothing;
    }
    loop {
        let mut source = lock(source);
        if source.has_ended {
            return;
        }
        let is_read = Cell::new(false);
        let mut turn = turns.turn(source.taken, &is_read);
        source.taken += 1;
        let outcome = pump.run(&mut Lines { source: Some(source), is_read: &is_read }, &mut turn, None);
        if !turn.end(outcome) {
            return;
        }
    }
}

/// Reads one run of lines, and lets go of the source as soon as it has the run's last line ending.
struct Lines<'lock, 'a> {
    source: Option<MutexGuard<'lock, Source<'a>>>,
    is_read: &'lock Cell<bool>,
}

impl Read for Lines<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(source) = &mut self.source else { return Ok(0) };
        let carried = source.rest.len().min(buffer.len());
        buffer[..carried].copy_from_slice(&source.rest[..carried]);
        source.rest.drain(..carried);
        if carried == buffer.len() {
            return Ok(carried);
        }
        source.has_ended = true;
        let read = read_some(&mut source.input, &mut buffer[carried..])?;
        source.has_ended = read == 0;
        let filled = &buffer[..carried + read];
        let size = match filled.iter().rposition(|&byte| byte == b'\n') {
            Some(feed) => feed + 1,
            None if source.has_ended => filled.len(),
            None => return Ok(filled.len()),
        };
        source.rest.extend_from_slice(&filled[size..]);
        self.source = None;
        self.is_read.set(true);
        Ok(size)
    }
}
