//! The lists of states that a simulation has been through, and the transitions between them.

use alloc::vec::Vec;
use core::ops::Range;

use super::lists::Lists;
use crate::engine::stage::Mode;
use crate::nsst::runs::Places;
use crate::nsst::simulate::{Graph, States};
use crate::nsst::tables::Edge;

/// The flag on a state in a list whose run has done nothing yet, so that its past does not matter.
pub const BLANK: u32 = 1 << 31;

/// The flag on a cell whose transition has results, or on which the last run dies.
pub const EVENT: u32 = 1 << 31;
/// The flags on a cell after which only the idle run is left, or none, so that a search can pass over text.
pub const IDLE: u32 = 1 << 30;
pub const NO_RUNS: u32 = 1 << 29;
/// The bits of a cell that give the next row.
pub const ROW: u32 = NO_RUNS - 1;

/// No run, arrival or route.
pub const NONE: u32 = u32::MAX;

/// One edge taken by one run.
#[derive(Clone, Copy)]
pub struct Arrival {
    /// The run's place in the list before, or [`NONE`] if it was blank.
    pub from: u32,
    pub action: u32,
    pub begins: bool,
    /// The arrival before this one in the same state, or [`NONE`].
    pub earlier: u32,
}

/// How the runs of a transition move.
pub struct Route {
    /// Where the last arrivals of the runs of the next list start.
    pub runs: u32,
    /// The arrivals that give results.
    pub results: Range<u32>,
    /// If the last run dies, the state that the first was in.
    pub death: Option<u32>,
}

#[derive(Default)]
pub struct Store {
    pub lists: Lists,
    /// For each cell, its route. Few are ever asked for.
    route_of: Vec<u32>,
    pub routes: Vec<Route>,
    pub arrivals: Vec<Arrival>,
    /// The most arrivals in any transition.
    pub widest: usize,
    step: Step,
}

/// A transition as it is worked out.
#[derive(Default)]
struct Step {
    list: Vec<u32>,
    /// The last arrival for each run of `list`, and those that it followed.
    lasts: Vec<Arrival>,
    earlier: Vec<Arrival>,
    results: Vec<Arrival>,
    death: Option<u32>,
    places: Places,
}

impl Store {
    pub fn new(classes: usize) -> Store {
        Store { lists: Lists::new(classes), widest: 1, ..Store::default() }
    }

    /// Forgets all lists, and keeps the allocations.
    pub fn clear(&mut self) {
        self.lists.clear();
        self.route_of.clear();
        self.routes.clear();
        self.arrivals.clear();
    }

    #[inline]
    pub fn memory(&self) -> usize {
        self.lists.memory()
            + size_of_val(&self.route_of[..])
            + size_of_val(&self.routes[..])
            + size_of_val(&self.arrivals[..])
    }

    /// The list that a row belongs to.
    pub fn list(&self, row: usize) -> &[u32] {
        self.lists.get(row / self.lists.width)
    }

    /// The row of a list, which is added if it is new.
    pub fn row(&mut self, list: &[u32]) -> usize {
        let row = self.lists.number(list) as usize * self.lists.width;
        self.route_of.resize(self.lists.cells.len(), NONE);
        row
    }

    /// Works out a cell, and gives it.
    #[inline(never)]
    pub fn fill<S: States>(&mut self, graph: &mut Graph<'_, S>, cell: usize) -> u32 {
        self.work_out(graph, cell);
        let list = core::mem::take(&mut self.step.list);
        let left = match list[..] {
            [] => NO_RUNS,
            [only] if graph.is_idle(only & !BLANK) => IDLE,
            _ => 0,
        };
        let (row, step) = (self.row(&list) as u32, &mut self.step);
        let is_event = step.death.is_some() || !step.results.is_empty();
        self.widest = self.widest.max(step.lasts.len() + step.earlier.len() + step.results.len());
        step.list = list;
        self.lists.cells[cell] = row | left | if is_event { EVENT } else { 0 };
        self.lists.cells[cell]
    }

    /// The index of a cell's route.
    #[inline(always)]
    pub fn route<S: States>(&mut self, graph: &mut Graph<'_, S>, cell: usize) -> usize {
        if self.route_of[cell] == NONE {
            self.add_route(graph, cell);
        }
        self.route_of[cell] as usize
    }

    #[inline(never)]
    fn add_route<S: States>(&mut self, graph: &mut Graph<'_, S>, cell: usize) {
        self.work_out(graph, cell);
        let (step, base) = (&self.step, self.arrivals.len() as u32);
        let placed = |&arrival: &Arrival| Arrival { earlier: arrival.earlier.saturating_add(base), ..arrival };
        self.arrivals.extend(step.earlier.iter().chain(&step.lasts).chain(&step.results).map(placed));
        let (runs, end) = (base + step.earlier.len() as u32, self.arrivals.len() as u32);
        self.route_of[cell] = self.routes.len() as u32;
        self.routes.push(Route { runs, results: runs + step.lasts.len() as u32..end, death: step.death });
    }

    /// Moves the runs of a cell's list over its class, and leaves in `step` how they have moved.
    fn work_out<S: States>(&mut self, graph: &mut Graph<'_, S>, cell: usize) {
        let Store { lists, step, .. } = self;
        step.list.clear();
        step.lasts.clear();
        step.earlier.clear();
        step.results.clear();
        let (list, class, unites) =
            (lists.get(cell / lists.width), cell % lists.width, graph.tables.mode == Mode::Extract);
        for (place, &state) in (0..).zip(list) {
            let cuts = graph.follow(
                state & !BLANK,
                class,
                #[inline(always)]
                |Edge(action, target, flags), is_restarted| {
                    let from = if is_restarted || state & BLANK != 0 { NONE } else { place };
                    let arrival = Arrival { from, action, begins: flags & Edge::BEGINS != 0, earlier: NONE };
                    if flags & Edge::EMITS == 0 {
                        step.arrive(target, arrival, unites)
                    } else {
                        step.results.push(arrival)
                    }
                },
            );
            if cuts {
                break;
            }
        }
        let leader = list.first().filter(|_| step.list.is_empty());
        step.death = leader.map(|state| graph.states.in_tables(&(state & !BLANK))[0]);
    }
}

impl Step {
    #[inline(always)]
    fn arrive(&mut self, state: u32, arrival: Arrival, unites: bool) {
        let place = *self.places.of(state) as usize;
        if self.list.get(place).is_none_or(|listed| listed & !BLANK != state) {
            let is_blank = arrival.from == NONE && arrival.action == 0 && !arrival.begins;
            *self.places.of(state) = self.list.len() as u32;
            self.list.push(if is_blank { state | BLANK } else { state });
            self.lasts.push(arrival);
        } else if unites {
            self.list[place] = state;
            self.earlier.push(self.lasts[place]);
            self.lasts[place] = Arrival { earlier: self.earlier.len() as u32 - 1, ..arrival };
        }
    }
}
