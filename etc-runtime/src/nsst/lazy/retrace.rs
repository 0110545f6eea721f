//! Follows the runs that matter back through a block, and then does their operations in order.
//!
//! What a run holds is kept in a holder that it takes along over silent edges, so those need no operation.

use alloc::vec::Vec;
use core::mem::{replace, take};

use super::transitions::{Arrival, BLANK, NONE, Store};
use crate::ecsa::EMPTY;
use crate::engine::stage::Mode;
use crate::nsst::cursor::Cursor;
use crate::nsst::simulate::{Graph, States, emit};
use crate::output::tuple::UNSET;

/// A step of a block: the index of its cell, and its position.
#[derive(Clone, Copy, Default)]
pub struct Taken {
    pub cell: usize,
    pub at: usize,
}

/// A run's node, and where its match starts.
type Held = (usize, usize);

/// The holder of all blank runs. After it come those of the runs at the end of the block.
const BLANK_HOLDER: u32 = 0;

#[derive(Clone, Copy)]
enum Operation {
    /// Takes an edge, and does this with what comes of it. `from` is a holder.
    Edge { from: u32, action: u32, begins: bool, goal: Goal },
    /// The last run dies, and the first was in this state.
    Die(u32),
}

#[derive(Clone, Copy)]
enum Goal {
    Set(u32),
    Unite(u32),
    Emit,
}

#[derive(Default)]
pub struct Retracer {
    /// The runs that matter before the step at hand, and after it: each a place in its list, and a holder.
    wanted: Vec<(u32, u32)>,
    later: Vec<(u32, u32)>,
    /// For each place, where in `wanted` it would be. An entry counts only if `wanted` agrees.
    entries: Vec<u32>,
    holders: Vec<Held>,
    /// The operations to do, each with its position, from the last to the first.
    operations: Vec<(Operation, usize)>,
}

impl Retracer {
    /// Does the operations of a block that led from the cursor's runs to the row `last`. Gives the number of steps
    /// back in which one run just went on, and that of the others.
    pub fn work<S: States>(
        &mut self,
        store: &mut Store,
        graph: &mut Graph<'_, S>,
        trace: &[Taken],
        events: &[usize],
        last: usize,
        cursor: &mut Cursor,
    ) -> [usize; 2] {
        let list = store.list(last);
        self.entries.resize(self.entries.len().max(store.widest).max(cursor.runs.live.len()), 0);
        self.holders.clear();
        self.holders.resize(1 + list.len(), (EMPTY, UNSET));
        self.wanted.clear();
        self.wanted.extend((0..).zip(list).filter(|run| run.1 & BLANK == 0).map(|run| (run.0, 1 + run.0)));
        let steps = self.go_back(store, graph, trace, events);
        for &(place, holder) in &self.wanted {
            let run = cursor.runs.live[place as usize];
            self.holders[holder as usize] = (run.node, run.start);
        }
        self.go_forward(graph.tables.mode, cursor);
        steps
    }

    /// What the runs at the end of the block hold, in order, followed by other things.
    pub fn ends(&self) -> &[Held] {
        &self.holders[1..]
    }

    fn go_back<S: States>(
        &mut self,
        store: &mut Store,
        graph: &mut Graph<'_, S>,
        trace: &[Taken],
        mut events: &[usize],
    ) -> [usize; 2] {
        let (mut end, mut alone, mut steps) = (trace.len(), 0, 0);
        loop {
            let after_event = events.last().map_or(0, |event| event + 1);
            if let [(place, _)] = &mut self.wanted[..] {
                let passed = pass_alone(store, graph, &trace[after_event..end], place);
                (end, alone) = (end - passed, alone + passed);
            } else if self.wanted.is_empty() {
                end = after_event;
            }
            if end == 0 {
                return [alone, steps];
            }
            if end == after_event {
                events = &events[..events.len() - 1];
            }
            (end, steps) = (end - 1, steps + 1);
            self.step_back(store, graph, trace[end]);
        }
    }

    #[inline(always)]
    fn step_back<S: States>(&mut self, store: &mut Store, graph: &mut Graph<'_, S>, Taken { cell, at }: Taken) {
        let route = store.route(graph, cell);
        let (route, arrivals) = (&store.routes[route], &store.arrivals);
        self.operations.extend(route.death.map(|state| (Operation::Die(state), at)));
        let later = replace(&mut self.wanted, take(&mut self.later));
        self.wanted.clear();
        for &(place, holder) in &later {
            let mut arrival = arrivals[(route.runs + place) as usize];
            if is_plain(arrival) && self.holder_of(arrival.from).is_none() {
                self.want(arrival.from, holder);
                continue;
            }
            while arrival.earlier != NONE {
                self.plan(arrival, Goal::Unite(holder), at);
                arrival = arrivals[arrival.earlier as usize];
            }
            self.plan(arrival, Goal::Set(holder), at);
        }
        for result in route.results.clone().rev() {
            self.plan(arrivals[result as usize], Goal::Emit, at);
        }
        self.later = later;
    }

    #[inline(always)]
    fn holder_of(&self, place: u32) -> Option<u32> {
        if place == NONE {
            return Some(BLANK_HOLDER);
        }
        let entry = self.wanted.get(self.entries[place as usize] as usize);
        entry.filter(|entry| entry.0 == place).map(|entry| entry.1)
    }

    #[inline(always)]
    fn want(&mut self, place: u32, holder: u32) {
        self.entries[place as usize] = self.wanted.len() as u32;
        self.wanted.push((place, holder));
    }

    #[inline(always)]
    fn plan(&mut self, Arrival { from, action, begins, .. }: Arrival, goal: Goal, at: usize) {
        let holder = self.holder_of(from).unwrap_or_else(|| {
            let holder = self.holders.len() as u32;
            self.holders.push((EMPTY, UNSET));
            self.want(from, holder);
            holder
        });
        self.operations.push((Operation::Edge { from: holder, action, begins, goal }, at));
    }

    fn go_forward(&mut self, mode: Mode, cursor: &mut Cursor) {
        while let Some((work, at)) = self.operations.pop() {
            match work {
                Operation::Die(state) => drop(cursor.die(state, at)),
                Operation::Edge { from, action, begins, goal } => {
                    let (mut node, start) = self.holders[from as usize];
                    let start = if begins { at } else { start };
                    if action != 0 && !matches!(goal, Goal::Emit) {
                        node = cursor.extend(node, action, at);
                    }
                    match goal {
                        Goal::Set(to) => self.holders[to as usize] = (node, start),
                        Goal::Unite(to) => {
                            self.holders[to as usize].0 = cursor.union(self.holders[to as usize].0, node)
                        }
                        Goal::Emit => emit(mode, cursor, action, node, [start, at]),
                    }
                }
            }
        }
    }
}

/// Whether a run just goes on from one that is not blank.
#[inline(always)]
fn is_plain(arrival: Arrival) -> bool {
    arrival.earlier == NONE && arrival.action == 0 && !arrival.begins
}

/// Follows one run back from the end of steps without events while it just goes on, and gives their number.
#[inline(always)]
fn pass_alone<S: States>(store: &mut Store, graph: &mut Graph<'_, S>, trace: &[Taken], place: &mut u32) -> usize {
    let passes = |taken: &&Taken| {
        let route = store.route(graph, taken.cell);
        let arrival = store.arrivals[(store.routes[route].runs + *place) as usize];
        if is_plain(arrival) {
            *place = arrival.from;
        }
        is_plain(arrival)
    };
    trace.iter().rev().take_while(passes).count()
}
