//! Works out one transition of the DFA from the NFA.
//!
//! It does so at the place in the text that needs it. That place can stand for all others, since a state says all that the
//! NFA can ask about the side that has been read, and a column all about the next character.

use alloc::vec;
use alloc::vec::Vec;

use super::nfa::{Nfa, Node};
use super::{LazyDfa, Reading};

/// The lowest bits of a state are flags. Assertions look at both sides, so a state learns of a match one character late.
pub const MATCHED: u32 = 1;
/// No attempt that has started earlier is alive.
pub const IDLE: u32 = 2;

/// The first word of a key has the flags of its state, and these.
const IS_BACKWARD: u32 = 4;
const MAY_START: u32 = 8;
const AT_START: u32 = 16;

/// What a transition leads to.
pub enum Target {
    /// No match can come, but for one that these flags tell of.
    Dead(u32),
    /// The key of a state. Forward, the first word is followed by one for each class that assertions ask about, which says
    /// if the last character is in it, and then by the nodes that are alive, in their order. Backward, it is followed by
    /// the column of the last character if an assertion can ask about that, and then by a set of nodes.
    State(Vec<u32>),
}

/// In a DFA for every rule, a key ends with those that have just matched, each with this added.
pub const RULE: u32 = 1 << 31;

/// Where the nodes start in a backward key.
pub const SET: usize = 2;

#[derive(Clone, Copy)]
pub struct Subsets<'a> {
    pub nfa: &'a Nfa,
    pub dfa: &'a LazyDfa<'a>,
    pub text: &'a [u8],
}

fn has(set: &[u32], node: u32) -> bool {
    set[node as usize / 32] >> (node % 32) & 1 == 1
}

/// Says whether the node is new.
fn insert(set: &mut [u32], node: u32) -> bool {
    let is_new = !has(set, node);
    set[node as usize / 32] |= 1 << (node % 32);
    is_new
}

fn members(set: &[u32]) -> impl Iterator<Item = u32> + '_ {
    let words = (0..).step_by(32).zip(set).filter(|word| *word.1 != 0);
    words.flat_map(|(first, _)| first..first + 32).filter(move |&node| has(set, node))
}

impl Subsets<'_> {
    fn no_nodes(&self) -> Vec<u32> {
        vec![0; self.nfa.nodes.len().div_ceil(32)]
    }

    /// The state in which a forward search starts at `at`.
    pub fn first_forward(&self, at: usize) -> Target {
        let flags = if at == 0 { AT_START } else { 0 };
        match self.dfa.pattern.starts.is_anchored {
            true => self.forward_state(flags, at, &[0]),
            false => self.forward_state(flags | MAY_START, at, &[]),
        }
    }

    /// What comes of a forward state at `at` by the character there.
    pub fn forward(&self, key: &[u32], at: usize) -> Target {
        let (steps, mut flags) = (self.dfa.steps(), key[0] & MAY_START);
        // A new attempt comes after all that have started earlier.
        let mut waiting = Vec::from(&[0][..usize::from(flags != 0)]);
        waiting.extend(key[1 + self.nfa.looks.len()..].iter().rev());
        let (mut seen, mut taken, mut alive) = (self.no_nodes(), self.no_nodes(), Vec::new());
        let mut rules = Vec::new();
        while let Some(node) = waiting.pop() {
            if node >= RULE || !insert(&mut seen, node) {
                continue;
            }
            match self.nfa.nodes[node as usize] {
                Node::Read(test, next) if test.passes(steps, self.text, at) && insert(&mut taken, next) => {
                    alive.push(next)
                }
                Node::Match(rule) if self.dfa.reading == Reading::EveryRule => {
                    flags |= MATCHED;
                    rules.push(RULE + rule);
                }
                // Backtracking would never get to the ways that come after a match.
                Node::Match(_) => {
                    flags = MATCHED;
                    break;
                }
                _ => waiting.extend(self.nfa.ways(steps, node, self.text, at).iter().rev()),
            }
        }
        let is_over = at == self.text.len() || (flags & MAY_START == 0 && alive.is_empty());
        alive.append(&mut rules);
        match is_over {
            true if alive.is_empty() => Target::Dead(flags & MATCHED),
            true => self.forward_state(flags & MATCHED, at, &alive),
            false => self.forward_state(flags, at + self.dfa.units.width(self.text, at), &alive),
        }
    }

    fn forward_state(&self, flags: u32, at: usize, alive: &[u32]) -> Target {
        let mut key = vec![flags | if alive.is_empty() { IDLE } else { 0 }];
        for test in &self.nfa.looks {
            key.push((at > 0 && test.passes(self.dfa.steps(), self.text, self.before(at))).into());
        }
        key.extend(alive);
        Target::State(key)
    }

    fn before(&self, at: usize) -> usize {
        self.dfa.units.before(self.text, at)
    }

    /// The state in which a backward search starts at `at`, where the character has this column.
    pub fn first_backward(&self, at: usize, column: u32) -> Target {
        self.backward_state(0, at, column, self.nfa.ends.clone())
    }

    /// What comes of a backward state at `at` by the character before, which has this column.
    pub fn backward(&self, key: &[u32], at: usize, column: u32) -> Target {
        let (nodes, steps) = (&self.nfa.nodes, self.dfa.steps());
        let is_last = |node: &u32| matches!(nodes[*node as usize], Node::Read(..) | Node::Match(_));
        let set = self.leading_to(members(&key[SET..]).filter(is_last).collect(), at, false);
        let flags = if has(&set, 0) { MATCHED } else { 0 };
        let reads = |node: &u32| match nodes[*node as usize] {
            Node::Read(test, _) => at > 0 && test.passes(steps, self.text, self.before(at)),
            _ => false,
        };
        let readers: Vec<u32> = members(&set).flat_map(|node| self.nfa.sources(node)).filter(reads).collect();
        if readers.is_empty() {
            Target::Dead(flags)
        } else {
            self.backward_state(flags, self.before(at), column, readers)
        }
    }

    /// The character before `at` has not been read yet, so the set has all nodes that some such character would give.
    fn backward_state(&self, flags: u32, at: usize, column: u32, last: Vec<u32>) -> Target {
        let set = self.leading_to(last, at, true);
        let is_open = members(&set).any(|node| self.nfa.looks_behind(self.dfa.steps(), node));
        Target::State([&[flags | IS_BACKWARD, if is_open { column } else { 0 }], &set[..]].concat())
    }

    /// The set of the nodes that lead to one of these at `at` without reading.
    fn leading_to(&self, mut waiting: Vec<u32>, at: usize, assertions_hold: bool) -> Vec<u32> {
        let (steps, mut set) = (self.dfa.steps(), self.no_nodes());
        while let Some(node) = waiting.pop() {
            let leads_here = |&source: &u32| {
                (assertions_hold && self.nfa.looks_behind(steps, source))
                    || self.nfa.ways(steps, source, self.text, at).contains(&node)
            };
            if insert(&mut set, node) {
                waiting.extend(self.nfa.sources(node).filter(leads_here));
            }
        }
        set
    }
}
