//! Frees the nodes and the text that no live run and no queued result needs.
//!
//! Positions count from the start of the buffer, so dropping text rewrites them all. Every position
//! in use keeps the character that follows it, which keeps different positions different.

use alloc::vec::Vec;

use crate::ecsa::{Ecsa, Node};
use crate::raw::Text;
use crate::scan::cursor::Cursor;
use crate::tables::{Actions, Engine, Mode, Operand, Tables, UNSET};

/// Gaps shorter than this are kept: the bookkeeping for one would be larger.
const LEAST_GAP: usize = 32;

/// Where the pieces of the buffer stood in the whole input.
#[derive(Default)]
pub struct Origins {
    /// The position of each piece, and its offset in the input.
    pieces: Vec<(usize, u64)>,
}

impl Origins {
    pub fn clear(&mut self) {
        self.pieces.clear();
    }

    /// The offset in the input of a position in the buffer.
    pub fn offset(&self, position: usize) -> u64 {
        let index = self.pieces.partition_point(|piece| piece.0 <= position);
        let (start, offset) = index.checked_sub(1).map_or((0, 0), |index| self.pieces[index]);
        offset + (position - start) as u64
    }

    /// Follows the buffer as it shrinks to `kept`, whose pieces move to `starts`.
    fn retain(&mut self, kept: &[[usize; 2]], starts: &[usize]) {
        let mut pieces = Vec::new();
        for (&[start, end], &moved) in kept.iter().zip(starts) {
            pieces.push((moved, self.offset(start)));
            let later = &self.pieces[self.pieces.partition_point(|piece| piece.0 <= start)..];
            let inside = later.iter().take_while(|piece| piece.0 < end);
            pieces.extend(inside.map(|&(position, offset)| (position - start + moved, offset)));
        }
        self.pieces = pieces;
    }
}

/// Drops the ECSA nodes that are out of reach.
pub fn nodes(tables: &Tables<'_>, cursor: &mut Cursor) {
    let Cursor { ecsa, registers, runs, records, state, .. } = cursor;
    ecsa.retain(|visit| {
        records.iter_mut().step_by(2 + tables.tags()).for_each(|head| visit(&mut head[1]));
        match &tables.engine {
            Engine::Scanner(scanner) => {
                scanner.holds(*state).nodes.iter().for_each(|&register| visit(&mut registers[usize::from(register)]));
            }
            Engine::Simulation(_) => runs.live.iter_mut().for_each(|run| visit(&mut run.node)),
        }
    });
}

/// Drops the text that is not needed, right after [`nodes`]. `copied` is where text starts that
/// must stay whole, such as what `replace` has not written.
/// Without `shows_text`, only positions are needed.
pub fn text(
    tables: &Tables<'_>,
    cursor: &mut Cursor,
    text: &mut Text,
    copied: Option<&mut usize>,
    shows_text: bool,
    origins: &mut Origins,
) {
    let mut needs = Needs { text: text.as_str(), shows_text, pieces: Vec::new() };
    needs.gather(tables, cursor);
    if let Some(copied) = &copied {
        needs.keep(**copied, cursor.at);
    }
    let kept = needs.into_pieces();
    let starts: Vec<usize> =
        kept.iter().scan(0, |next, piece| Some(core::mem::replace(next, *next + piece[1] - piece[0]))).collect();
    let shift = |position: &mut usize| {
        if *position != UNSET {
            let index = kept.partition_point(|piece| piece[0] <= *position) - 1;
            *position = *position - kept[index][0] + starts[index];
        }
    };
    cursor.ecsa.positions().for_each(shift);
    for record in cursor.records.chunks_mut(2 + tables.tags()) {
        record[1..].iter_mut().flatten().for_each(shift);
    }
    match &tables.engine {
        Engine::Scanner(scanner) => {
            let operands = scanner.holds(cursor.state).text.iter().flatten();
            let mut live: Vec<u16> =
                operands.map(|operand| operand.0).filter(|&register| register > Operand::EMPTY.0).collect();
            live.sort_unstable();
            live.dedup();
            live.into_iter().for_each(|register| shift(&mut cursor.registers[usize::from(register)]));
        }
        Engine::Simulation(_) => cursor.runs.live.iter_mut().for_each(|run| shift(&mut run.start)),
    }
    copied.into_iter().for_each(shift);
    shift(&mut cursor.at);
    shift(&mut cursor.line_start);
    origins.retain(&kept, &starts);
    text.retain(&kept);
}

