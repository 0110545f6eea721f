//! The nodes of an NFA. Markers, assertions and look-around are steps that read nothing.

use super::markers::Marker;
use crate::front::model::{Around, Look};

pub type NodeId = u32;
pub type GroupId = u32;

/// The group of the nodes that are in no look-around and no atomic group.
pub const TOP: GroupId = 0;

#[derive(Clone, Debug)]
pub enum Node {
    /// Reads a character of a set.
    Read(usize, NodeId),
    Assert(Look, NodeId),
    /// Tests for a match of a group, whose nodes are no successors of this one.
    Around(Around, GroupId, NodeId),
    /// The group of a look-around has matched.
    Found,
    /// Enters an atomic group.
    Atomic(NodeId),
    /// Leaves an atomic group.
    Commit(NodeId),
    Mark(Marker, NodeId),
    /// Goes on in each of these, by priority.
    Split(Vec<NodeId>),
    /// This rule has matched.
    Match(u32),
}

impl Node {
    pub fn successors(&self) -> &[NodeId] {
        match self {
            Node::Read(_, next)
            | Node::Assert(_, next)
            | Node::Around(.., next)
            | Node::Atomic(next)
            | Node::Commit(next)
            | Node::Mark(_, next) => std::slice::from_ref(next),
            Node::Split(branches) => branches,
            Node::Match(_) | Node::Found => &[],
        }
    }
}

/// The inside of a look-around or of an atomic group.
#[derive(Clone, Copy, Default)]
pub struct Group {
    pub entry: NodeId,
    /// For an atomic group, the node after it.
    pub next: NodeId,
}
