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
use super::keywords::Keywords;
use super::starts::Lead;
use super::steps::Pattern;
use crate::search::bytes::{Bytes, peek};

/// How many bytes are searched for keywords at a time.
const BLOCK: usize = 512;

pub struct Branches<'t> {
    pub keywords: &'t Keywords<'t>,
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
            self.keywords.others.iter().for_each(|&branch| self.queue(candidates, text, branch, from, text.len()));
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
        self.keywords.search(text, block, |branch, at| {
            candidates.queued_until.resize(self.branches.len(), 0);
            let first = core::mem::replace(&mut candidates.queued_until[branch as usize], at + 1).max(from);
            if first <= at {
                let first = self.branches[branch as usize].lead.earliest_start(text, first, at);
                self.queue(candidates, text, branch, first, at);
            }
        });
    }

    /// Queues the starts of a branch from `first` up to `last`.
    fn queue(&self, candidates: &mut Candidates, text: &[u8], branch: u32, first: usize, last: usize) {
        let bytes = self.branches[branch as usize].first;
        let start = (first..=last).find(|&at| bytes.contains(peek(text, at)));
        candidates.waiting.extend(start.map(|start| Reverse((start, branch, last))));
    }
}
