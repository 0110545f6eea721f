//! Moves one input from a reader through a chain to a writer.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use std::io::{self, Read};

use super::chain::Chain;
use super::form::peek;
use super::io::{AnyRead, AnyWrite};
use super::summary::{Summary, Tally};
use crate::engine::Halt;
use crate::engine::place::Place;
use crate::engine::sink::{Batch, Goal, Terminator, Watch};
use crate::output::buffer::Output;
use crate::output::flaws::{Flaw, Flaws};

/// 4 GiB, or what the address space allows.
pub const DEFAULT_MEMORY_LIMIT: usize = if usize::BITS > 32 { (4_u64 << 30) as usize } else { 1 << 30 };

/// How much is read at a time. On AMD's Zen 3, the kernel copies five times as slowly if the target lies 1 to 31 bytes
/// further into its page than the source. With a size of whole pages, that can be so for every read of a file.
const READ_SIZE: usize = 130_003;

/// How much output may wait to be written while there is still input to work on.
const WRITE_SIZE: usize = 1 << 20;

/// Why an input was given up.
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
    /// The same fault, in an input that has text up to `start` before this one's.
    pub fn moved_to(self, start: Place) -> Fault {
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
                    "`etc run` takes --encoding LABEL for another encoding, or --lossy to read such bytes as U+FFFD, or \
                     --keep-invalid to pass them on"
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

/// What came of an input.
#[derive(Debug)]
pub struct Outcome {
    pub tally: Tally,
    /// The number of results; `None` if it does not fit.
    pub results: Option<u128>,
    /// Whether the limit on results ended the work.
    pub is_cut_short: bool,
}

/// A program's own memory limit if it has one, or else the default.
pub fn memory_limit(bytes: Option<u64>) -> usize {
    bytes.map_or(DEFAULT_MEMORY_LIMIT, |bytes| bytes.min(usize::MAX as u64) as usize)
}

/// Writes what the command line would print for `input`.
pub fn stream(chain: Chain<'_>, limit: usize, input: impl Read, output: &mut dyn AnyWrite) -> io::Result<Summary> {
    let mut text = peek(input)?.into_utf8("decode it first")?;
    let mut pump = Pump::new(chain, Goal::Write, limit);
    pump.write_header(output)?;
    let outcome = pump.run(&mut text, output, None).map_err(|fault| fault.into_error(false))?;
    Ok(Summary::new(outcome.results.unwrap_or(0) as u64, outcome.tally))
}

pub struct Pump<'a> {
    pub chain: Chain<'a>,
    out: Output,
    goal: Goal,
    memory_limit: usize,
    /// The number of results still wanted, over all inputs.
    pub wanted: Option<u64>,
    pub terminator: Terminator,
    /// Whether the first document without a result ends the work.
    pub is_strict: bool,
    /// Whether that document is explained even if it does not.
    pub explains: bool,
}

