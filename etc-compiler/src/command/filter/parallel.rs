//! Runs a program for each line, record or paragraph on several threads.
//!
//! Each thread takes the next chunk of whole documents from the shared reader, and treats it as an input.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};

use super::io::{AnyRead, AnyWrite};
use super::options::Options;
use super::turns::{Turns, lock, on_threads};
use super::worker::{Fault, Listener, Outcome, Start};
use crate::runtime::internal::{count_line_feeds, is_blank};
use crate::runtime::v4::{Mode, Runnable, Unit};

/// How many more chunks than threads may end before their turn: about the time for which a busy machine stops a thread.
const LEEWAY: usize = 32;

/// The type of `run`.
pub type Run = fn(
    &[&dyn Runnable],
    &Options,
    usize,
    &str,
    &mut (dyn AnyRead + Send),
    &mut (dyn AnyWrite + Send),
    Listener<'_>,
) -> Result<Outcome, Fault>;

/// `run`, if it suits these stages.
pub fn runner(stages: &[&dyn Runnable]) -> Option<Run> {
    can_split(stages).then_some(run)
}

/// Whether the results for an input are those for its chunks of documents, one after the other.
fn can_split(stages: &[&dyn Runnable]) -> bool {
    // After a `replace`, line numbers in the input and in the next stage's can differ.
    // And only all the text before a line ending tells whether that ends a row.
    let is_split = |stage: &&dyn Runnable| !matches!(stage.outline().unit, Unit::Input | Unit::Row);
    if only_replaces(stages) {
        stages.iter().all(is_split)
    } else {
        stages[0].outline().mode != Mode::Replace && is_split(&stages[0])
    }
}

/// Whether the one result of these stages is a rewritten input.
pub fn only_replaces(stages: &[&dyn Runnable]) -> bool {
    stages.iter().all(|stage| stage.outline().mode == Mode::Replace)
}

pub fn run(
    stages: &[&dyn Runnable],
    options: &Options,
    threads: usize,
    name: &str,
    input: &mut (dyn AnyRead + Send),
    output: &mut (dyn AnyWrite + Send),
    listener: Listener<'_>,
) -> Result<Outcome, Fault> {
    let (start, rest) = (Start::default(), Vec::new());
    let source = Mutex::new(Source { input, rest, taken: 0, start, has_ended: false, has_miss: false });
    let (mut outcome, mut fault) = (Outcome::of_no_text(), None);
    let mut collect = |later: Result<Outcome, Fault>, written: io::Result<()>| {
        match written.map_err(Fault::Write).and(later) {
            Ok(later) => outcome.add_later(later),
            Err(later) => fault = Some(later.moved_to(outcome.tally.end)),
        }
        listener.iter().for_each(|listener| listener(&outcome));
        fault.is_none()
    };
    let turns = Turns::new(output, &mut collect, threads + LEEWAY);
    let work = || work(stages, options, name, &source, &turns);
    on_threads(threads - 1, &work, &mut || work());
    if only_replaces(stages) {
        outcome.results = Some(1);
        // A result that a fault has cut off is ended too, so that the next input's is not glued to it.
        if options.null && !options.count && (fault.is_none() || outcome.tally.end.byte > 0) {
            fault = fault.or(output.send(b"\0").err().map(Fault::Write));
        }
    }
    fault.map_or(Ok(outcome), Err)
}

struct Source<'a> {
    input: &'a mut (dyn AnyRead + Send),
    /// The start of a document that the last read cut off.
    rest: Vec<u8>,
    /// The number of chunks handed out.
    taken: u64,
    /// Where the next one starts. Its lines are counted only if the program asks for line numbers.
    start: Start,
    has_ended: bool,
    /// Whether a chunk has had a miss, so that those of the chunks that are still to be handed out need no explanation.
    has_miss: bool,
}

fn work(
    stages: &[&dyn Runnable],
    options: &Options,
    name: &str,
    source: &Mutex<Source<'_>>,
    turns: &Turns<'_, Result<Outcome, Fault>>,
) {
    let mut worker = options.worker(stages);
    if only_replaces(stages) {
        worker.terminator = None;
    }
    let mut had_miss = false;
    loop {
        let mut source = lock(source);
        source.has_miss |= had_miss;
        worker.explains &= !source.has_miss;
        if source.has_ended {
            return;
        }
        let is_read = AtomicBool::new(false);
        let mut turn = turns.turn(source.taken, &is_read);
        source.taken += 1;
        worker.set_origin(name, source.start);
        let mut lines = Lines { stage: stages[0], source: Some(source), is_read: &is_read, last_byte: 0 };
        let outcome = worker.run(&mut lines, &mut turn, None);
        drop(lines);
        had_miss = outcome.as_ref().is_ok_and(|outcome| outcome.tally.first_miss.is_some());
        let has_failed = outcome.is_err();
        if !turn.end(outcome) || has_failed {
            return;
        }
    }
}

/// Reads one chunk of documents, and lets go of the source as soon as it has the chunk's last line ending.
struct Lines<'lock, 'a> {
    stage: &'lock dyn Runnable,
    source: Option<MutexGuard<'lock, Source<'a>>>,
    is_read: &'lock AtomicBool,
    /// The last byte that has been given.
    last_byte: u8,
}

impl Read for Lines<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(source) = &mut self.source else { return Ok(0) };
        let mut size = source.rest.len().min(buffer.len());
        buffer[..size].copy_from_slice(&source.rest[..size]);
        source.rest.drain(..size);
        let mut border = None;
        if size < buffer.len() {
            source.has_ended = true;
            let read = source.input.read_some(&mut buffer[size..])?;
            (source.has_ended, size) = (read == 0, size + read);
            border = if read == 0 { Some(size) } else { last_border(self.stage, &buffer[..size]) };
        }
        let given = border.unwrap_or(size);
        source.rest.extend_from_slice(&buffer[given..size]);
        if self.stage.outline().uses_line {
            source.start.earlier_lines += count_line_feeds(&buffer[..given]);
        }
        source.start.follows_crlf = buffer[..given].ends_with(b"\r\n") || (given == 1 && self.last_byte == b'\r');
        self.last_byte = buffer[..given].last().copied().unwrap_or(0);
        if border.is_some() {
            self.source = None;
            self.is_read.store(true, Ordering::Relaxed);
        }
        Ok(given)
    }
}

/// The last place in some bytes of the input that is sure to lie between two documents.
fn last_border(stage: &dyn Runnable, bytes: &[u8]) -> Option<usize> {
    let after_feed = |end: usize| bytes[..end].iter().rposition(|&byte| byte == b'\n').map(|feed| feed + 1);
    let (mut next, unit) = (after_feed(bytes.len())?, stage.outline().unit);
    if unit == Unit::Line {
        return Some(next);
    }
    loop {
        // The bytes before the first line ending may be only the end of a line.
        let start = after_feed(next - 1)?;
        let line = bytes[start..next - 1].strip_suffix(b"\r").unwrap_or(&bytes[start..next - 1]);
        match unit {
            Unit::Paragraph if is_blank(line) => return Some(next),
            Unit::Record if std::str::from_utf8(line).is_ok() && stage.starts_record(line) => return Some(start),
            _ => next = start,
        }
    }
}
