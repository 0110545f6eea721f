//! Determinises the control: a scanner state is a list of runs, each in a state of the automaton and
//! with a register or a constant for each column.
//!
//! A transition reuses a state with the same runs if that state shares a register between two runs only
//! where they now have the same value. Otherwise it makes a variant.

use std::collections::BTreeSet;

use bumpalo::Bump;
use etc_runtime::v4::{Holds, Mode, Move, Op, Operand, Scanner, Skip};
use rustc_hash::FxHashMap;

use super::actions::{Effects, FIRST_TAG, MATCH_START, NODE};
use super::control::{Control, DEAD, Notes, Skips, Transition};
use super::moves::{Registers, Value};
use super::offsets::{self, Known};
use super::skips;
use crate::automata::alphabet::Class;
use crate::automata::automaton::{Numbering, StateId, Target};
use crate::support::sort;

/// The budget. A scanner of this size is still well under a megabyte of generated source.
const SPARE_STATES: usize = 1_000;
/// An automaton that seldom runs is not worth the time that a large scanner takes to build.
const MOST_STATES_ON_STANDBY: usize = 200;
const MOST_CELLS: usize = 130_000;
const MOST_OPERANDS: usize = 10_000;
const MOST_WORK: usize = 3_000_000;

pub enum Failure {
    TooLarge,
    /// Runs with different tags meet in one state, which takes ECSA nodes.
    RunsMeet,
}

type Run = (StateId, Vec<Operand>);
type Arrival = (StateId, Vec<Value>);

pub fn determinise<'t>(
    arena: &'t Bump,
    control: Control<'_>,
    effects: &Effects,
) -> Result<(Scanner<'t>, Notes<'t>), Failure> {
    let end = control.alphabet.end();
    let most_states = if control.stands_by { MOST_STATES_ON_STANDBY } else { SPARE_STATES + 2 * control.states.len() };
    let most_states = most_states.min(MOST_CELLS / (usize::from(end) + 2));
    let edges: usize = control.states.iter().map(|state| state.edges.len()).sum();
    if control.states.len() > 4 * most_states || edges * effects.columns.len() > MOST_WORK {
        return Err(Failure::TooLarge);
    }
    let mut fresh = vec![Operand::UNSET; effects.columns.len()];
    fresh[NODE] = Operand::EMPTY;
    let mut builder = Builder {
        arena,
        control,
        effects,
        known: offsets::analyse(control, effects),
        states: vec![vec![(0, fresh.clone())], Vec::new()],
        variants: FxHashMap::from_iter([(vec![0], vec![0]), (Vec::new(), vec![DEAD])]),
        fresh,
        registers: Registers::new(&effects.columns),
        programs: Numbering::from_iter([&[][..]]),
        work: 0,
        operands: 0,
    };
    let mut rows: Vec<Vec<Transition>> = Vec::new();
    while let Some(runs) = builder.states.get(rows.len()).cloned() {
        rows.push((0..=end).map(|class| builder.transition(&runs, class)).collect::<Result<_, _>>()?);
        if builder.states.len() > most_states {
            return Err(Failure::TooLarge);
        }
    }
    builder.finish(&rows)
}

struct Builder<'a, 't> {
    arena: &'t Bump,
    control: Control<'a>,
    effects: &'a Effects,
    known: Vec<Vec<Known>>,
    /// The columns of a run that has done nothing.
    fresh: Vec<Operand>,
    states: Vec<Vec<Run>>,
    /// The scanner states for each list of the automaton's.
    variants: FxHashMap<Vec<StateId>, Vec<usize>>,
    registers: Registers<'a>,
    programs: Numbering<&'t [Op<'t>]>,
    work: usize,
    operands: usize,
}

