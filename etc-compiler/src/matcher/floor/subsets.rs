//! The subset construction. Macros run it without optimisation for every pattern, so its loops are plain ones.

use etc_runtime::internal::{ACCEPTED, BORDER, DEAD, FIRST, RESTART};
use etc_runtime::v3::Reading;

use super::columns::Bits;
use super::nfa::{MATCH, Nfa, State, StateId};
use crate::automata::automaton::Numbering;

/// The states that every DFA has.
const FIXED_STATES: usize = RESTART as usize + 1;

/// How many states of the NFA may be visited for each cell of the budget.
const WORK_PER_CELL: usize = 40;

/// Where attempts start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Starts {
    AtFirstPosition,
    Anywhere,
}

/// The next state for each state and column.
pub struct Rows {
    pub rows: Vec<Vec<u16>>,
    /// See the runtime's `Dfa::last_marked`.
    pub is_marked: Vec<bool>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Subset {
    /// The states that the attempts so far are in, in order.
    states: Vec<StateId>,
    /// The classes of the last character, as far as an assertion can ask for them.
    last_character: Bits,
    is_marked: bool,
}

/// What assertions can see at one position.
#[derive(Clone, Copy)]
struct Surroundings {
    before: Bits,
    after: Bits,
    is_first: bool,
    is_last: bool,
}

/// `None` if there would be more than `most_cells` transitions. `columns` has the classes of each column.
pub fn determinise(nfa: &Nfa, columns: &[Bits], reading: Reading, starts: Starts, most_cells: usize) -> Option<Rows> {
    let columns_of = |class: usize| (0..columns.len()).filter(|&column| columns[column] >> class & 1 == 1).collect();
    let asked = asked_classes(nfa);
    let mut builder = Builder {
        nfa,
        columns,
        reading,
        starts,
        columns_of_classes: (0..nfa.classes.len()).map(columns_of).collect(),
        all_asked: asked.iter().fold(0, |all, classes| all | classes),
        asked,
        subsets: Numbering::default(),
        targets: vec![Vec::new(); columns.len()],
        seen: vec![0; nfa.states.len()],
        round: 0,
        work: 0,
    };
    let first = if starts == Starts::Anywhere { Vec::new() } else { vec![nfa.start] };
    let mut rows = vec![Vec::new(); FIXED_STATES];
    rows[usize::from(DEAD)] = vec![DEAD; columns.len()];
    rows[usize::from(ACCEPTED)] = vec![ACCEPTED; columns.len()];
    rows[usize::from(RESTART)] = columns.iter().map(|&members| builder.number(Vec::new(), members, false)).collect();
    rows[usize::from(FIRST)] = builder.row(&Subset { states: first, last_character: 0, is_marked: false }, true);
    while let Some(subset) = builder.subsets.get_index(rows.len() - FIXED_STATES).cloned() {
        if (FIXED_STATES + builder.subsets.len()) * columns.len() > most_cells
            || builder.work > WORK_PER_CELL * most_cells
        {
            return None;
        }
        rows.push(builder.row(&subset, false));
    }
    let is_marked = [true; FIXED_STATES].into_iter().chain(builder.subsets.iter().map(|subset| subset.is_marked));
    Some(Rows { rows, is_marked: is_marked.collect() })
}

/// For each state, the classes that an assertion can ask for before the next character is read.
fn asked_classes(nfa: &Nfa) -> Vec<Bits> {
    let mut asked = vec![0; nfa.states.len()];
    let mut has_changed = nfa.states.iter().any(|state| matches!(state, State::Look { .. }));
    while std::mem::take(&mut has_changed) {
        for (id, state) in nfa.states.iter().enumerate() {
            let classes = match *state {
                State::Match | State::Read { .. } | State::AtFirstPosition(_) => 0,
                State::Either(one, other) => asked[one as usize] | asked[other as usize],
                State::Look { class, next, .. } => 1 << class | asked[next as usize],
                State::AtLastPosition(next) => asked[next as usize],
            };
            has_changed |= std::mem::replace(&mut asked[id], classes) != classes;
        }
    }
    asked
}

struct Builder<'a> {
    nfa: &'a Nfa,
    columns: &'a [Bits],
    reading: Reading,
    starts: Starts,
    columns_of_classes: Vec<Vec<usize>>,
    asked: Vec<Bits>,
    /// The classes that any assertion asks for.
    all_asked: Bits,
    subsets: Numbering<Subset>,
    /// For each column, the states that it leads to from the subset at hand.
    targets: Vec<Vec<StateId>>,
    /// For each state of the NFA, the last round of [`Builder::close`] that has been there.
    seen: Vec<u32>,
    round: u32,
    work: usize,
}

