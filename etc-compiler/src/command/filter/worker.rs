//! Runs a chain on one input after another, with all that the flags ask for.

use std::fmt::Write;
use std::io;

use super::io::{AnyRead, AnyWrite};
use crate::runtime::internal::{self as rt, Goal, Halt, Place, Pump, Request, Tally, Watch, add_counts};
use crate::runtime::v4::{Chain, Flaw, Output};

/// How much of the output of `--spans` may wait to be written.
const SPANS_SIZE: usize = 64 << 10;

/// Why an input was given up.
#[derive(Debug)]
pub enum Fault {
    Input(rt::Fault),
    Write(io::Error),
    WriteRejects(io::Error),
}

impl Fault {
    pub fn of_read(error: io::Error) -> Fault {
        Fault::Input(rt::Fault::Read(error))
    }

    /// The same fault, in an input that has text up to `start` before this one's.
    pub fn moved_to(mut self, start: Place) -> Fault {
        if let Fault::Input(rt::Fault::Encoding(place, _) | rt::Fault::Memory(place, _)) = &mut self {
            *place = start.plus(*place);
        }
        self
    }

    pub fn into_error(self) -> io::Error {
        let decode = "`etc run` takes --encoding LABEL for another encoding, or --lossy to read such bytes as U+FFFD, or \
                      --keep-invalid to pass them on";
        match self {
            Fault::Input(fault) => fault.into_error(decode, "raise it with --max-memory"),
            Fault::Write(error) | Fault::WriteRejects(error) => error,
        }
    }
}

/// What came of an input.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub tally: Tally,
    /// The number of results; `None` if it does not fit.
    pub results: Option<u128>,
    /// Whether the limit on results ended the work.
    pub is_cut_short: bool,
    /// Whether it has a CRLF, and the program seems to be written for LF alone.
    pub misreads_crlf: bool,
    /// Under `--in-place`, whether its text has changed, and whether that text has a NUL.
    pub is_changed: bool,
    pub has_nul: bool,
}

/// Hears, before each read, what has come of an input so far.
pub type Listener<'a> = Option<&'a (dyn Fn(&Outcome) + Sync)>;

/// Where a text starts in its input.
#[derive(Clone, Copy, Default)]
pub struct Start {
    pub earlier_lines: u64,
    /// Whether the last of those lines ends with CRLF.
    pub follows_crlf: bool,
}

impl Outcome {
    pub fn of_no_text() -> Outcome {
        Outcome { results: Some(0), ..Outcome::default() }
    }

    /// Adds the outcome of the lines that follow.
    pub fn add_later(&mut self, Outcome { tally: mut later, results, is_cut_short, .. }: Outcome) {
        let (lines, tally) = (self.tally.end.line, &mut self.tally);
        if let Some(miss) = &mut later.first_miss {
            miss.line += lines;
            miss.stop_line += lines;
        }
        tally.first_miss = tally.first_miss.take().or(later.first_miss);
        tally.returns += if lines == 0 { later.returns } else { 0 };
        tally.has_record_start |= later.has_record_start;
        tally.flaws.merge(&later.flaws, lines);
        tally.documents += later.documents;
        tally.misses += later.misses;
        tally.replacements += later.replacements;
        tally.end = tally.end.plus(later.end);
        self.results = add_counts(self.results, results);
        self.is_cut_short = is_cut_short;
    }
}

/// What to write for each result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writing {
    Text,
    /// The offsets of its tuple.
    Spans,
    /// It is only counted.
    Nothing,
}

pub struct Worker<'a> {
    pump: Pump<'a>,
    writing: Writing,
    start: Start,
    /// The number of results still wanted, over all inputs.
    pub wanted: Option<u64>,
    pub terminator: Option<char>,
    /// Whether the first document without a result ends the work.
    pub is_strict: bool,
    /// Whether that document is explained even if it does not.
    pub explains: bool,
}

