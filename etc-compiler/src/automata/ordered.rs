//! The automaton for `find` and `replace`: edges are in order of priority, and of two runs in one state
//! the first wins.
//!
//! A match cuts off the runs behind it and starts the search for the next one at once, behind the runs
//! that can still beat it. If one of those succeeds, it withdraws the matches that came after its
//! start. So no text is read twice, and the time is linear.
//!
//! A match whose look-ahead is still open can do neither. Its run *waits*, and a new search starts behind
//! it that *assumes* the look-ahead's success; the runs that the match would beat go on behind that.
//! Such a search cannot queue its matches, since the runs behind it queue theirs. It *holds* them in its
//! path, as a batch. If the look-ahead fails, the waiting run and the new search die. If it succeeds, the
//! waiting run gives its match, and the search gives its batch and cuts off the rest. A batch with
//! look-ahead of its own waits in turn, so batches end even where some look-ahead is always open.

use super::alphabet::Class;
use super::automaton::{Automaton, Edge, Frontier, State, Target};
use super::closure::{Closure, NO_PAST, PastId, Place};
use super::conditions::{ALWAYS, Condition, Conditions, NEVER};
use super::context::Context;
use super::markers::{Batching, MarkerSet};
use super::nfa::{Nfa, Node, NodeId, TOP};
use super::prefilter::Prefilters;
use super::simplify::Simplifier;
use crate::support::options::{Limit, Limits};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Run {
    node: NodeId,
    /// A match has just ended here, so an empty one does not count.
    follows_match: bool,
    /// What its own look-ahead asks of the text to come, that of the matches that it holds included.
    condition: Condition,
    /// The condition of the waiting run after whose match its search began.
    assumption: Condition,
    holds_batch: bool,
}

impl Run {
    fn fresh(node: NodeId, follows_match: bool) -> Run {
        Run { node, follows_match, condition: ALWAYS, assumption: ALWAYS, holds_batch: false }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Running(Run, PastId),
    Waiting(Condition, PastId),
}

pub fn build(nfa: &Nfa, limits: &Limits) -> Result<Automaton<MarkerSet>, Limit> {
    let (mut closure, mut prefilters) = (Closure::new(nfa, limits), Prefilters::default());
    let (can_jump, mut simplifier) = (closure.has_short_memory()?, Simplifier::new(&closure));
    let start = Key::Running(Run::fresh(nfa.start, false), NO_PAST);
    let mut automaton = Automaton::explore(nfa.alphabet.end(), start, limits, |&key, out| {
        if can_jump && matches!(key, Key::Running(run, _) if run == Run::fresh(nfa.start, run.follows_match)) {
            out.state.prefilter = prefilters.of(nfa, nfa.start);
        }
        let (Key::Running(_, past) | Key::Waiting(_, past)) = key;
        (0..nfa.kinds.len()).try_for_each(|kind| {
            let place = Place { past, kind };
            let next_past = closure.next_past(place)?;
            Edges { nfa, closure: &mut closure, simplifier: &mut simplifier, out, place, next_past }.of_state(key)?;
            out.spend(0)
        })
    })?;
    settle(&mut automaton);
    Ok(automaton.trim())
}

/// Adds the edges of one state for one kind of character. Its runs have the conditions that are left
/// after that character.
struct Edges<'a, 'n> {
    nfa: &'a Nfa,
    closure: &'a mut Closure<'n>,
    simplifier: &'a mut Simplifier,
    out: &'a mut Frontier<Key, MarkerSet>,
    place: Place,
    next_past: PastId,
}

/// The steps of a run that beat its later ones. Leaving those out spares states and, often, all waiting.
struct Winners {
    /// The condition that one of them has ended a match.
    matched: Condition,
    /// The sets after which one of them cannot fail to match, each with that step's condition.
    sure: Vec<(usize, Condition)>,
}

impl Winners {
    /// The classes on which a match with this condition can still win.
    fn leave(
        &self,
        nfa: &Nfa,
        conditions: &mut Conditions,
        condition: Condition,
        classes: &[Class],
    ) -> Result<Vec<Class>, Limit> {
        let mut classes = classes.to_vec();
        for &(set, sure) in &self.sure {
            if conditions.implies(condition, sure)? {
                conditions.spend(classes.len())?;
                classes.retain(|class| nfa.classes[set].binary_search(class).is_err());
            }
        }
        Ok(classes)
    }
}

impl Edges<'_, '_> {
    fn of_state(&mut self, key: Key) -> Result<(), Limit> {
        let classes = &self.nfa.kinds[self.place.kind].classes;
        let old = match key {
            Key::Running(run, _) => run,
            Key::Waiting(condition, _) => {
                match self.advance(condition, ALWAYS)? {
                    NEVER => {}
                    // The search behind it needs this result, so the cut is left to that search.
                    ALWAYS => self.add(classes, &MarkerSet::default().releasing(), Target::Emit, false),
                    open => self.go(classes, &MarkerSet::default(), Key::Waiting(open, self.next_past)),
                }
                return Ok(());
            }
        };
        let assumption = self.advance(old.assumption, ALWAYS)?;
        let run = Run { condition: self.advance(old.condition, assumption)?, assumption, ..old };
        if self.closure.conditions.and(run.condition, run.assumption)? == NEVER {
            Ok(())
        } else if run.node == self.nfa.start
            && run.assumption == ALWAYS
            && (old.holds_batch || old.assumption != ALWAYS)
        {
            // Even an empty batch is given, since that is what cuts off the runs that have lost.
            let action = MarkerSet { begins: !run.holds_batch, ..MarkerSet::default() };
            self.end(run, action, classes)
        } else {
            self.search(run, &MarkerSet::default(), classes)
        }
    }

