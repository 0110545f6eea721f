//! A matcher as an engine of a stream.
//!
//! A matcher needs all the text that an attempt may look at. In a document that is still coming, it takes only the
//! matches that start early enough for that, and leaves the rest for later.

use super::interface::{Matcher, Meter, Progress, Slots, Storage};
use crate::engine::buffer::{Kept, Moves};
use crate::engine::sink::Sink;
use crate::engine::stage::{Outline, Stage};
use crate::engine::{Document, Engine, Halt, Mismatch, Work};
use crate::search::bytes::character_start;

/// Undecided text of this length is searched for a decision even where the end of its line would bring one.
const LONG_ATTEMPT: usize = 64 << 10;

pub struct Backtracking<'a, M: Matcher> {
    matcher: &'a M,
    outline: &'a Outline<'a>,
    /// Where the document starts in the buffer.
    start: usize,
    progress: Progress<M::Meter>,
    storage: M::Storage,
    /// The part of an incomplete document that is being searched.
    part: Option<Part>,
    /// No barrier lies between `progress.from` and this.
    searched: usize,
    /// Where the last barrier stands that has been seen, or 0.
    barrier: usize,
    /// How much text was undecided at the last look.
    last_undecided: usize,
    earlier_steps: u64,
    memory_limit: usize,
}

/// The matches that start before `limit` are decided by the first `length` bytes of a document.
#[derive(Clone, Copy)]
struct Part {
    limit: usize,
    length: usize,
}

impl Part {
    /// All of a complete document.
    #[inline(always)]
    fn all(length: usize, outline: &Outline<'_>) -> Part {
        Part { limit: if outline.matches_whole { 1 } else { length + 1 }, length }
    }
}

impl<'a, M: Matcher> Backtracking<'a, M> {
    pub fn new(matcher: &'a M, outline: &'a Outline<'a>, memory_limit: usize) -> Backtracking<'a, M> {
        let (progress, storage, part) = (Progress::default(), matcher.storage(), None);
        Backtracking {
            matcher,
            outline,
            start: 0,
            progress,
            storage,
            part,
            searched: 0,
            barrier: 0,
            last_undecided: 0,
            earlier_steps: 0,
            memory_limit,
        }
    }

    fn decided_part(&mut self, text: &[u8]) -> Part {
        let from = core::mem::replace(&mut self.searched, text.len()).max(self.progress.from);
        let barrier = self.outline.barriers.and_then(|barriers| barriers.find_last(text, from, text.len()));
        self.barrier = barrier.unwrap_or(self.barrier);
        let by_barrier = barrier.map_or(0, |barrier| barrier + 1);
        let by_reach = self.outline.reach.map_or(0, |reach| text.len().saturating_sub(reach as usize));
        let by_reach = character_start(text, 0, by_reach);
        let start = by_barrier.max(by_reach).max(self.progress.from);
        let behind = self.outline.looks_behind.then_some(self.barrier);
        let length = text.len().saturating_sub(behind.unwrap_or(start));
        // One long attempt, or a look-behind that can go far, is looked at again only once it has doubled, so that all looks take linear time.
        let is_due =
            if length < LONG_ATTEMPT { !self.outline.decides_by_line() } else { length > 2 * self.last_undecided };
        let start = (start..text.len()).find(|&at| character_start(text, 0, at) == at).unwrap_or(text.len());
        if let Some(limit) = is_due.then(|| self.matcher.first_undecided(text, start, self.storage.slots())).flatten() {
            self.last_undecided = text.len() - behind.unwrap_or(limit);
            Part { limit, length: text.len() }
        } else if by_barrier >= by_reach {
            Part { limit: by_barrier, length: by_barrier }
        } else {
            Part { limit: by_reach, length: text.len() }
        }
    }

    /// Gives the matches of a part, unless it has to stop.
    #[inline(always)]
    fn give<S: Stage + ?Sized>(
        &mut self,
        progress: &mut Progress<M::Meter>,
        part: Part,
        document: Document<'_>,
        sink: &mut Sink<'_, S>,
    ) -> Option<Halt> {
        let text = &document.buffer[document.start..];
        let mut slots = Slots { memory_limit: self.memory_limit, ..self.storage.slots() };
        while let Some(found) = progress.next(self.matcher, &text.as_bytes()[..part.length], part.limit, 0, &mut slots)
        {
            if slots.has_overflowed() || progress.meter.has_overflowed() {
                return Some(Halt::OutOfMemory);
            }
            sink.take(&slots.detached().into_tuple(text, found), document);
            if !sink.wants_more() {
                return Some(Halt::Satisfied);
            }
        }
        progress.meter.has_overflowed().then_some(Halt::OutOfMemory)
    }

    #[inline(always)]
    fn refuel(&mut self) {
        self.earlier_steps += core::mem::take(&mut self.progress.meter).steps();
    }
}

impl<M: Matcher> Engine for Backtracking<'_, M> {
    #[inline(always)]
    fn begin(&mut self, start: usize) {
        self.refuel();
        (self.start, self.progress, self.part, self.searched) = (start, Progress::default(), None, 0);
        self.barrier = 0;
    }

