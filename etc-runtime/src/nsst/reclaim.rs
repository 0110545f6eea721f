//! Finds the nodes and the text that live runs and queued results need, so that the rest can be freed.

use alloc::vec::Vec;

use super::cursor::Cursor;
use super::tables::{Actions, Operand, Symbol, Tables, Transitions};
use crate::ecsa::{Ecsa, Node, RESUME};
use crate::engine::buffer::{Kept, Moves};
use crate::engine::stage::Mode;
use crate::output::tuple::UNSET;

/// Drops the ECSA nodes that are out of reach, and gives the oldest that a run or a result holds.
#[inline]
pub fn nodes(tables: &Tables<'_>, cursor: &mut Cursor) -> Option<usize> {
    let Cursor { ecsa, registers, runs, queued, state, .. } = cursor;
    let mut roots = |visit: &mut dyn FnMut(&mut usize)| {
        queued.iter_mut().for_each(|queued| visit(&mut queued.node));
        match &tables.engine {
            Transitions::Scanner(scanner) => {
                scanner.holds(*state).nodes.iter().for_each(|&register| visit(&mut registers[usize::from(register)]));
            }
            Transitions::Simulation(_) => runs.live.iter_mut().for_each(|run| visit(&mut run.node)),
        }
    };
    ecsa.retain(&mut roots);
    let mut oldest = None;
    roots(&mut |root| oldest = Some(oldest.unwrap_or(*root).min(*root)));
    oldest
}

/// Changes every position that the cursor holds.
#[inline]
pub fn shift(tables: &Tables<'_>, cursor: &mut Cursor, moves: &Moves) {
    let shift = |position: &mut usize| moves.shift(position);
    cursor.ecsa.shift(shift);
    cursor.queued.iter_mut().flat_map(|queued| [&mut queued.start, &mut queued.end]).for_each(shift);
    cursor.tags.as_flattened_mut().iter_mut().for_each(shift);
    match &tables.engine {
        Transitions::Scanner(scanner) => {
            let operands = scanner.holds(cursor.state).text.iter().flatten();
            let mut live: Vec<u16> =
                operands.map(|operand| operand.0).filter(|&register| register > Operand::EMPTY.0).collect();
            live.sort_unstable();
            live.dedup();
            live.into_iter().for_each(|register| shift(&mut cursor.registers[usize::from(register)]));
        }
        Transitions::Simulation(_) => cursor.runs.live.iter_mut().for_each(|run| shift(&mut run.start)),
    }
    shift(&mut cursor.at);
    shift(&mut cursor.start);
    cursor.death.iter_mut().for_each(|death| shift(&mut death.at));
}

/// The position of a step, and `UNSET` for node 0.
fn position_of(ecsa: &Ecsa, step: u32) -> usize {
    if let Node::Step { position, .. } = ecsa.node(step as usize) { position } else { UNSET }
}

/// Names the pieces of the buffer that must stay.
pub struct Needs<'a, 'text> {
    pub kept: &'a mut Kept<'text>,
    /// Without this, only positions are needed.
    pub shows_text: bool,
    /// The action that a [`RESUME`] stands for.
    pub resumed_action: u32,
}

impl Needs<'_, '_> {
    /// Call it right after [`nodes`].
    #[inline]
    pub fn gather(&mut self, tables: &Tables<'_>, cursor: &mut Cursor) {
        let at = cursor.at;
        let (ecsa, copying_since) = (&cursor.ecsa, self.gather_nodes(&tables.actions, &cursor.ecsa));
        let copying_from = |node: usize| position_of(ecsa, copying_since[node]);
        for queued in &cursor.queued {
            self.show(copying_from(queued.node), queued.end);
            self.show(queued.start, if tables.whole() { queued.end } else { queued.start });
            self.kept.keep(queued.end, queued.end);
        }
        cursor.tags.iter().for_each(|&[start, end]| self.show(start, end));
        let mut lookback = 1;
        match &tables.engine {
            Transitions::Scanner(scanner) => {
                lookback = lookback.max(scanner.lookback);
                cursor.registers[0] = at;
                let holds = scanner.holds(cursor.state);
                holds.nodes.iter().for_each(|&node| self.show(copying_from(cursor.registers[usize::from(node)]), at));
                holds.text.iter().for_each(|&[start, end]| self.show(cursor.read(start), cursor.read(end)));
            }
            Transitions::Simulation(_) => {
                for run in &cursor.runs.live {
                    self.show(copying_from(run.node), at);
                    self.show(run.start, if tables.whole() { at } else { run.start });
                }
            }
        }
        let shows_all =
            tables.whole() && tables.mode == Mode::Extract && (cursor.death.is_none() || !cursor.queued.is_empty());
        self.show(cursor.start, if shows_all { at } else { cursor.start });
        // The character after the one at which the last run ended tells a CR from a CRLF.
        cursor.death.iter().for_each(|death| self.kept.keep(death.at, death.at + 1));
        self.kept.keep_rest(at.saturating_sub(lookback));
    }

    /// Keeps the text between the steps of each path where a span is open or a register copies. Gives,
    /// for each node, the earliest of its paths' last steps after which such text starts, or else node 0.
    fn gather_nodes(&mut self, actions: &Actions<'_>, ecsa: &Ecsa) -> Vec<u32> {
        let (mut from, mut open): (Vec<u32>, Vec<i32>) =
            (Vec::with_capacity(ecsa.size()), Vec::with_capacity(ecsa.size()));
        for id in 0..ecsa.size() {
            let (start, depth) = match ecsa.node(id) {
                Node::Empty => (0, 0),
                Node::Relabel { child, .. } => (from[child], open[child]),
                Node::Union { left, right } => (
                    core::cmp::min_by_key(from[left], from[right], |&step| position_of(ecsa, step)),
                    open[left].max(open[right]),
                ),
                Node::Step { action, position, child } => {
                    self.show(position_of(ecsa, from[child]).min(position), position);
                    let open = self.open_after(actions, open[child], action);
                    (if open > 0 { id as u32 } else { 0 }, open)
                }
            };
            from.push(start);
            open.push(depth);
        }
        from
    }

    /// How many spans or registers show the text after an action, if `open` did before it.
    fn open_after(&self, actions: &Actions<'_>, open: i32, action: u32) -> i32 {
        match actions {
            Actions::Markers(markers) => open + markers.sets[action as usize].shown,
            Actions::Assignments(assignments) => {
                let action = if action == RESUME { self.resumed_action } else { action };
                let step = (action != RESUME).then(|| assignments.step(action));
                let translates = step.is_some_and(|step| matches!(step.words.last(), Some(Symbol::Translate(..))));
                i32::from(translates || step.is_some_and(|step| !step.copy.is_empty()))
            }
        }
    }

    /// Keeps text that can show in a result, if it has a start.
    fn show(&mut self, start: usize, end: usize) {
        if start == UNSET {
            return;
        }
        if self.shows_text {
            self.kept.keep(start, end);
        } else {
            self.kept.keep(start, start);
            self.kept.keep(end, end);
        }
    }
}
