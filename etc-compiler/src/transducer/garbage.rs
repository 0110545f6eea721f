//! Garbage is text that a run writes into a register and later throws away. Listing such a run takes
//! time that its result does not pay for.

use std::collections::BTreeSet;

use super::assignment::{Assignment, Register, reads};
use crate::automata::automaton::{ActionId, Automaton, Edge, Numbering, State, StateId, Target};
use crate::support::options::{Limit, Limits};

type Registers = BTreeSet<Register>;

/// Whether no run of a trimmed NSST throws text away. For each register, the time is linear in the
/// size of the NSST.
pub fn is_garbage_free(automaton: &Automaton<Assignment>) -> bool {
    let filled = filled_registers(automaton);
    automaton.edges().all(|(source, edge)| {
        let action = automaton.action(edge);
        let mut at_risk = filled[source as usize].iter();
        if edge.target == Target::Emit {
            let written: Registers = reads(&action.word(0)).collect();
            return at_risk.all(|register| written.contains(register));
        }
        let moved: Registers = action.words().flat_map(|(_, word)| reads(word)).collect();
        at_risk.all(|register| !action.changes(*register) || moved.contains(register))
    })
}

/// An NSST with the same bag of results that is garbage-free.
///
/// A state is an old state with the registers whose text will reach the result. The rest of a run fixes
/// that set, so runs correspond one to one, and only the sets that occur are built: backwards, from the
/// results.
pub fn remove_garbage(automaton: &Automaton<Assignment>, limits: &Limits) -> Result<Automaton<Assignment>, Limit> {
    let filled = filled_registers(automaton);
    let mut incoming: Vec<Vec<(StateId, &Edge)>> = vec![Vec::new(); automaton.states.len() + 1];
    for (source, edge) in automaton.edges() {
        incoming[edge.target.state().map_or(automaton.states.len(), |target| target as usize)].push((source, edge));
    }
    // Key 0 stands for the result, and lends its number to a new start, where no register has text.
    let mut keys: Numbering<(usize, Registers)> =
        Numbering::from_iter([(automaton.states.len(), Registers::from([0]))]);
    let mut clean = Automaton {
        states: vec![State::default()],
        actions: Numbering::from_iter([Assignment::default()]),
        end: automaton.end,
    };
    let (mut next, mut size) = (0, 0);
    while let Some((state, wanted)) = keys.get_index(next).cloned() {
        for &(source, edge) in &incoming[state] {
            let (needed, action) = restrict(automaton.action(edge), &wanted, &filled[source as usize]);
            let action = if next == 0 { Assignment::result(action.word(0)) } else { action };
            size += 8 + wanted.len();
            let action = clean.actions.insert_full(action).0 as ActionId;
            let edge = Edge { action, target: edge.target.map(|_| next as StateId), ..*edge };
            let (from, is_new) = keys.insert_full((source as usize, needed));
            if is_new {
                clean.states.push(State { name: automaton.state(source).name.clone(), ..State::default() });
            }
            clean.states[from].edges.push(edge);
            if source == 0 {
                clean.states[0].edges.push(edge);
            }
        }
        limits.check(Limit::States, keys.len().max(size / 100))?;
        next += 1;
    }
    clean.states[0].name.clone_from(&automaton.states[0].name);
    clean.states.iter_mut().for_each(State::sort_edges);
    Ok(clean.trim())
}

/// The registers that `action` needs to give the `wanted` ones their text, and the action that does
/// only that.
fn restrict(action: &Assignment, wanted: &Registers, filled: &Registers) -> (Registers, Assignment) {
    let action = action.given(|register| filled.contains(&register));
    let words = || wanted.iter().map(|&register| (register, action.word(register)));
    let needed: Registers =
        words().flat_map(|(_, word)| reads(&word).collect::<Vec<_>>()).filter(|read| filled.contains(read)).collect();
    let emptied = needed.difference(wanted).map(|&register| (register, Vec::new()));
    let restricted = Assignment::new(words().chain(emptied)).given(|register| needed.contains(&register));
    (needed, restricted)
}

/// For each state, the registers that have text there in some run.
pub fn filled_registers(automaton: &Automaton<Assignment>) -> Vec<Registers> {
    let mut filled = vec![Registers::new(); automaton.states.len()];
    let mut news: Vec<(StateId, Register)> = Vec::new();
    for (_, edge) in automaton.edges() {
        let written = automaton.action(edge).words().filter(|(_, word)| reads(word).count() < word.len());
        news.extend(written.filter_map(|(register, _)| Some((edge.target.state()?, register))));
    }
    while let Some((state, register)) = news.pop() {
        if !filled[state as usize].insert(register) {
            continue;
        }
        for edge in &automaton.state(state).edges {
            let action = automaton.action(edge);
            let reader =
                action.words().find(|(_, word)| reads(word).any(|read| read == register)).map(|(reader, _)| reader);
            let holder = if action.changes(register) { reader } else { Some(register) };
            news.extend(edge.target.state().zip(holder));
        }
    }
    filled
}