    #[inline(always)]
    fn advance<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        let text = &document.buffer.as_bytes()[self.start..document.end];
        let part = match self.part {
            _ if document.is_complete => Part::all(text.len(), sink.outline()),
            Some(part) => part,
            None => {
                let part = self.decided_part(text);
                *self.part.insert(part)
            }
        };
        let mut progress = core::mem::take(&mut self.progress);
        let halt = self.give(&mut progress, part, Document { start: self.start, ..document }, sink);
        self.progress = progress;
        if let Some(halt) = halt {
            return halt;
        } else if document.is_complete {
            return Halt::Done;
        }
        // What was memoised near the end of this part may not hold once the text goes on.
        self.part = None;
        self.refuel();
        Halt::NeedsInput
    }

    #[inline(always)]
    fn take_whole<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        let mut progress = Progress::default();
        if let Some(halt) =
            self.give(&mut progress, Part::all(document.end - document.start, sink.outline()), document, sink)
        {
            self.begin(document.start);
            self.progress = progress;
            return halt;
        }
        self.earlier_steps += progress.meter.steps();
        Halt::Done
    }

    fn undecided(&mut self, buffer: &str) -> usize {
        // After an empty match, the search goes on from inside the next character.
        character_start(buffer.as_bytes(), self.start, self.start + self.progress.from)
    }

    fn scanned(&mut self, buffer: &str) -> usize {
        self.undecided(buffer)
    }

    fn mismatch(&mut self, document: Document<'_>) -> Option<Mismatch> {
        let text = Some(&document.buffer[document.start..document.end]).filter(|_| document.is_complete)?;
        let mismatch = self.matcher.mismatch(text).unwrap_or(Mismatch { at: text.len(), ..Mismatch::default() });
        Some(Mismatch { at: document.start + mismatch.at, ..mismatch })
    }

    fn keep(&mut self, kept: &mut Kept<'_>) {
        let behind = self.outline.reach.map_or(size_of::<char>(), |reach| reach as usize);
        let first = self.progress.from.saturating_sub(behind);
        kept.keep_rest(self.start + if self.outline.looks_behind { first.min(self.barrier) } else { first });
    }

    fn shift(&mut self, moves: &Moves) {
        let (old, new) = (self.start, moves.apply(self.start));
        let from = moves.apply(old + self.progress.from) - new;
        self.barrier = (self.barrier + from).saturating_sub(self.progress.from);
        self.searched = (self.searched + from).saturating_sub(self.progress.from);
        (self.start, self.progress.from) = (new, from);
    }

    fn work(&self) -> Work {
        Work { backtracking_steps: self.earlier_steps + self.progress.meter.steps(), ..Work::default() }
    }
}
