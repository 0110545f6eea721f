//! Takes patterns and gives automata over character classes whose edges carry sets of markers.
//!
//! [`automaton::Automaton`] and the passes on it serve the transducers of the next stage too.

pub mod alphabet;
pub mod automaton;
mod closure;
mod conditions;
mod context;
pub mod dfa;
pub mod early;
pub mod examples;
pub mod markers;
pub mod minimise;
pub mod nfa;
mod nodes;
pub mod ordered;
pub mod prefilter;
mod prefixes;
mod simplify;
mod thompson;
