//! What generated code calls. Users check such code in, so from its release on, everything named here keeps its
//! meaning and its signature; a change needs a new module beside this one.

pub use alloc::boxed::Box;
pub use alloc::string::String;
pub use alloc::vec::Vec;
#[cfg(feature = "std")]
pub use std::io::{Read, Write};

// Stages, and the templates in them.
pub use crate::render::flaws::Flaw;
pub use crate::render::functions::Function;
pub use crate::render::letters::is_in;
pub use crate::render::output::Output;
pub use crate::render::scratch::Scratch;
pub use crate::render::tuple::{Tuple, UNSET, take_within};
pub use crate::span::Span;
pub use crate::stream::chain::Chain;
pub use crate::stream::session::{Runnable, Session};
pub use crate::stream::stage::{Mode, Outline, Stage, Unit};

// Matchers.
pub use crate::backtrack::branches::{Branch, Branches, Candidates};
pub use crate::backtrack::dfa::{Dfa, Reading};
pub use crate::backtrack::direct::Matches;
pub use crate::backtrack::engine::by_matcher;
pub use crate::backtrack::explain::explain;
pub use crate::backtrack::fuel::{Floor, Fuel};
pub use crate::backtrack::keywords::Keywords;
pub use crate::backtrack::matcher::{Failure, FixedSpans, Match, Matcher, Meter, Slots};
pub use crate::backtrack::stack::{Stack, lazy_bound};
pub use crate::backtrack::starts::{Landmark, Lead, Starts};
pub use crate::backtrack::steps::{Pattern, Save, Scope, Sequel, Step, has_text, look};
pub use crate::raw::stack::Room;
pub use crate::search::bytes::{Bytes, peek};
pub use crate::search::class::{Class, UNBOUNDED};
pub use crate::search::fields::Fields;
pub use crate::search::probes::Probes;
pub use crate::search::probes::wide::{ByBuckets, ByBytes, ByLoneByte, ByRanges, ByRun};
pub use crate::search::sieve::Sieve;

/// The characters past ASCII of well-known classes, for `Class::with_ascii`.
pub mod unicode_16 {
    pub use crate::search::unicode_16::{DIGIT, NOT_DIGIT, NOT_SPACE, NOT_WORD, SPACE, WORD};
}

// Automata, whose tables are those of `v1`.
pub use crate::automata::cursor::Cursor;
pub use crate::automata::ecsa::EMPTY;
pub use crate::automata::engine::{Automaton, by_automaton};
pub use crate::automata::handover::by_both;
pub use crate::automata::prefilter::Finder;
pub use crate::automata::tables::{
    Actions, Alphabet, Assignment, Assignments, Edge, Holds, Inner, Marker, MarkerSet, Markers, Move, Op, Operand,
    Prefilter, Scanner, Simulation, Skip, Symbol, Tables, Transitions,
};
pub use crate::search::bytes::{Window, width};
pub use crate::search::masks::Search;

// Transducers.
pub use crate::automata::deterministic::{Input, Outcome, Transducer, by_transducer, widen};
pub use crate::automata::replay::{Replay, Rope};
pub use crate::automata::tables::Assigning;
pub use crate::registers::register::{End, Register};

/// The result of `apply`.
pub type Applied<'a> = alloc::borrow::Cow<'a, str>;

/// The result of `stream`.
#[cfg(feature = "std")]
pub type StreamResult = std::io::Result<crate::stream::summary::Summary>;

/// Writes what the command line would print for `input`, with at most `memory_limit` bytes undecided.
#[cfg(feature = "std")]
pub fn stream(
    stages: &[&dyn Runnable],
    memory_limit: Option<u64>,
    input: impl Read,
    mut output: impl Write,
) -> StreamResult {
    let limit = crate::stream::pump::memory_limit(memory_limit);
    crate::stream::pump::stream(Chain::new(stages, limit), limit, input, &mut output)
}
