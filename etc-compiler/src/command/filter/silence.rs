//! `--flush-after`: cuts an input wherever it falls silent after a whole line, and runs each part as an input of its own.
//! So the record that is open there ends, without the stream knowing of any clock.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::host::Reader;
use super::io::AnyRead;
use super::worker::{Fault, Listener, Outcome};

const READ_SIZE: usize = 64 << 10;

/// Runs the program on one part, after this many lines. `None` if an earlier part has stopped the work.
pub type RunPart<'a> = dyn FnMut(&mut (dyn AnyRead + Send), u64, Listener<'_>) -> Option<Result<Outcome, Fault>> + 'a;

/// The type of [`run`].
pub type Run = fn(Reader, Duration, Listener<'_>, &mut RunPart<'_>) -> Result<Outcome, Fault>;

pub fn run(
    mut text: Reader,
    silence: Duration,
    listener: Listener<'_>,
    run_part: &mut RunPart<'_>,
) -> Result<Outcome, Fault> {
    let (sender, reads) = mpsc::sync_channel(1);
    // Nothing waits for this thread, since it may be blocked in a read when the work is over.
    let reading = thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; READ_SIZE];
        loop {
            let read = text.read_some(&mut buffer).map(|size| buffer[..size].to_vec());
            let is_last = !read.as_ref().is_ok_and(|bytes| !bytes.is_empty());
            if sender.send(read).is_err() || is_last {
                return;
            }
        }
    });
    reading.map_err(Fault::of_read)?;
    let mut parts = Parts { reads, silence, held: Vec::new(), ready: 0, is_at_line_end: false, has_ended: false };
    let mut all = Outcome::of_no_text();
    loop {
        let hear_part = |part: &Outcome| {
            let mut so_far = all.clone();
            so_far.add_later(part.clone());
            listener.iter().for_each(|listener| listener(&so_far));
        };
        let Some(part) = run_part(&mut parts, all.tally.end.line, Some(&hear_part)) else { break };
        all.add_later(part.map_err(|fault| fault.moved_to(all.tally.end))?);
        if parts.has_ended || all.is_cut_short {
            break;
        }
    }
    Ok(all)
}

/// Reads as if the input ended at each silence. It holds the start of a line back until the line is whole.
struct Parts {
    reads: Receiver<io::Result<Vec<u8>>>,
    silence: Duration,
    held: Vec<u8>,
    /// How many of the held bytes may be given.
    ready: usize,
    /// Whether the current part has text, and that text ends with a line ending.
    is_at_line_end: bool,
    has_ended: bool,
}

impl Read for Parts {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready == 0 && !self.has_ended {
            let bytes = match self.reads.recv_timeout(if self.is_at_line_end { self.silence } else { Duration::MAX }) {
                Ok(read) => read?,
                Err(RecvTimeoutError::Timeout) => break,
                Err(RecvTimeoutError::Disconnected) => Vec::new(),
            };
            let whole_lines = bytes.iter().rposition(|&byte| byte == b'\n').map(|feed| self.held.len() + feed + 1);
            self.held.extend_from_slice(&bytes);
            self.has_ended = bytes.is_empty();
            // A very long line is passed on as it comes, so that the memory limit sees it.
            let gives_all = self.has_ended || self.held.len() > READ_SIZE;
            self.ready = whole_lines.unwrap_or(if gives_all { self.held.len() } else { 0 });
        }
        let size = self.ready.min(buffer.len());
        buffer[..size].copy_from_slice(&self.held[..size]);
        self.held.drain(..size);
        self.ready -= size;
        self.is_at_line_end = buffer[..size].ends_with(b"\n");
        Ok(size)
    }
}
