//! Merges states that behave alike: they have the same bag of edges, or the same list where the order
//! of edges is their priority, up to states that behave alike.

use std::collections::BTreeMap;

use super::automaton::{Action, Automaton, Edge, StateId};
use crate::support::sort;

pub fn minimise<A: Action>(mut automaton: Automaton<A>, is_ordered: bool) -> Automaton<A> {
    let blocks = partition(&automaton, is_ordered);
    let mut firsts: Vec<Option<StateId>> = vec![None; automaton.states.len()];
    for (state, &block) in blocks.iter().enumerate() {
        let first = *firsts[block as usize].get_or_insert(state as StateId) as usize;
        if automaton.states[first].prefilter.is_none() {
            automaton.states[first].prefilter = automaton.states[state].prefilter.take();
        }
    }
    for edge in automaton.states.iter_mut().flat_map(|state| &mut state.edges) {
        edge.target = edge.target.map(|target| firsts[blocks[target as usize] as usize].unwrap_or(target));
    }
    automaton.trim()
}

/// The block of each state. A round looks only at the states with a target that has just moved.
fn partition<A: Action>(automaton: &Automaton<A>, is_ordered: bool) -> Vec<StateId> {
    let predecessors = automaton.predecessors();
    let mut blocks: Vec<StateId> = vec![0; automaton.states.len()];
    let mut sizes = vec![blocks.len()];
    let mut touched: Vec<StateId> = (0..blocks.len() as StateId).collect();
    while !touched.is_empty() {
        let mut groups: BTreeMap<StateId, BTreeMap<Vec<Edge>, Vec<StateId>>> = BTreeMap::new();
        for state in touched.drain(..) {
            let in_blocks = |edge: &Edge| Edge { target: edge.target.map(|target| blocks[target as usize]), ..*edge };
            let mut signature: Vec<Edge> = automaton.state(state).edges.iter().map(in_blocks).collect();
            if !is_ordered {
                signature.sort_unstable();
            }
            groups.entry(blocks[state as usize]).or_default().entry(signature).or_default().push(state);
        }
        for (block, groups) in groups {
            // A touched state names a new block, so it differs from all that were not touched.
            let mut groups: Vec<Vec<StateId>> = groups.into_values().collect();
            if groups.iter().map(Vec::len).sum::<usize>() == sizes[block as usize] {
                sort::by_key(&mut groups, Vec::len);
                groups.pop();
            }
            for group in groups {
                sizes[block as usize] -= group.len();
                for &state in &group {
                    blocks[state as usize] = sizes.len() as StateId;
                    touched.extend(&predecessors[state as usize]);
                }
                sizes.push(group.len());
            }
        }
        touched.sort_unstable();
        touched.dedup();
    }
    blocks
}
