//! The lists of states that a simulation has been through, and the transitions between them.

use std::mem::take;
use std::ops::Range;

use super::costs::{LOOKUP, NEW_CELL, NEW_STATE, NEW_TRANSITION, NEW_TRANSITION_RUN};
use crate::runtime::internal::simulate::follow;
use crate::runtime::v4::{Edge, Mode, Simulation, Tables};

/// The flag on a state in a list whose run has done nothing yet, so that its past does not matter.
pub const BLANK: u32 = 1 << 31;

/// The flag on a cell whose transition has results, or on which the last run dies.
pub const EVENT: u32 = 1 << 31;
/// The flags on a cell after which only the idle run is left, or none, so that a search can pass over text.
pub const IDLE: u32 = 1 << 30;
pub const NO_RUNS: u32 = 1 << 29;
/// The bits of a cell that give the next row.
pub const ROW: u32 = NO_RUNS - 1;
/// A cell that is not worked out yet.
pub const UNKNOWN: u32 = u32::MAX;

/// No run, arrival, route or list.
pub const NONE: u32 = u32::MAX;

const BUCKET_BITS: u32 = 14;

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

struct List {
    states: Range<u32>,
    /// The list before this one in its bucket.
    older: u32,
}

pub struct Cache<'a> {
    pub tables: &'a Tables<'a>,
    pub simulation: &'a Simulation<'a>,
    pub store: &'a mut Store,
}

#[derive(Default)]
pub struct Store {
    /// A row for each list, with a cell for each class.
    pub cells: Vec<u32>,
    /// For each cell, its route. Few are ever asked for.
    pub route_of: Vec<u32>,
    pub routes: Vec<Route>,
    pub arrivals: Vec<Arrival>,
    /// The most arrivals in any transition.
    pub widest: usize,
    /// What it has cost to work out states and transitions.
    pub cost: u64,
    lists: Vec<List>,
    states: Vec<u32>,
    buckets: Vec<u32>,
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
    /// For each state, where in `list` it would be. An entry counts only if `list` agrees.
    places: Vec<u32>,
}

impl Store {
    pub fn new(simulation: &Simulation<'_>) -> Store {
        let step = Step { places: vec![0; simulation.cells.len()], ..Step::default() };
        Store { buckets: vec![NONE; 1 << BUCKET_BITS], widest: 1, step, ..Store::default() }
    }

    /// Forgets all lists, and keeps the allocations.
    pub fn clear(&mut self) {
        self.cells.clear();
        self.route_of.clear();
        self.routes.clear();
        self.arrivals.clear();
        self.lists.clear();
        self.states.clear();
        self.buckets.fill(NONE);
    }

    pub fn memory(&self) -> usize {
        4 * (2 * self.cells.len() + self.states.len())
            + size_of_val(&self.lists[..])
            + size_of_val(&self.routes[..])
            + size_of_val(&self.arrivals[..])
    }
}

impl Cache<'_> {
    fn width(&self) -> usize {
        self.tables.alphabet.classes
    }

    /// The list that a row, or a cell in it, belongs to.
    pub fn list(&self, cell: usize) -> &[u32] {
        let states = &self.store.lists[cell / self.width()].states;
        &self.store.states[states.start as usize..states.end as usize]
    }

    /// The row of a list, which is added if it is new.
    pub fn row(&mut self, list: &[u32]) -> usize {
        let hash = list.iter().fold(0, |hash: u32, &state| (hash.rotate_left(13) ^ state).wrapping_mul(0x9E37_79B1));
        let (bucket, width) = ((hash >> (32 - BUCKET_BITS)) as usize, self.width());
        let store = &mut *self.store;
        let mut next = store.buckets[bucket];
        while let Some(List { states, older }) = store.lists.get(next as usize) {
            store.cost += LOOKUP;
            if store.states[states.start as usize..states.end as usize] == *list {
                return next as usize * width;
            }
            next = *older;
        }
        let (row, start) = (store.cells.len(), store.states.len() as u32);
        store.states.extend_from_slice(list);
        store.lists.push(List { states: start..store.states.len() as u32, older: store.buckets[bucket] });
        store.buckets[bucket] = store.lists.len() as u32 - 1;
        store.cells.resize(row + width, UNKNOWN);
        store.route_of.resize(row + width, NONE);
        store.cost += NEW_STATE + NEW_CELL * width as u64;
        row
    }

    /// Works out a cell, and gives it.
    #[inline(never)]
    pub fn fill(&mut self, cell: usize) -> u32 {
        let step = self.work_out(cell);
        let left = match step.list[..] {
            [] => NO_RUNS,
            [only] if self.simulation.idle.contains(&(only & !BLANK)) => IDLE,
            _ => 0,
        };
        let is_event = step.death.is_some() || !step.results.is_empty();
        let value = self.row(&step.list) as u32 | left | if is_event { EVENT } else { 0 };
        let store = &mut *self.store;
        store.widest = store.widest.max(step.lasts.len() + step.earlier.len() + step.results.len());
        store.cells[cell] = value;
        store.step = step;
        value
    }

    /// The index of a cell's route.
    #[inline(always)]
    pub fn route(&mut self, cell: usize) -> usize {
        if self.store.route_of[cell] == NONE {
            self.add_route(cell);
        }
        self.store.route_of[cell] as usize
    }

    #[inline(never)]
    fn add_route(&mut self, cell: usize) {
        let step = self.work_out(cell);
        let store = &mut *self.store;
        let base = store.arrivals.len() as u32;
        let placed = |&arrival: &Arrival| Arrival { earlier: arrival.earlier.saturating_add(base), ..arrival };
        store.arrivals.extend(step.earlier.iter().chain(&step.lasts).chain(&step.results).map(placed));
        let (runs, end) = (base + step.earlier.len() as u32, store.arrivals.len() as u32);
        store.route_of[cell] = store.routes.len() as u32;
        store.routes.push(Route { runs, results: runs + step.lasts.len() as u32..end, death: step.death });
        store.step = step;
    }

    /// Takes the simulation's step for a cell. The caller puts the buffers back.
    fn work_out(&mut self, cell: usize) -> Step {
        let mut step = take(&mut self.store.step);
        step.list.clear();
        step.lasts.clear();
        step.earlier.clear();
        step.results.clear();
        let (list, class, unites) = (self.list(cell), cell % self.width(), self.tables.mode == Mode::Extract);
        for (place, &state) in (0..).zip(list) {
            let cuts = follow(
                self.simulation,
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
        let leader = list.first().map(|state| state & !BLANK);
        step.death = leader.filter(|_| step.list.is_empty());
        self.store.cost += NEW_TRANSITION + NEW_TRANSITION_RUN * list.len() as u64;
        step
    }
}

impl Step {
    fn arrive(&mut self, state: u32, arrival: Arrival, unites: bool) {
        let place = self.places[state as usize] as usize;
        if self.list.get(place).is_none_or(|listed| listed & !BLANK != state) {
            let is_blank = arrival.from == NONE && arrival.action == 0 && !arrival.begins;
            self.places[state as usize] = self.list.len() as u32;
            self.list.push(if is_blank { state | BLANK } else { state });
            self.lasts.push(arrival);
        } else if unites {
            self.list[place] = state;
            self.earlier.push(self.lasts[place]);
            self.lasts[place] = Arrival { earlier: self.earlier.len() as u32 - 1, ..arrival };
        }
    }
}
