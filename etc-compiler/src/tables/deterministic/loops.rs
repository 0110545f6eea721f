//! Chooses how each state of a deterministic transducer gets through the characters that keep it in a loop.
//!
//! A transition of its own takes a branch that is hard to predict. Where most characters are only copied or dropped, a
//! search finds the others. Where many are changed, as in `tr`, a table gives the output for each byte. Where the state
//! changes often too, as in `tr -s a-z`, several states share a table with a row for each.

use std::collections::BTreeSet;

use etc_runtime::v4::{Bytes, End};
use indexmap::IndexSet;

use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::{Automaton, Edge, StateId};
use crate::front::model::Symbol;
use crate::support::byteset::ByteSet;
use crate::support::charset::CharSet;
use crate::support::probes::share;
use crate::support::sort;
use crate::transducer::assignment::{Assignment, Register};
use crate::transducer::translation::{self, Cell};

/// Rough costs in processor cycles: of leaving a loop for one transition, and of a byte in a table with one row or more.
const EXIT_COST: f64 = 30.0;
const ONE_ROW_COST: f64 = 1.5;
const MANY_ROWS_COST: f64 = 5.0;

/// A row takes 2 KiB, so these bound one table and all of them.
const MOST_ROWS: usize = 64;
const MOST_ROWS_IN_ALL: usize = 128;

pub struct Loop {
    /// The bytes that it does not take.
    pub exits: ByteSet,
    pub kind: Kind,
}

pub enum Kind {
    /// The text up to the next exit is appended to some views and some other registers.
    Search { exits: Box<Bytes>, views: Vec<Register>, copies: Vec<Register> },
    /// An index in the transducer's tables, and the state's row in that table.
    Table { table: usize, row: u8 },
}

#[derive(PartialEq, Eq, Hash)]
pub struct Table {
    pub to: Register,
    pub end: End,
    /// The state of each row.
    pub states: Vec<StateId>,
    /// The cells, as `Register::add_translated` reads them.
    pub bytes: Vec<u8>,
}

impl Loop {
    pub fn takes_all(&self, set: &CharSet) -> bool {
        self.exits.and(first_bytes(set)).is_empty()
    }
}

/// The loop of each state, and the tables that those name.
pub fn choose(
    automaton: &Automaton<Assignment>,
    alphabet: &Alphabet,
    views: &BTreeSet<Register>,
) -> (Vec<Option<Loop>>, Vec<Table>) {
    let chooser = Chooser { automaton, alphabet };
    let ids = || 0..automaton.states.len() as StateId;
    let mut loops: Vec<Option<Loop>> = ids().map(|state| chooser.search(state, views)).collect();
    let mut costs: Vec<f64> = loops.iter().map(|one| one.as_ref().map_or(EXIT_COST, |one| cost(one.exits))).collect();
    let writes = automaton.actions.iter().filter_map(Assignment::as_addition);
    let outputs: IndexSet<(Register, End)> = writes.map(|addition| (addition.to, addition.end)).collect();
    let mut tables: Vec<Table> = Vec::new();
    for output in outputs.into_iter().filter(|output| !views.contains(&output.0)) {
        let region = chooser.region(output, &costs);
        let lone_states = ids().filter(|state| !region.contains(state)).map(|state| (vec![state], ONE_ROW_COST));
        for (states, byte_cost) in lone_states.chain([(region.clone(), MANY_ROWS_COST)]) {
            let rows = chooser.rows(output, &states);
            let new_cost = |row: &Vec<Option<Cell>>| byte_cost + cost(exits(row));
            let pays = states.iter().zip(&rows).all(|(&state, row)| new_cost(row) < costs[state as usize]);
            let rows_in_all = tables.iter().map(|table| table.states.len()).sum::<usize>() + rows.len();
            if states.is_empty() || !pays || rows_in_all > MOST_ROWS_IN_ALL {
                continue;
            }
            for (row, (&state, cells)) in (0..).zip(states.iter().zip(&rows)) {
                costs[state as usize] = new_cost(cells);
                loops[state as usize] =
                    Some(Loop { exits: exits(cells), kind: Kind::Table { table: tables.len(), row } });
            }
            tables.push(Table { to: output.0, end: output.1, states, bytes: translation::encode(&rows, output.1) });
        }
    }
    (loops, tables)
}

/// What the exits of a loop add to the cost of an average byte.
fn cost(exits: ByteSet) -> f64 {
    EXIT_COST * share(&exits.and(ByteSet::ASCII))
}

fn exits(row: &[Option<Cell>]) -> ByteSet {
    let mut exits = ByteSet::default();
    (0..=u8::MAX).zip(row).filter(|(_, cell)| cell.is_none()).for_each(|(byte, _)| exits.insert(byte, byte));
    exits
}

