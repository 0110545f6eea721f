//! The registers of a transducer that runs on the ECSA.
//!
//! The steps that all runs share are certain. They are applied once, as soon as that is known, and leave the ECSA. Each
//! result then starts from those registers, and replays only the steps of its own path.

use alloc::vec::Vec;
use core::mem::swap;

use super::engine::Automaton;
use super::replay::{Kind, Path, Piece, Replay, Rope, Ropes};
use super::tables::Assignments;
use crate::ecsa::RESUME;
use crate::ecsa::enumerate::Step;
use crate::ecsa::relabels::Relabels;
use crate::nsst::registers::register::{End, Register, total_size};
use crate::nsst::registers::writer::Writer;
use crate::output::buffer::Output;
use crate::search::bytes::width;

/// What the pieces of ropes are made from.
pub struct Sources<'a, A: ?Sized> {
    pub automaton: &'a A,
    pub assignments: &'a Assignments<'a>,
    pub document: &'a str,
}

#[derive(Default)]
pub struct Valuation {
    /// What the steps that all runs share have led to.
    certain: Vec<Register>,
    /// The last of those steps, which says where the text after it goes. [`RESUME`] if there has been none.
    pub last_action: u32,
    /// For each register its next value, and one more for a translation. They are empty between calls.
    staged: Vec<Register>,
    ropes: Ropes,
    /// What is left to write of the result at hand, and whether no other result needs the certain text.
    unwritten: Rope,
    is_last_result: bool,
    writer: Writer,
}

impl Valuation {
    pub fn new(registers: usize, memory_limit: usize) -> Valuation {
        let empty = |count: usize| (0..count).map(|_| Register::new(memory_limit)).collect();
        let ropes = Ropes::new(memory_limit);
        Valuation { certain: empty(registers), staged: empty(registers + 1), ropes, ..Valuation::default() }
    }

    /// Goes to a new document.
    #[inline]
    pub fn clear(&mut self) {
        if core::mem::replace(&mut self.last_action, RESUME) != RESUME {
            self.certain.iter_mut().for_each(Register::clear);
        }
    }

    /// The bytes that its registers hold, or more than any limit if something has not fitted.
    pub fn memory(&self) -> usize {
        let size = total_size(&self.certain).saturating_add(total_size(&self.staged));
        if self.ropes.has_overflowed() { usize::MAX } else { size }
    }

    pub fn moved_bytes(&self) -> u64 {
        self.certain.iter().chain(&self.staged).map(|register| register.moved_bytes).sum()
    }

    /// Applies steps that all runs share. They come last first, and the last is a [`RESUME`] at the end of their text.
    pub fn apply<A: Automaton + ?Sized>(&mut self, sources: &Sources<'_, A>, steps: &[Step], relabels: &Relabels) {
        self.replay(sources, steps, relabels, false);
        while let Some((register, mut rope)) = self.ropes.pop_value() {
            while let Some((&piece, rest)) = rope.split_first(&self.ropes) {
                self.stage(sources, register.into(), piece);
                rope = rest;
            }
        }
        for (register, staged) in self.certain.iter_mut().zip(&mut self.staged) {
            register.clear();
            swap(register, staged);
        }
        self.last_action =
            steps.iter().map(|step| step.action).find(|&action| action != RESUME).unwrap_or(self.last_action);
    }

    /// Writes a register whose certain text starts the one result.
    pub fn write_certain(&mut self, register: usize, out: &mut Output, pause: usize) {
        self.writer.drain(&mut self.certain[register], out, pause);
    }

    /// Makes the result of a path ready to be written, and says whether it fits the limit.
    #[inline(always)]
    pub fn start_result<A: Automaton + ?Sized>(
        &mut self,
        sources: &Sources<'_, A>,
        steps: &[Step],
        relabels: &Relabels,
        is_last_result: bool,
    ) -> bool {
        self.unwritten = self.replay(sources, steps, relabels, true);
        self.is_last_result = is_last_result;
        !self.ropes.has_overflowed()
    }

