//! A matcher and an automaton for one stage. The matcher is faster, but must hold all the text that it has not decided
//! on. When that grows long, the automaton takes the rest of the document, since it holds only what results can show.
//!
//! The invariant is that every match before the matcher's undecided text has been given, and none that starts in it. That
//! text starts at the start of the document or after a barrier, a character that no attempt reads. So the automaton can
//! begin there knowing nothing but that character, and gives exactly the matches that are left.
//!
//! Take `each line; find "<" .. ">" n{r"\d+"}; emit n;` on one line of a gigabyte that starts with `<`. The matcher would
//! have to hold it all. After 256 KiB, the automaton reads the line from its start, and keeps only a state and two offsets.

use crate::engine::buffer::{Kept, Moves};
use crate::engine::sink::Sink;
use crate::engine::stage::{Outline, Stage};
use crate::engine::{Document, Engine, Halt, Mismatch, Work};
use crate::matcher::engine::Backtracking;
use crate::matcher::interface::Matcher;
use crate::nsst::engine::{Automaton, Scanning};

/// The most undecided text that the matcher waits with.
const MOST_HELD: usize = 256 << 10;

/// The same where the automaton can need many times the size of that text, for lists of spans or for matches that wait
/// for their look-ahead.
const MOST_HELD_BESIDE_LISTS: usize = 64 << 20;

pub struct Handover<'a, M: Matcher, A: ?Sized> {
    backtracking: Backtracking<'a, M>,
    automaton: &'a A,
    /// It is made when it is first needed.
    scanning: Option<Scanning<'a, A>>,
    /// Whether the automaton has the current document.
    is_handed_over: bool,
    /// The length of undecided text at which the automaton takes over.
    threshold: usize,
    /// Whether the matcher keeps all of a document until that ends.
    keeps_document: bool,
    memory_limit: usize,
}

impl<'a, M: Matcher, A: Automaton + ?Sized> Handover<'a, M, A> {
    pub fn new(outline: &'a Outline<'a>, matcher: &'a M, automaton: &'a A, memory_limit: usize) -> Self {
        Handover {
            backtracking: Backtracking::new(matcher, outline, memory_limit),
            automaton,
            scanning: None,
            is_handed_over: false,
            threshold: match outline.keeps_dense_lists {
                // The buffer can double before text is next dropped, and the automaton's nodes need room too.
                true => MOST_HELD_BESIDE_LISTS.min(memory_limit / 4),
                false if outline.decides_by_line() => MOST_HELD.min(memory_limit / 8),
                // Results must not wait for more than the end of their line.
                false => 0,
            },
            keeps_document: outline.barriers.is_none() && outline.reach.is_none(),
            memory_limit,
        }
    }

    fn scanning(&mut self) -> &mut Scanning<'a, A> {
        let (automaton, memory_limit) = (self.automaton, self.memory_limit);
        self.scanning.get_or_insert_with(|| Scanning::new(automaton, memory_limit))
    }

    #[inline(never)]
    fn advance_automaton<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        if !core::mem::replace(&mut self.is_handed_over, true) {
            let from = self.backtracking.undecided(document.buffer);
            self.scanning().begin_at(document.start, from);
        }
        self.scanning().advance(document, sink)
    }
}

impl<M: Matcher, A: Automaton + ?Sized> Engine for Handover<'_, M, A> {
    #[inline(always)]
    fn begin(&mut self, start: usize) {
        self.backtracking.begin(start);
        self.is_handed_over = false;
    }

    #[inline(always)]
    fn advance<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        if !self.is_handed_over {
            let halt = self.backtracking.advance(document, sink);
            if halt != Halt::NeedsInput || document.end - self.backtracking.undecided(document.buffer) < self.threshold
            {
                return halt;
            }
        }
        self.advance_automaton(document, sink)
    }

    #[inline(always)]
    fn take_whole<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        self.is_handed_over = false;
        self.backtracking.take_whole(document, sink)
    }

    fn undecided(&mut self, buffer: &str) -> usize {
        if self.is_handed_over { self.scanning().undecided(buffer) } else { self.backtracking.undecided(buffer) }
    }

    fn scanned(&mut self, buffer: &str) -> usize {
        if self.is_handed_over { self.scanning().scanned(buffer) } else { self.backtracking.scanned(buffer) }
    }

    /// The automaton explains where it can, so that a note does not depend on the length of its line.
    fn mismatch(&mut self, document: Document<'_>) -> Option<Mismatch> {
        if !self.keeps_document || !(self.is_handed_over || document.is_complete) {
            return self.backtracking.mismatch(document);
        }
        if !self.is_handed_over {
            self.scanning().scan_all(document);
        }
        self.scanning().mismatch(document)
    }

    fn keep(&mut self, kept: &mut Kept<'_>) {
        if self.is_handed_over { self.scanning().keep(kept) } else { self.backtracking.keep(kept) }
    }

    fn shift(&mut self, moves: &Moves) {
        if self.is_handed_over { self.scanning().shift(moves) } else { self.backtracking.shift(moves) }
    }

    fn memory(&self) -> usize {
        self.scanning.as_ref().map_or(0, Engine::memory)
    }

    fn held(&self) -> usize {
        self.scanning.as_ref().map_or(0, Engine::held)
    }

    fn work(&self) -> Work {
        let backtracking_steps = self.backtracking.work().backtracking_steps;
        Work { backtracking_steps, ..self.scanning.as_ref().map(Engine::work).unwrap_or_default() }
    }
}
