//! The paper's ECSA (enumerable compact set with assignments): a DAG in which a node stands for a
//! bag of paths, and a path is the sequence of actions of one run.
//!
//! It lets an automaton keep any number of runs in one of its states as one node. Take `.. x{"a"} .. y{"b"} ..` on `aaab`.
//! Each `a` *extends* the empty path by the markers of `x`, and those runs meet in one state, where a *union* joins them.
//! The `b` extends that one node by the markers of `y`, and it then stands for three results. With n letters of each kind,
//! there are n² results in a number of nodes that is linear in n.
//!
//! Every operation takes constant time and gives a *safe* node, given safe nodes: at most one union
//! lies between it and its first path's last step, and at most two on the way from that union's right
//! side to a step. So no node has more than three unions down its left side, which bounds the delay
//! of the enumerator. A node's children are older than the node, and no relabel sits on a relabel.

pub mod enumerate;
pub mod relabels;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;

use self::relabels::{IDENTITY, Relabels};

/// The node whose only path has no steps. The paper's `add` is `extend` on this node.
pub const EMPTY: usize = 0;

/// The action of a step that stands for all steps that have been applied. Its position is where they left off.
pub const RESUME: u32 = 0;

const UNION: u32 = u32::MAX;
const RELABEL: u32 = u32::MAX - 1;

/// The sum of two counts, where `None` is too many.
pub fn add_counts(first: Option<u128>, second: Option<u128>) -> Option<u128> {
    first?.checked_add(second?)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    Empty,
    /// The paths of `child`, each followed by `action` at `position`.
    Step {
        action: u32,
        position: usize,
        child: usize,
    },
    /// The paths of `child`, each followed by a permutation of the registers.
    Relabel {
        relabel: u32,
        child: usize,
    },
    Union {
        left: usize,
        right: usize,
    },
}

/// A [`Node`] in two words.
#[derive(Clone, Copy)]
struct Stored {
    label: u32,
    child: u32,
    value: usize,
}

#[derive(Default)]
pub struct Ecsa {
    /// Node `n` is `nodes[n - 1]`.
    nodes: Vec<Stored>,
    /// The number of paths of the first nodes, filled on demand. `None` is 2^128 or more.
    counts: Vec<Option<u128>>,
    has_unions: bool,
    pub relabels: Relabels,
    /// The nodes that reclaiming has gone over, which must stay linear in the document.
    pub reclaiming_steps: u64,
}

impl Ecsa {
    /// An empty one, in which actions 1 and up are these relabels.
    pub fn new(relabels: &[&[u16]]) -> Ecsa {
        Ecsa { relabels: Relabels::new(relabels), ..Ecsa::default() }
    }

