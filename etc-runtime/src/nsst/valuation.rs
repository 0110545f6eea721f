//! The registers of a transducer that runs on the ECSA.
//!
//! A step that all live runs share is *certain*: every result that can still come has it. Such steps are applied to the
//! registers once, and leave the ECSA. The invariant is that each run's registers are the certain registers, followed by
//! the steps of its path that are still in the ECSA. So memory follows what is in doubt, not the length of the document.
//!
//! Take a transducer that guesses at each word whether a `=` will follow. In the middle of `a=1 bc`, two runs are alive, and
//! they differ only from the `b` on. All steps for `a=1 ` are certain, and only the two for `bc` stay.
//!
//! A value is spelt out from the end of its path: a register stands for the word that was last assigned to it, and that
//! names the values of registers one step earlier. No value is read twice, so with k registers each step is looked at k
//! times at most, and text is copied only once.

use alloc::vec::Vec;
use core::mem::{replace, swap};

use super::registers::register::{End, Register, total_size};
use super::registers::writer::Writer;
use super::tables::{Assigning, Assignment, Assignments, Symbol};
use crate::ecsa::RESUME;
use crate::ecsa::enumerate::Step;
use crate::ecsa::relabels::{IDENTITY, Relabels};
use crate::output::buffer::Output;
use crate::search::bytes::width;

/// A path, and what its steps stand for.
pub struct Path<'a> {
    /// The last step comes first.
    pub steps: &'a [Step],
    pub relabels: &'a Relabels,
    pub assignments: &'a Assignments<'a>,
    pub assigning: Option<&'a Assigning<'a>>,
    pub document: &'a str,
}

/// A part of a value.
#[derive(Clone, Copy)]
enum Part {
    /// A span of the document.
    Copy([usize; 2]),
    /// The same, through the translation with this index.
    Translated([usize; 2], u16),
    /// A symbol in a word, and the index in the path of the step before that word's.
    Symbol(Symbol, usize),
}

#[derive(Default)]
pub struct Valuation {
    /// What the steps that all runs share have led to.
    certain: Vec<Register>,
    /// The last of those steps, which says where the text after it goes. [`RESUME`] if there has been none.
    pub last_action: u32,
    /// For each register its next value, and one more for a translation. They are empty between values.
    staged: Vec<Register>,
    /// What is left to spell out of the value at hand, last first.
    parts: Vec<Part>,
    /// Whether that value may take the certain text, since no other needs it.
    takes_certain: bool,
    writer: Writer,
    memory_limit: usize,
}

impl Valuation {
    pub fn new(registers: usize, memory_limit: usize) -> Valuation {
        let [certain, staged] = [registers, registers + 1].map(|count| Register::some(count, memory_limit));
        Valuation { certain, staged, memory_limit, ..Valuation::default() }
    }

    /// Goes to a new document.
    #[inline]
    pub fn clear(&mut self) {
        if replace(&mut self.last_action, RESUME) != RESUME {
            self.certain.iter_mut().chain(&mut self.staged).for_each(Register::clear);
        }
        self.parts.clear();
    }

    /// The bytes that its registers hold, or more than any limit if something has not fitted.
    pub fn memory(&self) -> usize {
        total_size(&self.certain).saturating_add(total_size(&self.staged))
    }

    pub fn moved_bytes(&self) -> u64 {
        self.certain.iter().chain(&self.staged).map(|register| register.moved_bytes).sum()
    }

    /// Applies steps that all runs share. The last is a [`RESUME`] at the end of their text.
    pub fn apply(&mut self, path: &Path<'_>) {
        let mut size = 0;
        for register in 0..self.certain.len() {
            // What has been staged then passes the limit by itself, so the run is about to fail.
            if size > self.memory_limit {
                break;
            }
            self.start(register as u16, true);
            while let Some(part) = self.next_part(path) {
                self.stage(path, register, part);
            }
            size = self.staged[register].size().saturating_add(size);
        }
        for (register, staged) in self.certain.iter_mut().zip(&mut self.staged) {
            register.clear();
            swap(register, staged);
        }
        let mut actions = path.steps.iter().map(|step| step.action);
        self.last_action = actions.find(|&action| action != RESUME).unwrap_or(self.last_action);
    }

    /// Writes a register whose certain text starts the one result.
    pub fn write_certain(&mut self, register: usize, out: &mut Output, pause: usize) {
        self.writer.drain(&mut self.certain[register], out, pause);
    }

    /// Starts on the value of a register at the end of a path.
    #[inline]
    pub fn start(&mut self, register: u16, takes_certain: bool) {
        self.parts.push(Part::Symbol(Symbol::Take(register), 0));
        self.takes_certain = takes_certain;
    }

