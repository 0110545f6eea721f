//! Finds the registers of a transducer that only ever hold one unbroken part of the document, as a field or a word is.
//! Such a *view* is two offsets, and its text is not copied until another register takes it.

use std::collections::BTreeSet;

use crate::automata::automaton::Automaton;
use crate::front::model::Symbol;
use crate::transducer::assignment::{Assignment, Register};

/// The most that a register can hold when a run comes to a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holds {
    Nothing,
    /// A part that ends where the run is, so that the next character continues it.
    LatestPart,
    EarlierPart,
}

pub fn find(automaton: &Automaton<Assignment>, registers: usize) -> BTreeSet<Register> {
    (0..registers as Register).filter(|&register| is_view(automaton, register)).collect()
}

fn is_view(automaton: &Automaton<Assignment>, register: Register) -> bool {
    let mut holds = vec![None; automaton.states.len()];
    let mut waiting = vec![(0, Holds::Nothing)];
    while let Some((state, before)) = waiting.pop() {
        if holds[state] >= Some(before) {
            continue;
        }
        holds[state] = Some(before);
        for edge in &automaton.states[state].edges {
            let Some(target) = edge.target.state() else { continue };
            let after = match automaton.action(edge).word(register)[..] {
                [] => Holds::Nothing,
                [Symbol::Char] => Holds::LatestPart,
                [Symbol::Register(read)] if read == register && before == Holds::Nothing => Holds::Nothing,
                [Symbol::Register(read)] if read == register => Holds::EarlierPart,
                [Symbol::Register(read), Symbol::Char] if read == register && before < Holds::EarlierPart => {
                    Holds::LatestPart
                }
                _ => return false,
            };
            waiting.push((target as usize, after));
        }
    }
    true
}