    /// What is left of a condition after the character, where `given` holds then.
    fn advance(&mut self, condition: Condition, given: Condition) -> Result<Condition, Limit> {
        let left = self.closure.advance(condition, self.place)?;
        self.simplifier.simplify(self.closure, (left, self.next_past), given)
    }

    /// Adds the edges of `run` on these classes, each of which does `done` first.
    fn search(&mut self, run: Run, done: &MarkerSet, classes: &[Class]) -> Result<(), Limit> {
        let nfa = self.nfa;
        // The idle run of a search with an assumption is what cuts off the runs that lose, so it must stay.
        let can_prune = run.assumption == ALWAYS || run.node != nfa.start;
        let given = self.closure.conditions.and(run.condition, run.assumption)?;
        let mut winners = Winners { matched: NEVER, sure: Vec::new() };
        for step in self.closure.steps(run.node, self.place)? {
            let conditions = &mut self.closure.conditions;
            let (own, all) = (conditions.and(run.condition, step.condition)?, conditions.and(given, step.condition)?);
            if conditions.implies(all, winners.matched)? {
                continue;
            }
            let condition = self.simplifier.simplify(self.closure, (own, self.next_past), run.assumption)?;
            let (run, conditions) = (Run { condition, ..run }, &mut self.closure.conditions);
            match *nfa.node(step.node) {
                _ if condition == NEVER => {}
                Node::Read(set, next) => {
                    if can_prune && nfa.looks_around() && nfa.surely_ends(next, TOP) {
                        winners.sure.push((set, step.condition));
                    }
                    let is_wanted = |class: &Class| classes.binary_search(class).is_ok();
                    let classes: Vec<Class> = nfa.classes_in(set, self.place.kind).filter(is_wanted).collect();
                    if !classes.is_empty() {
                        let action = done.then(&self.closure.sets.sets[step.set as usize], run.holds_batch);
                        let run = Run { node: next, follows_match: false, ..run };
                        self.go(&classes, &action, Key::Running(run, self.next_past));
                    }
                }
                Node::Match(rule) => {
                    if can_prune {
                        winners.matched = conditions.or(winners.matched, step.condition)?;
                    }
                    let classes = winners.leave(nfa, conditions, all, classes)?;
                    if !classes.is_empty() {
                        let set = MarkerSet { rule, ..self.closure.sets.sets[step.set as usize].clone() };
                        self.matches(run, done, set, &classes)?;
                    }
                    if all == given || condition == ALWAYS {
                        break;
                    }
                }
                _ => unreachable!("a step of a rule reads or matches"),
            }
        }
        Ok(())
    }