    /// Writes that value, but may stop once `out` is `pause` bytes long. Says whether all of it is written.
    #[inline]
    pub fn write(&mut self, path: &Path<'_>, out: &mut Output, pause: usize) -> bool {
        while self.staged[0].len() == 0 || self.writer.drain(&mut self.staged[0], out, pause) {
            match self.next_part(path) {
                None => return true,
                Some(Part::Copy(span)) => out.copy(path.document, &[span]),
                Some(Part::Symbol(Symbol::Text(start, end), _)) => out.copy(path.assignments.texts, &[[start, end]]),
                Some(part) => {
                    self.stage(path, 0, part);
                    out.text.allows(self.staged[0].size());
                }
            }
        }
        false
    }

    /// The next part of the value. A [`Symbol::Take`] here is of a certain register.
    #[inline(always)]
    fn next_part(&mut self, path: &Path<'_>) -> Option<Part> {
        let mut part = self.parts.pop()?;
        while let Part::Symbol(Symbol::Take(register), index) = part {
            part = match path.steps.get(index) {
                Some(step) => self.go_back(path, register, step, index),
                None if self.last_action == RESUME => None,
                None => break,
            }
            .or_else(|| self.parts.pop())?;
        }
        Some(part)
    }

    /// Lists the parts that a register has after a step, in terms of the registers before it. The first is given instead,
    /// since it is wanted at once.
    #[inline(always)]
    fn go_back(&mut self, path: &Path<'_>, mut register: u16, step: &Step, index: usize) -> Option<Part> {
        if step.relabel != IDENTITY {
            register = path.relabels.sources(step.relabel)[usize::from(register)];
        }
        let action = if step.action == RESUME { self.last_action } else { step.action };
        let mut first = Some(Part::Symbol(Symbol::Take(register), index + 1));
        if action == RESUME {
            return first;
        }
        let Assignment { words, copy } = *path.assignments.step(action);
        let span = || [step.position, path.steps[index.saturating_sub(1)].position];
        let mut front = None;
        match words.last() {
            Some(&Symbol::Translate(to, End::Front, table)) if to == register => {
                front = Some(Part::Translated(span(), table))
            }
            Some(&Symbol::Translate(to, End::Back, table)) if to == register => {
                self.parts.push(Part::Translated(span(), table))
            }
            _ if copy.iter().any(|&to| to == register) => self.parts.push(Part::Copy(span())),
            _ => {}
        }
        let store = words.iter().position(|symbol| matches!(*symbol, Symbol::Store(to) if to == register));
        if let Some(store) = store.filter(|_| step.action != RESUME) {
            first = None;
            for &symbol in words[..store].iter().rev().take_while(|symbol| !matches!(symbol, Symbol::Store(_))) {
                first.replace(Part::Symbol(symbol, index + 1)).into_iter().for_each(|later| self.parts.push(later));
            }
        }
        if front.is_some() {
            self.parts.extend(first);
        }
        front.or(first)
    }

    /// Appends a part to the next value of a register.
    fn stage(&mut self, path: &Path<'_>, register: usize, part: Part) {
        let Some((spare, staged)) = self.staged.split_last_mut() else { return };
        let (register, document) = (&mut staged[register], path.document.as_bytes());
        match part {
            Part::Copy([start, end]) => register.add(End::Back, document, start..end),
            Part::Translated([mut at, until], index) => {
                let Some(assigning) = path.assigning else { return };
                let ((end, table), text) = (assigning.translations[usize::from(index)], &document[..until]);
                while at < until {
                    at = spare.add_translated(end, table, &mut 0, text, at);
                    // A table for the front leaves out the characters of several bytes, which are copied.
                    let after = text.get(at).map_or(at, |&lead| at + width(lead));
                    spare.add(end, text, replace(&mut at, after)..after);
                }
                register.add_register(End::Back, spare);
            }
            Part::Symbol(Symbol::Text(start, end), _) => {
                register.add(End::Back, path.assignments.texts.as_bytes(), start..end)
            }
            Part::Symbol(Symbol::Char, index) => {
                let at = path.steps[index - 1].position;
                register.add(End::Back, document, at..at + width(document[at]));
            }
            Part::Symbol(Symbol::Take(from), _) if self.takes_certain => {
                register.add_register(End::Back, &mut self.certain[usize::from(from)])
            }
            Part::Symbol(Symbol::Take(from), _) => register.add_copy(End::Back, &self.certain[usize::from(from)]),
            Part::Symbol(Symbol::Enter, _) => self.writer.mark_enter(register),
            Part::Symbol(Symbol::Leave(function), _) => self.writer.mark_leave(register, function),
            Part::Symbol(Symbol::Store(_) | Symbol::Translate(..), _) => unreachable!("these come after a word"),
        }
    }
}
