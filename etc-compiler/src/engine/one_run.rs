//! A transducer that never has a choice, as operations on the runtime's buffers.

use std::collections::BTreeSet;

use etc_runtime::v2::Bytes;

use crate::automata::alphabet::{Alphabet, Class};
use crate::automata::automaton::{self, Edge, StateId};
use crate::byteset::ByteSet;
use crate::model::Symbol;
use crate::transducer::Nsst;
use crate::transducer::assignment::{Assignment, Register, reads};

/// Each register takes memory in proportion to the document, so a transducer with more is left to the ECSA.
const MOST_REGISTERS: usize = 32;

/// The most transitions in its table.
const MOST_CELLS: usize = 50_000;

pub struct OneRun {
    pub registers: usize,
    /// State 0 is the start.
    pub states: Vec<State>,
    /// The operations of each action.
    pub actions: Vec<Vec<Operation>>,
}

pub struct State {
    pub run: Option<Run>,
    /// For each class, and last for the end of the document.
    pub transitions: Vec<Option<Transition>>,
}

/// The characters at which a state stays as it is, and does nothing but append them to some registers.
pub struct Run {
    pub exits: ByteSet,
    /// The same bytes, ready to be searched for.
    pub search: Bytes,
    pub copies: Vec<Register>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Transition {
    pub action: u32,
    /// `None` where register 0 then holds the result.
    pub target: Option<StateId>,
}

/// A plain tag is quicker to read than one hidden in a field.
#[repr(u8)]
pub enum Operation {
    Append(Register, Symbol),
    Prepend(Register, Symbol),
    Swap(Register, Register),
    Clear(Register),
}

impl OneRun {
    /// `None` if the transducer has a choice somewhere, applies a function, or is too large.
    pub fn new(Nsst { automaton, alphabet, registers }: &Nsst) -> Option<OneRun> {
        let classes = usize::from(alphabet.end()) + 1;
        let mut symbols = automaton.actions.iter().flat_map(Assignment::words).flat_map(|(_, word)| word);
        let is_suited = registers.len() <= MOST_REGISTERS
            && (1..=MOST_CELLS).contains(&(automaton.states.len() * classes))
            && automaton.states.iter().flat_map(automaton::State::edges_by_class).all(|edges| edges.len() == 1)
            && symbols.all(|symbol| !matches!(symbol, Symbol::Enter | Symbol::Leave(_)));
        is_suited.then_some(())?;
        let state = |(id, state): (StateId, &automaton::State)| {
            let mut transitions = vec![None; classes];
            for edge in &state.edges {
                transitions[usize::from(edge.class)] =
                    Some(Transition { action: edge.action, target: edge.target.state() });
            }
            let loops = state.edges.iter().filter(|edge| edge.target.state() == Some(id));
            let mut loops: Vec<&Edge> = loops.filter(|edge| copies(automaton.action(edge)).is_some()).collect();
            loops.sort_by_key(|edge| edge.action);
            let runs = loops.chunk_by(|first, second| first.action == second.action).map(|edges| {
                let exits = exits(&edges.iter().map(|edge| edge.class).collect(), alphabet);
                let copies = copies(automaton.action(edges[0])).unwrap_or_default();
                Run { exits, search: Bytes::new(&exits.ranges()), copies }
            });
            State { run: runs.min_by_key(|run| run.exits.bytes().count()), transitions }
        };
        Some(OneRun {
            registers: registers.len(),
            states: (0..).zip(&automaton.states).map(state).collect(),
            actions: automaton.actions.iter().map(|action| operations(action, registers.len())).collect(),
        })
    }
}

/// The registers that an assignment appends the character to, if it does nothing else.
fn copies(assignment: &Assignment) -> Option<Vec<Register>> {
    assignment.words().map(|(to, word)| (word[..] == [Symbol::Register(to), Symbol::Char]).then_some(to)).collect()
}

/// The bytes at which a run of some classes may end.
fn exits(classes: &BTreeSet<Class>, alphabet: &Alphabet) -> ByteSet {
    let others = alphabet.union((0..alphabet.end()).filter(|class| !classes.contains(class)));
    let mut exits = ByteSet::default();
    for &(low, high) in others.ranges() {
        exits.insert(u32::from(low).min(0x80) as u8, if high.is_ascii() { high as u8 } else { u8::MAX });
    }
    exits
}

/// Each word is built around one of the registers that it reads, in the buffer of that register. The buffers then
/// change places, and words that read no register are written last, into buffers that are left over.
fn operations(assignment: &Assignment, registers: usize) -> Vec<Operation> {
    let (mut operations, mut moves, mut last) = (Vec::new(), Vec::new(), Vec::new());
    for (to, word) in assignment.words() {
        // A register that is assigned to itself is the one that grows, so it is the longest to copy.
        let Some(kept) = reads(word).find(|&read| read == to).or(reads(word).last()) else {
            last.push(Operation::Clear(to));
            last.extend(word.iter().map(|symbol| Operation::Append(to, symbol.clone())));
            continue;
        };
        let (before, after) =
            word.split_at(word.iter().take_while(|&symbol| *symbol != Symbol::Register(kept)).count());
        operations.extend(before.iter().rev().map(|symbol| Operation::Prepend(kept, symbol.clone())));
        operations.extend(after[1..].iter().map(|symbol| Operation::Append(kept, symbol.clone())));
        moves.push((to, kept));
    }
    // For each register, the one whose buffer it has now.
    let mut owners: Vec<Register> = (0..registers as Register).collect();
    for (to, kept) in moves {
        let place = owners.iter().take_while(|&&owner| owner != kept).count();
        owners.swap(to.into(), place);
        operations.extend((place != usize::from(to)).then_some(Operation::Swap(to, place as Register)));
    }
    operations.append(&mut last);
    operations
}
