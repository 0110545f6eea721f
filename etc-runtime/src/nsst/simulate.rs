//! Runs a transducer with a set of states: the paper's Algorithm 3, for programs whose scanner would
//! be too large. Results and bounds are the scanner's.
//!
//! Runs that meet in a state are united under `extract`. Under `find` and `replace` the list is in
//! order of priority, and the first wins.

use super::cursor::Cursor;
use super::prefilter::Finder;
use super::runs::Run;
use super::tables::{Edge, Simulation, Tables};
use crate::engine::stage::Mode;

/// How much one call may add to the ECSA and the queue, so that its caller can reclaim memory.
pub const GROWTH: usize = 1 << 18;

/// The rough cost for each run, in processor cycles, of a step and of a byte over which the runs only move. The loop
/// itself costs as much as three runs.
const STEP_COST: u64 = 15;
const SILENT_COST: u64 = 2;

/// Reads `text` from the cursor on, and gives the rough cost in cycles.
#[inline]
pub fn scan(tables: &Tables<'_>, simulation: &Simulation<'_>, cursor: &mut Cursor, text: &[u8]) -> u64 {
    let (mut at, full, mut cost) = (cursor.at, cursor.size() + GROWTH, 0);
    // The idle run is always last. It sleeps until `wake`, before which no match can start.
    let (mut asleep, mut wake) = (None, at);
    let mut starts = Finder::NEW;
    while at < text.len() && cursor.size() <= full {
        if at >= wake {
            cursor.runs.live.extend(asleep.take());
        }
        if let (Some(prefilter), Some(last)) = (simulation.prefilter, cursor.runs.live.last()) {
            if asleep.is_none() && simulation.idle.contains(&last.state) {
                if at >= wake {
                    wake = starts.next_start(prefilter, text, at);
                }
                if at < wake {
                    asleep = cursor.runs.live.pop();
                }
            }
        }
        let stop = if asleep.is_some() { wake } else { text.len() };
        let (from, runs) = (at, cursor.runs.live.len() as u64);
        match &mut cursor.runs.live[..] {
            [] => at = stop,
            // In an idle state, the prefilter is faster.
            [.., last] if simulation.idle.contains(&last.state) => {}
            [a] => at = move_silently(tables, simulation, [a], &text[..stop], at),
            [a, b] => at = move_silently(tables, simulation, [a, b], &text[..stop], at),
            [a, b, c] => at = move_silently(tables, simulation, [a, b, c], &text[..stop], at),
            [a, b, c, d] => at = move_silently(tables, simulation, [a, b, c, d], &text[..stop], at),
            _ => {}
        }
        cost += (runs + 3) * (STEP_COST + if runs == 0 { 0 } else { SILENT_COST * (at - from) as u64 });
        if at == stop {
            continue;
        }
        let (class, width) = tables.alphabet.classify(text, at);
        let leader = cursor.runs.live.first().map(|run| run.state);
        if step(tables.mode, simulation, cursor, usize::from(class), at) {
            asleep = None;
        }
        if let (Some(state), true) = (leader, cursor.runs.live.is_empty() && asleep.is_none()) {
            cursor.die(state, at);
        }
        at += width;
    }
    cursor.runs.live.extend(asleep);
    cursor.at = at;
    cost
}

/// Ends the document at `at`, and gives the state that the first run was in.
pub fn end(tables: &Tables<'_>, simulation: &Simulation<'_>, cursor: &mut Cursor, at: usize) -> u32 {
    let state = cursor.runs.live.first().map_or(0, |run| run.state);
    step(tables.mode, simulation, cursor, tables.alphabet.classes, at);
    state
}

#[inline(always)]
fn cell(simulation: &Simulation<'_>, state: u32, class: usize) -> Option<u32> {
    let own = |class: usize| {
        // Slicing by the class first leaves one load between a state and the next.
        let (check, cells) = (simulation.checks.get(state as usize + class)?, simulation.cells.get(class..)?);
        if usize::from(*check) == class { cells.get(state as usize).copied() } else { None }
    };
    own(class).or_else(|| own(simulation.otherwise)).filter(|&cell| cell != Simulation::NONE)
}

