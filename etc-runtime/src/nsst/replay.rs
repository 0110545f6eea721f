//! Replays the assignments on a path of the ECSA. While it does, a register is a rope: a linked list of pieces, so that
//! joining two takes constant time and no text is copied.

use alloc::vec::Vec;
use core::mem::take;

use super::tables::{Assignments, Flow, Symbol};
use crate::ecsa::RESUME;
use crate::ecsa::enumerate::Step;
use crate::ecsa::relabels::{IDENTITY, Relabels};
use crate::nsst::registers::register::{End, Register};
use crate::output::functions::Function;
use crate::search::bytes::width;

/// What a piece stands for. Most kinds are a span of some text.
#[derive(Clone, Copy)]
pub enum Kind {
    Document,
    /// A span of the program's texts.
    Text,
    /// A span of the document, through the translation with this index.
    Translated(u16),
    /// The text that this register had before the path.
    Certain(u16),
    Enter,
    Leave(Function),
}

#[derive(Clone, Copy)]
pub struct Piece {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    next: u32,
}

/// The first and last piece of a register, counted from 1, in the halves of one word. The default is empty.
#[derive(Clone, Copy, Default)]
pub struct Rope(u64);

impl Rope {
    #[inline(always)]
    fn new(head: u32, tail: u32) -> Rope {
        Rope(u64::from(tail) << 32 | u64::from(head))
    }

    #[inline(always)]
    fn ends(self) -> (u32, u32) {
        (self.0 as u32, (self.0 >> 32) as u32)
    }

    /// Its first piece, and the rope of the others.
    #[inline(always)]
    pub(super) fn split_first(self, ropes: &Ropes) -> Option<(&Piece, Rope)> {
        let (head, tail) = self.ends();
        ropes.pieces.get(head.wrapping_sub(1) as usize).map(|piece| (piece, Rope::new(piece.next, tail)))
    }
}

/// What a replay has made, in buffers that the next one reuses.
#[derive(Default)]
pub struct Ropes {
    pieces: Vec<Piece>,
    /// The rope of each register, for a replay from tables.
    values: Vec<Rope>,
    /// The new values of an assignment or a relabel, until all old ones are read. After a path without a result, all values.
    staged: Vec<(u16, Rope)>,
    /// The most pieces that fit the memory limit.
    most_pieces: usize,
}

impl Ropes {
    pub fn new(memory_limit: usize) -> Ropes {
        Ropes { most_pieces: (memory_limit / size_of::<Piece>()).min(u32::MAX as usize - 1), ..Ropes::default() }
    }

    /// Takes off a register with its rope, after a path without a result.
    pub fn pop_value(&mut self) -> Option<(u16, Rope)> {
        self.staged.pop()
    }

    /// Whether pieces have been dropped to stay within the limit.
    #[inline(always)]
    pub fn has_overflowed(&self) -> bool {
        self.pieces.len() > self.most_pieces
    }
}

/// A path, and what stands before it.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    /// The last step comes first.
    pub steps: &'a [Step],
    pub relabels: &'a Relabels,
    pub document: &'a str,
    /// If the path starts with a [`RESUME`], the registers so far. Else empty.
    pub certain: &'a [Register],
    /// Whether the last step gives a result. If not, it is a [`RESUME`] that only says where the path ends.
    pub is_whole: bool,
}

/// One path being replayed.
pub struct Replay<'a> {
    path: Path<'a>,
    /// Where the text after the first [`RESUME`] goes.
    resumed: Option<&'a Flow<'a>>,
    ropes: &'a mut Ropes,
    /// The position of the step at hand, and that of the next.
    at: usize,
    until: usize,
}