impl Builder<'_> {
    fn row(&mut self, subset: &Subset, is_first: bool) -> Vec<u16> {
        let surroundings = Surroundings { before: subset.last_character, after: 0, is_first, is_last: true };
        let (mut row, mut readers) = (vec![None; self.columns.len()], Vec::new());
        let has_matched = self.close(subset, surroundings, &mut readers);
        row[usize::from(BORDER)] = Some(if has_matched { self.number(Vec::new(), 0, true) } else { DEAD });
        // The columns that look the same to all assertions share one closure.
        while let Some(open) = row.iter().position(Option::is_none) {
            let after = self.columns[open] & self.all_asked;
            let has_matched = self.close(subset, Surroundings { after, is_last: false, ..surroundings }, &mut readers);
            self.distribute(&readers);
            let mut previous = open;
            for column in open..row.len() {
                if self.columns[column] & self.all_asked != after {
                    continue;
                }
                // Most columns lead where the one before does, and that is quicker to see than to look up.
                row[column] = if column > open && self.targets[column] == self.targets[previous] {
                    row[previous]
                } else {
                    Some(self.number(self.targets[column].clone(), after, has_matched))
                };
                previous = column;
            }
        }
        row.into_iter().flatten().collect()
    }

    /// Lists the target and the class of each state that can read next, and says whether the pattern has matched.
    fn close(&mut self, subset: &Subset, around: Surroundings, readers: &mut Vec<(StateId, u32)>) -> bool {
        let (states, seen, mut waiting) = (&self.nfa.states[..], &mut self.seen[..], subset.states.clone());
        if self.starts == Starts::Anywhere {
            waiting.push(self.nfa.start);
        }
        readers.clear();
        self.round += 1;
        while let Some(mut id) = waiting.pop() {
            while seen[id as usize] != self.round {
                seen[id as usize] = self.round;
                self.work += 1;
                match states[id as usize] {
                    State::Read { class, next } => readers.push((next, class)),
                    State::Either(one, other) => {
                        waiting.push(other);
                        id = one;
                    }
                    State::Look { class, allowed, next } => {
                        let case = 2 * (around.before >> class & 1) + (around.after >> class & 1);
                        id = if allowed >> case & 1 == 1 { next } else { id };
                    }
                    State::AtFirstPosition(next) if around.is_first => id = next,
                    State::AtLastPosition(next) if around.is_last => id = next,
                    _ => {}
                }
            }
        }
        seen[MATCH as usize] == self.round
    }

    /// Fills `targets`, and keeps only the last state of each family.
    fn distribute(&mut self, readers: &[(StateId, u32)]) {
        let mut in_order: Vec<u64> =
            readers.iter().map(|&(next, class)| u64::from(next) << 32 | u64::from(class)).collect();
        in_order.sort_unstable();
        self.targets.iter_mut().for_each(Vec::clear);
        let (families, all_targets) = (&self.nfa.families[..], &mut self.targets[..]);
        for reader in in_order {
            let (next, columns) = ((reader >> 32) as StateId, &self.columns_of_classes[reader as u32 as usize]);
            self.work += columns.len();
            for &column in columns {
                match &mut all_targets[column][..] {
                    [.., last] if families[*last as usize] == families[next as usize] => *last = next,
                    _ => all_targets[column].push(next),
                }
            }
        }
    }

    /// The DFA's state for the NFA's states after a character. `has_matched` is about the position before it.
    fn number(&mut self, states: Vec<StateId>, character: Bits, has_matched: bool) -> u16 {
        let is_marked = match self.reading {
            Reading::Forward if has_matched => return ACCEPTED,
            _ if states.is_empty() && self.starts == Starts::AtFirstPosition && !has_matched => return DEAD,
            Reading::Forward => states.is_empty(),
            Reading::Backward => has_matched,
        };
        let mut last_character = 0;
        if character & self.all_asked != 0 {
            let fresh = if self.starts == Starts::Anywhere { self.asked[self.nfa.start as usize] } else { 0 };
            last_character = character & states.iter().fold(fresh, |asked, &state| asked | self.asked[state as usize]);
        }
        (FIXED_STATES + self.subsets.insert_full(Subset { states, last_character, is_marked }).0) as u16
    }
}