    /// Adds the edges of a run that has come to the end of a match with the markers `set`.
    fn matches(&mut self, run: Run, done: &MarkerSet, set: MarkerSet, classes: &[Class]) -> Result<(), Limit> {
        // After an empty match only the idle loop goes on, even where that match does not count.
        let past_empty = Run { node: self.nfa.idle_read(), follows_match: false, ..run };
        if run.follows_match && (run.condition == ALWAYS || run.holds_batch) {
            self.search(past_empty, done, classes)
        } else if run.follows_match {
            // The match that does not count still beats others, as an empty batch.
            self.end(past_empty, MarkerSet { begins: true, ..done.clone() }, classes)
        } else if run.condition == ALWAYS && run.assumption == ALWAYS && !run.holds_batch {
            self.emit(classes, &set, true);
            Ok(())
        } else {
            let next = if set.begins { past_empty } else { Run { node: self.nfa.start, follows_match: true, ..run } };
            let mut action = MarkerSet { begins: set.begins && !run.holds_batch, ..done.clone() };
            action.batching.ended = Some(set.into());
            self.end(next, action, classes)
        }
    }

    /// Gives the batch of a run if all is decided, else lets it wait, or holds it while an earlier one waits.
    /// `run` is how the search goes on, and `action` is all that the edge has done by then.
    fn end(&mut self, run: Run, action: MarkerSet, classes: &[Class]) -> Result<(), Limit> {
        if run.assumption != ALWAYS {
            self.search(Run { holds_batch: true, ..run }, &action, classes)
        } else if run.condition == ALWAYS {
            let follows_match = action.batching.ended.is_some();
            self.emit(classes, &action.releasing(), follows_match);
            Ok(())
        } else {
            self.go(classes, &action, Key::Waiting(run.condition, self.next_past));
            let restart =
                MarkerSet { batching: Batching { restarts: true, ..Batching::default() }, ..MarkerSet::default() };
            self.search(Run { assumption: run.condition, ..Run::fresh(run.node, run.follows_match) }, &restart, classes)
        }
    }

    /// Gives a result, cuts off the runs behind, and starts the next search.
    fn emit(&mut self, classes: &[Class], action: &MarkerSet, follows_match: bool) {
        let next = Key::Running(Run::fresh(self.nfa.start, follows_match), self.place.past);
        let is_last = follows_match && self.nfa.kinds[self.place.kind].context == Context::Border;
        let target = if is_last { Target::Emit } else { Target::EmitAndRestart(self.out.number(next)) };
        self.add(classes, action, target, true);
    }

    fn go(&mut self, classes: &[Class], action: &MarkerSet, key: Key) {
        let target = self.out.target(key);
        self.add(classes, action, target, false);
    }

    fn add(&mut self, classes: &[Class], action: &MarkerSet, target: Target, is_settled: bool) {
        let action = self.out.action(action);
        self.out.state.edges.extend(classes.iter().map(|&class| Edge { class, action, target, is_settled }));
    }
}

/// Lets a run that will cut off the others whatever follows do so now. Without this, `\w+` would give
/// and withdraw a match at every letter.
fn settle(automaton: &mut Automaton<MarkerSet>) {
    let succeeds = |edge: &Edge, is_certain: &[bool]| {
        edge.target.state().map_or(edge.is_settled, |next| is_certain[next as usize])
    };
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
