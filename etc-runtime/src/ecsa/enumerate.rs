//! Lists the paths of an ECSA node, one at a time and without recursion.
//!
//! The work between two paths is a constant times the length of the second, plus one: each pending
//! union remembers the height to cut the path back to, and relabels are composed on the way down, so
//! they never lengthen it.

use alloc::vec::Vec;

use super::relabels::IDENTITY;
use super::{Ecsa, Node};

/// One step of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub action: u32,
    /// The relabel that follows the action.
    pub relabel: u32,
    pub position: usize,
}

#[derive(Clone, Copy)]
struct Pending {
    node: usize,
    height: usize,
    relabel: u32,
}

#[derive(Default)]
pub struct Enumerator {
    /// The current path, last step first.
    pub path: Vec<Step>,
    pending: Vec<Pending>,
    /// Nodes visited plus the lengths of the paths given: the cost that the delay bound is about.
    pub work: u64,
}

impl Enumerator {
    /// Starts on the paths of `node`, each followed by `action` at `position`.
    #[inline]
    pub fn start(&mut self, node: usize, action: u32, position: usize) {
        self.stop();
        self.path.push(Step { action, relabel: IDENTITY, position });
        self.pending.push(Pending { node, height: 1, relabel: IDENTITY });
    }

    #[inline]
    pub fn stop(&mut self) {
        self.path.clear();
        self.pending.clear();
    }

    #[inline]
    pub fn has_next(&self) -> bool {
        !self.pending.is_empty()
    }

    /// The next path, last step first; none if there is no more.
    #[inline]
    pub fn next(&mut self, ecsa: &mut Ecsa) -> &[Step] {
        let Some(Pending { mut node, height, mut relabel }) = self.pending.pop() else {
            return &[];
        };
        self.path.truncate(height);
        let mut visits = 0;
        loop {
            visits += 1;
            match ecsa.node(node) {
                Node::Empty => break,
                Node::Step { action, position, child } => {
                    self.path.push(Step { action, relabel, position });
                    (node, relabel) = (child, IDENTITY);
                }
                Node::Relabel { relabel: earlier, child } => {
                    (node, relabel) = (child, ecsa.relabels.then(earlier, relabel));
                }
                Node::Union { left, right } => {
                    self.pending.push(Pending { node: right, height: self.path.len(), relabel });
                    node = left;
                }
            }
        }
        self.work += visits + self.path.len() as u64;
        &self.path
    }
}
