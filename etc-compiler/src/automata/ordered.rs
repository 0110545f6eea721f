//! The automaton for `find` and `replace`: edges are in order of priority, and of two runs in one state
//! the first wins.
//!
//! A match cuts off the runs behind it and starts the search for the next one at once, behind the runs
//! that can still beat it. If one of those succeeds, it withdraws the matches that came after its
//! start. So no text is read twice, and the time is linear.

use super::automaton::{Automaton, Edge, Frontier, State, Target};
use super::context::{self, Context};
use super::markers::{MarkerSet, MarkerSets};
use super::nfa::{Nfa, Node, NodeId};
use super::prefilter::Prefilters;
use crate::options::{Limit, Limits};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    node: NodeId,
    before: Context,
    /// A match has just ended here, so an empty one does not count.
    follows_match: bool,
}

pub fn build(nfa: &Nfa, limits: &Limits) -> Result<Automaton<MarkerSet>, Limit> {
    let mut closure = Closure { nfa, limits, sets: MarkerSets::default(), visits: vec![0; nfa.nodes.len()], round: 0 };
    let mut prefilters = Prefilters::default();
    let start = Key { node: nfa.start, before: Context::Border, follows_match: false };
    let mut automaton = Automaton::explore(nfa.alphabet.end(), start, limits, |&key, out| {
        if key.node == nfa.start {
            out.state.prefilter = prefilters.of(nfa, key.node);
        }
        nfa.distinct_contexts.iter().try_for_each(|&after| closure.follow(key, after, out))
    })?;
    settle(&mut automaton);
    Ok(automaton.trim())
}

struct Closure<'a> {
    nfa: &'a Nfa,
    limits: &'a Limits,
    sets: MarkerSets,
    /// The round in which each node was last visited.
    visits: Vec<u32>,
    round: u32,
}

impl Closure<'_> {
    /// Adds the edges of a state for the classes that have the context `after`.
    fn follow(&mut self, key: Key, after: Context, out: &mut Frontier<Key, MarkerSet>) -> Result<(), Limit> {
        let nfa = self.nfa;
        self.round += 1;
        let mut stack = vec![(key.node, 0)];
        while let Some((node, set)) = stack.pop() {
            if std::mem::replace(&mut self.visits[node as usize], self.round) == self.round {
                continue;
            }
            out.spend(1)?;
            match nfa.node(node) {
                Node::Read(read, next) => {
                    let mut classes = nfa.classes_in(*read, after).peekable();
                    if classes.peek().is_some() {
                        let action = out.action(&self.sets.sets[set as usize]);
                        let target = out.target(Key { node: *next, before: after, follows_match: false });
                        out.state.edges.extend(classes.map(|class| Edge { class, action, target, is_settled: false }));
                    }
                }
                Node::Assert(look, next) => {
                    stack.extend(context::holds(*look, key.before, after).then_some((*next, set)))
                }
                Node::Mark(marker, next) => stack.push((*next, self.sets.add(set, *marker, self.limits)?)),
                Node::Split(branches) => stack.extend(branches.iter().rev().map(|&next| (next, set))),
                // The empty match still beats what comes after it; only the idle loop, which is last, goes on.
                Node::Match(_) if key.follows_match => stack.truncate(1),
                Node::Match(rule) => {
                    let action = out.action(&MarkerSet { rule: *rule, ..self.sets.sets[set as usize].clone() });
                    let target = match after {
                        Context::Border => Target::Emit,
                        _ => Target::EmitAndRestart(out.number(Key { node: nfa.start, follows_match: true, ..key })),
                    };
                    let classes = (0..).zip(&nfa.contexts).filter(|class| *class.1 == after);
                    out.state.edges.extend(classes.map(|(class, _)| Edge { class, action, target, is_settled: true }));
                    break;
                }
            }
        }
        Ok(())
    }
}

/// Lets a run that will match whatever follows cut off the others now. Without this, `\w+` would give
/// and withdraw a match at every letter.
fn settle(automaton: &mut Automaton<MarkerSet>) {
    let succeeds = |edge: &Edge, is_certain: &[bool]| edge.target.state().is_none_or(|next| is_certain[next as usize]);
    let is_certain = automaton.largest_set(|state, is_certain| {
        let covered = state.edges_by_class().filter(|edges| edges.iter().any(|edge| succeeds(edge, is_certain)));
        covered.count() > usize::from(automaton.end)
    });
    for State { edges, .. } in &mut automaton.states {
        let mut settled = None;
        edges.retain_mut(|edge| {
            if settled == Some(edge.class) {
                return false;
            }
            edge.is_settled = succeeds(edge, &is_certain);
            settled = edge.is_settled.then_some(edge.class);
            true
        });
    }
}
