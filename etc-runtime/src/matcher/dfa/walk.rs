//! Finds the start, the rule and the groups of a match whose end is known.
//!
//! The backward states say at each position which nodes can get to the end. A walk through the NFA that keeps to those
//! takes the way that backtracking would end on (Frisch and Cardelli, "Greedy regular expression matching"). A set can have
//! a node too many, behind an assertion or an empty round of a loop, so the walk can step back, but never over a character.

use alloc::vec::Vec;

use super::LazyDfa;
use super::cache::{Stuck, key_word};
use super::nfa::{NONE, Nfa, Node};
use super::subsets::SET;
use crate::matcher::interface::{Match, Slots};
use crate::matcher::steps::{Step, Undo};

/// Room that is used again for each match.
#[derive(Default)]
pub struct Walk {
    /// The backward states, by their distance from the end.
    states: Vec<u32>,
    /// What the way has left behind since it has last read a character.
    trail: Vec<Entry>,
    /// For each node, the last time that it was visited. Time goes on with each character.
    visited: Vec<u64>,
    time: u64,
}

enum Entry {
    Retry(u32),
    Undo(Undo),
}

impl LazyDfa<'_> {
    /// The rule of every match, once that is known.
    pub(crate) fn only_rule(&self) -> Option<u32> {
        let nfa = self.cache.nfa().ok().filter(|nfa| nfa.ends.len() == 1)?;
        if let Node::Match(rule) = nfa.nodes[nfa.ends[0] as usize] { Some(rule) } else { None }
    }

    /// The first match from `from` on, given its end. `room` is called only if a walk is needed.
    pub(crate) fn complete<'w>(
        &self,
        text: &[u8],
        [from, end]: [usize; 2],
        slots: &mut Slots<'_>,
        room: impl FnOnce() -> &'w mut Walk,
    ) -> Result<Match, Stuck> {
        if let Some(rule) = self.only_rule().filter(|_| !slots.wants_groups()) {
            let is_anchored = self.pattern.starts.is_anchored;
            let start =
                if is_anchored { from } else { self.start(text, [from, end], true, |_, _| {})?.ok_or(Stuck)? };
            return Ok(Match { start, end, rule });
        }
        let (walk, most) = (room(), slots.memory_limit / size_of::<u32>());
        walk.states.clear();
        walk.states.reserve((end - from + 1).min(1024));
        walk.trail.reserve(16);
        let note = |state: u32, at: usize| {
            while walk.states.len() <= end - at && end - at < most {
                walk.states.push(state);
            }
        };
        let start = self.start(text, [from, end], true, note)?.filter(|start| end - start < most).ok_or(Stuck)?;
        walk.along(self, self.cache.nfa()?, text, [start, end], slots)
            .map(|rule| Match { start, end, rule })
            .ok_or(Stuck)
    }
}

impl Walk {
    /// Fills in the slots, and gives the rule.
    fn along(
        &mut self,
        dfa: &LazyDfa<'_>,
        nfa: &Nfa,
        text: &[u8],
        [mut at, end]: [usize; 2],
        slots: &mut Slots<'_>,
    ) -> Option<u32> {
        let Walk { states, trail, visited, time } = self;
        let (steps, cells) = (dfa.steps(), dfa.cache.cells());
        let has = |state: u32, node: u32| {
            node != NONE && key_word(cells, state, SET + node as usize / 32) >> (node % 32) & 1 == 1
        };
        let leads_on = |node: u32, at: usize| has(states[end - at], node);
        visited.resize(nfa.nodes.len(), 0);
        slots.unset_all();
        let (mut node, mut last, mut state) = (0, usize::MAX, 0);
        loop {
            if at != last {
                (last, state, *time) = (at, states[end - at], *time + 1);
                trail.clear();
            }
            while !has(state, node) || core::mem::replace(&mut visited[node as usize], *time) == *time {
                node = match trail.pop()? {
                    Entry::Retry(other) => other,
                    Entry::Undo(undo) => {
                        undo.apply(slots);
                        NONE
                    }
                };
            }
            match nfa.nodes[node as usize] {
                Node::Match(rule) => return Some(rule),
                Node::Read(_, next) => {
                    at += dfa.units.width(text, at);
                    // A run without a bound needs only one test for each further character.
                    match nfa.nodes[next as usize] {
                        Node::Split(exit, _) if next + 1 == node && exit != node => {
                            while !leads_on(exit, at) {
                                at += dfa.units.width(text, at);
                            }
                        }
                        _ if next + 1 == node => {
                            while leads_on(node, at) {
                                at += dfa.units.width(text, at);
                            }
                        }
                        _ => {}
                    }
                    node = next;
                    continue;
                }
                Node::Step(step) => {
                    if let Step::Save(save) = steps[step as usize] {
                        trail.extend(save.apply(slots, at).map(Entry::Undo));
                    }
                }
                Node::Split(..) | Node::Peek(..) => {}
            }
            let [first, second] = nfa.ways(steps, node, text, at);
            node = if second == NONE || has(state, first) { first } else { second };
            if node == first && has(state, second) {
                trail.push(Entry::Retry(second));
            }
        }
    }
}
