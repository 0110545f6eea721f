//! The steps of a pattern as an NFA, whose nodes read at most one character each.

use alloc::vec::Vec;

use crate::matcher::interpreter::ends_in_match;
use crate::matcher::steps::{Step, has_text, look, switch};
use crate::search::bytes::peek;
use crate::search::class::{Class, UNBOUNDED};

/// Stands for a way that is closed, and for the end of a list.
pub const NONE: u32 = u32::MAX;

/// Counts are written out, and a pattern that would have more nodes than this gets no NFA.
const MOST_NODES: usize = 1 << 18;

/// What a node asks of a character.
#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Is(char),
    /// It is in the class of this step.
    In(u32),
}

/// The first node is the start.
#[derive(Clone, Copy, PartialEq)]
pub enum Node {
    /// Reads a character, and goes to a node.
    Read(Test, u32),
    /// Goes to the first node, and after a failure to the second.
    Split(u32, u32),
    /// Goes on if the next character passes, and else to a node.
    Peek(Test, u32),
    /// A step that reads nothing.
    Step(u32),
    Match(u32),
}

/// It names the steps by their numbers, so each method must get the steps that it was made from.
#[derive(Default)]
pub struct Nfa {
    pub nodes: Vec<Node>,
    /// The first node of each step.
    entries: Vec<u32>,
    /// For each node, the first of its `edges`.
    first_edges: Vec<u32>,
    /// The edges into a node, each as the node that it comes from, and the next edge into the same one.
    edges: Vec<[u32; 2]>,
    /// All that is asked of characters, and the part of it that assertions ask.
    pub tests: Vec<Test>,
    pub looks: Vec<Test>,
    /// The nodes at which a match ends.
    pub ends: Vec<u32>,
}

