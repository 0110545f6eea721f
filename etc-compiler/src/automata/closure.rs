//! What a run of the NFA can do between two characters, look-around and atomic groups included.
//!
//! Look-behind is decided by the *past*: the runs of its own NFA that have started anywhere earlier.
//! Look-ahead becomes a *condition* on the text that is still to come, over facts of the form "one of
//! these nodes will reach the end of its group". Each character read turns a condition into its
//! derivative, until it is always or never true. In an atomic group, a step has the condition that no
//! step of higher priority reaches the group's end.
//!
//! The next character is known here, so look-ahead of one character never leaves a condition.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::automaton::Numbering;
use super::conditions::{ALWAYS, Condition, Conditions, Fact, NEVER};
use super::context::{self, Context};
use super::markers::MarkerSets;
use super::nfa::{GroupId, Nfa, Node, NodeId, TOP};
use crate::front::model::Around;
use crate::support::options::{Limit, Limits};

/// The number of a [`Past`].
pub type PastId = u32;

/// The past at the start of the document.
pub const NO_PAST: PastId = 0;

/// All that assertions and look-behind need to know of the text that has been read.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Past {
    context: Context,
    /// For each look-behind, the nodes that its runs are in, with their conditions.
    runs: Vec<Vec<(NodeId, Condition)>>,
}

/// A position in a document: what lies before it, and which of the NFA's kinds of character comes next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub past: PastId,
    pub kind: usize,
}

/// A way to a node that reads, or that ends a group or a rule.
#[derive(Clone, Copy)]
pub struct Step {
    pub node: NodeId,
    /// The number of the set of markers on the way.
    pub set: u32,
    /// What it asks of the text after the next character.
    pub condition: Condition,
}

/// Ways to the end of a group: the nodes that go on after the next character, by their conditions.
#[derive(Default)]
struct Ways {
    going_on: BTreeMap<Condition, BTreeSet<NodeId>>,
    ended: Vec<Condition>,
}

impl Ways {
    fn add(&mut self, nfa: &Nfa, step: Step) {
        match nfa.node(step.node) {
            Node::Read(_, next) => _ = self.going_on.entry(step.condition).or_default().insert(*next),
            _ => self.ended.push(step.condition),
        }
    }
}

pub struct Closure<'a> {
    pub nfa: &'a Nfa,
    limits: &'a Limits,
    pub sets: MarkerSets,
    pub conditions: Conditions,
    /// Each fact says that one of the nodes reaches the end of the group.
    facts: Numbering<(GroupId, Vec<NodeId>)>,
    derivatives: FxHashMap<(Fact, Place), Condition>,
    advanced: FxHashMap<(Condition, Place), Condition>,
    pasts: Numbering<Past>,
    next_pasts: FxHashMap<Place, PastId>,
    /// The steps of the runs of each look-behind.
    behind: FxHashMap<(GroupId, Place), Vec<Step>>,
    /// For each node, the last walk that came to it, and under which condition.
    visits: Vec<(u64, Condition)>,
    walks: u64,
}