impl<'a> Pump<'a> {
    pub fn new(chain: Chain<'a>, goal: Goal, memory_limit: usize) -> Pump<'a> {
        let terminator = if chain.only_replaces() { Terminator::Nothing } else { Terminator::LineFeed };
        let chain = if goal == Goal::Count { chain.for_counting() } else { chain };
        let out = Output::with_limit(memory_limit);
        Pump { chain, out, goal, memory_limit, wanted: None, terminator, is_strict: false, explains: true }
    }

    /// Writes the row of column names, if the results are the rows of a table.
    pub fn write_header(&mut self, output: &mut dyn AnyWrite) -> io::Result<()> {
        let header = self.chain.outlines().last().and_then(|outline| outline.header);
        if let (Some(header), Goal::Write) = (header, self.goal) {
            self.out.push(header);
            self.terminator.write(&mut self.out);
        }
        self.flush(output)
    }

    /// Says whether the input has stand-ins for bytes that are not UTF-8.
    pub fn set_stand_ins(&mut self, has_any: bool) {
        self.out.has_stand_ins = has_any;
        self.chain.set_stand_ins(has_any);
    }

    /// Sets what `file()` gives, and how many lines come before the first of the next input.
    pub fn set_origin(&mut self, name: &str, earlier_lines: u64) {
        let state = &mut self.chain.first().sink;
        state.scratch.file.replace_range(.., name);
        state.earlier_lines = earlier_lines;
    }

    /// Runs the chain on `input`, which is UTF-8 without a byte-order mark. Before each read, all
    /// that is decided has been written.
    pub fn run(
        &mut self,
        input: &mut dyn AnyRead,
        output: &mut dyn AnyWrite,
        mut rejects: Option<&mut dyn AnyWrite>,
    ) -> Result<Outcome, Fault> {
        self.chain.reset();
        let saved = rejects.as_ref().map(|_| String::new());
        let (is_strict, mut flaws) = (self.is_strict, Flaws::default());
        self.chain.watch(Watch { explains: self.explains || is_strict, is_strict, rejects: saved, later_result: None });
        let (wanted, pause) = (self.wanted.unwrap_or(u64::MAX), WRITE_SIZE.min(self.memory_limit / 2).max(1));
        let mut batch = Batch { goal: self.goal, wanted, count: Some(0), pause, terminator: self.terminator };
        let mut unread = Vec::new();
        let is_cut_short = loop {
            let halt = self.chain.pull(&mut self.out, &mut batch);
            flaws.merge(&core::mem::take(&mut self.out.flaws), 0);
            self.chain.take_flaws(&mut flaws);
            if halt == Halt::OutOfMemory {
                return Err(self.out_of_memory());
            }
            self.flush(output).map_err(Fault::Write)?;
            if let (Some(rejects), Some(Watch { rejects: Some(saved), .. })) =
                (&mut rejects, &mut self.chain.watched().sink.watch)
            {
                rejects.send(saved.as_bytes()).map_err(Fault::WriteRejects)?;
                saved.clear();
            }
            match halt {
                _ if is_strict && flaws.counts[Flaw::Rejected as usize] > 0 => break false,
                Halt::NeedsInput => self.read(input, &mut unread)?,
                Halt::Satisfied if batch.wanted > 0 => {}
                _ => break halt == Halt::Satisfied,
            }
        };
        let taken = wanted - batch.wanted;
        self.wanted = self.wanted.map(|_| batch.wanted);
        let results = if self.goal == Goal::Count && self.wanted.is_none() { batch.count } else { Some(taken.into()) };
        let state = self.chain.watched();
        let (end, returns) = (state.sink.tracker.place, state.sink.tracker.returns);
        let has_record_start = state.cutter.has_record_start;
        let tally = Tally { end, returns, has_record_start, flaws, ..core::mem::take(&mut state.tally) };
        Ok(Outcome { tally, results, is_cut_short })
    }

    fn flush(&mut self, output: &mut dyn AnyWrite) -> io::Result<()> {
        if self.out.mark() == 0 {
            return Ok(());
        }
        let written = output.send(self.out.as_str().as_bytes());
        self.out.clear();
        written
    }

    /// Adds one read to the chain's input. `unread` has the bytes that are not text yet.
    fn read(&mut self, input: &mut dyn AnyRead, unread: &mut Vec<u8>) -> Result<(), Fault> {
        let is_invalid = core::str::from_utf8(unread).is_err_and(|error| error.error_len().is_some());
        if is_invalid {
            return Err(Fault::Encoding(self.place(), unread[0]));
        }
        let size = READ_SIZE.min(self.memory_limit / 4).max(8);
        let text = self.chain.input();
        let Some(spare) = text.spare(size) else { return Err(self.out_of_memory()) };
        spare[..unread.len()].copy_from_slice(unread);
        let read = input.read_some(&mut spare[unread.len()..]).map_err(Fault::Read)?;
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
    fn place(&mut self) -> Place {
        let (at, place) = (self.chain.first().sink.tracker.at, self.chain.first().sink.tracker.place);
        place.after(self.chain.input().as_str().get(at..).unwrap_or(""))
    }

    fn out_of_memory(&mut self) -> Fault {
        self.out.clear();
        Fault::Memory(self.chain.first().sink.tracker.place, self.memory_limit)
    }
}
