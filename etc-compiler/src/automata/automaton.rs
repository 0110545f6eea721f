//! The one shape that every automaton of the pipeline has, and the passes that need no more than it.
//!
//! An edge does its action and then reads a character. The end of the document is one more class, and
//! its edges give results. Edges are a bag: two equal ones are two runs. So several results can follow
//! the last character, and the first step takes the place of the paper's initial valuation.

use std::hash::Hash;
use std::sync::Arc;

use etc_runtime::v4::Prefilter;

use super::alphabet::Class;
use crate::support::options::{Limit, Limits};
use crate::support::words::Names;

/// Numbers values in the order in which they first come.
pub use crate::support::Numbering;

pub type StateId = u32;
pub type ActionId = u32;

/// The action that does nothing.
pub const SILENT: ActionId = 0;

/// How many edges, and how much other work, each state that the limit allows pays for.
const EDGES_PER_STATE: usize = 32;
pub const WORK_PER_STATE: usize = 200;

pub trait Action: Clone + Default + Eq + Hash {}
impl<A: Clone + Default + Eq + Hash> Action for A {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Target {
    State(StateId),
    /// The run ends in a result.
    Emit,
    /// As `Emit`; then the search for the next match starts in this state, on the same character.
    EmitAndRestart(StateId),
}

impl Target {
    pub fn state(self) -> Option<StateId> {
        match self {
            Target::State(state) => Some(state),
            Target::Emit | Target::EmitAndRestart(_) => None,
        }
    }

    /// The state that it names, for whatever purpose.
    pub fn mention(self) -> Option<StateId> {
        match self {
            Target::State(state) | Target::EmitAndRestart(state) => Some(state),
            Target::Emit => None,
        }
    }