impl<'t> Builder<'_, 't> {
    fn transition(&mut self, runs: &[Run], class: Class) -> Result<Transition, Failure> {
        let mut ops = Vec::new();
        let mut arrivals = self.advance(runs, class, &mut ops)?;
        if self.control.mode == Mode::Extract {
            sort::by_key(&mut arrivals, |arrival| arrival.0);
        }
        let key: Vec<StateId> = arrivals.iter().map(|arrival| arrival.0).collect();
        let variants = self.variants.get(&key).map_or(&[][..], Vec::as_slice);
        self.work += (1 + variants.len()) * arrivals.len() * (self.fresh.len() + arrivals.len() / 8);
        let fitting =
            variants.iter().find_map(|&state| Some((state, self.assignments(&self.states[state], &arrivals)?)));
        let (target, assignments) = fitting.unwrap_or_else(|| {
            let runs = self.allocate(&arrivals);
            let assignments = self.assignments(&runs, &arrivals).expect("a new variant fits");
            self.states.push(runs);
            self.variants.entry(key).or_default().push(self.states.len() - 1);
            (self.states.len() - 1, assignments)
        });
        self.registers.assign(assignments, &mut ops);
        let program = self.programs.get_index_of(&ops[..]).unwrap_or_else(|| {
            self.operands +=
                ops.iter().map(|op| if let Op::Emit(.., tags) = op { 2 + 2 * tags.len() } else { 1 }).sum::<usize>();
            self.programs.insert_full(self.arena.alloc_slice_copy(&ops)).0
        });
        if self.work > MOST_WORK || self.operands > MOST_OPERANDS {
            return Err(Failure::TooLarge);
        }
        Ok((target, program))
    }

    /// Moves the runs over a class. Their results go to `ops`.
    fn advance(&self, runs: &[Run], class: Class, ops: &mut Vec<Op<'t>>) -> Result<Vec<Arrival>, Failure> {
        let edges_of = |state: StateId| self.control.states[state as usize].edges_on(class).iter();
        let is_ordered = self.control.mode != Mode::Extract;
        let mut arrivals: Vec<Arrival> = Vec::new();
        for (state, columns) in runs {
            let (mut edges, mut columns, mut cuts) = (edges_of(*state), columns, false);
            while let Some(edge) = edges.next() {
                cuts |= is_ordered && edge.is_settled;
                let effect = &self.effects.of[edge.action as usize];
                let mut row = if effect.restarts { &self.fresh } else { columns }.clone();
                effect.sets.iter().for_each(|&column| row[column] = Operand::HERE);
                let Target::State(target) = edge.target else {
                    let tags = self.arena.alloc_slice_copy(row[FIRST_TAG..].as_chunks().0);
                    ops.push(Op::Emit(effect.action, row[NODE].0, row[MATCH_START], tags));
                    if let Target::EmitAndRestart(restart) = edge.target {
                        (edges, columns) = (edges_of(restart), &self.fresh);
                    }
                    continue;
                };
                let mut values: Vec<Value> = row.iter().copied().map(Value::Operand).collect();
                if effect.action != 0 {
                    values[NODE] = Value::Paths(vec![(row[NODE].0, effect.action)]);
                }
                match arrivals.iter_mut().find(|arrival| arrival.0 == target) {
                    None => arrivals.push((target, values)),
                    Some(_) if is_ordered => {}
                    Some((_, earlier)) if earlier[MATCH_START..] == values[MATCH_START..] => {
                        earlier[NODE] = Value::Paths(
                            [earlier[NODE].clone().into_paths(), values.swap_remove(NODE).into_paths()].concat(),
                        );
                    }
                    Some(_) => return Err(Failure::RunsMeet),
                }
            }
            if cuts {
                break;
            }
        }
        Ok(arrivals)
    }

    /// The constant that stands for a value in a state of the automaton, if one does.
    fn constant(&self, state: StateId, column: usize, value: &Value) -> Option<Operand> {
        match self.known[state as usize][column] {
            Known::Back(back) => Some(Operand(Operand::HERE.0, back)),
            Known::Unset => Some(self.fresh[column]).filter(|&fresh| *value == Value::Operand(fresh)),
            Known::Varies => None,
        }
    }

    /// What must be written for the arrivals to be these runs; `None` if they cannot be.
    fn assignments(&self, runs: &[Run], arrivals: &[Arrival]) -> Option<Vec<(u16, Value)>> {
        let mut assignments: Vec<(u16, Value)> = Vec::new();
        for ((state, columns), (_, values)) in runs.iter().zip(arrivals) {
            for (column, (&operand, value)) in columns.iter().zip(values).enumerate() {
                if Registers::is_constant(operand) {
                    let is_fresh = operand == self.fresh[column] && *value == Value::Operand(operand);
                    (is_fresh || self.constant(*state, column, value) == Some(operand)).then_some(())?;
                    continue;
                }
                match assignments.iter().find(|assignment| assignment.0 == operand.0) {
                    None => assignments.push((operand.0, value.clone())),
                    Some((_, shared)) => (shared == value).then_some(())?,
                }
            }
        }
        Some(assignments)
    }

    /// New runs for the arrivals, in which equal values share a register and old values stay in theirs.
    fn allocate(&mut self, arrivals: &[Arrival]) -> Vec<Run> {
        let mut runs: Vec<Run> = arrivals.iter().map(|arrival| (arrival.0, Vec::new())).collect();
        for column in 0..self.fresh.len() {
            let mut homes: Vec<(&Value, u16)> = Vec::new();
            for (_, values) in arrivals {
                if let Value::Operand(operand) = values[column] {
                    homes.extend((!Registers::is_constant(operand)).then_some((&values[column], operand.0)));
                }
            }
            for ((state, columns), (_, values)) in runs.iter_mut().zip(arrivals) {
                let value = &values[column];
                let home = || homes.iter().find(|home| home.0 == value).map(|home| Operand(home.1, 0));
                columns.push(self.constant(*state, column, value).or_else(home).unwrap_or_else(|| {
                    let register = self.registers.free(column, |register| homes.iter().any(|home| home.1 == register));
                    homes.push((value, register));
                    Operand(register, 0)
                }));
            }
        }
        runs
    }

    fn holds(&self, runs: &[Run]) -> Holds<'t> {
        let (mut nodes, mut text) = (BTreeSet::new(), BTreeSet::new());
        for (_, columns) in runs {
            // The constant for the empty path counts too: while a run has taken no step, none is certain.
            nodes.insert(columns[NODE].0);
            let tags = columns[FIRST_TAG..].as_chunks().0.iter().copied().zip(self.effects.shown.iter().copied());
            for ([start, end], is_shown) in
                tags.chain([([columns[MATCH_START], Operand::UNSET], self.effects.shows_match)])
            {
                match (is_shown, end) {
                    (true, Operand::UNSET) => text.extend([[start, Operand::HERE]]),
                    (true, _) => text.extend([[start, end]]),
                    (false, _) => text.extend([[start; 2], [end; 2]]),
                }
            }
        }
        // What lies a fixed distance behind the cursor is held in any case.
        let text: Vec<[Operand; 2]> =
            text.into_iter().filter(|pair| !pair.iter().copied().all(Registers::is_constant)).collect();
        Holds {
            nodes: self.arena.alloc_slice_fill_iter(nodes),
            text: self.arena.alloc_slice_copy(&text),
            undecided: runs.first().map_or(Operand::UNSET, |run| run.1[MATCH_START]),
        }
    }

    fn finish(self, rows: &[Vec<Transition>]) -> Result<(Scanner<'t>, Notes<'t>), Failure> {
        let Builder { arena, control, .. } = self;
        let skips: Vec<Skips<'t>> = (self.states.iter().enumerate())
            .map(|(state, runs)| {
                let prefilter = match runs[..] {
                    [(only, _)] => control.states[only as usize].prefilter.as_deref(),
                    _ => None,
                };
                skips::choose(arena, control, state, rows, prefilter)
            })
            .collect();
        let (mut moves, mut holds) = (Numbering::from_iter([(0, 0)]), Numbering::default());
        let mut searches = Numbering::from_iter([Skip::No]);
        let (mut cells, mut states) = (Vec::new(), Vec::new());
        for (state, (runs, row)) in self.states.iter().zip(rows).enumerate() {
            for (&(target, program), set) in row.iter().zip(&control.alphabet.sets) {
                let Skips { usual: skip, always_pays, .. } = skips[target];
                // A search by table costs several steps, so most wait until the state has looped once.
                let is_due = target == state || target == DEAD || !matches!(skip, Skip::Until(_) | Skip::While(_));
                let pays = is_due && (always_pays || set.is_ascii());
                let skip = if pays { searches.insert_full(skip).0 as u16 } else { 0 };
                cells.push((moves.insert_full((program, skip)).0 << 16 | target) as u32);
            }
            let last = moves.insert_full((row[row.len() - 1].1, 0)).0;
            states.push([last as u16, holds.insert_full(self.holds(runs)).0 as u16]);
        }
        let held: usize = holds.iter().map(|holds: &Holds<'_>| 2 + holds.text.len()).sum();
        let moved: usize = moves.iter().map(|&(program, _)| 1 + self.programs[program].len()).sum();
        if held + moved > MOST_OPERANDS {
            return Err(Failure::TooLarge);
        }
        let backs = self.known.iter().flatten().map(|known| if let Known::Back(back) = known { *back } else { 0 });
        let scanner = Scanner {
            registers: self.registers.names.len(),
            tags: self.effects.shown.len(),
            lookback: usize::from(backs.max().unwrap_or(0)),
            states: arena.alloc_slice_copy(&states),
            holds: arena.alloc_slice_fill_iter(holds),
            cells: arena.alloc_slice_copy(&cells),
            moves: arena.alloc_slice_fill_iter(moves.iter().map(|&(program, skip)| Move(self.programs[program], skip))),
            searches: arena.alloc_slice_fill_iter(searches),
        };
        let sets = &control.alphabet.sets;
        let classes_past_ascii = (0..sets.len()).filter(|&class| !sets[class].is_ascii()).collect();
        Ok((scanner, Notes { registers: self.registers.names, skips, classes_past_ascii }))
    }
}
