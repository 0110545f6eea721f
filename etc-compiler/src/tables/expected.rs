//! Says in words what each state waits for, for the note on a line without a result.

use bumpalo::Bump;
use etc_runtime::v4::{Mode, Scanner, Unit};
use rustc_hash::FxHashMap;

use super::actions::Machine;
use super::control::{Control, DEAD};
use crate::automata::alphabet::Class;
use crate::automata::automaton::{StateId, Target};
use crate::support::charset::CharSet;
use crate::support::sort;
use crate::support::words::{either, for_character, for_class};

/// A state's number in the tables, and what it can read.
pub type Row = (u32, Choices);

#[derive(Default, PartialEq, Eq, Hash)]
pub struct Choices {
    /// The classes that leave it as it is.
    stays: Vec<Class>,
    exits: Vec<Class>,
    can_end: bool,
}

/// Whether the program is meant to match every line or document: it is an `extract`, a `match`, or a `find` on
/// each line or record that is anchored at both ends.
pub fn misses_are_news(control: Control<'_>, machine: &Machine) -> bool {
    let (Mode::Find, Machine::Markers(automaton, _)) = (control.mode, machine) else {
        return control.mode == Mode::Extract;
    };
    let starts_at_once = automaton.states[0].edges.iter().all(|edge| automaton.action(edge).begins);
    let ends_last = automaton.edges().all(|(_, edge)| edge.target.state().is_some() || edge.class == automaton.end);
    control.matches_whole || (control.unit != Unit::Input && starts_at_once && ends_last)
}

pub fn of_scanner(scanner: &Scanner<'_>, control: Control<'_>) -> Vec<Row> {
    let row = |(state, cells): (u32, &[u32])| {
        let mut choices = Choices { can_end: scanner.states[state as usize][0] != 0, ..Choices::default() };
        for (class, cell) in (0..).zip(cells) {
            match cell & 0xFFFF {
                target if target == DEAD as u32 && scanner.moves[(cell >> 16) as usize].0.is_empty() => {}
                target if target == state => choices.stays.push(class),
                _ => choices.exits.push(class),
            }
        }
        (state, choices)
    };
    (0..).zip(scanner.cells.chunks(control.alphabet.sets.len())).map(row).collect()
}

/// `rows` has the number of each state.
pub fn of_simulation(control: Control<'_>, rows: &[u32]) -> Vec<Row> {
    (0..).zip(rows).map(|(state, &number)| (number, choices(control, state))).collect()
}

/// What one state of the automaton waits for.
pub fn of_state(control: Control<'_>, state: StateId) -> String {
    words(control, &choices(control, state))
}

fn choices(control: Control<'_>, state: StateId) -> Choices {
    let mut choices = Choices::default();
    for edges in control.states[state as usize].edges_by_class() {
        match edges {
            [edge, ..] if edge.class == control.alphabet.end() => choices.can_end = true,
            [edge] if edge.target == Target::State(state) => choices.stays.push(edge.class),
            _ => choices.exits.push(edges[0].class),
        }
    }
    choices
}

pub fn describe<'t>(arena: &'t Bump, control: Control<'_>, mut rows: Vec<Row>) -> &'t [(u32, &'t str)] {
    sort::by_key(&mut rows, |row| row.0);
    let mut known: FxHashMap<&Choices, &'t str> = FxHashMap::default();
    let mut texts: Vec<(u32, &'t str)> = rows
        .iter()
        .map(|(state, choices)| {
            (*state, *known.entry(choices).or_insert_with(|| arena.alloc_str(&words(control, choices))))
        })
        .collect();
    texts.dedup_by_key(|text| text.1);
    arena.alloc_slice_copy(&texts)
}

fn words(control: Control<'_>, choices: &Choices) -> String {
    let (stays, exits) =
        (control.alphabet.union(choices.stays.iter().copied()), control.alphabet.union(choices.exits.iter().copied()));
    // A state that takes nearly anything is waiting for its way out.
    let is_waiting = stays.is_broad();
    let wanted = if is_waiting { exits.clone() } else { CharSet::union([&stays, &exits]) };
    let is_few = |set: &CharSet| set.ranges().iter().flat_map(|&(low, high)| low..=high).nth(4).is_none();
    let spell = |set: &CharSet| match is_few(set) {
        true => set.ranges().iter().flat_map(|&(low, high)| low..=high).map(for_character).collect(),
        false => vec![for_class(set, control.unit == Unit::Line)],
    };
    let mut options: Vec<String> = match wanted.as_single() {
        Some(quote @ ('"' | '\'')) if is_waiting => vec![format!("a closing quote ({quote})")],
        _ if wanted.complement().ranges().iter().all(|&range| range == ('\n', '\n')) => vec!["more text".to_string()],
        _ if !is_waiting && is_few(&exits) => [spell(&stays), spell(&exits)].concat(),
        _ => spell(&wanted),
    };
    options.extend(choices.can_end.then(|| format!("the end of the {}", control.unit.name())));
    if options.is_empty() { "nothing, since the program has no results".to_string() } else { either(&options) }
}
