//! Turns copying into spans, and assignments that only move values into relabels.
//!
//! A state learns where the document's text is flowing. While that stays the same, an edge that does
//! nothing else is silent; the runtime copies or translates the text between one action and the next.

use std::sync::Arc;

use super::assignment::{Assignment, Register};
use super::translation::Translation;
use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::{Automaton, StateId, Target};
use crate::front::model::Symbol;
use crate::support::options::{Limit, Limits};

/// Each translation can have its own copy of every state, so only this many states get one.
const MOST_TRANSLATIONS: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Step {
    #[default]
    Silent,
    /// For each register, the register whose value it takes.
    Relabel(Vec<Register>),
    /// The assignment, and where the text then goes up to the next step.
    Assign(Assignment, Flow),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Flow {
    /// It is appended to these registers.
    Copy(Vec<Register>),
    Translate(Arc<Translation>),
}

const NOWHERE: Flow = Flow::Copy(Vec::new());

/// Takes a garbage-free NSST with this many registers. Without `alphabet`, each character that is written is a step.
pub fn as_steps(
    automaton: &Automaton<Assignment>,
    registers: usize,
    alphabet: Option<&Alphabet>,
    limits: &Limits,
) -> Result<Automaton<Step>, Limit> {
    let split: Vec<(Assignment, Vec<Register>)> = automaton
        .actions
        .iter()
        .map(|action| if alphabet.is_some() { split(action) } else { (action.clone(), Vec::new()) })
        .collect();
    let translation = |state: StateId| Some((state, Arc::new(Translation::of_state(automaton, alphabet?, state)?)));
    let translations: Vec<_> =
        (0..automaton.states.len() as StateId).filter_map(translation).take(MOST_TRANSLATIONS).collect();
    Automaton::explore(automaton.end, (0, NOWHERE), limits, |(state, flow), out| {
        out.state.name.clone_from(&automaton.state(*state).name);
        for edge in &automaton.state(*state).edges {
            let (action, (rest, copies)) = (automaton.action(edge), &split[edge.action as usize]);
            let Target::State(target) = edge.target else {
                out.follow(edge, &Step::Assign(action.clone(), NOWHERE), |target| (target, NOWHERE));
                continue;
            };
            let goes_on = match flow {
                Flow::Copy(copying) => rest.is_identity() && copies == copying,
                Flow::Translate(translation) => translation.does(edge.class, action),
            };
            let translation = translations.iter().find(|one| one.0 == target && one.1.does(edge.class, action));
            let (rest, next_flow) = match translation {
                _ if goes_on => (rest, flow.clone()),
                Some((_, translation)) => (&Assignment::default(), Flow::Translate(translation.clone())),
                None => (rest, Flow::Copy(copies.clone())),
            };
            let assign = || Step::Assign(rest.clone(), next_flow.clone());
            let step = if goes_on {
                Step::Silent
            } else if *flow == NOWHERE && next_flow == NOWHERE {
                permutation(rest, registers).map_or_else(assign, Step::Relabel)
            } else {
                assign()
            };
            out.follow(edge, &step, |target| (target, next_flow));
        }
        Ok(())
    })
}

/// The action without the character at the end of its words, and the registers that take it there.
fn split(action: &Assignment) -> (Assignment, Vec<Register>) {
    if action.words().any(|(_, word)| word.iter().rev().skip(1).any(|symbol| *symbol == Symbol::Char)) {
        return (action.clone(), Vec::new());
    }
    let copies = action.words().filter(|(_, word)| word.last() == Some(&Symbol::Char)).map(|(register, _)| register);
    (action.without_char(), copies.collect())
}

/// The action as a permutation, if it neither writes nor merges. There is no garbage, so the registers
/// that it does not read are empty, and can stand in for its empty words.
fn permutation(action: &Assignment, registers: usize) -> Option<Vec<Register>> {
    let mut sources: Vec<Option<Register>> = Vec::new();
    for register in 0..registers as Register {
        sources.push(match action.word(register)[..] {
            [] => None,
            [Symbol::Register(source)] => Some(source),
            _ => return None,
        });
    }
    let mut is_read = vec![false; registers];
    sources.iter().flatten().for_each(|&source| is_read[usize::from(source)] = true);
    let mut unread = (0..registers as Register).filter(|&register| !is_read[usize::from(register)]);
    sources.into_iter().map(|source| source.or_else(|| unread.next())).collect()
}
