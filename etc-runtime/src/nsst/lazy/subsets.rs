//! The subset construction of an `extract`, one transition at a time.
//!
//! The tables are an NFA whose edges each read a *letter*, the number of a set of markers, and then a character. A run is
//! in the set of all states that its letters lead to. Take `.. "a" r"[ab]{2}" x{"b"} ..` on `aaa`: the run without markers
//! is in four states at once, and only one new run opens `x` there, however many of them allow it.
//!
//! An edge can give its result before the document ends, when nothing that follows can change it. Other ways with the
//! same markers must not give it again, so the set is *spent* from then on until its next marker.

use alloc::vec::Vec;

use super::lists::{Lists, UNKNOWN};
use crate::nsst::runs::Run;
use crate::nsst::simulate::States;
use crate::nsst::tables::{Actions, Edge, Simulation, Tables};

/// The last entry of a set whose result has been given.
const SPENT: u32 = u32::MAX;

pub struct Subsets {
    /// Their cells and edges have the form of those of a `Simulation`.
    sets: Lists,
    edges: Vec<Edge>,
    /// While a cell is worked out: the edges of all its states, and one set of targets.
    ways: Vec<Edge>,
    targets: Vec<u32>,
}

impl States for Subsets {
    fn new(tables: &Tables<'_>) -> Subsets {
        let mut sets = Lists::new(tables.alphabet.classes + 1);
        sets.number(&[0]);
        Subsets { sets, edges: Vec::new(), ways: Vec::new(), targets: Vec::new() }
    }

    #[inline(always)]
    fn cell(&self, _: &Simulation<'_>, set: u32, class: usize) -> u32 {
        self.sets.cells[set as usize * self.sets.width + class]
    }

    #[inline(always)]
    fn make_cell(&mut self, tables: &Tables<'_>, nfa: &Simulation<'_>, set: u32, class: usize) -> u32 {
        match self.cell(nfa, set, class) {
            UNKNOWN => self.fill(tables, nfa, set as usize, class),
            cell => cell,
        }
    }

    #[inline(always)]
    fn edges<'a>(&'a self, _: &'a Simulation<'_>) -> &'a [Edge] {
        &self.edges
    }

    #[inline]
    fn in_tables<'a>(&'a self, set: &'a u32) -> &'a [u32] {
        self.sets.get(*set as usize)
    }

    #[inline(always)]
    fn memory(&self) -> usize {
        self.sets.memory() + size_of_val(&self.edges[..])
    }

    fn retain(&mut self, runs: &mut [Run]) {
        let live: Vec<Vec<u32>> = runs.iter().map(|run| self.sets.get(run.state as usize).to_vec()).collect();
        self.sets.clear();
        self.edges.clear();
        // Each document starts in set 0.
        self.sets.number(&[0]);
        runs.iter_mut().zip(live).for_each(|(run, set)| run.state = self.sets.number(&set));
    }
}

impl Subsets {
    #[inline(never)]
    fn fill(&mut self, tables: &Tables<'_>, nfa: &Simulation<'_>, set: usize, class: usize) -> u32 {
        let Subsets { sets, edges, ways, targets } = self;
        let is_spent = sets.get(set).last() == Some(&SPENT);
        ways.clear();
        for &state in sets.get(set).iter().filter(|&&state| state != SPENT) {
            match nfa.cell(state, class) {
                Simulation::NONE => {}
                target if target < Simulation::LIST => ways.push(Edge(0, target, 0)),
                list => {
                    let own = &nfa.edges[(list - Simulation::LIST) as usize..];
                    ways.extend(&own[..=own.iter().position(|edge| edge.2 & Edge::LAST != 0).unwrap_or(0)]);
                }
            }
        }
        // The way without markers comes last, so that the list of runs stays in the order of their age.
        ways.sort_unstable_by_key(|&Edge(letter, target, _)| (u64::from(!letter) << 32) | u64::from(target));
        let first = edges.len();
        for ways in ways.chunk_by(|one, other| one.0 == other.0) {
            let letter = ways[0].0;
            // The markers of a variable that no result shows tell runs apart, and leave no trace.
            let is_silent =
                matches!(&tables.actions, Actions::Markers(all) if all.sets[letter as usize].markers.is_empty());
            let (action, was_spent) = (if is_silent { 0 } else { letter }, is_spent && letter == 0);
            let emits = !was_spent && ways.iter().any(|way| way.2 & Edge::EMITS != 0);
            edges.extend(emits.then_some(Edge(action, 0, Edge::EMITS)));
            // A state that reads no more markers could only give the same result again.
            let useless = Edge::EMITS | if emits || was_spent { Edge::ENDS_MARKERS } else { 0 };
            targets.clear();
            targets.extend(ways.iter().filter(|way| way.2 & useless == 0).map(|way| way.1));
            targets.dedup();
            if !targets.is_empty() {
                targets.extend((emits || was_spent).then_some(SPENT));
                edges.push(Edge(action, sets.number(targets), 0));
            }
        }
        let cell = match &mut edges[first..] {
            [] => Simulation::NONE,
            &mut [Edge(0, target, 0)] => {
                edges.pop();
                target
            }
            [.., last] => {
                last.2 |= Edge::LAST;
                Simulation::LIST + first as u32
            }
        };
        sets.cells[set * sets.width + class] = cell;
        cell
    }
}
