//! Replays the assignments on a path. A register is a linked list of pieces, so that joining two takes
//! constant time and no text is copied until the result is written.

use alloc::vec::Vec;

use super::output::Output;
use crate::ecsa::enumerate::Step;
use crate::ecsa::relabels::{IDENTITY, Relabels};
use crate::scan::search::width;
use crate::tables::{Assignments, Symbol};

const NONE: usize = usize::MAX;

#[derive(Clone, Copy)]
enum Piece {
    Document([usize; 2]),
    /// A symbol of an action's words.
    Symbol {
        action: u32,
        index: u32,
    },
}

/// The first and last piece of a register.
#[derive(Clone, Copy)]
struct Rope {
    head: usize,
    tail: usize,
}

const NOTHING: Rope = Rope { head: NONE, tail: NONE };

#[derive(Default)]
pub struct Registers {
    /// Each piece, and the one after it.
    pieces: Vec<(Piece, usize)>,
    values: Vec<Rope>,
    /// The new values of an assignment, until all its words are read.
    staged: Vec<(u16, Rope)>,
    marks: Vec<usize>,
}

impl Registers {
    /// Writes the result of a path, whose last step comes first.
    pub fn write(
        &mut self,
        actions: &Assignments<'_>,
        relabels: &Relabels,
        path: &[Step],
        text: &str,
        out: &mut Output,
    ) {
        self.pieces.clear();
        self.values.clear();
        self.values.resize(actions.registers, NOTHING);
        for (index, step) in path.iter().enumerate().rev() {
            let assignment = actions.step(step.action);
            self.assign(assignment.words, step, text);
            for &register in assignment.copy {
                let copied = self.rope(Piece::Document([step.position, path[index - 1].position]));
                self.values[usize::from(register)] = self.join(self.values[usize::from(register)], copied);
            }
            if step.relabel != IDENTITY {
                let values = &self.values;
                let sources = relabels.sources(step.relabel).iter().map(|&source| values[usize::from(source)]);
                self.staged.extend((0..).zip(sources));
                self.store();
            }
        }
        let mut next = self.values[0].head;
        while let Some(&(piece, after)) = self.pieces.get(next) {
            match piece {
                Piece::Document(span) => out.copy(text, &[span]),
                Piece::Symbol { action, index } => match actions.step(action).words[index as usize] {
                    Symbol::Text(text) => out.push(text),
                    Symbol::Enter => self.marks.push(out.mark()),
                    Symbol::Leave(function) => out.apply(function, self.marks.pop().unwrap_or(out.mark())),
                    Symbol::Char | Symbol::Take(_) | Symbol::Store(_) => {}
                },
            }
            next = after;
        }
    }

    #[inline]
    fn assign(&mut self, words: &[Symbol<'_>], step: &Step, text: &str) {
        let mut word = NOTHING;
        for (symbol, index) in words.iter().zip(0..) {
            let rope = match *symbol {
                Symbol::Store(register) => {
                    self.staged.push((register, core::mem::replace(&mut word, NOTHING)));
                    continue;
                }
                Symbol::Take(register) => core::mem::replace(&mut self.values[usize::from(register)], NOTHING),
                Symbol::Char => {
                    let end = step.position + width(text.as_bytes()[step.position]);
                    self.rope(Piece::Document([step.position, end]))
                }
                Symbol::Text(_) | Symbol::Enter | Symbol::Leave(_) => {
                    self.rope(Piece::Symbol { action: step.action, index })
                }
            };
            word = self.join(word, rope);
        }
        self.store();
    }

    #[inline]
    fn store(&mut self) {
        while let Some((register, value)) = self.staged.pop() {
            self.values[usize::from(register)] = value;
        }
    }

    #[inline]
    fn rope(&mut self, piece: Piece) -> Rope {
        self.pieces.push((piece, NONE));
        Rope { head: self.pieces.len() - 1, tail: self.pieces.len() - 1 }
    }

    #[inline]
    fn join(&mut self, first: Rope, second: Rope) -> Rope {
        if first.head == NONE {
            return second;
        }
        if second.head == NONE {
            return first;
        }
        self.pieces[first.tail].1 = second.head;
        Rope { head: first.head, tail: second.tail }
    }
}