    /// Drops all nodes.
    #[inline]
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.counts.clear();
        self.has_unions = false;
    }

    /// The number of nodes, [`EMPTY`] included.
    #[inline]
    pub fn size(&self) -> usize {
        self.nodes.len() + 1
    }

    /// The bytes of the nodes alone. Counts come back after each reclaiming, so they must not bring on the next.
    pub fn node_memory(&self) -> usize {
        size_of_val(&self.nodes[..])
    }

    pub fn memory(&self) -> usize {
        self.node_memory() + size_of_val(&self.counts[..]) + self.relabels.memory()
    }

    #[inline]
    pub fn node(&self, id: usize) -> Node {
        let Some(&Stored { label, child, value }) = self.nodes.get(id.wrapping_sub(1)) else {
            return Node::Empty;
        };
        let child = child as usize;
        match label {
            UNION => Node::Union { left: child, right: value },
            RELABEL => Node::Relabel { relabel: value as u32, child },
            action => Node::Step { action, position: value, child },
        }
    }

    /// The paths of `node`, each followed by `action`, which is not 0, at `position`.
    #[inline]
    pub fn extend(&mut self, node: usize, action: u32, position: usize) -> usize {
        if action <= self.relabels.given { self.relabel(node, action) } else { self.push(action, node, position) }
    }

    /// The paths of both nodes, as a bag.
    pub fn union(&mut self, first: usize, second: usize) -> usize {
        self.has_unions = true;
        let Some((first_head, first_rest)) = self.split(first) else {
            return self.push(UNION, first, second);
        };
        let Some((second_head, second_rest)) = self.split(second) else {
            return self.push(UNION, second, first);
        };
        let rests = self.push(UNION, first_rest, second_rest);
        let right = self.push(UNION, second_head, rests);
        self.push(UNION, first_head, right)
    }

    /// The number of paths of `node`; `None` if it does not fit.
    pub fn count(&mut self, node: usize) -> Option<u128> {
        if !self.has_unions {
            return Some(1);
        }
        for id in self.counts.len()..=node {
            let count = match self.node(id) {
                Node::Empty => Some(1),
                Node::Step { child, .. } | Node::Relabel { child, .. } => self.counts[child],
                Node::Union { left, right } => add_counts(self.counts[left], self.counts[right]),
            };
            self.counts.push(count);
        }
        self.counts[node]
    }

    /// Drops the nodes that no root reaches. `roots` shows every root to its argument, twice: first
    /// to be read, then to be renumbered.
    pub fn retain(&mut self, mut roots: impl FnMut(&mut dyn FnMut(&mut usize))) {
        self.reclaiming_steps += self.size() as u64;
        // First 1 for each live node, then its new number.
        let mut moved = alloc::vec![0_u32; self.size()];
        // Under `each line`, all but the newest few are dead, so the work stops at the oldest live one.
        let mut oldest = self.size();
        let mark = |moved: &mut [u32], oldest: &mut usize, node: usize| {
            if node != EMPTY {
                (moved[node], *oldest) = (1, node.min(*oldest));
            }
        };
        roots(&mut |root| mark(&mut moved, &mut oldest, *root));
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if index + 1 < oldest {
                break;
            }
            if moved[index + 1] != 0 {
                mark(&mut moved, &mut oldest, node.child as usize);
                mark(&mut moved, &mut oldest, if node.label == UNION { node.value } else { EMPTY });
            }
        }
        self.nodes.drain(..oldest - 1);
        let (mut old, mut new) = (oldest - 1, 0);
        self.nodes.retain_mut(|node| {
            old += 1;
            if moved[old] == 0 {
                return false;
            }
            new += 1;
            moved[old] = new;
            node.child = moved[node.child as usize];
            if node.label == UNION {
                node.value = moved[node.value] as usize;
            }
            true
        });
        self.counts.clear();
        roots(&mut |root| *root = moved[*root] as usize);
    }

    /// The length of the trunk: the first nodes, which lie on every path. Call it right after [`Ecsa::retain`], with the
    /// oldest root.
    pub fn trunk(&self, oldest_root: usize) -> usize {
        let mut trunk = oldest_root;
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if node.label == UNION {
                trunk = trunk.min(node.value).min(node.child as usize);
            } else if index >= trunk {
                trunk = trunk.min(node.child as usize);
            }
        }
        trunk
    }

    /// The position of the first step after the trunk.
    pub fn first_position_after(&self, trunk: usize) -> Option<usize> {
        self.nodes[trunk..].iter().find(|node| node.label < RELABEL).map(|node| node.value)
    }

    /// Puts a [`RESUME`] at `position` in place of the last node of the trunk. The others are then out of reach.
    pub fn cut_trunk(&mut self, trunk: usize, position: usize) {
        self.nodes[trunk - 1] = Stored { label: RESUME, child: EMPTY as u32, value: position };
    }

    /// Changes the position of every step, for the text to move under them.
    pub fn shift(&mut self, shift: impl Fn(&mut usize)) {
        self.nodes.iter_mut().filter(|node| node.label < RELABEL).for_each(|node| shift(&mut node.value));
    }

    fn relabel(&mut self, node: usize, relabel: u32) -> usize {
        let (relabel, child) = match self.node(node) {
            Node::Relabel { relabel: earlier, child } => (self.relabels.then(earlier, relabel), child),
            _ => (relabel, node),
        };
        if relabel == IDENTITY || child == EMPTY { child } else { self.push(RELABEL, child, relabel as usize) }
    }

    /// The two sides of a union, with the relabel above it pushed down. `None` for other nodes.
    fn split(&mut self, node: usize) -> Option<(usize, usize)> {
        match self.node(node) {
            Node::Union { left, right } => Some((left, right)),
            Node::Relabel { relabel, child } => match self.node(child) {
                Node::Union { left, right } => Some((self.relabel(left, relabel), self.relabel(right, relabel))),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline]
    fn push(&mut self, label: u32, child: usize, value: usize) -> usize {
        assert!(self.nodes.len() < u32::MAX as usize, "out of memory: 64 GiB of undecided results");
        self.nodes.push(Stored { label, child: child as u32, value });
        self.nodes.len()
    }
}
