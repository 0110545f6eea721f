//! A pattern as an NFA without captures and without an order among its ways.
//!
//! It may match more than the pattern: look-around counts as true, atomic groups as plain ones, and large counts can be
//! taken for loops.

use etc_runtime::v3::{Reading, Scope};

use crate::automata::automaton::Numbering;
use crate::matcher::tree::{AFTER, BEFORE, ClassId, Count, Node};

pub type StateId = u32;

/// The one state in which the pattern has matched.
pub const MATCH: StateId = 0;

const MOST_STATES: usize = 4_000;

/// [`Counts::Relaxed`] keeps the counts up to this.
const SMALL_COUNT: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counts {
    Exact,
    Relaxed,
}

/// A class is named by its index in [`Nfa::classes`]. "Before" and "first" are meant in the order of reading.
#[derive(Clone, Copy)]
pub enum State {
    Match,
    Read {
        class: u32,
        next: StateId,
    },
    Either(StateId, StateId),
    /// As the matcher's step of that name.
    Look {
        class: u32,
        allowed: u8,
        next: StateId,
    },
    AtFirstPosition(StateId),
    AtLastPosition(StateId),
}

pub struct Nfa {
    pub states: Vec<State>,
    pub start: StateId,
    pub classes: Numbering<ClassId>,
    /// The optional rounds of a counted repetition have states that follow each other, and of those, each can do all that
    /// the ones before it can. For such a state, this is the first of them, and for any other the state itself.
    pub families: Vec<StateId>,
    /// Whether it matches just what the pattern does.
    pub is_exact: bool,
    /// Whether the pattern has a count that [`Counts::Relaxed`] changes.
    pub has_large_count: bool,
    reading: Reading,
    counts: Counts,
}

impl Nfa {
    /// `None` if it is too large.
    pub fn new(nodes: &[Node], reading: Reading, counts: Counts) -> Option<Nfa> {
        let mut nfa = Nfa {
            states: vec![State::Match],
            start: MATCH,
            classes: Numbering::default(),
            families: vec![MATCH],
            is_exact: true,
            has_large_count: false,
            reading,
            counts,
        };
        nfa.start = nfa.sequence(nodes, MATCH)?;
        Some(nfa)
    }

    /// The state that reads the nodes and then goes to `next`.
    fn sequence(&mut self, nodes: &[Node], next: StateId) -> Option<StateId> {
        match self.reading {
            Reading::Forward => nodes.iter().try_rfold(next, |next, node| self.node(node, next)),
            Reading::Backward => nodes.iter().try_fold(next, |next, node| self.node(node, next)),
        }
    }

    fn node(&mut self, node: &Node, next: StateId) -> Option<StateId> {
        let is_forward = self.reading == Reading::Forward;
        let state = match *node {
            Node::Read(class) => State::Read { class: self.classes.insert_full(class).0 as u32, next },
            Node::Look(class, allowed) => {
                let allowed = if is_forward { allowed } else { mirrored(allowed) };
                State::Look { class: self.classes.insert_full(class).0 as u32, allowed, next }
            }
            Node::Start | Node::End if (*node == Node::Start) == is_forward => State::AtFirstPosition(next),
            Node::Start | Node::End => State::AtLastPosition(next),
            Node::Save(_) | Node::Match(_) => return Some(next),
            Node::Choice(ref branches) => {
                let (first, others) = branches.split_first()?;
                let first = self.sequence(first, next)?;
                return others.iter().try_fold(first, |earlier, branch| {
                    let entry = self.sequence(branch, next)?;
                    self.add(State::Either(earlier, entry))
                });
            }
            Node::Repeat(ref body, count) => return self.repeat(body, count, next),
            Node::Scope(scope, ref body) => {
                self.is_exact = false;
                return if scope == Scope::Atomic { self.sequence(body, next) } else { Some(next) };
            }
            Node::Back(_) => unreachable!("only look-behind reads backwards"),
        };
        self.add(state)
    }

    fn repeat(&mut self, body: &[Node], Count { mut min, mut max, .. }: Count, next: StateId) -> Option<StateId> {
        let is_large = max.unwrap_or(min) > SMALL_COUNT;
        self.has_large_count |= is_large;
        if is_large && self.counts == Counts::Relaxed {
            (min, max) = (min.min(SMALL_COUNT), None);
            self.is_exact = false;
        }
        let mut entry = next;
        if let Some(max) = max {
            let family = self.states.len() as StateId;
            for _ in min..max {
                let round = self.sequence(body, entry)?;
                entry = self.add(State::Either(round, next))?;
                if let [Node::Read(_)] = body {
                    self.families[entry as usize] = family;
                }
            }
        } else {
            let head = self.add(State::Match)?;
            let round = self.sequence(body, head)?;
            self.states[head as usize] = State::Either(round, next);
            entry = if min == 0 { head } else { round };
            min = min.saturating_sub(1);
        }
        (0..min).try_fold(entry, |next, _| self.sequence(body, next))
    }

    fn add(&mut self, state: State) -> Option<StateId> {
        let id = self.states.len() as StateId;
        self.states.push(state);
        self.families.push(id);
        (self.states.len() <= MOST_STATES).then_some(id)
    }
}

/// The same test with the characters before and after changing places.
fn mirrored(allowed: u8) -> u8 {
    let (only_before, only_after) = (BEFORE & !AFTER, AFTER & !BEFORE);
    let swapped = |from: u8, to: u8| if allowed & from != 0 { to } else { 0 };
    (allowed & !(only_before | only_after)) | swapped(only_before, only_after) | swapped(only_after, only_before)
}
