//! Packs an automaton into the simulation's tables, with the rows of its states laid over each other.

use bumpalo::Bump;
use etc_runtime::v1::{self as rt, Mode, Simulation};
use rustc_hash::FxHashMap;

use super::Control;
use super::actions::{Effects, MATCH_START};
use crate::automata::alphabet::Class;
use crate::automata::automaton::{Edge, Target};

/// How many places to try for a row before it goes to the end.
const MOST_TRIES: usize = 64;

/// The check of a cell that no row has.
const VACANT: Class = Class::MAX;

/// The tables, and the offset of each state's row.
pub fn pack<'t>(arena: &'t Bump, control: Control<'_>, effects: &Effects) -> (Simulation<'t>, Vec<u32>) {
    let (rows, checks) = place(control);
    let mut cells = vec![0; checks.len()];
    let (mut edges, mut lists) = (Vec::new(), FxHashMap::default());
    for (state, &row) in control.states.iter().zip(&rows) {
        for same_class in state.edges_by_class() {
            let mut list: Vec<rt::Edge> =
                same_class.iter().map(|edge| translate(edge, control.mode, effects, &rows)).collect();
            if control.mode == Mode::Extract {
                // The run that only waits stays last, where the runtime looks for it.
                list.sort_by_key(|edge| edge.0 == 0 && edge.2 == 0);
            }
            cells[row as usize + usize::from(same_class[0].class)] = match list[..] {
                [rt::Edge(0, target, 0)] => target,
                _ => *lists.entry(list).or_insert_with_key(|list: &Vec<rt::Edge>| {
                    edges.extend(list.iter().zip(1..).map(|(&rt::Edge(action, target, flags), count)| {
                        rt::Edge(action, target, if count == list.len() { flags | rt::Edge::LAST } else { flags })
                    }));
                    Simulation::LIST + (edges.len() - list.len()) as u32
                }),
            };
        }
    }
    let prefilter =
        control.states.iter().find_map(|state| state.prefilter).filter(|_| control.optimisations.prefilters);
    let idle =
        control.states.iter().zip(&rows).filter(|(state, _)| prefilter.is_some() && state.prefilter == prefilter);
    let simulation = Simulation {
        checks: arena.alloc_slice_copy(&checks),
        cells: arena.alloc_slice_copy(&cells),
        edges: arena.alloc_slice_copy(&edges),
        idle: arena.alloc_slice_copy(&idle.map(|(_, &row)| row).take(16).collect::<Vec<_>>()),
        prefilter: prefilter.map(|prefilter| &*arena.alloc(prefilter)),
    };
    (simulation, rows)
}

fn translate(edge: &Edge, mode: Mode, effects: &Effects, rows: &[u32]) -> rt::Edge {
    let effect = &effects.of[edge.action as usize];
    let flags = [
        (edge.target.state().is_none(), rt::Edge::EMITS),
        (matches!(edge.target, Target::EmitAndRestart(_)), rt::Edge::RESTARTS),
        (effect.sets.contains(&MATCH_START), rt::Edge::BEGINS),
        (edge.is_settled && mode != Mode::Extract, rt::Edge::CUTS),
    ];
    let target = edge.target.mention().map_or(0, |target| rows[target as usize]);
    rt::Edge(effect.action, target, flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum())
}

/// An offset for each state, all different and the first 0, and the class that each cell is for.
fn place(control: Control<'_>) -> (Vec<u32>, Vec<Class>) {
    let (mut rows, mut checks, mut is_row) = (Vec::new(), vec![VACANT], Vec::new());
    let mut next = 0;
    for state in control.states {
        let classes: Vec<Class> = state.edges_by_class().map(|edges| edges[0].class).collect();
        let fits = |&row: &usize| {
            is_row.get(row) != Some(&true)
                && classes
                    .iter()
                    .all(|&class| checks.get(row + usize::from(class)).is_none_or(|&check| check == VACANT))
        };
        let near_end = checks.len().saturating_sub(usize::from(control.alphabet.end()) + 1);
        let row = (next..next + MOST_TRIES).chain(near_end..).find(fits).expect("past the end, all is vacant");
        next = next.max(row.saturating_sub(16 * MOST_TRIES));
        is_row.resize(is_row.len().max(row + 1), false);
        is_row[row] = true;
        while is_row.get(next) == Some(&true) {
            next += 1;
        }
        for class in classes {
            checks.resize(checks.len().max(row + usize::from(class) + 1), VACANT);
            checks[row + usize::from(class)] = class;
        }
        rows.push(row as u32);
    }
    (rows, checks)
}
