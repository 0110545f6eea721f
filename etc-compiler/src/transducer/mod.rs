//! Takes the normalised DFA and a transformation, or a user's `nsst`, and gives a nondeterministic
//! streaming string transducer (NSST) that the runtime can enumerate with output-linear delay.

pub mod assignment;
pub mod certain;
pub mod compose;
pub mod copies;
pub mod coverage;
pub mod emptiness;
pub mod garbage;
pub mod growth;
pub mod lower;
pub mod product;
pub mod translation;
pub mod written;

use self::assignment::Assignment;
use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::Automaton;

/// Registers start empty, and a result is the value that its edge leaves in register 0.
#[derive(Clone)]
pub struct Nsst {
    pub automaton: Automaton<Assignment>,
    pub alphabet: Alphabet,
    /// The names of the registers; at least one.
    pub registers: Vec<String>,
}

impl Nsst {
    pub fn new(automaton: Automaton<Assignment>, alphabet: &Alphabet, mut registers: Vec<String>) -> Nsst {
        if registers.is_empty() {
            registers.push("result".to_string());
        }
        Nsst { automaton: automaton.trim(), alphabet: alphabet.clone(), registers }
    }
}
