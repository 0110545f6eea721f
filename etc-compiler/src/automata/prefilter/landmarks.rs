//! The nodes that every way to a match passes, with what can come before each.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::shapes::Shapes;
use crate::automata::nfa::{Nfa, Node, NodeId};
use crate::support::byteset::ByteSet;
use crate::support::probes::REACH;

pub struct Landmark {
    pub node: NodeId,
    /// The bytes that a run can read before it first comes here.
    pub lead: ByteSet,
    /// How many of them at most.
    pub farthest: Option<u32>,
}

/// The landmarks after `entry`, except those whose bytes the probes of an earlier one can reach.
pub fn find(shapes: &mut Shapes, nfa: &Nfa, entry: NodeId) -> Vec<Landmark> {
    let path = shortest_path(shapes, nfa, entry).unwrap_or_default();
    let places: FxHashMap<NodeId, usize> = path.iter().copied().zip(0..).collect();
    let (mut landmarks, mut seen) = (Vec::new(), FxHashSet::default());
    let (mut lead, mut farthest, mut covered) = (ByteSet::default(), Some(0), REACH / 2);
    // The nodes since the last landmark, and the farthest place on the path that they lead to.
    let (mut stretch, mut reached) = (Vec::new(), 0);
    shapes.start_walk();
    for (place, &node) in path.iter().enumerate() {
        if place == reached && place > 0 {
            let (longest, is_fixed) = measure(shapes, nfa, &mut stretch, node, &mut lead);
            farthest = farthest.zip(longest).map(|(before, these)| before + these);
            covered = if is_fixed { covered.saturating_sub(longest.unwrap_or(0) as usize) } else { 0 };
            if covered == 0 {
                landmarks.push(Landmark { node, lead, farthest });
                covered = REACH / 2;
            }
            stretch.clear();
        }
        let mut stack = vec![node];
        while let Some(node) = stack.pop() {
            if !shapes.visit() || matches!(nfa.node(node), Node::Match(_)) {
                return landmarks;
            }
            stretch.push(node);
            for &next in nfa.node(node).successors() {
                match places.get(&next) {
                    Some(&place) => reached = reached.max(place),
                    None => stack.extend(seen.insert(next).then_some(next)),
                }
            }
        }
    }
    landmarks
}

/// Adds the bytes of a stretch to `lead`. Gives the most that a run reads from its first node to `end`, and
/// whether all runs read as many.
fn measure(
    shapes: &mut Shapes,
    nfa: &Nfa,
    stretch: &mut [NodeId],
    end: NodeId,
    lead: &mut ByteSet,
) -> (Option<u32>, bool) {
    let mut longest = FxHashMap::from_iter([(stretch[0], 0)]);
    let (mut loops, mut is_fixed) = (false, stretch.len() == 1);
    // Only a loop leads to a node with a higher number.
    stretch.sort_unstable();
    stretch.reverse();
    for &node in &*stretch {
        let mut width = 0;
        if let Node::Read(set, _) = nfa.node(node) {
            for places in shapes.spellings(nfa, *set) {
                places.iter().for_each(|bytes| lead.add(bytes));
                (is_fixed, width) = (is_fixed && width == 0, places.len() as u32);
            }
        }
        let after = longest.get(&node).map_or(0, |before| before + width);
        for &next in nfa.node(node).successors() {
            loops |= next >= node;
            longest.entry(next).and_modify(|known| *known = after.max(*known)).or_insert(after);
        }
    }
    (longest.get(&end).copied().filter(|_| !loops), is_fixed && !loops)
}

/// The nodes of a shortest way from `entry` to a match.
fn shortest_path(shapes: &mut Shapes, nfa: &Nfa, entry: NodeId) -> Option<Vec<NodeId>> {
    let (mut parents, mut queue) = (FxHashMap::from_iter([(entry, None)]), VecDeque::from([entry]));
    shapes.start_walk();
    loop {
        let node = queue.pop_front().filter(|_| shapes.visit())?;
        if let Node::Match(_) = nfa.node(node) {
            let mut path: Vec<NodeId> = std::iter::successors(Some(node), |node| parents[node]).collect();
            path.reverse();
            return Some(path);
        }
        for &next in nfa.node(node).successors() {
            parents.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some(node)
            });
        }
    }
}
