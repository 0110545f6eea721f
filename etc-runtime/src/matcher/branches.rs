//! Searches for a choice among many branches, such as a long list of `find` rules, by a keyword of each.
//!
//! One pass finds the keywords. Each leaves a few places before it where its branch can start, and only those attempts are
//! made, the leftmost first and then in the order of the branches.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::fuel::Fuel;
use super::interface::{Match, Meter, Slots};
use super::interpreter::{self, Interpreting};
use super::starts::Lead;
use super::steps::Pattern;
use crate::raw::SPAN;
use crate::search::bytes::{Bytes, peek};
use crate::search::masks::Search;
use crate::search::probes::Probes;
use crate::search::words::Words;

/// How many bytes are searched for keywords at a time.
const BLOCK: usize = 512;

pub struct Branches<'t> {
    /// Each is labelled with its branch.
    pub keywords: &'t Words<'t>,
    /// The branches without keywords. Probes stand in for those, and a branch without either is tried everywhere.
    pub others: &'t [(u32, Option<Probes>)],
    pub branches: &'t [Branch<'t>],
    /// A keyword lies at most this many bytes after the start of its match, unless none of `never` stands between them.
    pub most_lead_bytes: u32,
    pub never: &'t Bytes,
}

pub struct Branch<'t> {
    /// Its first step.
    pub entry: u32,
    /// The bytes that can come first.
    pub first: &'t Bytes,
    /// All that can come before its keyword.
    pub lead: Lead<'t>,
}

/// The meter of a search by keywords: that of its attempts, and what it has found of one text.
#[derive(Default)]
pub struct Candidates {
    pub attempts: Interpreting,
    /// The attempts that are still to be made: the first start, the branch, and the last start.
    waiting: BinaryHeap<Reverse<(usize, u32, usize)>>,
    /// For each branch, the start after the last one that has been queued.
    queued_until: Vec<usize>,
    /// The keywords that start before this have been found.
    searched: usize,
    /// The first of the bytes `never` from the last start on, once that has been looked for.
    barrier: Option<usize>,
}

impl Meter for Candidates {
    fn spend(&mut self, from: usize, to: usize) -> bool {
        self.attempts.spend(from, to)
    }

    fn steps(&self) -> u64 {
        self.attempts.steps()
    }

    fn has_overflowed(&self) -> bool {
        self.attempts.has_overflowed()
    }
}

impl Branches<'_> {
    /// The first match of `pattern` that starts at `from` or later.
    #[inline]
    pub fn find(
        &self,
        pattern: &Pattern<'_>,
        text: &[u8],
        from: usize,
        candidates: &mut Candidates,
        slots: &mut Slots<'_>,
    ) -> Option<Match> {
        if candidates.searched == 0 {
            let blind = self.others.iter().filter(|other| other.1.is_none());
            blind.for_each(|&(branch, _)| self.queue(candidates, text, branch, from, text.len()));
        }
        candidates.searched = candidates.searched.max(from);
        loop {
            let next = candidates.waiting.peek().map(|next| next.0);
            // A keyword that has not been found yet could belong to an attempt that comes first.
            let horizon = next.map_or(usize::MAX, |(start, ..)| self.horizon(candidates, text, start.max(from)));
            if candidates.searched <= horizon.min(text.len()) {
                self.search_block(candidates, text, from);
                continue;
            }
            let Reverse((start, branch, last)) = candidates.waiting.pop()?;
            self.queue(candidates, text, branch, from.max(start + 1), last);
            if start >= from {
                let entry = self.branches[branch as usize].entry;
                let plain = |fuel: &mut Fuel, slots: &mut Slots<'_>| {
                    interpreter::attempt(pattern.steps, entry, text, start, fuel, slots)
                };
                if let Some(found) = candidates.attempts.fuel.attempt_from((pattern, entry), text, start, slots, plain)
                {
                    return Some(found);
                }
            }
        }
    }

    /// The last position at which the keyword of a match that starts at `start` can stand.
    fn horizon(&self, candidates: &mut Candidates, text: &[u8], start: usize) -> usize {
        let barrier =
            candidates.barrier.filter(|&barrier| barrier >= start).unwrap_or_else(|| self.never.find(text, start));
        candidates.barrier = Some(barrier);
        barrier.max(start + self.most_lead_bytes as usize)
    }

    fn search_block(&self, candidates: &mut Candidates, text: &[u8], from: usize) {
        let block = candidates.searched..text.len().min(candidates.searched + BLOCK);
        candidates.searched += BLOCK;
        self.keywords.search(text, block.clone(), |branch, at| {
            self.queue_lead(candidates, text, branch, from, at);
            false
        });
        // No probe reaches farther than this.
        let part = &text[..text.len().min(block.end + SPAN)];
        for (branch, probes) in self.others {
            let (mut seen, mut at) = (Search::NEW, block.start);
            while let Some(fit) = probes.as_ref().and_then(|probes| probes.next_fit(&mut seen, part, at)) {
                if fit >= block.end {
                    break;
                }
                self.queue_lead(candidates, text, *branch, from, fit);
                at = fit + 1;
            }
        }
    }

    /// Queues the starts of a branch, from `from` on, that can lead to its keyword at `at`.
    fn queue_lead(&self, candidates: &mut Candidates, text: &[u8], branch: u32, from: usize, at: usize) {
        candidates.queued_until.resize(self.branches.len(), 0);
        let first = core::mem::replace(&mut candidates.queued_until[branch as usize], at + 1).max(from);
        if first <= at {
            let first = self.branches[branch as usize].lead.earliest_start(text, first, at);
            self.queue(candidates, text, branch, first, at);
        }
    }

    /// Queues the starts of a branch from `first` up to `last`.
    fn queue(&self, candidates: &mut Candidates, text: &[u8], branch: u32, first: usize, last: usize) {
        let bytes = self.branches[branch as usize].first;
        let start = (first..=last).find(|&at| bytes.contains(peek(text, at)));
        candidates.waiting.extend(start.map(|start| Reverse((start, branch, last))));
    }
}
