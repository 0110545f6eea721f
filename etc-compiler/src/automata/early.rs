//! Gives a result as soon as no text that follows can change it, so that results come in the order
//! of their matches and what they held can be forgotten.
//!
//! A state is *sure* if one silent edge for each class leads to a sure state, and all of those end the
//! document with the same action. A run that enters one has that result whatever follows. It gives the
//! result at once, and goes on in a *spent* copy of the state, which has only the other results.

use super::automaton::{Action, ActionId, Automaton, Edge, SILENT, State, Target};
use crate::support::options::{Limit, Limits};

/// `finish` joins the action of an edge with the one that ends the document; `can_finish` says whether
/// the latter may happen before the end.
pub fn emit_early<A: Action>(
    automaton: &Automaton<A>,
    limits: &Limits,
    can_finish: impl Fn(&A) -> bool,
    finish: impl Fn(&A, &A) -> A,
) -> Result<Automaton<A>, Limit> {
    let last_action = |state: &State| -> Option<ActionId> {
        state.edges_on(automaton.end).iter().find(|edge| can_finish(automaton.action(edge))).map(|edge| edge.action)
    };
    // Among the edges of one class, the one that the sure result takes.
    let sure_edge = |edges: &[Edge], last: ActionId, is_sure: &[bool]| {
        edges.iter().position(|edge| match edge.target.state() {
            Some(next) => {
                edge.action == SILENT && is_sure[next as usize] && last_action(automaton.state(next)) == Some(last)
            }
            None => edge.action == last,
        })
    };
    let is_sure = automaton.largest_set(|state, is_sure| {
        let covered = |last| state.edges_by_class().filter(|edges| sure_edge(edges, last, is_sure).is_some()).count();
        last_action(state).is_some_and(|last| covered(last) > usize::from(automaton.end))
    });
    let enters_sure = |edge: &Edge| edge.target.state().is_some_and(|next| is_sure[next as usize]);
    // Each edge of a state, and whether the state's own sure result takes it.
    let classified = |state: usize| {
        let last = last_action(&automaton.states[state]).filter(|_| is_sure[state]);
        let is_sure = &is_sure;
        automaton.states[state].edges_by_class().flat_map(move |edges| {
            let taken = last.and_then(|last| sure_edge(edges, last, is_sure));
            edges.iter().enumerate().map(move |(index, edge)| (edge, taken == Some(index)))
        })
    };
    // A match that ends before a character comes before one that ends with it. Where both occur, the
    // second kind waits for the next character.
    let some_are_settled = is_sure[0]
        || (0..is_sure.len())
            .flat_map(classified)
            .any(|(edge, is_taken)| !is_taken && enters_sure(edge) && edge.is_settled);

    let early = Automaton::explore(automaton.end, (0, false), limits, |&(state, is_spent), out| {
        let State { name, prefilter, .. } = automaton.state(state);
        out.state = State { edges: Vec::new(), name: name.clone(), prefilter: prefilter.clone() };
        for (edge, is_taken) in classified(state as usize) {
            let (action, plain) = (automaton.action(edge), Edge { is_settled: false, ..*edge });
            let next =
                edge.target.state().filter(|_| enters_sure(edge) && (is_taken || edge.is_settled || !some_are_settled));
            let last = next.and_then(|next| last_action(automaton.state(next)));
            if let (Some(last), false) = (last, is_spent && is_taken) {
                let action = out.action(&finish(action, &automaton.actions[last as usize]));
                out.state.edges.push(Edge { action, target: Target::Emit, ..plain });
            }
            if !(is_spent && is_taken && edge.target == Target::Emit) {
                out.follow(&plain, action, |target| (target, next.is_some()));
            }
        }
        Ok(())
    })?;
    Ok(early.trim())
}
