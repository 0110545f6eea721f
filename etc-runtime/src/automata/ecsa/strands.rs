//! A strand is a long row of steps that nothing else points into, packed into one node. A list of spans is such a row,
//! with two steps for each span.

use alloc::vec::Vec;

use super::{Ecsa, SHARED, STRAND, Stored};
use crate::packed::{Item, Packed, SEGMENT};

/// A shorter row takes little more memory as nodes.
const SHORTEST: usize = 32;

/// One step of a strand.
#[derive(Clone, Copy, PartialEq)]
pub struct StrandStep {
    pub action: u32,
    pub position: usize,
}

impl Item for StrandStep {
    #[inline(always)]
    fn positions(&mut self) -> [Option<&mut usize>; 2] {
        [Some(&mut self.position), None]
    }
}

#[derive(Default)]
pub struct Strands {
    /// A segment for each strand, first step first.
    pub packed: Packed<StrandStep>,
    /// The steps in all segments, and in those that a node still has.
    steps: usize,
    pub live_steps: usize,
}

impl Strands {
    fn add(&mut self, steps: &[StrandStep]) -> usize {
        (self.steps, self.live_steps) = (self.steps + steps.len(), self.live_steps + steps.len());
        self.packed.push(steps)
    }
}

impl Ecsa {
    /// Makes strands, and the nodes that go into one dead. `parents` has 0 for each dead node, as all before `oldest`
    /// are, and 1 for each that only one other node points to.
    #[inline(never)]
    pub(super) fn pack(&mut self, parents: &mut [u32], oldest: usize) {
        let mut steps = Vec::new();
        self.strands.live_steps = 0;
        for last in (oldest..self.size()).rev() {
            let Stored { label, value, child } = self.nodes[last - 1];
            if parents[last] == 0 || label > STRAND {
                continue;
            } else if label == STRAND {
                self.strands.live_steps += self.strands.packed.items_in(value);
                continue;
            }
            steps.clear();
            let mut below = last;
            while below == last
                || (parents[below] == 1 && self.nodes[below - 1].label < STRAND && steps.len() < SEGMENT)
            {
                let Stored { label, child, value } = self.nodes[below - 1];
                steps.push(StrandStep { action: label, position: value });
                // A row that is too short is then not walked again from its next node.
                (parents[below], below) = (SHARED, child as usize);
            }
            if steps.len() >= SHORTEST {
                let mut inner = child as usize;
                while inner != below {
                    (parents[inner], inner) = (0, self.nodes[inner - 1].child as usize);
                }
                steps.reverse();
                self.nodes[last - 1] = Stored { label: STRAND, child: below as u32, value: self.strands.add(&steps) };
            }
        }
    }

    /// Drops the segments that no node has, once they hold most of the steps.
    pub(super) fn drop_dead_strands(&mut self) {
        if self.strands.steps > 2 * self.strands.live_steps {
            self.repack(&|_| {});
        }
    }

    /// Packs the strand of each node again, with its positions changed.
    #[inline(never)]
    pub(super) fn repack(&mut self, shift: &dyn Fn(&mut usize)) {
        let old = core::mem::take(&mut self.strands);
        for node in self.nodes.iter_mut().filter(|node| node.label == STRAND) {
            let mut steps = old.packed.get(node.value);
            steps.iter_mut().for_each(|step| shift(&mut step.position));
            node.value = self.strands.add(&steps);
        }
    }
}