    /// Writes that result, but may stop once `out` is `pause` bytes long. Says whether all of it is written.
    #[inline(always)]
    pub fn write_result<A: Automaton + ?Sized>(
        &mut self,
        sources: &Sources<'_, A>,
        out: &mut Output,
        pause: usize,
    ) -> bool {
        let mut rope = self.unwritten;
        while let Some((piece, rest)) = rope.split_first(&self.ropes) {
            match piece.kind {
                Kind::Document => out.copy(sources.document, &[[piece.start, piece.end]]),
                Kind::Text => out.copy(sources.assignments.texts, &[[piece.start, piece.end]]),
                _ => {
                    self.unwritten = rope;
                    if !self.write_piece(sources, *piece, out, pause) {
                        return false;
                    }
                }
            }
            rope = rest;
        }
        true
    }

    #[inline(always)]
    fn replay<A: Automaton + ?Sized>(
        &mut self,
        sources: &Sources<'_, A>,
        steps: &[Step],
        relabels: &Relabels,
        is_whole: bool,
    ) -> Rope {
        let flow = (self.last_action != RESUME).then(|| sources.assignments.step(self.last_action).flow());
        let path = Path { steps, relabels, document: sources.document, certain: &self.certain, is_whole };
        sources.automaton.replay(&mut Replay::new(path, flow.as_ref(), &mut self.ropes))
    }

    /// Writes a piece that is no plain span, and says whether all of it is written.
    #[inline(never)]
    fn write_piece<A: Automaton + ?Sized>(
        &mut self,
        sources: &Sources<'_, A>,
        piece: Piece,
        out: &mut Output,
        pause: usize,
    ) -> bool {
        match piece.kind {
            Kind::Certain(register) if self.is_last_result => {
                return self.writer.drain(&mut self.certain[usize::from(register)], out, pause);
            }
            Kind::Certain(register) => self.writer.copy(&self.certain[usize::from(register)], out),
            Kind::Enter => self.writer.enter(out),
            Kind::Leave(function) => self.writer.leave(function, out),
            _ => {
                self.stage(sources, 0, piece);
                out.text.allows(total_size(&self.staged));
                self.writer.drain(&mut self.staged[0], out, usize::MAX);
            }
        }
        true
    }

    /// Appends a piece to the next value of a register.
    #[inline(always)]
    fn stage<A: Automaton + ?Sized>(&mut self, sources: &Sources<'_, A>, register: usize, piece: Piece) {
        let Some((spare, staged)) = self.staged.split_last_mut() else { return };
        let (register, document, span) = (&mut staged[register], sources.document.as_bytes(), piece.start..piece.end);
        match piece.kind {
            Kind::Document => register.add(End::Back, document, span),
            Kind::Text => register.add(End::Back, sources.assignments.texts.as_bytes(), span),
            Kind::Certain(earlier) => register.add_register(End::Back, &mut self.certain[usize::from(earlier)]),
            Kind::Enter => self.writer.mark_enter(register),
            Kind::Leave(function) => self.writer.mark_leave(register, function),
            Kind::Translated(index) => {
                let Some(assigning) = sources.automaton.assigning() else { return };
                let (text, mut at) = (&document[..piece.end], piece.start);
                match assigning.translations[usize::from(index)] {
                    (End::Back, table) => _ = register.add_translated(End::Back, table, &mut 0, text, at),
                    (End::Front, table) => {
                        while at < text.len() {
                            at = spare.add_translated(End::Front, table, &mut 0, text, at);
                            // The table leaves out only the characters of several bytes, which are copied.
                            let after = text.get(at).map_or(at, |&lead| at + width(lead));
                            spare.add(End::Front, text, at..after);
                            at = after;
                        }
                        register.add_register(End::Back, spare);
                    }
                }
            }
        }
    }
}
