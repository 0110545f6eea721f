//! The paper's normalised DFA for `enc(L(r))`: a letter is a set of markers with the character that
//! follows, and each tuple of a document has exactly one run.
//!
//! Markers are normalised first and subsets built afterwards, since two orders of the same markers can
//! reach different nodes.

use rustc_hash::FxHashSet;

use super::alphabet::Class;
use super::automaton::{Automaton, Edge, Target};
use super::context::{self, Context};
use super::markers::{MarkerSet, MarkerSets};
use super::nfa::{Nfa, Node, NodeId};
use super::prefilter::Prefilters;
use crate::options::{Limit, Limits};

pub fn determinise(nfa: &Nfa, limits: &Limits) -> Result<Automaton<MarkerSet>, Limit> {
    let (mut sets, mut prefilters) = (MarkerSets::default(), Prefilters::default());
    let mut seen = FxHashSet::default();
    let end = nfa.alphabet.end();
    let is_final_loop =
        |node: NodeId| nfa.exit_of_idle_loop(node).is_some_and(|exit| matches!(nfa.node(exit), Node::Match(_)));
    let dfa = Automaton::explore(end, (vec![nfa.start], Context::Border), limits, |(nodes, before), out| {
        if let [only] = nodes[..] {
            out.state.prefilter = prefilters.of(nfa, only);
        }
        // A class, a marker set, the node that they lead to, and whether a final `..` has read them.
        let mut moves: Vec<(Class, u32, NodeId, bool)> = Vec::new();
        for &after in &nfa.distinct_contexts {
            let mut stack: Vec<(NodeId, u32, bool)> = nodes.iter().map(|&node| (node, 0, false)).collect();
            seen.clear();
            while let Some((node, set, in_final_loop)) = stack.pop() {
                if !seen.insert((node, set)) {
                    continue;
                }
                let earlier = moves.len();
                match nfa.node(node) {
                    Node::Read(read, next) => {
                        moves.extend(nfa.classes_in(*read, after).map(|class| (class, set, *next, in_final_loop)));
                    }
                    Node::Assert(look, next) if context::holds(*look, *before, after) => {
                        stack.push((*next, set, false))
                    }
                    Node::Mark(marker, next) => stack.push((*next, sets.add(set, *marker, limits)?, false)),
                    Node::Split(branches) => {
                        let is_final = is_final_loop(node);
                        stack.extend(branches.iter().map(|&next| (next, set, is_final)));
                    }
                    Node::Match(_) if after == Context::Border => moves.push((end, set, node, false)),
                    Node::Assert(..) | Node::Match(_) => {}
                }
                out.spend(1 + moves.len() - earlier)?;
            }
        }
        moves.sort_unstable();
        for letter in moves.chunk_by(|first, second| (first.0, first.1) == (second.0, second.1)) {
            let (class, set, ..) = letter[0];
            let mut nodes: Vec<NodeId> = letter.iter().map(|step| step.2).collect();
            nodes.dedup();
            let target =
                if class == end { Target::Emit } else { out.target((nodes, nfa.contexts[usize::from(class)])) };
            let action = out.action(&sets.sets[set as usize]);
            out.state.edges.push(Edge { class, action, target, is_settled: letter.iter().any(|step| step.3) });
        }
        Ok(())
    })?;
    Ok(dfa.trim())
}
