//! What generated code calls. Users check such code in, so from its release on, everything named here keeps its
//! meaning and its signature; a change needs a new module beside this one.

pub use alloc::boxed::Box;
pub use alloc::string::String;
pub use alloc::vec::Vec;
#[cfg(feature = "std")]
pub use std::io::{Read, Write};

// Stages, and the templates in them.
pub use crate::engine::Mismatch;
pub use crate::engine::stage::{Mode, Outline, Stage, Unit};
pub use crate::output::buffer::Output;
pub use crate::output::flaws::Flaw;
pub use crate::output::functions::Function;
pub use crate::output::functions::json::Json;
pub use crate::output::functions::pseudonym::Pseudonyms;
pub use crate::output::functions::time::Time;
pub use crate::output::letters::is_in;
pub use crate::output::scratch::Scratch;
pub use crate::output::tuple::{Tuple, UNSET, take_within};
pub use crate::span::Span;
pub use crate::stream::chain::Chain;
pub use crate::stream::drivers::{by_automaton, by_both, by_matcher, by_transducer};
pub use crate::stream::session::{Runnable, Session};

// Matchers.
pub use crate::matcher::branches::{Branch, Branches, Candidates};
pub use crate::matcher::dfa::cache::Cache;
pub use crate::matcher::dfa::{LazyDfa, Reading};
pub use crate::matcher::direct::Matches;
pub use crate::matcher::explain::{Rule, explain_rules};
pub use crate::matcher::fuel::Fuel;
pub use crate::matcher::interface::{Failure, FixedSpans, Match, Matcher, Meter, Slots};
pub use crate::matcher::interpreter::{Interpreting, interpret};
pub use crate::matcher::keywords::Keywords;
pub use crate::matcher::stack::{Stack, lazy_bound};
pub use crate::matcher::starts::{Landmark, Lead, Starts};
pub use crate::matcher::steps::{Pattern, Save, Scope, Sequel, Step, has_text, look, switch};
pub use crate::matcher::undecided::first_undecided;
pub use crate::raw::stack::Room;
pub use crate::search::bytes::{Bytes, peek};
pub use crate::search::class::{Class, UNBOUNDED};
pub use crate::search::fields::Fields;
pub use crate::search::probes::Probes;
pub use crate::search::units::Units;
pub use crate::search::words::Words;

/// The characters past ASCII of well-known classes, for `Class::with_ascii`.
pub mod unicode_16 {
    pub use crate::search::unicode_16::{DIGIT, NOT_DIGIT, NOT_SPACE, NOT_WORD, SPACE, WORD};
}

// Automata, whose tables are those of `v1`.
pub use crate::ecsa::EMPTY;
pub use crate::nsst::cursor::Cursor;
pub use crate::nsst::engine::Automaton;
pub use crate::nsst::lazy::{scan_lazily, scan_subsets};
pub use crate::nsst::prefilter::Finder;
pub use crate::nsst::tables::{
    Actions, Alphabet, Assignment, Assignments, Edge, Holds, Inner, Marker, MarkerSet, Markers, Move, Op, Operand,
    Prefilter, Scanner, Simulation, Skip, Symbol, Tables, Transitions,
};
pub use crate::search::bytes::{Window, width};
pub use crate::search::masks::Search;

// Transducers.
pub use crate::nsst::deterministic::{Input, Outcome, Transducer, widen};
pub use crate::nsst::registers::register::{End, Register};
pub use crate::nsst::tables::Assigning;

/// The result of `apply`.
pub type Applied<'a> = alloc::borrow::Cow<'a, str>;

/// The result of `stream`.
#[cfg(feature = "std")]
pub type StreamResult = std::io::Result<crate::stream::summary::Summary>;

/// Writes what the command line would print for `input`, with at most `limit` bytes undecided.
#[cfg(feature = "std")]
pub fn stream(stages: &[&dyn Runnable], limit: Option<u64>, input: impl Read, output: impl Write) -> StreamResult {
    crate::stream::pump::stream(|limit| Chain::new(stages, limit), limit, input, output)
}
