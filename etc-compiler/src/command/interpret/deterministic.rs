//! Runs a transducer that never has a choice from its tables.

use std::ops::Range;

use etc_runtime::v4::{self as rt, End, Input, Outcome, Register};
use smallvec::{SmallVec, smallvec};

use crate::automata::alphabet::Class;
use crate::plan::render::Automaton;
use crate::tables::deterministic::loops::{Kind, Table};
use crate::tables::deterministic::operations::{Operation, Source};
use crate::tables::deterministic::{Deterministic, Target, Transition};

impl Automaton<'_> {
    fn transducer(&self) -> &Deterministic {
        self.deterministic.as_ref().expect("only a deterministic transducer runs as one")
    }
}

impl rt::Transducer for Automaton<'_> {
    #[inline]
    fn registers(&self) -> usize {
        self.transducer().registers.len()
    }

    fn read(&self, state: &mut u32, input: &mut Input<'_>, registers: &mut [Register]) -> Outcome {
        let (transducer, alphabet) = (self.transducer(), &self.tables.alphabet);
        let mut views: SmallVec<[Range<usize>; 8]> = smallvec![0..0; registers.len()];
        let mut run = Run { registers, views: &mut views, buffer: input.buffer };
        let (text, mut at, mut number) = (&input.buffer[..input.end], input.start, *state);
        let mut current = &transducer.states[number as usize];
        let outcome = loop {
            match current.inner_loop.as_ref().map(|inner_loop| &inner_loop.kind) {
                Some(Kind::Search { exits, views, copies })
                    if text.get(at).is_some_and(|&byte| !exits.contains(byte)) =>
                {
                    let start = at;
                    at = exits.find(text, at);
                    views.iter().for_each(|&view| rt::widen(&mut run.views[usize::from(view)], start..at));
                    copies.iter().for_each(|&to| run.registers[usize::from(to)].add(End::Back, run.buffer, start..at));
                }
                Some(&Kind::Table { table, mut row }) => {
                    let table = &transducer.tables[table];
                    at = run.translate(table, &mut row, text, at);
                    // Another state can have a loop of its own, and no transitions for what that takes.
                    if table.states[usize::from(row)] != number {
                        number = table.states[usize::from(row)];
                        current = &transducer.states[number as usize];
                        continue;
                    }
                }
                _ => {}
            }
            let (class, width) = match text.get(at) {
                Some(&byte @ 0..=0x7F) => (alphabet.ascii[usize::from(byte)], 1),
                Some(_) => classify_past_ascii(alphabet, text, at),
                None if input.is_last => (alphabet.classes as Class, 0),
                None => break Outcome::Paused,
            };
            let Some(Transition { operations, target }) = &current.transitions[usize::from(class)] else {
                break Outcome::Stuck;
            };
            operations.iter().for_each(|operation| run.apply(operation, at..at + width));
            match *target {
                Target::Same => {}
                Target::Other(next) => (number, current) = (next, &transducer.states[next as usize]),
                Target::Result(register) => break Outcome::Accepted(register.into()),
            }
            at += width;
        };
        if outcome == Outcome::Paused {
            for view in transducer.views.iter().map(|&view| usize::from(view)) {
                run.registers[view].add(End::Back, run.buffer, run.views[view].clone());
            }
        }
        (*state, input.start) = (number, at);
        outcome
    }

    #[inline]
    fn certain_start(&self, state: u32) -> Option<usize> {
        self.transducer().states[state as usize].certain_start.map(usize::from)
    }

    fn expected(&self, state: u32) -> &str {
        &self.transducer().states[state as usize].expected
    }
}

/// Inlined, its tables would take the processor's registers from the rest of the loop.
#[inline(never)]
fn classify_past_ascii(alphabet: &rt::Alphabet<'_>, text: &[u8], at: usize) -> (Class, usize) {
    alphabet.classify(text, at)
}

struct Run<'a> {
    registers: &'a mut [Register],
    /// For each view, the part of the buffer that follows the text of its register.
    views: &'a mut [Range<usize>],
    buffer: &'a [u8],
}

impl Run<'_> {
    #[inline(never)]
    fn translate(&mut self, table: &Table, row: &mut u8, text: &[u8], at: usize) -> usize {
        let register = &mut self.registers[usize::from(table.to)];
        match table.end {
            End::Front => register.add_translated(End::Front, &table.bytes, row, text, at),
            End::Back => register.add_translated(End::Back, &table.bytes, row, text, at),
        }
    }

    #[inline(always)]
    fn apply(&mut self, operation: &Operation, character: Range<usize>) {
        match *operation {
            Operation::Write { to, end: End::Front, source, ref text } => {
                self.write(to.into(), End::Front, source, text, character)
            }
            Operation::Write { to, source, ref text, .. } => self.write(to.into(), End::Back, source, text, character),
            Operation::Clear(register) => {
                self.registers[usize::from(register)].clear();
                self.views[usize::from(register)] = 0..0;
            }
            Operation::Widen(view) => rt::widen(&mut self.views[usize::from(view)], character),
            Operation::Swap(one, other) => self.registers.swap(one.into(), other.into()),
        }
    }

    #[inline(always)]
    fn write(&mut self, to: usize, end: End, source: Source, text: &str, character: Range<usize>) {
        match source {
            Source::Register(from) => {
                let [register, other] = pair(self.registers, to, from.into());
                register.add_register(end, other);
            }
            Source::View(from) => {
                let [register, other] = pair(self.registers, to, from.into());
                register.add_view(end, other, self.buffer, &mut self.views[usize::from(from)]);
            }
            Source::Char => self.registers[to].add(end, self.buffer, character),
            Source::Nothing => {}
        }
        match *text.as_bytes() {
            [] => {}
            // A text whose length is known is stored without a call.
            [_] => self.registers[to].add_text(end, &text[..1]),
            _ => self.registers[to].add_text(end, text),
        }
    }
}

#[inline(always)]
fn pair(registers: &mut [Register], to: usize, from: usize) -> [&mut Register; 2] {
    registers.get_disjoint_mut([to, from]).expect("no register is added to itself")
}