    #[must_use]
    pub fn map(self, rename: impl FnOnce(StateId) -> StateId) -> Target {
        match self {
            Target::State(state) => Target::State(rename(state)),
            Target::EmitAndRestart(state) => Target::EmitAndRestart(rename(state)),
            Target::Emit => Target::Emit,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge {
    pub class: Class,
    pub action: ActionId,
    pub target: Target,
    /// The match is known to succeed. Under `extract Q ..`, `Q` has matched before this character.
    /// Under `find`, all runs of lower priority lose.
    pub is_settled: bool,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    /// By class; within a class, by priority if there is one.
    pub edges: Vec<Edge>,
    /// The name of the user's state that it comes from.
    pub name: Option<Arc<str>>,
    /// For a state that only waits in `..`: what must come for anything else to happen.
    pub prefilter: Option<Arc<Prefilter>>,
}

impl State {
    pub fn sort_edges(&mut self) {
        self.edges.sort_by_key(|edge| edge.class);
    }

    pub fn edges_on(&self, class: Class) -> &[Edge] {
        let rest = &self.edges[self.edges.partition_point(|edge| edge.class < class)..];
        &rest[..rest.partition_point(|edge| edge.class == class)]
    }

    pub fn edges_by_class(&self) -> impl Iterator<Item = &[Edge]> {
        self.edges.chunk_by(|first, second| first.class == second.class)
    }
}

/// State 0 is the start.
#[derive(Clone, Debug)]
pub struct Automaton<A> {
    pub states: Vec<State>,
    pub actions: Numbering<A>,
    /// The class of the end of the document.
    pub end: Class,
}

/// An automaton under construction, whose states are named by keys.
pub struct Frontier<K, A> {
    keys: Numbering<K>,
    actions: Numbering<A>,
    /// The state being filled.
    pub state: State,
    limit: usize,
    edges: usize,
    work: usize,
}

impl<K: Eq + Hash, A: Action> Frontier<K, A> {
    pub fn number(&mut self, key: K) -> StateId {
        self.keys.insert_full(key).0 as StateId
    }

    pub fn target(&mut self, key: K) -> Target {
        Target::State(self.number(key))
    }

    pub fn action(&mut self, action: &A) -> ActionId {
        self.actions.get_index_of(action).unwrap_or_else(|| self.actions.insert_full(action.clone()).0) as ActionId
    }

    /// Adds an edge to the state being filled: `like` with another action and target.
    pub fn follow(&mut self, like: &Edge, action: &A, key: impl FnOnce(StateId) -> K) {
        let edge =
            Edge { action: self.action(action), target: like.target.map(|state| self.number(key(state))), ..*like };
        self.state.edges.push(edge);
    }

    /// Counts work, and fails once there has been more of it, or of states or edges, than the limit allows.
    pub fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.work += work;
        let edges = self.edges + self.state.edges.len();
        let size = self.keys.len().max(edges / EDGES_PER_STATE).max(self.work / WORK_PER_STATE);
        if size > self.limit { Err(Limit::States) } else { Ok(()) }
    }
}

impl<A: Action> Automaton<A> {
    /// Builds the states that `start` reaches. `fill` gives the state for a key its edges.
    pub fn explore<K: Clone + Eq + Hash>(
        end: Class,
        start: K,
        limits: &Limits,
        mut fill: impl FnMut(&K, &mut Frontier<K, A>) -> Result<(), Limit>,
    ) -> Result<Automaton<A>, Limit> {
        let mut frontier = Frontier {
            keys: Numbering::from_iter([start]),
            actions: Numbering::from_iter([A::default()]),
            state: State::default(),
            limit: limits.get(Limit::States),
            edges: 0,
            work: 0,
        };
        let mut states = Vec::new();
        while let Some(key) = frontier.keys.get_index(states.len()).cloned() {
            fill(&key, &mut frontier)?;
            frontier.spend(0)?;
            let mut state = std::mem::take(&mut frontier.state);
            state.sort_edges();
            frontier.edges += state.edges.len();
            states.push(state);
        }
        Ok(Automaton { states, actions: frontier.actions, end })
    }

    pub fn state(&self, state: StateId) -> &State {
        &self.states[state as usize]
    }

    pub fn action(&self, edge: &Edge) -> &A {
        &self.actions[edge.action as usize]
    }

    pub fn edges(&self) -> impl Iterator<Item = (StateId, &Edge)> {
        (0..).zip(&self.states).flat_map(|(source, state)| state.edges.iter().map(move |edge| (source, edge)))
    }

    /// A different name for each state, after the user's state where it comes from one.
    pub fn state_names(&self) -> Vec<String> {
        let mut names = Names::without([]);
        let name = |(number, state): (usize, &State)| match &state.name {
            Some(name) => names.fresh(name),
            None => names.fresh(&format!("q{number}")),
        };
        self.states.iter().enumerate().map(name).collect()
    }

    /// Whether it gives no result on any document, once it is trimmed.
    pub fn is_empty(&self) -> bool {
        self.states[0].edges.is_empty()
    }

    /// For each state, the states with an edge that names it.
    pub fn predecessors(&self) -> Vec<Vec<StateId>> {
        let mut predecessors = vec![Vec::new(); self.states.len()];
        for (source, edge) in self.edges() {
            if let Some(list) = edge.target.mention().map(|target| &mut predecessors[target as usize]) {
                list.extend((list.last() != Some(&source)).then_some(source));
            }
        }
        predecessors
    }

    /// The largest set of states in which each state meets `holds`, which may look at the set's
    /// members among that state's targets.
    pub fn largest_set(&self, holds: impl Fn(&State, &[bool]) -> bool) -> Vec<bool> {
        let predecessors = self.predecessors();
        let (mut members, mut is_queued) = (vec![true; self.states.len()], vec![true; self.states.len()]);
        let mut queue: std::collections::VecDeque<usize> = (0..self.states.len()).rev().collect();
        while let Some(state) = queue.pop_front() {
            is_queued[state] = false;
            if members[state] && !holds(&self.states[state], &members) {
                members[state] = false;
                let waking = predecessors[state].iter().map(|&source| source as usize);
                queue.extend(waking.filter(|&source| !std::mem::replace(&mut is_queued[source], true)));
            }
        }
        members
    }

    /// Keeps the states that lie on a way from the start to a result, numbered breadth first, and the
    /// actions that are used.
    #[must_use]
    pub fn trim(mut self) -> Automaton<A> {
        let is_dead = self.largest_set(|state, is_dead| {
            state.edges.iter().all(|edge| edge.target.state().is_some_and(|target| is_dead[target as usize]))
        });
        let (mut order, mut used) = (Numbering::from_iter([0]), Numbering::from_iter([SILENT]));
        let mut states = Vec::new();
        while let Some(&old) = order.get_index(states.len()) {
            let mut state = std::mem::take(&mut self.states[old as usize]);
            state.edges.retain_mut(|edge| {
                edge.target = match edge.target {
                    Target::State(target) if is_dead[target as usize] => return false,
                    Target::EmitAndRestart(target) if is_dead[target as usize] => Target::Emit,
                    target => target.map(|target| order.insert_full(target).0 as StateId),
                };
                edge.action = used.insert_full(edge.action).0 as ActionId;
                true
            });
            states.push(state);
        }
        let actions = used.iter().map(|&action| self.actions[action as usize].clone()).collect();
        Automaton { states, actions, end: self.end }
    }

    /// The same automaton with other actions. `change` keeps the silent action silent.
    pub fn map_actions<B: Action>(&self, change: impl FnMut(&A) -> B) -> Automaton<B> {
        let mut actions = Numbering::default();
        let numbers: Vec<usize> = self.actions.iter().map(change).map(|action| actions.insert_full(action).0).collect();
        let mut states = self.states.clone();
        for edge in states.iter_mut().flat_map(|state| &mut state.edges) {
            edge.action = numbers[edge.action as usize] as ActionId;
        }
        Automaton { states, actions, end: self.end }
    }
}
