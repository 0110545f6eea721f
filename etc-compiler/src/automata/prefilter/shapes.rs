//! The bytes that a run can read at each distance from a node. For those, assertions and look-around
//! count as true, and an atomic group as a plain one.

use std::collections::BTreeSet;

use regex_syntax::utf8::Utf8Sequences;
use rustc_hash::FxHashMap;

use crate::automata::nfa::{Nfa, Node, NodeId};
use crate::front::model::Look;
use crate::support::byteset::ByteSet;
use crate::support::charset::CharSet;
use crate::support::probes::Shape;

/// How many nodes one walk may visit, and all walks of an automaton together.
const MOST_VISITS: usize = 20_000;
const MOST_VISITS_IN_ALL: usize = 200_000;

/// For each length in UTF-8, the bytes that a set's characters of that length have at each place.
type Spelling = [[ByteSet; 4]; 4];

#[derive(Default)]
pub struct Shapes {
    spellings: FxHashMap<usize, Spelling>,
    visits: usize,
    last_visit: usize,
}

impl Shapes {
    pub fn start_walk(&mut self) {
        self.last_visit = MOST_VISITS_IN_ALL.min(self.visits + MOST_VISITS);
    }

    /// Counts a visit, and says whether the walk may make it.
    pub fn visit(&mut self) -> bool {
        self.visits += 1;
        self.visits < self.last_visit
    }

    /// For each length that a set's characters have, the bytes at each place.
    pub fn spellings(&mut self, nfa: &Nfa, set: usize) -> impl Iterator<Item = &[ByteSet]> {
        let spelling = self.spellings.entry(set).or_insert_with(|| spell(&nfa.sets[set]));
        (1..).zip(&*spelling).map(|(length, places)| &places[..length]).filter(|places| !places[0].is_empty())
    }

    /// Whether every way from `entry` asks for the start of a line or document before it reads.
    pub fn starts_a_line(&mut self, nfa: &Nfa, entry: NodeId) -> bool {
        let (mut stack, mut seen) = (vec![entry], BTreeSet::new());
        self.start_walk();
        while let Some(node) = stack.pop() {
            match nfa.node(node) {
                Node::Assert(Look::Start | Look::StartLF | Look::StartCRLF, _) => {}
                Node::Read(..) | Node::Match(_) => return false,
                _ if !self.visit() => return false,
                other => stack.extend(other.successors().iter().filter(|&&next| seen.insert(next))),
            }
        }
        true
    }

    /// For each distance below `reach` at which no match can have ended, the bytes that can be there.
    pub fn required(&mut self, nfa: &Nfa, entry: NodeId, reach: usize) -> Vec<ByteSet> {
        let mut bytes = vec![ByteSet::default(); reach + 4];
        let mut waiting = vec![Vec::new(); reach + 4];
        waiting[0].push(entry);
        self.start_walk();
        for distance in 0..reach {
            let mut seen = BTreeSet::new();
            while let Some(node) = waiting[distance].pop() {
                match nfa.node(node) {
                    _ if !seen.insert(node) => {}
                    Node::Match(_) => return bytes[..distance].to_vec(),
                    _ if !self.visit() => return bytes[..distance].to_vec(),
                    Node::Read(set, next) => {
                        for places in self.spellings(nfa, *set) {
                            bytes[distance..].iter_mut().zip(places).for_each(|(all, these)| all.add(these));
                            waiting[distance + places.len()].push(*next);
                        }
                    }
                    other => waiting[distance].extend(other.successors()),
                }
            }
        }
        bytes[..reach].to_vec()
    }

    /// The shapes of all ways from `entry`; `None` if there are more than `most`. Any byte can follow a match.
    pub fn all(&mut self, nfa: &Nfa, entry: NodeId, distances: [u8; 4], most: usize) -> Option<BTreeSet<Shape>> {
        let reach = usize::from(distances.into_iter().max()?);
        let (mut shapes, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut stack = vec![(entry, 0, [ByteSet::default().complement(); 4])];
        self.start_walk();
        while let Some((node, distance, shape)) = stack.pop() {
            (self.visit() && shapes.len() <= most).then_some(())?;
            match nfa.node(node) {
                _ if !seen.insert((node, distance, shape)) => {}
                other if distance > reach || matches!(other, Node::Match(_)) => shapes.extend([shape]),
                Node::Read(set, next) => stack.extend(self.spellings(nfa, *set).map(|places| {
                    let place = |probe: usize| places.get(usize::from(distances[probe]).checked_sub(distance)?);
                    (
                        *next,
                        distance + places.len(),
                        std::array::from_fn(|probe| *place(probe).unwrap_or(&shape[probe])),
                    )
                })),
                other => stack.extend(other.successors().iter().map(|&next| (next, distance, shape))),
            }
        }
        Some(shapes)
    }
}

fn spell(set: &CharSet) -> Spelling {
    let mut spelling = Spelling::default();
    for sequence in set.ranges().iter().flat_map(|&(low, high)| Utf8Sequences::new(low, high)) {
        for (place, range) in spelling[sequence.len() - 1].iter_mut().zip(sequence.as_slice()) {
            place.insert(range.start, range.end);
        }
    }
    spelling
}
