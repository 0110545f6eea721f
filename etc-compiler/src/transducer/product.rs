//! The product of the normalised DFA with a deterministic transducer over `enc`. Each tuple has one
//! run in each, so the NSST has one run for each result.

use std::hash::Hash;
use std::sync::Arc;

use super::Nsst;
use super::assignment::{Assignment, Word};
use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::Automaton;
use crate::automata::markers::MarkerSet;
use crate::support::options::{Limit, Limits};

/// A deterministic transducer that reads the markers of a position in one step. Each step gives
/// `None` if it gets stuck.
pub trait Reader {
    type State: Clone + Eq + Hash;

    fn registers(&self) -> Vec<String>;
    fn start(&self) -> (Self::State, Assignment);
    fn markers(&self, state: &Self::State, markers: &MarkerSet) -> Option<(Self::State, Assignment)>;
    /// Reads any character of the class that `member` belongs to.
    fn character(&self, state: &Self::State, member: char) -> Option<(Self::State, Assignment)>;
    fn accept(&self, state: &Self::State) -> Option<Word>;
    fn name(&self, state: &Self::State) -> Option<Arc<str>>;
}

pub fn product(
    dfa: &Automaton<MarkerSet>,
    alphabet: &Alphabet,
    reader: &impl Reader,
    limits: &Limits,
) -> Result<Nsst, Limit> {
    let registers = reader.registers();
    limits.check(Limit::Registers, registers.len())?;
    let (start, initial) = reader.start();
    // The flag sets the first step apart, if that has the initial values to write.
    let first = (0, start, initial != Assignment::default());
    let automaton = Automaton::explore(dfa.end, first, limits, |(tuple_state, state, is_first), out| {
        out.state.name = reader.name(state);
        for edge in &dfa.state(*tuple_state).edges {
            out.spend(registers.len())?;
            let Some((state, marked)) = reader.markers(state, dfa.action(edge)) else { continue };
            let marked = if *is_first { initial.then(&marked) } else { marked };
            let step = match edge.target.state() {
                None => reader.accept(&state).map(|word| (state, marked.finish(&Assignment::result(word)))),
                Some(_) => reader
                    .character(&state, alphabet.member(edge.class))
                    .map(|(state, read)| (state, marked.then(&read))),
            };
            if let Some((state, action)) = step {
                out.follow(edge, &action, |target| (target, state, false));
            }
        }
        Ok(())
    })?;
    Ok(Nsst::new(automaton, alphabet, registers))
}