/// The pieces of the buffer that must stay.
struct Needs<'a> {
    text: &'a str,
    shows_text: bool,
    pieces: Vec<[usize; 2]>,
}

impl Needs<'_> {
    fn gather(&mut self, tables: &Tables<'_>, cursor: &mut Cursor) {
        let at = cursor.at;
        let copying_from = self.gather_nodes(&tables.actions, &cursor.ecsa);
        for record in cursor.records.chunks(2 + tables.tags()) {
            let ([_, node], [start, end]) = (record[0], record[1]);
            self.show(copying_from[node], end);
            self.show(start, if tables.whole() { end } else { start });
            self.keep(end, end);
            record[2..].iter().for_each(|&[start, end]| self.show(start, end));
        }
        let mut lookback = 1;
        match &tables.engine {
            Engine::Scanner(scanner) => {
                lookback = lookback.max(scanner.lookback);
                cursor.registers[0] = at;
                let holds = scanner.holds(cursor.state);
                holds.nodes.iter().for_each(|&node| self.show(copying_from[cursor.registers[usize::from(node)]], at));
                holds.text.iter().for_each(|&[start, end]| self.show(cursor.read(start), cursor.read(end)));
            }
            Engine::Simulation(_) => {
                for run in &cursor.runs.live {
                    self.show(copying_from[run.node], at);
                    self.show(run.start, if tables.whole() { at } else { run.start });
                }
            }
        }
        let line = cursor.line_start;
        self.show(line, if tables.whole() && tables.mode == Mode::Extract { at } else { line });
        if cursor.may_reject() {
            self.keep(line, at);
        }
        self.keep(at.saturating_sub(lookback), self.text.len());
    }

    /// Keeps the text between the steps of each path where a span is open or a register copies. Gives,
    /// for each node, where such text starts after its paths' last steps, or `UNSET`.
    fn gather_nodes(&mut self, actions: &Actions<'_>, ecsa: &Ecsa) -> Vec<usize> {
        let (mut from, mut open): (Vec<usize>, Vec<i32>) = (Vec::new(), Vec::new());
        for id in 0..ecsa.size() {
            let (start, depth) = match ecsa.node(id) {
                Node::Empty => (UNSET, 0),
                Node::Relabel { child, .. } => (from[child], open[child]),
                Node::Union { left, right } => (from[left].min(from[right]), open[left].max(open[right])),
                Node::Step { action, position, child } => {
                    self.show(from[child].min(position), position);
                    let depth = match actions {
                        Actions::Markers(markers) => open[child] + markers.sets[action as usize].shown,
                        Actions::Assignments(assignments) => assignments.step(action).copy.len() as i32,
                    };
                    (if depth > 0 { position } else { UNSET }, depth)
                }
            };
            from.push(start);
            open.push(depth);
        }
        from
    }

    /// Keeps text that can show in a result, if it has a start.
    fn show(&mut self, start: usize, end: usize) {
        if start == UNSET {
            return;
        }
        if self.shows_text {
            self.keep(start, end);
        } else {
            self.keep(start, start);
            self.keep(end, end);
        }
    }

    /// Keeps the characters from `start` to the one at `end`.
    fn keep(&mut self, mut start: usize, end: usize) {
        let mut end = self.text.len().min(end + 1);
        while !self.text.is_char_boundary(start) {
            start -= 1;
        }
        while !self.text.is_char_boundary(end) {
            end += 1;
        }
        // Nodes come in the order of their positions, so most pieces touch the last one.
        while let Some(&last) =
            self.pieces.last().filter(|last| start <= last[1] + LEAST_GAP && last[0] <= end + LEAST_GAP)
        {
            (start, end) = (start.min(last[0]), end.max(last[1]));
            self.pieces.pop();
        }
        self.pieces.push([start, end]);
    }

    /// The pieces, in order and apart.
    fn into_pieces(mut self) -> Vec<[usize; 2]> {
        self.pieces.sort_unstable();
        self.pieces.dedup_by(|next, last| {
            let touches = next[0] <= last[1] + LEAST_GAP;
            if touches {
                last[1] = last[1].max(next[1]);
            }
            touches
        });
        self.pieces
    }
}
