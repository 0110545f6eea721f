//! A matcher and an automaton for one stage. The matcher is faster, but must hold all the text that it has not decided
//! on. When that grows long, the automaton takes the rest of the document, since it holds only what results can show.
//! If that text is a dense list of spans, it hands the document back, since the matcher takes half the time there.
//!
//! An interpreted matcher is slower than a sweep where it makes an attempt every few bytes, so it hands over there too.

use core::mem::take;

use super::costs::{INTERPRETED_ATTEMPT, SWEPT_BYTE};
use super::engine::{Automaton, Scanning};
use crate::backtrack::engine::Backtracking;
use crate::backtrack::matcher::Matcher;
use crate::stream::buffer::{Kept, Moves};
use crate::stream::engine::{Document, Engine, Halt, Mismatch, Work};
use crate::stream::session::Driver;
use crate::stream::sink::Sink;
use crate::stream::stage::{Outline, Stage};

/// The most undecided text that the matcher waits with.
const MOST_HELD: usize = 256 << 10;

/// Of the memory limit, the matcher never waits with more than one part in this many, since its spans need room too.
const SHARE: usize = 8;

/// A list is dense if it has more than one start or end of a span in this many bytes.
const DENSE: usize = 8;

/// The most cost by which a sweep can be behind the matcher. A burst of attempts must make up for that first.
const MOST_LEAD: u64 = 4 << 20;

/// The lead that the matcher starts with, so that a short input never sets a sweep up.
const FIRST_LEAD: u64 = 32 << 10;

/// Which engine has the current document.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    Matcher,
    Automaton,
    /// The automaton has given a dense list back, and the matcher has not come to the end of it.
    MatcherAgain,
}

pub struct Handover<'a, M: Matcher, A: ?Sized> {
    backtracking: Backtracking<'a, M>,
    automaton: &'a A,
    /// It is made when it is first needed.
    scanning: Option<Scanning<'a, A>>,
    turn: Turn,
    /// The length of undecided text at which the automaton takes over.
    threshold: usize,
    /// Whether the matcher keeps all of a document until that ends.
    keeps_document: bool,
    memory_limit: usize,
    /// How much less than a sweep the matcher has cost so far, if the two are compared.
    lead: Option<u64>,
}

impl<'a, M: Matcher, A: Automaton + ?Sized> Handover<'a, M, A> {
    pub fn new(outline: &'a Outline<'a>, matcher: &'a M, automaton: &'a A, memory_limit: usize) -> Self {
        Handover {
            backtracking: Backtracking::new(matcher, outline),
            automaton,
            scanning: None,
            turn: Turn::Matcher,
            // Results must not wait for more than the end of their line.
            threshold: if outline.decides_by_line() || outline.keeps_dense_lists {
                MOST_HELD.min(memory_limit / SHARE)
            } else {
                0
            },
            keeps_document: outline.barriers.is_none() && outline.reach.is_none(),
            memory_limit,
            lead: None,
        }
    }

    /// Lets the automaton also take over where a sweep would cost less. That needs room for the spans of a whole piece.
    pub fn where_cheaper(self) -> Self {
        Handover { lead: (self.memory_limit / SHARE >= MOST_HELD).then_some(FIRST_LEAD), ..self }
    }

    /// Counts the part of a document that the matcher has just searched, and says whether it has lost its lead.
    #[inline(always)]
    fn falls_behind(&mut self, document: Document<'_>) -> bool {
        let Some(lead) = &mut self.lead else { return false };
        let swept = SWEPT_BYTE * (document.end - document.start) as u64;
        *lead = (*lead + swept).saturating_sub(INTERPRETED_ATTEMPT * self.backtracking.attempts).min(MOST_LEAD);
        *lead == 0
    }