impl<'a> Closure<'a> {
    pub fn new(nfa: &'a Nfa, limits: &'a Limits) -> Closure<'a> {
        let start = Past { context: Context::Border, runs: vec![Vec::new(); nfa.look_behinds.len()] };
        Closure {
            nfa,
            limits,
            sets: MarkerSets::default(),
            conditions: Conditions::new(limits),
            facts: Numbering::default(),
            derivatives: FxHashMap::default(),
            advanced: FxHashMap::default(),
            pasts: Numbering::from_iter([start]),
            next_pasts: FxHashMap::default(),
            behind: FxHashMap::default(),
            visits: vec![(0, NEVER); nfa.nodes.len()],
            walks: 0,
        }
    }

    /// The steps from a node of a rule, by priority, up to the first match that has no condition.
    pub fn steps(&mut self, node: NodeId, place: Place) -> Result<Vec<Step>, Limit> {
        self.walk(TOP, vec![Step { node, set: 0, condition: ALWAYS }], place)
    }

    /// The past after the next character.
    pub fn next_past(&mut self, place: Place) -> Result<PastId, Limit> {
        if let Some(&known) = self.next_pasts.get(&place) {
            return Ok(known);
        }
        let mut past = Past { context: self.nfa.kinds[place.kind].context, runs: Vec::new() };
        for &group in &self.nfa.look_behinds {
            let mut runs = BTreeMap::new();
            for step in self.steps_behind(group, place)? {
                if let Node::Read(_, next) = self.nfa.node(step.node) {
                    let condition = runs.entry(*next).or_insert(NEVER);
                    *condition = self.conditions.or(*condition, step.condition)?;
                }
            }
            let certain = runs.iter().filter(|run| *run.1 == ALWAYS).map(|run| *run.0).collect();
            let covered = self.nfa.covered(certain, group);
            past.runs.push(runs.into_iter().filter(|run| !covered(run.0)).collect());
        }
        let number = self.pasts.insert_full(past).0 as PastId;
        self.next_pasts.insert(place, number);
        Ok(number)
    }

    /// Whether one character is enough to know the past, as a scan needs that has jumped over text.
    pub fn has_short_memory(&mut self) -> Result<bool, Limit> {
        let kinds = (0..self.nfa.kinds.len()).filter(|&kind| self.nfa.kinds[kind].context != Context::Border);
        let firsts: Vec<PastId> =
            kinds.clone().map(|kind| self.next_past(Place { past: NO_PAST, kind })).collect::<Result<_, _>>()?;
        for past in BTreeSet::from_iter(firsts.iter().copied()) {
            for (kind, &first) in kinds.clone().zip(&firsts) {
                if self.next_past(Place { past, kind })? != first {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// What a condition on the text from `place` on asks of the text after the next character.
    pub fn advance(&mut self, condition: Condition, place: Place) -> Result<Condition, Limit> {
        if condition == ALWAYS {
            return Ok(ALWAYS);
        }
        if let Some(&known) = self.advanced.get(&(condition, place)) {
            return Ok(known);
        }
        for fact in self.conditions.facts(condition) {
            if !self.derivatives.contains_key(&(fact, place)) {
                let derivative = self.derive(fact, place)?;
                self.derivatives.insert((fact, place), derivative);
            }
        }
        let advanced = self.conditions.substitute(condition, |fact| Some(self.derivatives[&(fact, place)]))?;
        self.advanced.insert((condition, place), advanced);
        Ok(advanced)
    }

    /// Where a run goes from an assertion or a look-around, and under which condition.
    pub fn pass(&mut self, test: &Node, place: Place) -> Result<(NodeId, Condition), Limit> {
        let condition = match *test {
            Node::Assert(look, _) => {
                let (before, after) = (self.pasts[place.past as usize].context, self.nfa.kinds[place.kind].context);
                if context::holds(look, before, after) { ALWAYS } else { NEVER }
            }
            Node::Around(Around { is_behind, is_negative }, group, _) => {
                let matches = if is_behind { self.look_behind(group, place)? } else { self.look_ahead(group, place)? };
                if is_negative { self.conditions.unless(ALWAYS, matches)? } else { matches }
            }
            _ => unreachable!("only assertions and look-around test the text"),
        };
        Ok((test.successors()[0], condition))
    }

    fn look_ahead(&mut self, group: GroupId, place: Place) -> Result<Condition, Limit> {
        let matches = self.reaches_end(group, vec![self.nfa.group(group).entry])?;
        self.advance(matches, place)
    }

    fn look_behind(&mut self, group: GroupId, place: Place) -> Result<Condition, Limit> {
        let steps = self.steps_behind(group, place)?;
        let mut ends = steps.iter().filter(|step| matches!(self.nfa.node(step.node), Node::Found));
        ends.try_fold(NEVER, |any, step| self.conditions.or(any, step.condition))
    }

    /// The steps of the runs of a look-behind, and of the one that starts here.
    fn steps_behind(&mut self, group: GroupId, place: Place) -> Result<Vec<Step>, Limit> {
        if let Some(known) = self.behind.get(&(group, place)) {
            return Ok(known.clone());
        }
        let index = self.nfa.look_behinds.partition_point(|&other| other < group);
        let mut starts = vec![Step { node: self.nfa.group(group).entry, set: 0, condition: ALWAYS }];
        for (node, condition) in self.pasts[place.past as usize].runs[index].clone() {
            starts.push(Step { node, set: 0, condition: self.advance(condition, place)? });
        }
        let steps = self.walk(group, starts, place)?;
        self.conditions.spend_on_entry(4 * steps.len())?;
        self.behind.insert((group, place), steps.clone());
        Ok(steps)
    }

    fn derive(&mut self, fact: Fact, place: Place) -> Result<Condition, Limit> {
        let (group, nodes) = &self.facts[fact as usize];
        let (group, starts) = (*group, nodes.iter().map(|&node| Step { node, set: 0, condition: ALWAYS }).collect());
        let mut ways = Ways::default();
        self.walk(group, starts, place)?.into_iter().for_each(|step| ways.add(self.nfa, step));
        self.any_of(group, &ways)
    }

    /// The condition that one of these ways reaches the end of the group.
    fn any_of(&mut self, group: GroupId, ways: &Ways) -> Result<Condition, Limit> {
        let mut any = ways.ended.iter().try_fold(NEVER, |any, &ended| self.conditions.or(any, ended))?;
        for (&condition, nodes) in &ways.going_on {
            let reaches = self.reaches_end(group, nodes.iter().copied().collect())?;
            let both = self.conditions.and(condition, reaches)?;
            any = self.conditions.or(any, both)?;
        }
        Ok(any)
    }

    fn reaches_end(&mut self, group: GroupId, mut nodes: Vec<NodeId>) -> Result<Condition, Limit> {
        if nodes.iter().any(|&node| self.nfa.surely_ends(node, group)) {
            return Ok(ALWAYS);
        }
        self.conditions.spend(2 * nodes.len())?;
        let covered = self.nfa.covered(nodes.clone(), group);
        nodes.retain(|&node| !covered(node));
        self.conditions.fact(self.facts.insert_full((group, nodes)).0 as Fact)
    }

    /// The steps from `starts` within a group, by priority. A node is passed once, as by a Pike VM, unless
    /// its earlier visits had conditions that can fail.
    fn walk(&mut self, group: GroupId, starts: Vec<Step>, place: Place) -> Result<Vec<Step>, Limit> {
        self.walks += 1;
        let (nfa, walk, mut steps) = (self.nfa, self.walks, Vec::new());
        // Each entry says whether an atomic group further in has already made a step of it.
        let mut stack: Vec<(Step, bool)> = starts.into_iter().rev().map(|start| (start, false)).collect();
        while let Some((step, is_done)) = stack.pop() {
            self.conditions.spend(1)?;
            if step.condition == NEVER {
                continue;
            } else if is_done {
                steps.push(step);
                continue;
            } else if let Some(inner) = nfa.inner_group(step.node, group) {
                let onward = self.atomic_steps(inner, step, place)?.into_iter().rev();
                stack.extend(onward.map(|step| match nfa.node(step.node) {
                    Node::Commit(next) => (Step { node: *next, ..step }, false),
                    _ => (step, true),
                }));
                continue;
            } else if !self.visit(step, walk)? {
                continue;
            }
            let to = |node: NodeId| (Step { node, ..step }, false);
            match nfa.node(step.node) {
                Node::Read(set, _) => steps.extend((group == TOP || nfa.reads(*set, place.kind)).then_some(step)),
                Node::Split(branches) => stack.extend(branches.iter().rev().map(|&next| to(next))),
                Node::Atomic(entry) => stack.push(to(*entry)),
                Node::Mark(marker, next) => stack
                    .push((Step { node: *next, set: self.sets.add(step.set, *marker, self.limits)?, ..step }, false)),
                test @ (Node::Assert(..) | Node::Around(..)) => {
                    let (node, passes) = self.pass(test, place)?;
                    stack.push((Step { node, condition: self.conditions.and(step.condition, passes)?, ..step }, false));
                }
                end @ (Node::Match(_) | Node::Commit(_) | Node::Found) => {
                    steps.push(step);
                    // The other runs of a look-behind go on, since they can end at later places.
                    if step.condition == ALWAYS && !matches!(end, Node::Found) {
                        break;
                    }
                }
            }
        }
        Ok(steps)
    }

    /// Notes a visit, and says whether it can happen where no earlier one of this walk does.
    fn visit(&mut self, step: Step, walk: u64) -> Result<bool, Limit> {
        let (last_walk, earlier) = self.visits[step.node as usize];
        let earlier = if last_walk == walk { earlier } else { NEVER };
        let either = self.conditions.or(earlier, step.condition)?;
        self.visits[step.node as usize] = (walk, either);
        Ok(either != earlier)
    }

    /// The steps from `start` in an atomic group, each with the condition that it leads to the first match.
    fn atomic_steps(&mut self, group: GroupId, start: Step, place: Place) -> Result<Vec<Step>, Limit> {
        let (mut steps, mut earlier) = (Vec::new(), Ways::default());
        for step in self.walk(group, vec![Step { condition: ALWAYS, ..start }], place)? {
            let (beaten, own) = (self.any_of(group, &earlier)?, self.conditions.and(start.condition, step.condition)?);
            steps.push(Step { condition: self.conditions.unless(own, beaten)?, ..step });
            earlier.add(self.nfa, step);
        }
        Ok(steps)
    }
}