/// The ASCII characters of a set, and all other bytes if it has any other character.
fn first_bytes(set: &CharSet) -> ByteSet {
    let mut bytes = ByteSet::default();
    for &(low, high) in set.ranges() {
        bytes.insert(u32::from(low).min(0x80) as u8, if high.is_ascii() { high as u8 } else { u8::MAX });
    }
    bytes
}

struct Chooser<'a> {
    automaton: &'a Automaton<Assignment>,
    alphabet: &'a Alphabet,
}

impl Chooser<'_> {
    /// The best search of a state, among its loops that append the character to some registers or to none.
    fn search(&self, state: StateId, views: &BTreeSet<Register>) -> Option<Loop> {
        let only_copies = |edge: &Edge| {
            self.automaton.action(edge).words().all(|(to, word)| word[..] == [Symbol::Register(to), Symbol::Char])
        };
        let edges = self.automaton.state(state).edges.iter();
        let mut loops: Vec<&Edge> =
            edges.filter(|edge| edge.target.state() == Some(state) && only_copies(edge)).collect();
        sort::by_key(&mut loops, |edge| edge.action);
        let searches = loops.chunk_by(|first, second| first.action == second.action).map(|edges| {
            let exits = first_bytes(&self.alphabet.union(edges.iter().map(|edge| edge.class)).complement());
            let registers = self.automaton.action(edges[0]).words().map(|(to, _)| to);
            let (views, copies) = registers.partition(|to| views.contains(to));
            Loop { exits, kind: Kind::Search { exits: Box::new(Bytes::new(&exits.ranges())), views, copies } }
        });
        searches.min_by(|one, other| cost(one.exits).total_cmp(&cost(other.exits)))
    }

    /// The largest set of states that each cost less in a table of them all. Empty unless that is several.
    fn region(&self, output: (Register, End), costs: &[f64]) -> Vec<StateId> {
        let is_slow = |state: &StateId| costs[*state as usize] > MANY_ROWS_COST;
        let mut states: Vec<StateId> = (0..costs.len() as StateId).filter(is_slow).take(MOST_ROWS).collect();
        loop {
            let rows = self.rows(output, &states);
            let gains = |&(&state, row): &(&StateId, &Vec<Option<Cell>>)| {
                let alone = ONE_ROW_COST + cost(exits(&self.rows(output, &[state])[0]));
                MANY_ROWS_COST + cost(exits(row)) < alone.min(costs[state as usize])
            };
            let kept: Vec<StateId> = states.iter().zip(&rows).filter(gains).map(|(&state, _)| state).collect();
            if kept.len() == states.len() {
                return kept;
            }
            states = kept;
        }
    }

    /// For each of some states and each byte, the cell for an edge that stays among them and writes only to `output`.
    fn rows(&self, output: (Register, End), states: &[StateId]) -> Vec<Vec<Option<Cell>>> {
        let edge = |state: StateId, class| {
            let edge = self.automaton.state(state).edges_on(class).first()?;
            let next = states.iter().position(|&member| Some(member) == edge.target.state())? as u8;
            let action = self.automaton.action(edge);
            let addition = action.as_addition().filter(|addition| (addition.to, addition.end) == output);
            let symbols = addition.map(|addition| addition.symbols).or(action.is_identity().then_some(&[]))?;
            Some((symbols, next))
        };
        // The later bytes of a character are read in the next row, so all rows must agree on what becomes of them.
        let wide_classes = (0..self.alphabet.end()).filter(|&class| !self.alphabet.sets[usize::from(class)].is_ascii());
        let wide_classes: Vec<_> = wide_classes.collect();
        let wide_edge = |state: StateId| {
            let first = edge(state, *wide_classes.first()?)?;
            wide_classes.iter().all(|&class| edge(state, class) == Some(first)).then_some(first)
        };
        let wide_symbols = states.first().and_then(|&state| wide_edge(state)).map(|(symbols, _)| symbols);
        let takes_wide = wide_symbols.is_some_and(|symbols| translation::works_by_bytes(symbols, output.1))
            && states.iter().all(|&state| wide_edge(state).map(|(symbols, _)| symbols) == wide_symbols);
        let row = |(own_row, &state): (u8, &StateId)| {
            let wide = wide_edge(state).filter(|_| takes_wide);
            let cell = |byte: u8| {
                let (symbols, next) = match byte {
                    0..=0x7F => edge(state, self.alphabet.classify(byte.into()))?,
                    0x80..=0xBF => (wide?.0, own_row),
                    _ => wide?,
                };
                Cell::new(symbols, byte, next)
            };
            (0..=u8::MAX).map(cell).collect()
        };
        (0..).zip(states).map(row).collect()
    }
}
