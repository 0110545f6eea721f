//! What the passes that build tables share.

use etc_runtime::v4::{Mode, Skip, Unit};

use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::State;
use crate::support::options::Optimisations;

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

/// How a state passes over text that would leave it as it is.
#[derive(Clone, Copy)]
pub struct Skips<'t> {
    pub usual: Skip<'t>,
    /// Whether that pays after any character. It pays only after ASCII if the state loops on some characters past ASCII
    /// and not on others.
    pub always_pays: bool,
    /// Where it does not, match code has a second search, for these bytes: the later bytes of any character, and then
    /// first bytes whose characters all leave the state as it is. Under `\w`, those of Russian and most of Chinese do.
    pub past_ascii: &'t [[u8; 2]],
}

/// What match code and pictures want to know of a scanner, beyond its tables.
#[derive(Default)]
pub struct Notes<'t> {
    /// The name of each register.
    pub registers: Vec<String>,
    pub skips: Vec<Skips<'t>>,
    /// The classes that have a character past ASCII.
    pub classes_past_ascii: Vec<usize>,
}
