//! Takes an automaton and gives the runtime's tables for it: a scanner if one fits the budget, else a
//! simulation. The tables live in an arena, so that `etc run` uses the very types that code is
//! generated from.

mod actions;
mod classes;
mod control;
mod expected;
mod moves;
mod offsets;
pub mod one_run;
mod scanner;
mod simulation;
mod skips;
mod views;

use bumpalo::Bump;
use etc_runtime::v2::{Tables, Transitions, Unit};

pub use self::actions::{Layout, Machine};
pub use self::control::{Control, DEAD, Notes};
use self::scanner::Failure;

pub fn build<'t>(arena: &'t Bump, control: Control<'_>, machine: &Machine) -> (Tables<'t>, Notes<'t>) {
    let tables = |engine, actions, rows: Vec<expected::Row>| Tables {
        mode: control.mode,
        each_line: control.unit == Unit::Line,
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
                return (
                    tables(Transitions::Scanner(scanner), actions, expected::of_scanner(&scanner, control)),
                    notes,
                );
            }
            Err(Failure::RunsMeet) => {}
            Err(Failure::TooLarge) => break,
        }
    }
    let (actions, effects) = actions::split(arena, machine, 0);
    let (simulation, rows) = simulation::pack(arena, control, &effects);
    (tables(Transitions::Simulation(simulation), actions, expected::of_simulation(control, &rows)), Notes::default())
}
