//! A transducer that never has a choice, as an engine of a stream. Nothing is ever in doubt, so it needs no ECSA: its
//! code assigns to the registers as it reads.

use alloc::vec::Vec;
use core::ops::Range;

use super::engine::piece;
use crate::engine::buffer::{Kept, Moves};
use crate::engine::sink::{Goal, Sink};
use crate::engine::stage::Stage;
use crate::engine::{Document, Engine, Halt, Mismatch, Work};
use crate::nsst::registers::register::{Register, total_size};
use crate::nsst::registers::writer::Writer;
use crate::search::bytes::character_start;

/// A deterministic transducer: generated code, or tables for the interpreter. State 0 is its start.
pub trait Transducer: Sync {
    fn registers(&self) -> usize;

    /// Takes the transitions for `input`, and moves its start past what has been read.
    fn read(&self, state: &mut u32, input: &mut Input<'_>, registers: &mut [Register]) -> Outcome;

    /// The register whose text is sure to start the result, if a result is sure to come from this state.
    fn certain_start(&self, state: u32) -> Option<usize>;

    /// What a state waits for, in words.
    fn expected(&self, state: u32) -> &str;
}

/// A piece of a document.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// The text that is held. It can go on past the piece, which lets short parts be copied as whole blocks.
    pub buffer: &'a [u8],
    pub start: usize,
    pub end: usize,
    /// Whether the document ends with the piece.
    pub is_last: bool,
}

/// Why a transducer has stopped reading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// The piece has ended, and the document has not.
    Paused,
    /// The result is in this register.
    Accepted(usize),
    /// The state has no transition for what comes next.
    Stuck,
}

/// Adds a part of the document to a view, which is empty or ends where that part starts.
#[inline(always)]
pub fn widen(view: &mut Range<usize>, part: Range<usize>) {
    *view = if view.start == view.end { part } else { view.start..part.end };
}

pub struct Transducing<'a, T> {
    transducer: &'a T,
    registers: Vec<Register>,
    writer: Writer,
    outcome: Outcome,
    state: u32,
    /// Where the document starts, and how far it has been read.
    start: usize,
    at: usize,
    /// Whether all of the result has been given.
    is_given: bool,
    piece: usize,
    memory_limit: usize,
}

impl<T: Transducer> Transducing<'_, T> {
    /// Reads the next piece, and says whether the registers still fit the limit.
    #[inline(always)]
    fn read_piece(&mut self, document: Document<'_>, goal: Goal) -> bool {
        let buffer = document.buffer.as_bytes();
        let is_long = document.end - self.at > self.piece;
        let end = if is_long { character_start(buffer, self.at, self.at + self.piece) } else { document.end };
        let mut input = Input { buffer, start: self.at, end, is_last: document.is_complete && !is_long };
        self.outcome = self.transducer.read(&mut self.state, &mut input, &mut self.registers);
        self.at = input.start;
        let registers = &mut self.registers[..self.transducer.registers()];
        if goal == Goal::Count {
            registers.iter_mut().for_each(Register::clear);
            true
        } else if input.is_last {
            !registers.iter().any(|register| register.has_overflowed)
        } else {
            total_size(registers) <= self.memory_limit
        }
    }
}

impl<T: Transducer> Engine for Transducing<'_, T> {
    #[inline(always)]
    fn begin(&mut self, start: usize) {
        self.registers[..self.transducer.registers()].iter_mut().for_each(Register::clear);
        self.outcome = Outcome::Paused;
        self.is_given = false;
        (self.state, self.start, self.at) = (0, start, start);
    }

    #[inline(always)]
    fn advance<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        while self.outcome == Outcome::Paused {
            if let Some(register) = self.transducer.certain_start(self.state).filter(|_| self.at > self.start) {
                self.writer.drain(&mut self.registers[register], sink.out, sink.request.pause);
                if !sink.wants_more() {
                    return Halt::Satisfied;
                }
            }
            if self.at == document.end && !document.is_complete {
                return Halt::NeedsInput;
            } else if !self.read_piece(document, sink.request.goal) {
                return Halt::OutOfMemory;
            }
        }
        if let (Outcome::Accepted(result), false) = (self.outcome, self.is_given) {
            self.is_given = self.writer.drain(&mut self.registers[result], sink.out, sink.request.pause);
            sink.state.has_result = true;
            match sink.request.goal {
                Goal::Count => sink.add(Some(1)),
                _ if self.is_given => sink.end_result(),
                _ => {}
            }
            if !sink.wants_more() {
                return Halt::Satisfied;
            }
        }
        if document.is_complete { Halt::Done } else { Halt::NeedsInput }
    }

    fn undecided(&mut self, _buffer: &str) -> usize {
        self.start
    }

    fn scanned(&mut self, buffer: &str) -> usize {
        // The note on a CR that has no transition waits for the next character.
        let is_waiting = self.outcome == Outcome::Paused || &buffer[self.at..] == "\r";
        if is_waiting { self.at } else { buffer.len() }
    }

    fn mismatch(&mut self, _document: Document<'_>) -> Option<Mismatch> {
        let expected = self.transducer.expected(self.state);
        (self.outcome == Outcome::Stuck).then(|| Mismatch {
            at: self.at,
            expected: expected.into(),
            ..Mismatch::default()
        })
    }

    fn keep(&mut self, kept: &mut Kept<'_>) {
        // The characters on both sides stay, so that dropping text neither makes a CRLF nor hides one.
        kept.keep(self.at.saturating_sub(1), self.at + 1);
    }

    fn shift(&mut self, moves: &Moves) {
        moves.shift(&mut self.start);
        moves.shift(&mut self.at);
    }

    fn held(&self) -> usize {
        total_size(&self.registers)
    }

    fn work(&self) -> Work {
        Work { moved_bytes: self.registers.iter().map(|register| register.moved_bytes).sum(), ..Work::default() }
    }
}

impl<'a, T: Transducer> Transducing<'a, T> {
    pub fn new(transducer: &'a T, memory_limit: usize) -> Self {
        Transducing {
            transducer,
            registers: Register::some(transducer.registers(), memory_limit),
            piece: piece(transducer.registers(), memory_limit),
            writer: Writer::default(),
            outcome: Outcome::Paused,
            state: 0,
            start: 0,
            at: 0,
            is_given: false,
            memory_limit,
        }
    }
}
