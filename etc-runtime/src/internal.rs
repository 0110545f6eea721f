//! What `etc-compiler` and the project's tests use beyond `v3`. It can change in any release, which is
//! why the compiler asks for this crate's exact version.

pub use crate::automata::choose::scan_plainly;
pub use crate::automata::lazy::LazyScanner;
pub use crate::backtrack::dfa::{ACCEPTED, BORDER, DEAD, FIRST, RESTART};
pub use crate::backtrack::matcher::Storage;
pub use crate::backtrack::steps::ends_in_match;
#[cfg(fuzzing)]
pub use crate::raw::differential;
pub use crate::raw::{SHORT, Short};
pub use crate::registers::translate::{CELL, EXIT, LONGEST_OUTPUT};
pub use crate::render::letters::FIRST_MARKER;
pub use crate::render::output::{Pen, STAND_INS};
pub use crate::render::tuple::Spans;
pub use crate::search::bytes::END;
pub use crate::search::probes::wide::ByAny;
pub use crate::search::probes::{BucketProbes, RangeProbes};
pub use crate::search::unicode_16::{DIGIT_RANGES, SPACE_RANGES, WORD_RANGES};
pub use crate::stream::engine::{Engine, Halt, Work};
#[cfg(feature = "std")]
pub use crate::stream::form::{Form, Peeked, peek};
#[cfg(feature = "std")]
pub use crate::stream::io::{AnyRead, AnyWrite};
pub use crate::stream::place::count_line_feeds;
#[cfg(feature = "std")]
pub use crate::stream::pump::{DEFAULT_MEMORY_LIMIT, Fault, Outcome, Pump, memory_limit};
pub use crate::stream::session::Driver;
pub use crate::stream::sink::{Batch, Goal, Terminator, add_counts};
pub use crate::stream::summary::Tally;
pub use crate::stream::units::is_blank;

/// The path and the text of each file of this crate, for `etc emit --main` to copy from.
#[cfg(feature = "sources")]
pub const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));
