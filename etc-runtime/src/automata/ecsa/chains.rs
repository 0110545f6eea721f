//! Packs long rows of steps that nothing else points into. A list of spans is such a row, with two steps for each span.

use alloc::vec::Vec;

use super::{CHAIN, Ecsa, SHARED, Stored};
use crate::packed::{BLOCK, Item, Packed};

/// A shorter row takes little more memory as nodes.
const SHORTEST: usize = 32;

/// One step of a chain.
#[derive(Clone, Copy, PartialEq)]
pub struct Link {
    pub action: u32,
    pub position: usize,
}

impl Item for Link {
    #[inline(always)]
    fn positions(&mut self) -> [Option<&mut usize>; 2] {
        [Some(&mut self.position), None]
    }
}

#[derive(Default)]
pub struct Chains {
    /// A block for each chain, first step first.
    pub links: Packed<Link>,
    /// The steps in all blocks, and in those that a node still has.
    steps: usize,
    pub live_steps: usize,
}

impl Chains {
    fn add(&mut self, links: &[Link]) -> usize {
        (self.steps, self.live_steps) = (self.steps + links.len(), self.live_steps + links.len());
        self.links.push(links)
    }
}

impl Ecsa {
    /// Makes chains, and the nodes that go into one dead. `parents` has 0 for each dead node, as all before `oldest`
    /// are, and 1 for each that only one other node points to.
    #[inline(never)]
    pub(super) fn pack(&mut self, parents: &mut [u32], oldest: usize) {
        let mut links = Vec::new();
        self.chains.live_steps = 0;
        for last in (oldest..self.size()).rev() {
            let Stored { label, value, child } = self.nodes[last - 1];
            if parents[last] == 0 || label > CHAIN {
                continue;
            } else if label == CHAIN {
                self.chains.live_steps += self.chains.links.items_in(value);
                continue;
            }
            links.clear();
            let mut below = last;
            while below == last || (parents[below] == 1 && self.nodes[below - 1].label < CHAIN && links.len() < BLOCK) {
                let Stored { label, child, value } = self.nodes[below - 1];
                links.push(Link { action: label, position: value });
                // A row that is too short is then not walked again from its next node.
                (parents[below], below) = (SHARED, child as usize);
            }
            if links.len() >= SHORTEST {
                let mut inner = child as usize;
                while inner != below {
                    (parents[inner], inner) = (0, self.nodes[inner - 1].child as usize);
                }
                links.reverse();
                self.nodes[last - 1] = Stored { label: CHAIN, child: below as u32, value: self.chains.add(&links) };
            }
        }
    }

    /// Drops the blocks that no node has, once they hold most of the steps.
    pub(super) fn drop_dead_chains(&mut self) {
        if self.chains.steps > 2 * self.chains.live_steps {
            self.repack(&|_| {});
        }
    }

    /// Packs the chain of each node again, with its positions changed.
    #[inline(never)]
    pub(super) fn repack(&mut self, shift: &dyn Fn(&mut usize)) {
        let old = core::mem::take(&mut self.chains);
        for node in self.nodes.iter_mut().filter(|node| node.label == CHAIN) {
            let mut links = old.links.get(node.value);
            links.iter_mut().for_each(|link| shift(&mut link.position));
            node.value = self.chains.add(&links);
        }
    }
}
