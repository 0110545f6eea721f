//! Moves one input from a reader through a chain to a writer.

use alloc::format;
use alloc::vec::Vec;
use std::io::{self, Read, Write};

use super::chain::Chain;
use super::peek::{peek, read_some};
use super::summary::{Summary, Tally};
use crate::engine::DEFAULT_MEMORY_LIMIT;
use crate::engine::Halt;
use crate::engine::place::Place;
use crate::engine::sink::{Request, Watch};
use crate::output::buffer::Output;
use crate::output::flaws::Flaws;

/// How much is read at a time. On AMD's Zen 3, the kernel copies five times as slowly if the target lies 1 to 31 bytes
/// further into its page than the source. With a size of whole pages, that can be so for every read of a file.
const READ_SIZE: usize = 130_003;

/// How much output may wait to be written while there is still input to work on.
const WRITE_SIZE: usize = 1 << 20;

/// Why an input was given up.
#[derive(Debug)]
pub enum Fault {
    Read(io::Error),
    /// The byte at this place is not UTF-8, or starts a character that the input cuts off.
    Encoding(Place, u8),
    /// This limit was passed near this place.
    Memory(Place, usize),
}

impl Fault {
    /// The fault in words, with what the user can do about a wrong encoding, and how to raise the limit.
    pub fn into_error(self, decode: &str, raise: &str) -> io::Error {
        match self {
            Fault::Read(error) => error,
            Fault::Encoding(Place { line, byte: offset, .. }, byte) => {
                let message = format!("line {}, byte {offset}: invalid UTF-8 (0x{byte:02X}); {decode}", line + 1);
                io::Error::new(io::ErrorKind::InvalidData, message)
            }
            Fault::Memory(place, limit) => {
                let message = format!(
                    "near line {}: a result, or the text that is still undecided, passes the memory limit of {limit} \
                     bytes; {raise}, or let the pattern decide sooner (`each line`, or a class in place of `..`)",
                    (place.line + u64::from(place.column > 0)).max(1),
                );
                io::Error::new(io::ErrorKind::OutOfMemory, message)
            }
        }
    }
}

/// A program's own memory limit if it has one, or else the default.
pub fn memory_limit(bytes: Option<u64>) -> usize {
    bytes.map_or(DEFAULT_MEMORY_LIMIT, |bytes| bytes.min(usize::MAX as u64) as usize)
}

/// Writes what the command line would print for `input`. Before each read, all that is decided has been written.
pub fn stream<'a>(
    chain: impl Fn(usize) -> Chain<'a>,
    limit: Option<u64>,
    input: impl Read,
    mut output: impl Write,
) -> io::Result<Summary> {
    let mut text = peek(input)?.into_utf8("decode it first")?;
    let mut pump = Pump::new(chain(memory_limit(limit)), memory_limit(limit));
    let mut request = pump.start(Watch { explains: true, ..Watch::default() });
    let in_words = |fault: Fault| fault.into_error("decode the input first", "raise the `memory` limit of the program");
    pump.header().map_or(Ok(()), |header| writeln!(output, "{header}"))?;
    loop {
        let halt = pump.pull(&mut request).map_err(in_words)?;
        output.write_all(pump.out.as_str().as_bytes()).and_then(|()| output.flush())?;
        match halt {
            Halt::NeedsInput => pump.read(&mut |buffer| read_some(&mut text, buffer)).map_err(in_words)?,
            Halt::Satisfied => {}
            _ => return Ok(Summary { results: u64::MAX - request.wanted, tally: pump.tally() }),
        }
    }
}

/// A chain between the buffer that its input is read into and the one that its results are written from.
pub struct Pump<'a> {
    pub chain: Chain<'a>,
    pub out: Output,
    /// Those of the input so far.
    pub flaws: Flaws,
    /// The bytes of the last read that are not text yet.
    unread: Vec<u8>,
    memory_limit: usize,
}

impl<'a> Pump<'a> {
    pub fn new(chain: Chain<'a>, memory_limit: usize) -> Pump<'a> {
        Pump { chain, out: Output::with_limit(memory_limit), flaws: Flaws::default(), unread: Vec::new(), memory_limit }
    }

    /// The row of column names, if the results are the rows of a table.
    pub fn header(&self) -> Option<&str> {
        self.chain.outlines().last()?.header
    }

    /// Goes to a new input, and gives the request that writes all of its results.
    pub fn start(&mut self, watch: Watch) -> Request {
        self.chain.reset();
        self.chain.watch(watch);
        (self.flaws, self.unread) = Default::default();
        let pause = WRITE_SIZE.min(self.memory_limit / 2).max(1);
        Request { wanted: u64::MAX, pause, terminator: (!self.chain.only_replaces()).then_some('\n'), ..Request::ONE }
    }

    /// Puts the next results in place of those in `out`.
    pub fn pull(&mut self, request: &mut Request) -> Result<Halt, Fault> {
        self.out.clear();
        let halt = self.chain.pull(&mut self.out, request);
        for out in self.chain.inputs().chain([&mut self.out]) {
            self.flaws.merge(&core::mem::take(&mut out.flaws), 0);
        }
        if halt == Halt::OutOfMemory { Err(self.out_of_memory()) } else { Ok(halt) }
    }

    /// What has come of the input so far.
    pub fn tally(&mut self) -> Tally {
        let (replacements, state) = (self.chain.replacements(), self.chain.watched());
        let (end, returns) = (state.sink.tracker.place, state.sink.tracker.returns);
        let (has_record_start, flaws) = (state.cutter.has_record_start, self.flaws.clone());
        Tally { end, returns, has_record_start, flaws, replacements, ..state.tally.clone() }
    }

    /// Adds one read to the chain's input, which is UTF-8 without a byte-order mark.
    pub fn read(&mut self, read: &mut dyn FnMut(&mut [u8]) -> io::Result<usize>) -> Result<(), Fault> {
        let unread = core::mem::take(&mut self.unread);
        if core::str::from_utf8(&unread).is_err_and(|error| error.error_len().is_some()) {
            return Err(Fault::Encoding(self.place(), unread[0]));
        }
        let size = READ_SIZE.min(self.memory_limit / 4).max(8);
        let text = self.chain.input();
        let Some(spare) = text.spare(size) else { return Err(self.out_of_memory()) };
        spare[..unread.len()].copy_from_slice(&unread);
        let read = read(&mut spare[unread.len()..]).map_err(Fault::Read)?;
        if read == 0 {
            self.chain.end_input();
            return unread.first().map_or(Ok(()), |&byte| Err(Fault::Encoding(self.place(), byte)));
        }
        self.unread.extend(text.commit(unread.len() + read).iter().take(4));
        Ok(())
    }

    /// The end of the text read so far.
    fn place(&mut self) -> Place {
        let (at, place) = (self.chain.first().sink.tracker.at, self.chain.first().sink.tracker.place);
        place.after(self.chain.input().as_str().get(at..).unwrap_or(""))
    }

    fn out_of_memory(&mut self) -> Fault {
        Fault::Memory(self.chain.first().sink.tracker.place, self.memory_limit)
    }
}
