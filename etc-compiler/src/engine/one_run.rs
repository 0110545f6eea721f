//! A transducer that never has a choice, as operations on the runtime's buffers.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use etc_runtime::v2::Bytes;

use super::views;
use crate::automata::alphabet::{Alphabet, Class};
use crate::automata::automaton::{self, Edge, StateId};
use crate::byteset::ByteSet;
use crate::model::Symbol;
use crate::sort;
use crate::transducer::Nsst;
use crate::transducer::assignment::{Assignment, Register, Word, reads};

/// Each register takes memory in proportion to the document, so a transducer with more is left to the ECSA.
const MOST_REGISTERS: usize = 32;

/// The most transitions in its table.
const MOST_CELLS: usize = 50_000;

pub struct OneRun {
    /// The last one takes the result.
    pub registers: usize,
    /// State 0 is the start.
    pub states: Vec<State>,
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
    /// Those of the registers that are [views], and the others.
    pub views: Vec<Register>,
    pub copies: Vec<Register>,
}

#[derive(Clone)]
pub struct Transition {
    /// All transitions with one action share these.
    pub operations: Arc<[Operation]>,
    pub target: Target,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    /// The state stays. That is a branch in the interpreter, so the next step need not wait for this one's table.
    Same,
    Other(StateId),
    /// The result is complete.
    Result,
}

/// A plain tag is quicker to read than one hidden in a field.
#[repr(u8)]
pub enum Operation {
    /// Adds a source and then a text to one side of a register. Most words alternate between the two.
    Write { to: Register, side: Side, source: Source, text: Arc<str> },
    /// Changes where a register's text lies, and copies none.
    Point(Register, Place),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Start,
    End,
}

#[derive(Clone, Copy)]
pub enum Source {
    /// That register is left empty.
    Register(Register),
    Char,
    Nothing,
}

#[derive(Clone, Copy)]
pub enum Place {
    Empty,
    /// A [view](views) takes the character in.
    Wider,
    /// It changes places with this register.
    Swapped(Register),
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
        let (views, result) = (views::find(automaton, registers.len()), registers.len() as Register);
        let mut known: HashMap<(u32, bool), Arc<[Operation]>> = HashMap::new();
        let state = |(id, state): (StateId, &automaton::State)| {
            let mut transitions = vec![None; classes];
            for edge in &state.edges {
                let (target, assignment) = (edge.target.state(), automaton.action(edge));
                let operations = known.entry((edge.action, target.is_none())).or_insert_with(|| match target {
                    Some(_) => operations(&Vec::from_iter(assignment.words()), &views, result).into(),
                    None => operations(&[(result, &assignment.word(0))], &views, result).into(),
                });
                let target =
                    target.map_or(Target::Result, |next| if next == id { Target::Same } else { Target::Other(next) });
                transitions[usize::from(edge.class)] = Some(Transition { operations: operations.clone(), target });
            }
            let loops = state.edges.iter().filter(|edge| edge.target.state() == Some(id));
            let mut loops: Vec<&Edge> = loops.filter(|edge| only_copies(automaton.action(edge))).collect();
            sort::by_key(&mut loops, |edge| edge.action);
            let runs = loops.chunk_by(|first, second| first.action == second.action).map(|edges| {
                let exits = exits(&edges.iter().map(|edge| edge.class).collect(), alphabet);
                let (views, copies) =
                    automaton.action(edges[0]).words().map(|(to, _)| to).partition(|to| views.contains(to));
                Run { exits, search: Bytes::new(&exits.ranges()), views, copies }
            });
            State { run: runs.min_by_key(|run| run.exits.bytes().count()), transitions }
        };
        Some(OneRun { registers: registers.len() + 1, states: (0..).zip(&automaton.states).map(state).collect() })
    }
}

/// Whether an assignment does nothing but append the character to some registers.
fn only_copies(assignment: &Assignment) -> bool {
    assignment.words().all(|(to, word)| word[..] == [Symbol::Register(to), Symbol::Char])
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
/// change places, and words that read no buffer are written into those that are left over. Views change last, when
/// all words have read them.
fn operations(words: &[(Register, &Word)], views: &BTreeSet<Register>, last_register: Register) -> Vec<Operation> {
    let (mut operations, mut swaps, mut others) = (Vec::new(), Vec::new(), Vec::new());
    // For each register, the one whose buffer it has now.
    let mut owners: Vec<Register> = (0..=last_register).collect();
    for &(to, word) in words {
        // A register that is assigned to itself is the one that grows, so it is the longest to copy.
        let buffers = || reads(word).filter(|read| !views.contains(read));
        let Some(kept) = buffers().find(|&read| read == to).or(buffers().last()) else {
            others.push((to, word));
            continue;
        };
        let (before, after) =
            word.split_at(word.iter().take_while(|&symbol| *symbol != Symbol::Register(kept)).count());
        operations.extend(writes(kept, Side::Start, before.iter().rev()));
        operations.extend(writes(kept, Side::End, after[1..].iter()));
        let place = owners.iter().take_while(|&&owner| owner != kept).count();
        owners.swap(to.into(), place);
        swaps.extend((place != usize::from(to)).then_some(Operation::Point(to, Place::Swapped(place as Register))));
    }
    operations.append(&mut swaps);
    sort::by_key(&mut others, |(to, _)| views.contains(to));
    for (to, word) in others {
        // A word that has read a register has emptied it, and a view that reads itself keeps its text.
        let owner = owners[usize::from(to)];
        if !words.iter().any(|(_, word)| reads(word).any(|read| read == owner)) {
            operations.push(Operation::Point(to, Place::Empty));
        }
        if views.contains(&to) {
            operations.extend(word.contains(&Symbol::Char).then_some(Operation::Point(to, Place::Wider)));
        } else {
            operations.extend(writes(to, Side::End, word.iter()));
        }
    }
    operations
}

/// Adds these symbols to one side of a register, one after the other.
fn writes<'a>(to: Register, side: Side, symbols: impl Iterator<Item = &'a Symbol>) -> Vec<Operation> {
    let (mut symbols, mut operations) = (symbols.peekable(), Vec::new());
    while symbols.peek().is_some() {
        let source = match symbols.next_if(|symbol| !matches!(symbol, Symbol::Text(_))) {
            Some(Symbol::Register(from)) => Source::Register(*from),
            Some(_) => Source::Char,
            None => Source::Nothing,
        };
        let text = match symbols.next_if(|symbol| matches!(symbol, Symbol::Text(_))) {
            Some(Symbol::Text(text)) => text.clone(),
            _ => Arc::default(),
        };
        operations.push(Operation::Write { to, side, source, text });
    }
    operations
}