impl<'a> Replay<'a> {
    #[inline(always)]
    pub(super) fn new(path: Path<'a>, resumed: Option<&'a Flow<'a>>, ropes: &'a mut Ropes) -> Replay<'a> {
        ropes.pieces.clear();
        Replay { path, resumed, ropes, at: 0, until: 0 }
    }

    /// Shows `assign` each action in order, with `values`, and gives the result.
    #[inline(always)]
    pub fn run(&mut self, values: &mut [Rope], mut assign: impl FnMut(&mut Self, u32, &mut [Rope])) -> Rope {
        let steps = self.path.steps;
        for (index, step) in steps.iter().enumerate().rev() {
            (self.at, self.until) = (step.position, steps[index.saturating_sub(1)].position);
            if step.action == RESUME {
                self.resume(index == 0, values);
            } else {
                assign(self, step.action, values);
            }
            if step.relabel != IDENTITY {
                self.relabel(step.relabel, values);
            }
        }
        values[0]
    }

    /// A span of the program's texts.
    #[inline(always)]
    pub fn text(&mut self, start: usize, end: usize) -> Rope {
        self.rope(Kind::Text, start, end)
    }

    /// The character being read.
    #[inline(always)]
    pub fn char(&mut self) -> Rope {
        self.rope(Kind::Document, self.at, self.at + width(self.path.document.as_bytes()[self.at]))
    }

    /// The start of a function's argument.
    #[inline]
    pub fn enter(&mut self) -> Rope {
        self.rope(Kind::Enter, 0, 0)
    }

    /// The end of a function's argument.
    #[inline]
    pub fn leave(&mut self, function: Function) -> Rope {
        self.rope(Kind::Leave(function), 0, 0)
    }

    /// Appends the document's text, up to the next step, to a register.
    #[inline(always)]
    pub fn copy(&mut self, value: &mut Rope) {
        let copied = self.rope(Kind::Document, self.at, self.until);
        *value = self.join(*value, copied);
    }

    /// Adds what a translation makes of that text to one end of a register.
    #[inline(always)]
    pub fn translate(&mut self, value: &mut Rope, end: End, translation: u16) {
        let piece = self.rope(Kind::Translated(translation), self.at, self.until);
        *value = if end == End::Front { self.join(piece, *value) } else { self.join(*value, piece) };
    }

    /// One rope after the other.
    #[inline(always)]
    pub fn join(&mut self, first: Rope, second: Rope) -> Rope {
        let ((head, last), (next, tail)) = (first.ends(), second.ends());
        if head == 0 || next == 0 {
            return Rope(first.0 | second.0);
        }
        self.ropes.pieces[last as usize - 1].next = next;
        Rope::new(head, tail)
    }

    /// What generated code does, from the tables.
    pub(crate) fn by_tables(&mut self, actions: &Assignments<'_>) -> Rope {
        let mut values = take(&mut self.ropes.values);
        values.clear();
        values.resize(actions.registers, Rope::default());
        let result = self.run(&mut values, |replay, action, values| {
            let (assignment, mut word) = (actions.step(action), Rope::default());
            for symbol in assignment.words {
                let rope = match *symbol {
                    Symbol::Store(register) => {
                        replay.ropes.staged.push((register, take(&mut word)));
                        continue;
                    }
                    Symbol::Take(register) => take(&mut values[usize::from(register)]),
                    Symbol::Text(start, end) => replay.text(start, end),
                    Symbol::Char => replay.char(),
                    Symbol::Enter => replay.enter(),
                    Symbol::Leave(function) => replay.leave(function),
                    Symbol::Translate(..) => break,
                };
                word = replay.join(word, rope);
            }
            replay.store(values);
            replay.take_text(&assignment.flow(), values);
        });
        self.ropes.values = values;
        result
    }

    #[inline(always)]
    fn take_text(&mut self, flow: &Flow<'_>, values: &mut [Rope]) {
        flow.copy.iter().for_each(|&register| self.copy(&mut values[usize::from(register)]));
        if let Some(Symbol::Translate(register, end, translation)) = flow.translation {
            self.translate(&mut values[usize::from(register)], end, translation);
        }
    }

    /// Starts from the certain registers, or at the end of a path without a result, hands the ropes over.
    #[inline(never)]
    fn resume(&mut self, is_last: bool, values: &mut [Rope]) {
        if is_last && !self.path.is_whole {
            self.ropes.staged.extend((0..).zip(values.iter().copied()));
            return;
        }
        for ((index, value), register) in (0..).zip(&mut *values).zip(self.path.certain) {
            if register.len() > 0 {
                *value = self.rope(Kind::Certain(index), 0, 0);
            }
        }
        if let Some(flow) = self.resumed {
            self.take_text(flow, values);
        }
    }

    #[inline(never)]
    fn relabel(&mut self, relabel: u32, values: &mut [Rope]) {
        let sources = self.path.relabels.sources(relabel).iter().map(|&source| values[usize::from(source)]);
        self.ropes.staged.extend((0..).zip(sources));
        self.store(values);
    }

    #[inline(always)]
    fn store(&mut self, values: &mut [Rope]) {
        while let Some((register, value)) = self.ropes.staged.pop() {
            values[usize::from(register)] = value;
        }
    }

    #[inline(always)]
    fn rope(&mut self, kind: Kind, start: usize, end: usize) -> Rope {
        if self.ropes.has_overflowed() {
            return Rope::default();
        }
        self.ropes.pieces.push(Piece { kind, start, end, next: 0 });
        Rope::new(self.ropes.pieces.len() as u32, self.ropes.pieces.len() as u32)
    }
}
