//! Takes an automaton and gives the runtime's tables for it: a scanner if one fits the budget, else a
//! simulation. The tables live in an arena, so that `etc run` uses the very types that code is
//! generated from.

mod actions;
mod classes;
mod control;
pub mod deterministic;
mod expected;
mod moves;
mod offsets;
mod scanner;
mod simulation;
mod skips;

use bumpalo::Bump;
use etc_runtime::v4::{Assigning, Tables, Transitions, Unit};

pub use self::actions::{Layout, Machine};
pub use self::control::{Control, DEAD, Notes};
use self::scanner::Failure;
use crate::automata::examples::{Ambiguity, ambiguity};
use crate::transducer::{Nsst, certain};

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
    for tags in [most_tags, 0].into_iter().filter(|_| control.optimisations.determinise && !machine.is_nfa()) {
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
    let (simulation, rows) = simulation::pack(arena, control, machine, &effects);
    (tables(Transitions::Simulation(simulation), actions, expected::of_simulation(control, &rows)), Notes::default())
}

/// What lets the steps of a transducer be applied early. `machine` and `tables` were made from `nsst`.
pub fn assigning<'t>(arena: &'t Bump, nsst: &Nsst, machine: &Machine, tables: &Tables<'_>) -> Option<Assigning<'t>> {
    let Machine::Steps(steps, _) = machine else { return None };
    let translations = actions::translations(steps)
        .into_iter()
        .map(|translation| (translation.end, &*arena.alloc_slice_copy(&translation.table)));
    let leading_register = certain::leading_register(&nsst.automaton);
    let mut sure_states = match (&tables.engine, leading_register) {
        (Transitions::Scanner(scanner), Some(_)) => certain::sure_scanner_states(scanner, tables.alphabet.classes),
        _ => Vec::new(),
    };
    if !sure_states.is_empty() && ambiguity(&nsst.automaton, &nsst.alphabet) != Ambiguity::AtMostOne {
        sure_states.clear();
    }
    Some(Assigning {
        translations: arena.alloc_slice_fill_iter(translations),
        leading_register: leading_register.unwrap_or(0),
        sure_states: arena.alloc_slice_copy(&sure_states),
    })
}