    fn scanning(&mut self) -> &mut Scanning<'a, A> {
        let (automaton, memory_limit) = (self.automaton, self.memory_limit);
        self.scanning.get_or_insert_with(|| Scanning::new(automaton, memory_limit))
    }

    #[inline(never)]
    fn advance_automaton<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        if core::mem::replace(&mut self.turn, Turn::Automaton) == Turn::Automaton {
            return self.scanning().advance(document, sink);
        }
        let (from, had_result) = (self.backtracking.undecided(document.buffer), take(&mut sink.state.has_result));
        self.scanning().begin_at(document.start, from);
        let (halt, length) = (self.scanning().advance(document, sink), document.end - from);
        let is_dense = sink.outline().keeps_dense_lists && self.scanning().steps_held() * DENSE > length;
        // After a result of the automaton, the matcher would give that again.
        let is_open = halt != Halt::Satisfied && !sink.state.has_result && !self.scanning().has_died();
        sink.state.has_result |= had_result;
        if is_open && is_dense && length < self.memory_limit / SHARE {
            (self.turn, self.scanning) = (Turn::MatcherAgain, None);
            return Halt::NeedsInput;
        }
        halt
    }

    #[inline(always)]
    fn is_handed_over(&self) -> bool {
        self.turn == Turn::Automaton
    }
}

impl<M: Matcher, A: Automaton + ?Sized> Engine for Handover<'_, M, A> {
    #[inline(always)]
    fn begin(&mut self, start: usize) {
        self.backtracking.begin(start);
        self.turn = Turn::Matcher;
    }

    #[inline(always)]
    fn advance<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        if !self.is_handed_over() {
            let halt = self.backtracking.advance(document, sink);
            if halt != Halt::NeedsInput {
                return halt;
            }
            let held = document.end - self.backtracking.undecided(document.buffer);
            if held < self.threshold && !self.falls_behind(document) {
                self.turn = Turn::Matcher;
                return halt;
            } else if self.turn == Turn::MatcherAgain && held < self.memory_limit / SHARE {
                return halt;
            }
        }
        self.advance_automaton(document, sink)
    }

    #[inline(always)]
    fn take_whole<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        self.turn = Turn::Matcher;
        self.backtracking.take_whole(document, sink)
    }

    fn undecided(&mut self, buffer: &str) -> usize {
        if self.is_handed_over() { self.scanning().undecided(buffer) } else { self.backtracking.undecided(buffer) }
    }

    fn scanned(&mut self, buffer: &str) -> usize {
        if self.is_handed_over() { self.scanning().scanned(buffer) } else { self.backtracking.scanned(buffer) }
    }

    /// The automaton explains where it can, so that a note does not depend on the length of its line.
    fn mismatch(&mut self, document: Document<'_>) -> Option<Mismatch> {
        if !self.keeps_document || !(self.is_handed_over() || document.is_complete) {
            return self.backtracking.mismatch(document);
        }
        if !self.is_handed_over() {
            self.scanning().scan_all(document);
        }
        self.scanning().mismatch(document)
    }

    fn keep(&mut self, kept: &mut Kept<'_>) {
        if self.is_handed_over() { self.scanning().keep(kept) } else { self.backtracking.keep(kept) }
    }

    fn shift(&mut self, moves: &Moves) {
        if self.is_handed_over() { self.scanning().shift(moves) } else { self.backtracking.shift(moves) }
    }

    fn memory(&self) -> usize {
        self.scanning.as_ref().map_or(0, Engine::memory)
    }

    fn work(&self) -> Work {
        let backtracking_steps = self.backtracking.work().backtracking_steps;
        Work { backtracking_steps, ..self.scanning.as_ref().map(Engine::work).unwrap_or_default() }
    }
}

/// The driver of a stage that has a matcher and an automaton.
pub fn by_both<'a, S: Stage, M: Matcher, A: Automaton>(
    stage: &'a S,
    matcher: &'a M,
    automaton: &'a A,
    memory_limit: usize,
) -> Driver<&'a S, Handover<'a, M, A>> {
    Driver::new(stage, Handover::new(stage.outline(), matcher, automaton, memory_limit))
}
