//! Replays the assignments on a path. A register is a rope: a linked list of pieces, so that joining
//! two takes constant time and no text is copied until the result is written.

use alloc::vec::Vec;
use core::mem::take;

use super::ecsa::enumerate::Step;
use super::ecsa::relabels::{IDENTITY, Relabels};
use super::tables::{Assignments, Symbol};
use crate::render::functions::Function;
use crate::render::output::Output;
use crate::search::bytes::width;

#[derive(Clone, Copy)]
enum Kind {
    /// A span of the document, or with `true`, of the program's texts.
    Span(bool),
    Enter,
    Leave(Function),
}

#[derive(Clone, Copy)]
struct Piece {
    kind: Kind,
    start: usize,
    end: usize,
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
}

/// The buffers that replays reuse.
#[derive(Default)]
pub struct Registers {
    pieces: Vec<Piece>,
    values: Vec<Rope>,
    /// The new values of an assignment, until all its words are read.
    staged: Vec<(u16, Rope)>,
    /// The same for a relabel.
    moved: Vec<(u16, Rope)>,
    marks: Vec<usize>,
}

/// One path being replayed.
pub struct Replay<'a> {
    /// The last step comes first.
    path: &'a [Step],
    relabels: &'a Relabels,
    document: &'a str,
    pieces: Vec<Piece>,
    registers: &'a mut Registers,
    /// The position of the step at hand, and that of the next.
    at: usize,
    until: usize,
}

impl Registers {
    /// Writes the value that `replay` makes of a path, whose last step comes first. `sources` are the
    /// document and the program's texts.
    #[inline]
    pub fn write(
        &mut self,
        (path, relabels): (&[Step], &Relabels),
        sources: [&str; 2],
        out: &mut Output,
        replay: impl FnOnce(&mut Replay<'_>) -> Rope,
    ) {
        let mut pieces = take(&mut self.pieces);
        pieces.clear();
        let mut state = Replay { path, relabels, document: sources[0], pieces, registers: self, at: 0, until: 0 };
        let (mut next, _) = replay(&mut state).ends();
        let pieces = state.pieces;
        while let Some(piece) = pieces.get(next.wrapping_sub(1) as usize) {
            match piece.kind {
                Kind::Span(source) => out.copy(sources[usize::from(source)], &[[piece.start, piece.end]]),
                Kind::Enter => self.marks.push(out.mark()),
                Kind::Leave(function) => out.apply(function, self.marks.pop().unwrap_or(out.mark())),
            }
            next = piece.next;
        }
        self.pieces = pieces;
    }
}

impl Replay<'_> {
    /// Shows `assign` each action in order, with `values`, and gives the result.
    #[inline(always)]
    pub fn run(&mut self, values: &mut [Rope], mut assign: impl FnMut(&mut Self, u32, &mut [Rope])) -> Rope {
        let path = self.path;
        for (index, step) in path.iter().enumerate().rev() {
            (self.at, self.until) = (step.position, path[index.saturating_sub(1)].position);
            assign(self, step.action, values);
            if step.relabel != IDENTITY {
                self.relabel(step.relabel, values);
            }
        }
        values[0]
    }

    /// A span of the program's texts.
    #[inline(always)]
    pub fn text(&mut self, start: usize, end: usize) -> Rope {
        self.rope(Kind::Span(true), start, end)
    }

    /// The character being read.
    #[inline(always)]
    pub fn char(&mut self) -> Rope {
        self.rope(Kind::Span(false), self.at, self.at + width(self.document.as_bytes()[self.at]))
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
        let copied = self.rope(Kind::Span(false), self.at, self.until);
        *value = self.join(*value, copied);
    }

    /// One rope after the other.
    #[inline(always)]
    pub fn join(&mut self, first: Rope, second: Rope) -> Rope {
        let ((head, last), (next, tail)) = (first.ends(), second.ends());
        if head == 0 || next == 0 {
            return Rope(first.0 | second.0);
        }
        self.pieces[last as usize - 1].next = next;
        Rope::new(head, tail)
    }

    /// What generated code does, from the tables.
    pub(crate) fn by_tables(&mut self, actions: &Assignments<'_>) -> Rope {
        let (mut values, mut staged) = (take(&mut self.registers.values), take(&mut self.registers.staged));
        values.clear();
        values.resize(actions.registers, Rope::default());
        let result = self.run(&mut values, |replay, action, values| {
            let (assignment, mut word) = (actions.step(action), Rope::default());
            for symbol in assignment.words {
                let rope = match *symbol {
                    Symbol::Store(register) => {
                        staged.push((register, take(&mut word)));
                        continue;
                    }
                    Symbol::Take(register) => take(&mut values[usize::from(register)]),
                    Symbol::Text(start, end) => replay.text(start, end),
                    Symbol::Char => replay.char(),
                    Symbol::Enter => replay.enter(),
                    Symbol::Leave(function) => replay.leave(function),
                };
                word = replay.join(word, rope);
            }
            store(&mut staged, values);
            assignment.copy.iter().for_each(|&register| replay.copy(&mut values[usize::from(register)]));
        });
        (self.registers.values, self.registers.staged) = (values, staged);
        result
    }

    #[inline(never)]
    fn relabel(&mut self, relabel: u32, values: &mut [Rope]) {
        let sources = self.relabels.sources(relabel).iter().map(|&source| values[usize::from(source)]);
        self.registers.moved.extend((0..).zip(sources));
        store(&mut self.registers.moved, values);
    }

    #[inline(always)]
    fn rope(&mut self, kind: Kind, start: usize, end: usize) -> Rope {
        let number = self.pieces.len() + 1;
        assert!(number < u32::MAX as usize, "out of memory: 96 GiB of pieces for one result");
        self.pieces.push(Piece { kind, start, end, next: 0 });
        Rope::new(number as u32, number as u32)
    }
}

#[inline(always)]
fn store(staged: &mut Vec<(u16, Rope)>, values: &mut [Rope]) {
    while let Some((register, value)) = staged.pop() {
        values[usize::from(register)] = value;
    }
}
