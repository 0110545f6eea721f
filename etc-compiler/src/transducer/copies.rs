//! Turns copying into spans, and assignments that only move values into relabels.
//!
//! A state learns which registers are taking the document's text. While that stays the same, an edge
//! that does nothing else is silent; the runtime copies the text between one action and the next.

use super::assignment::{Assignment, Register};
use crate::automata::automaton::{Automaton, Target};
use crate::model::Symbol;
use crate::options::{Limit, Limits};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Step {
    #[default]
    Silent,
    /// For each register, the register whose value it takes.
    Relabel(Vec<Register>),
    /// The assignment, and the registers that then take the text up to the next step.
    Assign(Assignment, Vec<Register>),
}

/// Takes a garbage-free NSST with this many registers.
pub fn as_steps(
    automaton: &Automaton<Assignment>,
    registers: usize,
    as_spans: bool,
    limits: &Limits,
) -> Result<Automaton<Step>, Limit> {
    let split: Vec<(Assignment, Vec<Register>)> = automaton
        .actions
        .iter()
        .map(|action| if as_spans { split(action) } else { (action.clone(), Vec::new()) })
        .collect();
    Automaton::explore(automaton.end, (0, Vec::new()), limits, |(state, copying), out| {
        out.state.name.clone_from(&automaton.state(*state).name);
        for edge in &automaton.state(*state).edges {
            let (rest, copies) = &split[edge.action as usize];
            let assign = || Step::Assign(rest.clone(), copies.clone());
            let step = if edge.target == Target::Emit {
                Step::Assign(automaton.action(edge).clone(), Vec::new())
            } else if *rest == Assignment::default() && copies == copying {
                Step::Silent
            } else if copies.is_empty() && copying.is_empty() {
                permutation(rest, registers).map_or_else(assign, Step::Relabel)
            } else {
                assign()
            };
            out.follow(edge, &step, |target| (target, copies.clone()));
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
