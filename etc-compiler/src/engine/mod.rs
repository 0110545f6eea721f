//! Takes an automaton and gives the runtime's tables for it: a scanner if one fits the budget, else a
//! simulation. The tables live in an arena, so that `etc run` uses the very types that code is
//! generated from.

mod actions;
mod classes;
mod expected;
mod moves;
mod offsets;
mod scanner;
mod simulation;
mod skips;

use bumpalo::Bump;
use etc_runtime::v1::{Engine, Mode, Skip, Tables};

pub use self::actions::{Layout, Machine};
pub use self::scanner::DEAD;
use self::scanner::Failure;
use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::State;
use crate::options::Optimisations;

/// An automaton, with all that an engine needs to know of it besides its actions.
#[derive(Clone, Copy)]
pub struct Control<'a> {
    pub states: &'a [State],
    pub alphabet: &'a Alphabet,
    pub mode: Mode,
    pub each_line: bool,
    pub optimisations: Optimisations,
}

/// What match code and pictures want to know of a scanner, beyond its tables.
#[derive(Default)]
pub struct Notes<'t> {
    /// The name of each register.
    pub registers: Vec<String>,
    /// Each state's search, and whether it pays after any character rather than only after ASCII.
    pub skips: Vec<(Skip<'t>, bool)>,
    /// The classes that have a character past ASCII.
    pub classes_past_ascii: Vec<usize>,
}

pub fn build<'t>(arena: &'t Bump, control: Control<'_>, machine: &Machine) -> (Tables<'t>, Notes<'t>) {
    let tables = |engine, actions, rows: Vec<expected::Row>| Tables {
        mode: control.mode,
        each_line: control.each_line,
        alphabet: classes::tables(arena, control.alphabet),
        engine,
        actions,
        expected: if expected::misses_are_news(control, machine) {
            expected::describe(arena, control, rows)
        } else {
            &[]
        },
    };
    let most_tags = if control.optimisations.tags { machine.singles() } else { 0 };
    for tags in [most_tags, 0].into_iter().filter(|_| control.optimisations.determinise) {
        let (actions, effects) = actions::split(arena, machine, tags);
        match scanner::determinise(arena, control, &effects) {
            Ok((scanner, notes)) => {
                return (tables(Engine::Scanner(scanner), actions, expected::of_scanner(&scanner, control)), notes);
            }
            Err(Failure::RunsMeet) => {}
            Err(Failure::TooLarge) => break,
        }
    }
    let (actions, effects) = actions::split(arena, machine, 0);
    let (simulation, rows) = simulation::pack(arena, control, &effects);
    (tables(Engine::Simulation(simulation), actions, expected::of_simulation(control, &rows)), Notes::default())
}
