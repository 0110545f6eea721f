//! Finds out whether the start of a result can be written before the document ends. That takes a register whose text is
//! sure to start the result, and a state from which exactly one result is sure to come.

use etc_runtime::v4::{Op, Scanner};

use super::assignment::{Assignment, Register};
use super::garbage::filled_registers;
use crate::automata::automaton::{Automaton, Edge};
use crate::front::model::Symbol;

/// The register that, once it has text, only grows at its end and starts every result. A function needs its whole
/// argument, so a transducer that applies one has none.
pub fn leading_register(automaton: &Automaton<Assignment>) -> Option<Register> {
    if automaton.actions.iter().any(Assignment::applies_function) {
        return None;
    }
    let filled = filled_registers(automaton);
    let stays_first = |register: Register, edge: &Edge| {
        let word = automaton.action(edge).word(if edge.target.state().is_some() { register } else { 0 });
        word.first() == Some(&Symbol::Register(register))
    };
    let mut candidates: Vec<Register> = filled.iter().flatten().copied().collect();
    candidates.sort_unstable();
    candidates.dedup();
    candidates.into_iter().find(|&register| {
        automaton
            .edges()
            .all(|(source, edge)| !filled[source as usize].contains(&register) || stays_first(register, edge))
    })
}

/// For each state of a transducer without choices, whether it gives a result whatever follows.
pub fn sure_states(automaton: &Automaton<Assignment>) -> Vec<bool> {
    automaton.largest_set(|state, is_sure| {
        let is_total = state.edges.len() > usize::from(automaton.end);
        is_total && state.edges.iter().all(|edge| edge.target.state().is_none_or(|next| is_sure[next as usize]))
    })
}

/// The states of a scanner that give a result whatever follows.
pub fn sure_scanner_states(scanner: &Scanner<'_>, classes: usize) -> Vec<u32> {
    let gives_result = |index: usize| scanner.moves[index].0.iter().any(|op| matches!(op, Op::Emit(..)));
    let mut is_sure: Vec<bool> = scanner.states.iter().map(|&[last, _]| gives_result(last.into())).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (state, cells) in scanner.cells.chunks(classes).enumerate().rev() {
            let stays_sure = |&cell: &u32| is_sure[cell as usize & 0xFFFF] || gives_result(cell as usize >> 16);
            if is_sure[state] && !cells.iter().all(stays_sure) {
                is_sure[state] = false;
                has_changed = true;
            }
        }
    }
    (0..).zip(is_sure).filter(|&(_, is_sure)| is_sure).map(|(state, _)| state).collect()
}
