//! Lets branches that start alike share their start, so that a list of words becomes a tree. Under
//! `find`, each branch would otherwise be a run of its own.

use super::automaton::Numbering;
use super::nodes::{Node, NodeId};
use crate::support::charset::CharSet;

/// How many nodes deep branches are shared.
const DEEPEST: usize = 32;

/// How many other starts a branch may move past.
const FARTHEST: usize = 64;

pub struct Sharing<'a> {
    pub nodes: &'a mut Vec<Node>,
    pub sets: &'a Numbering<CharSet>,
    /// The first node of the branches. Those before it come after them in the pattern, and are not copied.
    pub first: NodeId,
}

impl Sharing<'_> {
    /// A node that goes on in each of these branches, with the outcome of trying them in order.
    pub fn split(&mut self, branches: &[NodeId], depth: usize) -> NodeId {
        let mut groups: Vec<Vec<NodeId>> = Vec::new();
        for &branch in branches {
            // The order of two branches does not matter if no character lets both go on.
            let mut recent = groups.iter_mut().rev().take(FARTHEST);
            match recent.find(|group| !self.exclude_each_other(group[0], branch)) {
                Some(group)
                    if depth < DEEPEST && group[0].min(branch) >= self.first && self.start_alike(group[0], branch) =>
                {
                    group.push(branch)
                }
                _ => groups.push(vec![branch]),
            }
        }
        let branches: Vec<NodeId> = groups.iter().map(|group| self.share(group, depth)).collect();
        if let [only] = branches[..] { only } else { self.add(Node::Split(branches)) }
    }

    fn share(&mut self, group: &[NodeId], depth: usize) -> NodeId {
        if let [only] = *group {
            return only;
        }
        let rests: Vec<NodeId> = group.iter().flat_map(|&branch| self.node(branch).successors()).copied().collect();
        let (mut shared, rest) = (self.node(group[0]).clone(), self.split(&rests, depth + 1));
        if let Node::Read(_, next) | Node::Assert(_, next) = &mut shared {
            *next = rest;
        }
        self.add(shared)
    }

    fn start_alike(&self, first: NodeId, second: NodeId) -> bool {
        // In a loop whose body can be empty, it matters which nodes a run has passed since it last read.
        let reads = |node: NodeId| matches!(self.node(node), Node::Read(..));
        match (self.node(first), self.node(second)) {
            (Node::Read(one, _), Node::Read(other, _)) => one == other,
            (Node::Assert(one, first), Node::Assert(other, second)) => one == other && reads(*first) && reads(*second),
            _ => false,
        }
    }

    fn exclude_each_other(&self, first: NodeId, second: NodeId) -> bool {
        let (Node::Read(one, _), Node::Read(other, _)) = (self.node(first), self.node(second)) else { return false };
        one != other && self.sets[*one].is_disjoint(&self.sets[*other])
    }

    fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }
}