impl Test {
    fn class<'t>(self, steps: &[Step<'t>]) -> Option<&'t Class<'t>> {
        let Test::In(step) = self else { return None };
        match steps[step as usize] {
            Step::Take(class, _) | Step::Run(class, _) | Step::Field(class, _) | Step::Look(class, _) => Some(class),
            Step::Greedy(class, ..) | Step::Lazy(class, ..) => Some(class),
            _ => None,
        }
    }

    /// Whether the character at `at` passes.
    pub fn passes(self, steps: &[Step<'_>], text: &[u8], at: usize) -> bool {
        match self {
            Test::Is(wanted) => has_text(text, at, wanted.encode_utf8(&mut [0; 4])),
            Test::In(_) => self.class(steps).is_some_and(|class| class.next(text, at).is_some()),
        }
    }

    /// Whether some characters past ASCII pass, and others do not.
    pub fn splits_past_ascii(self, steps: &[Step<'_>]) -> bool {
        matches!(self, Test::Is('\u{80}'..=char::MAX)) || self.class(steps).is_some_and(Class::splits_past_ascii)
    }

    /// Adds it to a list, unless that has the same character or class.
    fn among(self, list: &mut Vec<Test>, steps: &[Step<'_>]) -> Test {
        let address = |test: Test| test.class(steps).map(core::ptr::from_ref);
        let own = address(self);
        if !list.iter().any(|&other| other == self || (own.is_some() && address(other) == own)) {
            list.push(self);
        }
        self
    }
}

impl Nfa {
    /// `None` for a pattern with a scope, which no NFA can stand for, or with very large counts.
    pub fn new(steps: &[Step<'_>]) -> Option<Nfa> {
        let mut nfa = Nfa::default();
        for (index, &step) in (0..).zip(steps) {
            nfa.entries.push(nfa.nodes.len() as u32);
            nfa.add(index, step, steps)?;
        }
        nfa.first_edges.resize(nfa.nodes.len(), NONE);
        (0..nfa.nodes.len() as u32).for_each(|node| nfa.link(node, steps));
        Some(nfa)
    }

    fn add(&mut self, index: u32, step: Step<'_>, steps: &[Step<'_>]) -> Option<()> {
        let (head, class) = (self.nodes.len() as u32, Test::In(index));
        if class.class(steps).is_some() {
            class.among(&mut self.tests, steps);
        }
        let most = match step {
            Step::Run(_, most) | Step::Greedy(_, most, _) | Step::Lazy(_, most, _) | Step::Take(_, most) => most,
            _ => UNBOUNDED,
        };
        let rounds = if most == UNBOUNDED { 1 } else { most };
        (self.nodes.len().saturating_add(rounds as usize) <= MOST_NODES).then_some(())?;
        match step {
            Step::Text(text) => {
                for (next, character) in (head + 1..).zip(text.chars()) {
                    self.nodes.push(Node::Read(Test::Is(character).among(&mut self.tests, steps), next));
                }
            }
            Step::Take(..) => self.nodes.extend((0..rounds).map(|round| Node::Read(class, head + round + 1))),
            Step::Run(..) | Step::Field(..) | Step::Greedy(..) | Step::Lazy(..) => {
                let exit = head + 2 * rounds;
                for choice in (head..exit).step_by(2) {
                    self.nodes.push(match step {
                        Step::Greedy(..) => Node::Split(choice + 1, exit),
                        Step::Lazy(..) => Node::Split(exit, choice + 1),
                        // A last run gives the same match if it can give back, and then shows sooner that there is one.
                        _ if ends_in_match(&steps[index as usize..]) => Node::Split(choice + 1, exit),
                        _ => Node::Peek(class, exit),
                    });
                    self.nodes.push(Node::Read(class, if most == UNBOUNDED { head } else { choice + 2 }));
                }
            }
            Step::Match(rule) => {
                self.ends.push(head);
                self.nodes.push(Node::Match(rule));
            }
            Step::Back(_) | Step::Enter(..) | Step::Leave(_) => return None,
            Step::Look(..) => {
                class.among(&mut self.looks, steps);
                self.nodes.push(Node::Step(index));
            }
            _ => self.nodes.push(Node::Step(index)),
        }
        Some(())
    }

    /// Adds the edges from a node.
    fn link(&mut self, node: u32, steps: &[Step<'_>]) {
        let Nfa { nodes, entries, first_edges, edges, .. } = self;
        let mut link = |to: u32| {
            let first = &mut first_edges[to as usize];
            if *first == NONE || edges[*first as usize][0] != node {
                edges.push([node, core::mem::replace(first, edges.len() as u32)]);
            }
        };
        let entry = |step: u32| entries[step as usize];
        match nodes[node as usize] {
            Node::Read(_, next) => link(next),
            Node::Split(first, second) => [first, second].iter().copied().for_each(link),
            Node::Peek(_, exit) => [node + 1, exit].iter().copied().for_each(link),
            Node::Step(step) => match steps[step as usize] {
                Step::Fork(_, _, other) => [node + 1, entry(other)].iter().copied().for_each(link),
                Step::Switch(_, targets) => targets.iter().filter(|&&to| to != 0).for_each(|&to| link(entry(to))),
                Step::Jump(target) => link(entry(target)),
                _ => link(node + 1),
            },
            Node::Match(_) => {}
        }
    }

    /// The nodes with an edge to this one.
    pub fn sources(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        let edge = move |edge: u32| self.edges.get(edge as usize);
        core::iter::successors(edge(self.first_edges[node as usize]), move |last| edge(last[1])).map(|edge| edge[0])
    }

    /// Whether a node can ask what comes before its position.
    pub fn looks_behind(&self, steps: &[Step<'_>], node: u32) -> bool {
        matches!(self.nodes[node as usize], Node::Step(step) if matches!(steps[step as usize], Step::Start | Step::Look(..)))
    }

    /// The nodes that one leads to at `at` without reading, in their order.
    #[inline(always)]
    pub fn ways(&self, steps: &[Step<'_>], node: u32, text: &[u8], at: usize) -> [u32; 2] {
        let (entry, only) = (|step: u32| self.entries[step as usize], |node: u32| [node, NONE]);
        let passes = |holds: bool| only(if holds { node + 1 } else { NONE });
        match self.nodes[node as usize] {
            Node::Read(..) | Node::Match(_) => [NONE; 2],
            Node::Split(first, second) => [first, second],
            Node::Peek(test, exit) => only(if test.passes(steps, text, at) { node + 1 } else { exit }),
            Node::Step(step) => match steps[step as usize] {
                Step::Start => passes(at == 0),
                Step::End => passes(at == text.len()),
                Step::Look(class, allowed) => passes(look(text, at, class, allowed)),
                Step::Fork(first, _, other) if !first.contains(peek(text, at)) => only(entry(other)),
                Step::Fork(_, second, other) if second.contains(peek(text, at)) => [node + 1, entry(other)],
                Step::Switch(first, targets) => {
                    only(switch(first, targets, peek(text, at)).map_or(NONE, |target| self.entries[target]))
                }
                Step::Jump(target) => only(entry(target)),
                _ => only(node + 1),
            },
        }
    }
}
