//! Finds bytes that must stand at fixed distances from the place where a run leaves an idle `..`.
//! Where they do not, that run dies without a result, so the scan need not start it.

use std::collections::BTreeSet;

use etc_runtime::v1::Prefilter;
use regex_syntax::utf8::Utf8Sequences;
use rustc_hash::FxHashMap;

use super::nfa::{Nfa, Node, NodeId};
use crate::byteset::ByteSet;
use crate::charset::CharSet;

/// How many bytes ahead a probe may look.
const REACH: usize = 24;

/// How many nodes to visit before the distances found so far have to do.
const MOST_VISITS: usize = 20_000;

/// A prefilter that stops at a greater share of positions costs more than it saves.
const MOST_STOPS: f64 = 0.03;

/// For each length in UTF-8, the bytes that a set's characters of that length have at each place.
type Spelling = [[ByteSet; 4]; 4];

#[derive(Default)]
pub struct Prefilters {
    known: FxHashMap<NodeId, Option<Prefilter>>,
    spellings: FxHashMap<usize, Spelling>,
}

impl Prefilters {
    /// The prefilter for a state that is in `node` alone, if that is an idle loop and one pays.
    pub fn of(&mut self, nfa: &Nfa, node: NodeId) -> Option<Prefilter> {
        let exit = nfa.exit_of_idle_loop(node)?;
        if !self.known.contains_key(&node) {
            let prefilter = choose(&self.required_bytes(nfa, exit), nfa.looks_around);
            self.known.insert(node, prefilter);
        }
        self.known[&node]
    }

    /// For each distance from `entry` at which no match can have ended, the bytes that can be there.
    /// Assertions count as true.
    fn required_bytes(&mut self, nfa: &Nfa, entry: NodeId) -> Vec<ByteSet> {
        let mut bytes = vec![ByteSet::default(); REACH + 4];
        let mut waiting = vec![Vec::new(); REACH + 4];
        waiting[0].push(entry);
        let mut visits = 0;
        for distance in 0..REACH {
            let mut seen = BTreeSet::new();
            while let Some(node) = waiting[distance].pop() {
                visits += 1;
                match nfa.node(node) {
                    _ if !seen.insert(node) => {}
                    Node::Read(set, next) if visits < MOST_VISITS => {
                        let spelling = self.spellings.entry(*set).or_insert_with(|| spell(&nfa.sets[*set]));
                        for (length, places) in (1..).zip(spelling).filter(|(_, places)| !places[0].is_empty()) {
                            bytes[distance..].iter_mut().zip(places).for_each(|(all, these)| all.add(these));
                            waiting[distance + length].push(*next);
                        }
                    }
                    Node::Assert(_, next) | Node::Mark(_, next) => waiting[distance].push(*next),
                    Node::Split(branches) => waiting[distance].extend(branches),
                    Node::Read(..) | Node::Match(_) => return bytes[..distance].to_vec(),
                }
            }
        }
        bytes[..REACH].to_vec()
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

/// The four rarest of the sets, each widened to two ranges.
fn choose(required: &[ByteSet], back_up: bool) -> Option<Prefilter> {
    let mut candidates: Vec<(f64, u8, [[u8; 2]; 2])> = Vec::new();
    for (distance, set) in (0..).zip(required) {
        let ranges = set.widened(2);
        let ranges = [*ranges.first()?, *ranges.last()?];
        let share: f64 = (0..=u8::MAX)
            .filter(|byte| ranges.iter().any(|range| (range[0]..=range[1]).contains(byte)))
            .map(frequency)
            .sum();
        candidates.extend((share < 0.5).then_some((share, distance, ranges)));
    }
    // Neighbours say little about each other, so among equals the probes go far apart.
    let mut probes: Vec<(u8, [[u8; 2]; 2])> = Vec::new();
    let mut stops = 1.0;
    while probes.len() < 4 && !candidates.is_empty() {
        let gap = |distance: u8| probes.iter().map(|probe| probe.0.abs_diff(distance)).min().unwrap_or(0);
        let cost = |index: usize| candidates[index].0 * (1.0 + 1.0 / f64::from(1 + gap(candidates[index].1)));
        let best = (0..candidates.len()).min_by(|&first, &second| cost(first).total_cmp(&cost(second)))?;
        let (share, distance, ranges) = candidates.remove(best);
        probes.push((distance, ranges));
        stops *= share;
    }
    let is_byte = |[first, second]: [[u8; 2]; 2]| first[0] == second[1];
    (stops < MOST_STOPS).then(|| Prefilter {
        probes: std::array::from_fn(|index| probes[index.min(probes.len() - 1)]),
        reach: probes.iter().map(|probe| probe.0).max().unwrap_or(0),
        literal: probes.iter().all(|probe| is_byte(probe.1)),
        back_up,
    })
}

/// A rough guess at a byte's share of logs, tables and prose.
fn frequency(byte: u8) -> f64 {
    match byte {
        b' ' => 0.12,
        b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r' => 0.04,
        b'j' | b'q' | b'x' | b'z' => 0.003,
        b'a'..=b'z' | b'0'..=b'9' | b'.' | b',' | b'/' | b'-' | b':' | b'"' | b'\n' => 0.012,
        b'A'..=b'Z' => 0.004,
        b'!'..=b'~' | b'\t' | b'\r' | 0x80..=0xBF => 0.002,
        0xC3 | 0xCE..=0xD1 | 0xD7..=0xD9 | 0xE0..=0xED => 0.02,
        _ => 0.0002,
    }
}
