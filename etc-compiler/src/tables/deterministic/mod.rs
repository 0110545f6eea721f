//! A transducer that never has a choice, as operations on the runtime's registers. It needs no ECSA.

pub mod loops;
pub mod operations;
mod views;

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::loops::{Loop, Table};
use self::operations::Operation;
use super::control::Control;
use super::expected;
use crate::automata::automaton::{self, Automaton, Edge, StateId};
use crate::transducer::assignment::{Assignment, Register, reads};
use crate::transducer::certain;

/// Each document clears all registers, so a transducer with more is left to the ECSA.
const MOST_REGISTERS: usize = 64;

/// The most transitions in its table.
const MOST_TRANSITIONS: usize = 200_000;

pub struct Deterministic {
    /// The name of each register. The last one takes a result that is built around no other.
    pub registers: Vec<String>,
    /// The registers that are [views].
    pub views: BTreeSet<Register>,
    /// State 0 is the start.
    pub states: Vec<State>,
    pub tables: Vec<Table>,
}

pub struct State {
    pub name: String,
    /// It runs first, and takes all the characters that it can.
    pub inner_loop: Option<Loop>,
    /// For each class, and last for the end of the document. Classes that the loop takes whole have none.
    pub transitions: Vec<Option<Transition>>,
    /// The register whose text starts the result, if a result is sure to come.
    pub certain_start: Option<Register>,
    /// What it waits for, in words.
    pub expected: String,
}

#[derive(Clone)]
pub struct Transition {
    /// All transitions with one action share these.
    pub operations: Arc<[Operation]>,
    pub target: Target,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    /// The state stays. That is a branch in the interpreter, so the next step need not wait for this one's table.
    Same,
    Other(StateId),
    /// This register has the result.
    Result(Register),
}

/// Whether an automaton has one edge at most for each state and class.
pub fn has_no_choice(automaton: &Automaton<Assignment>) -> bool {
    automaton.states.iter().flat_map(automaton::State::edges_by_class).all(|edges| edges.len() == 1)
}

impl Deterministic {
    /// `None` if the transducer has a choice somewhere, applies a function, or is too large. `control` has its states.
    pub fn new(automaton: &Automaton<Assignment>, names: &[String], control: Control<'_>) -> Option<Deterministic> {
        let (alphabet, classes) = (control.alphabet, usize::from(automaton.end) + 1);
        let is_suited = names.len() <= MOST_REGISTERS
            && automaton.states.len() * classes <= MOST_TRANSITIONS
            && has_no_choice(automaton)
            && !automaton.actions.iter().any(Assignment::applies_function);
        is_suited.then_some(())?;
        let registers = [names, &["result".to_string()]].concat();
        let views = views::find(automaton, names.len());
        let (inner_loops, tables) = loops::choose(automaton, alphabet, &views);
        let (leading_register, is_sure) = (certain::leading_register(automaton), certain::sure_states(automaton));

        let mut known: FxHashMap<(u32, bool), Arc<[Operation]>> = FxHashMap::default();
        let mut transition = |source: StateId, edge: &Edge| {
            let (assignment, result) = (automaton.action(edge), automaton.action(edge).word(0));
            let holder = reads(&result).filter(|read| !views.contains(read)).last().unwrap_or(names.len() as Register);
            let (words, target) = match edge.target.state() {
                None => (vec![(holder, &result)], Target::Result(holder)),
                Some(next) if next == source => (assignment.words().collect(), Target::Same),
                Some(next) => (assignment.words().collect(), Target::Other(next)),
            };
            let key = (edge.action, edge.target.state().is_none());
            let operations =
                known.entry(key).or_insert_with(|| operations::of_words(&words, &views, registers.len()).into());
            Transition { operations: operations.clone(), target }
        };
        let mut states = Vec::new();
        for (id, (inner_loop, name)) in (0..).zip(inner_loops.into_iter().zip(automaton.state_names())) {
            let mut transitions = vec![None; classes];
            let is_taken = |edge: &Edge| {
                let set = alphabet.sets.get(usize::from(edge.class));
                inner_loop.as_ref().zip(set).is_some_and(|(inner_loop, set)| inner_loop.takes_all(set))
            };
            for edge in automaton.state(id).edges.iter().filter(|edge| !is_taken(edge)) {
                transitions[usize::from(edge.class)] = Some(transition(id, edge));
            }
            let certain_start = leading_register.filter(|_| is_sure[id as usize]);
            states.push(State {
                name,
                inner_loop,
                transitions,
                certain_start,
                expected: expected::of_state(control, id),
            });
        }
        Some(Deterministic { registers, views, states, tables })
    }
}
