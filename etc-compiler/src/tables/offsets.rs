//! Finds the columns whose value a state fixes: not set yet, or a known number of bytes behind the
//! cursor. Those need no register, so the scan for a literal stores nothing until it has matched.

use super::actions::{Effects, NODE};
use super::control::Control;
use crate::automata::automaton::Target;

/// The most bytes that an offset may lie behind the cursor, all of which a stream must hold.
const MOST_BACK: u16 = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Known {
    /// Still as it was at the start.
    Unset,
    Back(u16),
    Varies,
}

/// For each state, what is known of each column.
pub fn analyse(control: Control<'_>, effects: &Effects) -> Vec<Vec<Known>> {
    let widths: Vec<Option<u16>> = control
        .alphabet
        .sets
        .iter()
        .map(|set| set.width().filter(|_| control.optimisations.fixed_offsets).map(|width| width as u16))
        .collect();
    let fresh = vec![Known::Unset; effects.columns.len()];
    // An empty row is a state that nothing has reached yet.
    let mut known: Vec<Vec<Known>> = vec![Vec::new(); control.states.len()];
    known[0].clone_from(&fresh);
    let mut changed = std::collections::BTreeSet::from([0]);
    while let Some(state) = changed.pop_first() {
        for edge in &control.states[state].edges {
            let (target, row) = match edge.target {
                Target::Emit => continue,
                Target::EmitAndRestart(target) => (target as usize, fresh.clone()),
                Target::State(target) => {
                    let effect = &effects.of[edge.action as usize];
                    let mut row = if effect.restarts { &fresh } else { &known[state] }.clone();
                    effect.sets.iter().for_each(|&column| row[column] = Known::Back(0));
                    row.iter_mut().for_each(|value| *value = advance(*value, widths[usize::from(edge.class)]));
                    if effect.action != 0 {
                        row[NODE] = Known::Varies;
                    }
                    (target as usize, row)
                }
            };
            let joined = match &known[target][..] {
                [] => row,
                old => old.iter().zip(row).map(|(&old, new)| if old == new { old } else { Known::Varies }).collect(),
            };
            if joined != known[target] {
                known[target] = joined;
                changed.insert(target);
            }
        }
    }
    known
}

fn advance(value: Known, width: Option<u16>) -> Known {
    match (value, width) {
        (Known::Back(back), Some(width)) if back + width <= MOST_BACK => Known::Back(back + width),
        (Known::Unset, _) => Known::Unset,
        _ => Known::Varies,
    }
}
