//! Keeps assignments that write nothing from piling up on a path.
//!
//! `X = X Y` is garbage-free and no relabel, yet does nothing if `Y` is empty, and a loop of it gives
//! long paths with short results. So states learn which of the registers merged on such a loop are
//! empty. What is left of the merge is then a relabel, or it joins two texts, which cannot happen more
//! often than text was written. Tracking all registers would take 2^k states for k optional columns.

use std::collections::BTreeSet;

use super::assignment::{Assignment, Register, reads};
use crate::automata::automaton::{Automaton, Edge};
use crate::support::options::{Limit, Limits};

/// Takes a garbage-free NSST. `None` if there is nothing to track.
pub fn track_emptiness(
    automaton: &Automaton<Assignment>,
    limits: &Limits,
) -> Result<Option<Automaton<Assignment>>, Limit> {
    let tracked = tracked_registers(automaton);
    if tracked.is_empty() {
        return Ok(None);
    }
    let refined = Automaton::explore(automaton.end, (0, BTreeSet::new()), limits, |(state, filled), out| {
        out.state.name.clone_from(&automaton.state(*state).name);
        for edge in &automaton.state(*state).edges {
            out.spend(tracked.len())?;
            let action =
                automaton.action(edge).given(|register| filled.contains(&register) || !tracked.contains(&register));
            let has_text = |register: &Register| {
                if action.changes(*register) { !action.word(*register).is_empty() } else { filled.contains(register) }
            };
            let filled: BTreeSet<Register> = tracked.iter().copied().filter(has_text).collect();
            out.follow(edge, &action, |target| (target, filled));
        }
        Ok(())
    })?;
    Ok(Some(refined))
}

/// The registers that are merged on a loop that writes nothing, and all that flow into those.
fn tracked_registers(automaton: &Automaton<Assignment>) -> BTreeSet<Register> {
    let is_quiet: Vec<bool> = automaton.actions.iter().map(Assignment::writes_nothing).collect();
    let stays = |edge: &Edge, loops: &[bool]| {
        is_quiet[edge.action as usize] && edge.target.state().is_some_and(|next| loops[next as usize])
    };
    let leads_to_loop = automaton.largest_set(|state, loops| state.edges.iter().any(|edge| stays(edge, loops)));
    let is_on_loop = follows_loop(automaton, &leads_to_loop, |edge| stays(edge, &leads_to_loop));
    let mut tracked = BTreeSet::new();
    for (_, edge) in automaton.edges().filter(|&(source, edge)| is_on_loop[source as usize] && stays(edge, &is_on_loop))
    {
        tracked.extend(
            automaton.action(edge).words().filter(|(_, word)| word.len() > 1).flat_map(|(_, word)| reads(word)),
        );
    }
    let steps: BTreeSet<u32> =
        automaton.edges().filter(|(_, edge)| edge.target.state().is_some()).map(|(_, edge)| edge.action).collect();
    let mut news: Vec<Register> = tracked.iter().copied().collect();
    while let Some(register) = news.pop() {
        for &step in &steps {
            news.extend(
                reads(&automaton.actions[step as usize].word(register)).filter(|&source| tracked.insert(source)),
            );
        }
    }
    tracked
}

/// Those of the `candidates` that a loop of such edges leads to.
fn follows_loop(automaton: &Automaton<Assignment>, candidates: &[bool], counts: impl Fn(&Edge) -> bool) -> Vec<bool> {
    let targets = |state: usize| {
        automaton.states[state].edges.iter().filter(|edge| counts(edge)).filter_map(|edge| edge.target.state())
    };
    let mut entries = vec![0_usize; candidates.len()];
    (0..candidates.len()).flat_map(targets).for_each(|target| entries[target as usize] += 1);
    let mut unentered: Vec<usize> = (0..entries.len()).filter(|&state| entries[state] == 0).collect();
    while let Some(state) = unentered.pop() {
        for target in targets(state) {
            entries[target as usize] -= 1;
            unentered.extend((entries[target as usize] == 0).then_some(target as usize));
        }
    }
    entries.iter().zip(candidates).map(|(&entries, &is_candidate)| entries > 0 && is_candidate).collect()
}
