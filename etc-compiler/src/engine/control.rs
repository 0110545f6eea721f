//! What the passes that build tables share.

use etc_runtime::v2::{Mode, Skip, Unit};

use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::State;
use crate::options::Optimisations;

/// The scanner state with no runs.
pub const DEAD: usize = 1;

/// A scanner's next state, and the index of the operations on the way.
pub type Transition = (usize, usize);

/// An automaton, with all that an engine needs to know of it besides its actions.
#[derive(Clone, Copy)]
pub struct Control<'a> {
    pub states: &'a [State],
    pub alphabet: &'a Alphabet,
    pub mode: Mode,
    pub unit: Unit,
    /// Whether its rules are `match` rules.
    pub matches_whole: bool,
    /// Whether it only stands by for lines that are too long for a matcher to hold.
    pub stands_by: bool,
    pub optimisations: Optimisations,
}

/// What match code and pictures want to know of a scanner, beyond its tables.
#[derive(Default)]
pub struct Notes<'t> {
    /// The name of each register.
    pub registers: Vec<String>,
    /// Each state's search, and whether it pays after any character rather than only after ASCII.
    pub skips: Vec<(Skip<'t>, bool)>,
    /// The classes that have a character past ASCII.
    pub classes_past_ascii: Vec<usize>,
}
