//! The paper's normalised DFA for `enc(L(r))`: a letter is a set of markers with the character that
//! follows, and each tuple of a document has exactly one run.
//!
//! Markers are normalised first and subsets built afterwards, since two orders of the same markers can
//! reach different nodes. Each node of a subset has one condition, that the look-ahead on some way to it
//! succeeds, so look-around adds no runs.
//!
//! Where there would be too many subsets, the same construction with one node in each gives an NFA over the same letters,
//! and the runtime makes the subsets that a text needs.

use rustc_hash::FxHashMap;

use super::alphabet::Class;
use super::automaton::{Automaton, Edge, Target};
use super::closure::{Closure, NO_PAST, PastId, Place, Step};
use super::conditions::{ALWAYS, Condition, NEVER};
use super::context::Context;
use super::markers::MarkerSet;
use super::nfa::{Nfa, Node, NodeId};
use super::prefilter::Prefilters;
use super::simplify::Simplifier;
use crate::support::options::{Limit, Limits};

type Subset = Vec<(NodeId, Condition)>;

/// One way to read a letter, which is a class and the number of a marker set.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    letter: (Class, u32),
    next: NodeId,
    condition: Condition,
    /// Whether a final `..` reads it.
    is_final: bool,
}

pub fn determinise(nfa: &Nfa, limits: &Limits) -> Result<Automaton<MarkerSet>, Limit> {
    build(nfa, limits, |first, second| first.letter == second.letter)
}

/// The NFA over letters, in which a tuple can have several runs.
pub fn normalise(nfa: &Nfa, limits: &Limits) -> Result<Automaton<MarkerSet>, Limit> {
    build(nfa, limits, |first, second| (first.letter, first.next) == (second.letter, second.next))
}

/// The moves that `go_together` become one edge.
fn build(nfa: &Nfa, limits: &Limits, go_together: fn(&Move, &Move) -> bool) -> Result<Automaton<MarkerSet>, Limit> {
    let closure = Closure::new(nfa, limits);
    let mut subsets = Subsets { limits, simplifier: Simplifier::new(&closure), closure, seen: FxHashMap::default() };
    let (can_jump, mut prefilters) = (subsets.closure.has_short_memory()?, Prefilters::default());
    let end = nfa.alphabet.end();
    let dfa = Automaton::explore(end, (vec![(nfa.start, ALWAYS)], NO_PAST), limits, |(subset, past), out| {
        if let ([(only, ALWAYS)], true) = (&subset[..], can_jump) {
            out.state.prefilter = prefilters.of(nfa, *only);
        }
        for kind in 0..nfa.kinds.len() {
            let place = Place { past: *past, kind };
            let (moves, next_past) = (subsets.moves(subset, place)?, subsets.closure.next_past(place)?);
            for moves in moves.chunk_by(go_together) {
                let (class, set) = moves[0].letter;
                let target =
                    if class == end { Target::Emit } else { out.target((subsets.after(moves, next_past)?, next_past)) };
                let action = out.action(&subsets.closure.sets.sets[set as usize]);
                let is_settled = moves.iter().any(|one| one.is_final && one.condition == ALWAYS);
                out.state.edges.push(Edge { class, action, target, is_settled });
            }
            out.spend(0)?;
        }
        Ok(())
    })?;
    Ok(dfa.trim())
}

struct Subsets<'a> {
    limits: &'a Limits,
    closure: Closure<'a>,
    simplifier: Simplifier,
    /// The condition under which a node has been reached with a marker set.
    seen: FxHashMap<(NodeId, u32), Condition>,
}

impl Subsets<'_> {
    /// The moves from a subset on one kind of character, in order.
    fn moves(&mut self, subset: &Subset, place: Place) -> Result<Vec<Move>, Limit> {
        let (nfa, closure, mut moves) = (self.closure.nfa, &mut self.closure, Vec::new());
        let mut stack = Vec::new();
        for &(node, condition) in subset {
            stack.push((Step { node, set: 0, condition: closure.advance(condition, place)? }, false));
        }
        self.seen.clear();
        while let Some((step @ Step { node, set, condition }, is_final)) = stack.pop() {
            let seen = self.seen.entry((node, set)).or_insert(NEVER);
            let either = closure.conditions.or(*seen, condition)?;
            if std::mem::replace(seen, either) == either {
                continue;
            }
            let earlier = moves.len();
            let on = |class: Class, next: NodeId| Move { letter: (class, set), next, condition, is_final };
            match nfa.node(node) {
                Node::Read(read, next) => moves.extend(nfa.classes_in(*read, place.kind).map(|class| on(class, *next))),
                test @ (Node::Assert(..) | Node::Around(..)) => {
                    let (node, passes) = closure.pass(test, place)?;
                    stack.push((Step { node, set, condition: closure.conditions.and(condition, passes)? }, false));
                }
                Node::Mark(marker, next) => stack
                    .push((Step { node: *next, set: closure.sets.add(set, *marker, self.limits)?, condition }, false)),
                Node::Split(branches) => {
                    let exit = nfa.exit_of_idle_loop(node);
                    let is_final = exit.is_some_and(|exit| matches!(nfa.node(exit), Node::Match(_)));
                    stack.extend(branches.iter().map(|&node| (Step { node, ..step }, is_final)));
                }
                Node::Match(_) if nfa.kinds[place.kind].context == Context::Border => {
                    moves.push(Move { is_final: false, ..on(nfa.alphabet.end(), node) })
                }
                Node::Match(_) => {}
                Node::Atomic(_) | Node::Commit(_) | Node::Found => {
                    unreachable!("`extract` has no atomic groups, and no run enters a look-around")
                }
            }
            closure.conditions.spend(1 + moves.len() - earlier)?;
        }
        moves.sort_unstable();
        Ok(moves)
    }

    /// The subset that the moves on one letter lead to.
    fn after(&mut self, moves: &[Move], past: PastId) -> Result<Subset, Limit> {
        let mut subset = Vec::new();
        for same in moves.chunk_by(|first, second| first.next == second.next) {
            let any = same.iter().try_fold(NEVER, |any, one| self.closure.conditions.or(any, one.condition))?;
            let condition = self.simplifier.simplify(&mut self.closure, (any, past), ALWAYS)?;
            subset.extend((condition != NEVER).then_some((same[0].next, condition)));
        }
        Ok(subset)
    }
}
