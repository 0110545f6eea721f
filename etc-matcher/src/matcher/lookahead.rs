//! The bytes that a way from an operation reads at each distance. Assertions and look-around count as true.

use std::collections::BTreeSet;

use super::graph::{Graph, Op, OpId};
use super::tree::{ClassId, Classes};
use crate::support::byteset::ByteSet;
use crate::support::probes::Shape;

/// How many places one walk may visit.
const MOST_VISITS: usize = 20_000;

/// An operation, and how many of its characters have been read.
type Place = (OpId, u32);

#[derive(Clone, Copy)]
pub struct Lookahead<'a> {
    pub graph: &'a Graph,
    pub classes: &'a Classes,
    /// Whether a walk goes on after an atomic group. It must not if it starts within one.
    pub leaves_groups: bool,
}

impl Lookahead<'_> {
    /// For each distance below `reach` at which no match can have ended, the bytes that can be there.
    pub fn required(self, entry: OpId, reach: usize) -> Vec<ByteSet> {
        let (mut bytes, mut waiting) = (vec![ByteSet::default(); reach + 4], vec![Vec::new(); reach + 4]);
        let mut visits = 0;
        waiting[0].push((entry, 0));
        for distance in 0..reach {
            let mut seen = BTreeSet::new();
            while let Some(place) = waiting[distance].pop() {
                visits += 1;
                if self.ends(place) || visits > MOST_VISITS {
                    return bytes[..distance].to_vec();
                } else if !seen.insert(place) {
                    continue;
                }
                waiting[distance].extend(self.without_reading(place));
                for (places, next) in self.by_reading(place) {
                    bytes[distance..].iter_mut().zip(places).for_each(|(all, these)| all.add(these));
                    waiting[distance + places.len()].push(next);
                }
            }
        }
        bytes[..reach].to_vec()
    }

    /// The shapes of all ways from `entry`; `None` if there are more than `most`. Any byte can follow a match.
    pub fn shapes(self, entry: OpId, distances: [u8; 4], most: usize) -> Option<BTreeSet<Shape>> {
        let reach = usize::from(distances.into_iter().max()?);
        let (mut shapes, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut stack = vec![((entry, 0), 0, [ByteSet::default().complement(); 4])];
        while let Some((place, distance, shape)) = stack.pop() {
            (seen.len() <= MOST_VISITS && shapes.len() <= most).then_some(())?;
            if distance > reach || self.ends(place) {
                shapes.insert(shape);
            } else if seen.insert((place, distance, shape)) {
                stack.extend(self.without_reading(place).map(|next| (next, distance, shape)));
                stack.extend(self.by_reading(place).map(|(places, next)| {
                    let read = |probe: usize| places.get(usize::from(distances[probe]).checked_sub(distance)?);
                    (next, distance + places.len(), std::array::from_fn(|probe| *read(probe).unwrap_or(&shape[probe])))
                }));
            }
        }
        Some(shapes)
    }

    fn ends(self, (op, _): Place) -> bool {
        match self.graph.ops[op] {
            Op::Leave(_) => !self.leaves_groups,
            ref other => matches!(other, Op::Match(_)),
        }
    }

    fn without_reading(self, (op, _): Place) -> impl Iterator<Item = Place> {
        let must_read = matches!(self.graph.ops[op], Op::Take(..));
        self.graph.successors(op).filter(move |_| !must_read).map(|next| (next, 0))
    }

    /// The bytes of each length of character that can be read, and the place after it.
    fn by_reading(&self, (op, taken): Place) -> impl Iterator<Item = (&[ByteSet], Place)> {
        let read: Option<(ClassId, u32)> = match self.graph.ops[op] {
            Op::Take(class, most) | Op::Run { class, most, .. } => Some((class, most)),
            _ => None,
        };
        read.into_iter().flat_map(move |(class, most)| {
            // A long run is taken to have no bound, so that its places stay few.
            let is_endless = most > 32 && matches!(self.graph.ops[op], Op::Run { .. });
            let next = if taken + 1 == most { (op + 1, 0) } else { (op, taken + u32::from(!is_endless)) };
            self.classes.spellings(class).iter().map(move |places| (&places[..], next))
        })
    }
}
