//! Moves one document from a reader through a chain to a writer.

use alloc::format;
use alloc::vec::Vec;
use std::io::{self, Read, Write};

use super::form::read_some;
use super::options::Options;
use crate::drive::chain::{Chain, Pause, judge_of};
use crate::drive::session::{Batch, Stage, Terminator};
use crate::drive::watch::{Place, Summary};
use crate::render::output::Output;

/// How much is read at a time.
const READ_SIZE: usize = 128 << 10;

/// How much output may wait to be written while there is still input to work on.
const WRITE_SIZE: usize = 1 << 20;

/// Why a document was given up.
#[derive(Debug)]
pub enum Fault {
    Read(io::Error),
    Write(io::Error),
    WriteRejects(io::Error),
    /// The byte at this place is not UTF-8, or starts a character that the input cuts off.
    Encoding(Place, u8),
    /// This limit was passed near this place.
    Memory(Place, usize),
}

impl Fault {
    /// The same fault, in a document that has text up to `start` before this one's.
    pub fn after(self, start: Place) -> Fault {
        match self {
            Fault::Encoding(place, byte) => Fault::Encoding(start.plus(place), byte),
            Fault::Memory(place, limit) => Fault::Memory(start.plus(place), limit),
            other => other,
        }
    }

    /// The fault in words, with the way out that the command line or `stream` has.
    pub fn into_error(self, has_flags: bool) -> io::Error {
        match self {
            Fault::Read(error) | Fault::Write(error) | Fault::WriteRejects(error) => error,
            Fault::Encoding(Place { line, byte: offset, .. }, byte) => {
                let advice = if has_flags {
                    "`etc run` takes --encoding LABEL for another encoding, or --lossy to read such bytes as U+FFFD"
                } else {
                    "decode the input first"
                };
                let message = format!("line {}, byte {offset}: invalid UTF-8 (0x{byte:02X}); {advice}", line + 1);
                io::Error::new(io::ErrorKind::InvalidData, message)
            }
            Fault::Memory(place, limit) => {
                let raise = if has_flags { "with --max-memory" } else { "the `memory` limit of the program" };
                let message = format!(
                    "near line {}: a result, or the text that is still undecided, passes the memory limit of {limit} \
                     bytes; raise {}{raise}, or let the pattern decide sooner (`each line`, or a class in place of `..`)",
                    (place.line + u64::from(place.column > 0)).max(1),
                    if has_flags { "it " } else { "" },
                );
                io::Error::new(io::ErrorKind::OutOfMemory, message)
            }
        }
    }
}

/// What came of a document.
#[derive(Debug)]
pub struct Outcome {
    pub summary: Summary,
    /// Under `--count`, the number of results; `None` if it does not fit.
    pub count: Option<u128>,
    /// Whether the limit on results ended the work.
    pub is_cut_short: bool,
}

pub struct Pump<'a> {
    chain: Chain<'a>,
    out: Output,
    options: &'a Options,
    /// The number of results still wanted, over all documents.
    pub wanted: Option<u64>,
    pub terminator: Terminator,
}

impl<'a> Pump<'a> {
    pub fn new(stages: &[&'a dyn Stage], options: &'a Options) -> Pump<'a> {
        let chain = Chain::streaming(stages, options.memory_limit);
        Pump {
            chain: if options.count { chain.for_counting() } else { chain },
            out: Output::with_limit(options.memory_limit),
            options,
            wanted: options.limit,
            terminator: if options.null {
                Terminator::Nul
            } else if only_replaces(stages) {
                Terminator::Nothing
            } else {
                Terminator::LineFeed
            },
        }
    }

    /// Runs the chain on `input`, which is UTF-8 without a byte-order mark. Before each read, all
    /// that is decided has been written.
    pub fn run(
        &mut self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        mut rejects: Option<&mut dyn Write>,
    ) -> Result<Outcome, Fault> {
        self.chain.reset();
        self.chain.start_watching(self.options.strict, rejects.is_some());
        let wanted = self.wanted.unwrap_or(u64::MAX);
        let pause = WRITE_SIZE.min(self.options.memory_limit / 2).max(1);
        let mut batch = Batch { wanted, pause, terminator: self.terminator, spans: self.options.spans };
        let (mut count, mut unread) = (Some(0), Vec::new());
        let is_cut_short = loop {
            let pause = if self.options.count {
                self.chain.count(&mut count, self.wanted.map(u128::from))
            } else {
                self.chain.write(&mut self.out, &mut batch)
            };
            if pause == Pause::OutOfMemory {
                return Err(self.out_of_memory());
            }
            if self.out.mark() > 0 {
                let written = output.write_all(self.out.as_str().as_bytes()).and_then(|()| output.flush());
                self.out.clear();
                written.map_err(Fault::Write)?;
            }
            if let (Some(rejects), Some(watch)) = (&mut rejects, &mut self.chain.judge().watch) {
                rejects.write_all(watch.rejected.as_bytes()).map_err(Fault::WriteRejects)?;
                watch.rejected.clear();
            }
            match pause {
                Pause::NeedsInput => self.read(input, &mut unread)?,
                Pause::Satisfied if self.options.count || batch.wanted == 0 => break true,
                Pause::Satisfied => {}
                Pause::Done | Pause::OutOfMemory => break false,
            }
        };
        let mut summary = self.chain.judge().watch.take().map(|watch| watch.summary).unwrap_or_default();
        summary.results = wanted - batch.wanted;
        if let Some(left) = &mut self.wanted {
            let counted = count.map_or(*left, |count| count.min(u128::from(*left)) as u64);
            *left -= counted + summary.results;
            count = Some(u128::from(counted));
        }
        Ok(Outcome { summary, count, is_cut_short })
    }

    /// Adds one read to the chain's input. `unread` has the bytes that are not text yet.
    fn read(&mut self, input: &mut dyn Read, unread: &mut Vec<u8>) -> Result<(), Fault> {
        let is_invalid = core::str::from_utf8(unread).is_err_and(|error| error.error_len().is_some());
        if is_invalid {
            return Err(Fault::Encoding(self.place(), unread[0]));
        }
        let size = READ_SIZE.min(self.options.memory_limit / 4).max(8);
        let text = self.chain.input();
        let Some(spare) = text.spare(size) else { return Err(self.out_of_memory()) };
        spare[..unread.len()].copy_from_slice(unread);
        let read = read_some(input, &mut spare[unread.len()..]).map_err(Fault::Read)?;
        if read == 0 {
            self.chain.end_input();
            return unread.first().map_or(Ok(()), |&byte| Err(Fault::Encoding(self.place(), byte)));
        }
        let rest = text.commit(unread.len() + read);
        unread.clear();
        unread.extend(rest.iter().take(4));
        Ok(())
    }

    /// The end of the text read so far.
    fn place(&self) -> Place {
        let (session, unscanned) = self.chain.first();
        session.watch.as_ref().map(|watch| watch.summary.end).unwrap_or_default().after(unscanned)
    }

    fn out_of_memory(&self) -> Fault {
        let end = self.chain.first().0.watch.as_ref().map(|watch| watch.summary.end);
        Fault::Memory(end.unwrap_or_default(), self.options.memory_limit)
    }
}

/// Whether the one result of these stages is a rewritten document.
pub fn only_replaces(stages: &[&dyn Stage]) -> bool {
    judge_of(stages).is_none()
}