/// Moves a few runs along silent edges for as long as none has a choice and no two meet. The order of
/// results follows that of the unions, so they must be made where a lazy scanner makes them.
#[inline(never)]
fn move_silently<const N: usize>(
    tables: &Tables<'_>,
    simulation: &Simulation<'_>,
    runs: [&mut Run; N],
    text: &[u8],
    mut at: usize,
) -> usize {
    let mut states: [u32; N] = core::array::from_fn(|index| runs[index].state);
    'text: while at < text.len() {
        let (class, width) = tables.alphabet.classify(text, at);
        let mut next = states;
        for state in &mut next {
            match cell(simulation, *state, usize::from(class)) {
                Some(cell) if cell < Simulation::LIST => *state = cell,
                _ => break 'text,
            }
        }
        if (1..N).any(|index| next[..index].iter().any(|&earlier| earlier == next[index])) {
            break;
        }
        (states, at) = (next, at + width);
    }
    IntoIterator::into_iter(runs).zip(states).for_each(|(run, state)| run.state = state);
    at
}

/// Moves all runs over one character. Says whether runs of lower priority were cut off.
#[inline]
fn step(mode: Mode, simulation: &Simulation<'_>, cursor: &mut Cursor, class: usize, at: usize) -> bool {
    cursor.runs.next.clear();
    let cut = (0..cursor.runs.live.len()).any(|index| {
        let run = cursor.runs.live[index];
        follow(
            simulation,
            run.state,
            class,
            #[inline(always)]
            |Edge(action, state, flags), is_restarted| {
                let Run { node, start, .. } = if is_restarted { Run::fresh(state) } else { run };
                let start = if flags & Edge::BEGINS == 0 { start } else { at };
                if flags & Edge::EMITS == 0 {
                    arrive(mode, cursor, Run { state, node, start }, action, at);
                } else {
                    emit(mode, cursor, action, node, [start, at]);
                }
            },
        )
    });
    core::mem::swap(&mut cursor.runs.live, &mut cursor.runs.next);
    cut
}

/// Shows `take` each edge that a run in `state` takes, and whether the search has started again before it.
/// Says whether the runs behind are cut off.
#[inline(always)]
pub fn follow(simulation: &Simulation<'_>, mut state: u32, class: usize, mut take: impl FnMut(Edge, bool)) -> bool {
    let (mut is_restarted, mut cut) = (false, false);
    while let Some(cell) = cell(simulation, state, class) {
        let Some(first) = cell.checked_sub(Simulation::LIST) else {
            take(Edge(0, cell, 0), is_restarted);
            break;
        };
        for &edge in &simulation.edges[first as usize..] {
            let Edge(_, target, flags) = edge;
            take(edge, is_restarted || flags & Edge::FORGETS != 0);
            cut |= flags & Edge::CUTS != 0;
            if flags & Edge::RESTARTS != 0 {
                (state, is_restarted) = (target, true);
                break;
            } else if flags & Edge::LAST != 0 {
                return cut;
            }
        }
    }
    cut
}

/// Queues the results of a run. Under `extract`, it has no start of its own.
#[inline(always)]
pub fn emit(mode: Mode, cursor: &mut Cursor, action: u32, node: usize, [start, at]: [usize; 2]) {
    if mode == Mode::Extract {
        cursor.emit(action, node, at, []);
    } else {
        cursor.emit_match(action, node, [start, at], []);
    }
}

/// Adds `run`, extended by `action`, to the runs of the next position.
#[inline(always)]
fn arrive(mode: Mode, cursor: &mut Cursor, mut run: Run, action: u32, at: usize) {
    let Cursor { runs, ecsa, .. } = cursor;
    let place = &mut runs.places[run.state as usize];
    let earlier = runs.next.get_mut(*place as usize).filter(|earlier| earlier.state == run.state);
    if earlier.is_some() && mode != Mode::Extract {
        return;
    }
    if action != 0 {
        run.node = ecsa.extend(run.node, action, at);
    }
    match earlier {
        Some(earlier) => earlier.node = ecsa.union(earlier.node, run.node),
        None => {
            *place = runs.next.len() as u32;
            runs.next.push(run);
        }
    }
}