impl<'a> Worker<'a> {
    pub fn new(chain: Chain<'a>, writing: Writing, memory_limit: usize) -> Worker<'a> {
        let terminator = (!chain.only_replaces()).then_some('\n');
        let pump = Pump::new(if writing == Writing::Nothing { chain.for_counting() } else { chain }, memory_limit);
        Worker { pump, writing, start: Start::default(), wanted: None, terminator, is_strict: false, explains: true }
    }

    /// Writes the row of column names, if the results are the rows of a table.
    pub fn write_header(&self, output: &mut dyn AnyWrite) -> io::Result<()> {
        let Some(header) = self.pump.header().filter(|_| self.writing == Writing::Text) else { return Ok(()) };
        let mut row = header.to_string();
        row.extend(self.terminator);
        output.send(row.as_bytes())
    }

    pub fn set_json_mender(&mut self, mender: Option<fn(&mut Output, usize)>) {
        let Pump { chain, out, .. } = &mut self.pump;
        chain.inputs().chain([out]).for_each(|out| out.json_mender = mender);
    }

    /// Sets what `file()` gives, and where the next text starts.
    pub fn set_origin(&mut self, name: &str, start: Start) {
        self.pump.chain.first().sink.scratch.file.replace_range(.., name);
        self.start = start;
    }

    /// Runs the chain on `input`, which is UTF-8 without a byte-order mark. Before each read, all that is decided has
    /// been written.
    pub fn run(
        &mut self,
        input: &mut dyn AnyRead,
        output: &mut dyn AnyWrite,
        rejects: Option<&mut dyn AnyWrite>,
    ) -> Result<Outcome, Fault> {
        self.run_with(None, input, output, rejects)
    }

    /// As [`Worker::run`], with a listener.
    pub fn run_with(
        &mut self,
        listener: Listener<'_>,
        input: &mut dyn AnyRead,
        output: &mut dyn AnyWrite,
        mut rejects: Option<&mut dyn AnyWrite>,
    ) -> Result<Outcome, Fault> {
        let (is_strict, saved) = (self.is_strict, rejects.as_ref().map(|_| String::new()));
        let watch = Watch { explains: self.explains || is_strict, is_strict, rejects: saved, later_result: None };
        let goal = if self.writing == Writing::Nothing { Goal::Count } else { Goal::Write };
        let (wanted, mut spans) = (self.wanted.unwrap_or(u64::MAX), String::new());
        let mut request = Request { goal, wanted, terminator: self.terminator, ..self.pump.start(watch) };
        let state = &mut self.pump.chain.first().sink;
        (state.earlier_lines, state.follows_crlf) = (self.start.earlier_lines, self.start.follows_crlf);
        // This is what the output lacks while it ends with a part of a result.
        let mut missing_end = None;
        let fault = loop {
            let wanted_before = request.wanted;
            let pulled = match self.writing {
                Writing::Spans => self.pull_spans(&mut request, &mut spans),
                _ => self.pump.pull(&mut request),
            };
            let halt = match pulled {
                Ok(halt) => halt,
                Err(fault) => break fault,
            };
            self.wanted = self.wanted.map(|_| request.wanted);
            // The rejects come first, so that a reader that closes the output has lost none before its last result.
            let watch = &mut self.pump.chain.watched().sink.watch;
            if let (Some(rejects), Some(Watch { rejects: Some(saved), .. })) = (&mut rejects, watch) {
                rejects.send(saved.as_bytes()).map_err(Fault::WriteRejects)?;
                saved.clear();
            }
            let written = if self.writing == Writing::Spans { &spans } else { self.pump.out.as_str() };
            if !written.is_empty() {
                output.send(written.as_bytes()).map_err(Fault::Write)?;
                missing_end = self.terminator.filter(|&end| request.wanted == wanted_before || !written.ends_with(end));
            }
            if self.has_refused() || halt == Halt::Done || (halt == Halt::Satisfied && request.wanted == 0) {
                let counts_all = goal == Goal::Count && self.wanted.is_none();
                let results = if counts_all { request.count } else { Some((wanted - request.wanted).into()) };
                let is_cut_short = halt == Halt::Satisfied && !self.has_refused();
                return Ok(Outcome { results, is_cut_short, ..self.so_far() });
            } else if halt == Halt::NeedsInput {
                listener.iter().for_each(|listener| listener(&self.so_far()));
                if let Err(fault) = self.pump.read(&mut |buffer| input.read_some(buffer)) {
                    break fault;
                }
            }
        };
        // Otherwise the next input's first result would be glued to that part.
        missing_end.map_or(Ok(()), |end| output.send(&[end as u8])).map_err(Fault::Write)?;
        Err(Fault::Input(fault))
    }

    fn so_far(&mut self) -> Outcome {
        Outcome { tally: self.pump.tally(), ..Outcome::default() }
    }

    /// Whether a `reject` rule has ended a strict run.
    fn has_refused(&self) -> bool {
        self.is_strict && self.pump.flaws.counts[Flaw::Rejected as usize] > 0
    }

    /// Puts the offsets of the next tuples into `text`, each tuple as an object of JSON.
    fn pull_spans(&mut self, request: &mut Request, text: &mut String) -> Result<Halt, rt::Fault> {
        text.clear();
        let variables = self.pump.chain.watched_outline().variables;
        let variables: Vec<_> = variables.iter().map(|&(name, slot)| (name.to_string(), slot)).collect();
        while request.wanted > 0 && text.len() < SPANS_SIZE && !self.has_refused() {
            let mut one = Request { goal: Goal::Tuple, ..Request::ONE };
            let halt = self.pump.pull(&mut one)?;
            if one.wanted > 0 {
                return Ok(halt);
            }
            let tuple = self.pump.chain.first().sink.tuple("");
            text.push('{');
            for (index, (name, slot)) in variables.iter().enumerate() {
                // Writing to a `String` cannot fail.
                let _ = write!(text, "{}\"{name}\":[", if index == 0 { "" } else { "," });
                for (index, [start, end]) in tuple.spans(usize::from(*slot)).iter().enumerate() {
                    let _ = write!(text, "{}[{start},{end}]", if index == 0 { "" } else { "," });
                }
                text.push(']');
            }
            text.push('}');
            text.extend(self.terminator);
            request.wanted -= 1;
        }
        Ok(Halt::Satisfied)
    }
}
