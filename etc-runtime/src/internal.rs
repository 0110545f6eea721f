//! What `etc-compiler` and the project's tests use beyond `v3`. It can change in any release, which is
//! why the compiler asks for this crate's exact version.

pub use crate::engine::place::count_line_feeds;
pub use crate::engine::sink::{Batch, Goal, Terminator, add_counts};
pub use crate::engine::{Engine, Halt, Work};
pub use crate::matcher::dfa::{ACCEPTED, BORDER, DEAD, FIRST, RESTART};
pub use crate::matcher::interface::Storage;
pub use crate::matcher::steps::ends_in_match;
pub use crate::nsst::choose::scan_plainly;
pub use crate::nsst::lazy::LazyScanner;
pub use crate::nsst::registers::translate::{CELL, EXIT, LONGEST_OUTPUT};
pub use crate::output::buffer::{Pen, STAND_INS};
pub use crate::output::letters::FIRST_MARKER;
pub use crate::output::tuple::Spans;
#[cfg(fuzzing)]
pub use crate::raw::differential;
pub use crate::raw::{SHORT, Short};
pub use crate::search::bytes::END;
pub use crate::search::probes::wide::ByAny;
pub use crate::search::probes::{BucketProbes, RangeProbes};
pub use crate::search::unicode_16::{DIGIT_RANGES, SPACE_RANGES, WORD_RANGES};
#[cfg(feature = "std")]
pub use crate::stream::form::{Form, Peeked, peek};
#[cfg(feature = "std")]
pub use crate::stream::io::{AnyRead, AnyWrite};
#[cfg(feature = "std")]
pub use crate::stream::pump::{DEFAULT_MEMORY_LIMIT, Fault, Outcome, Pump, memory_limit};
pub use crate::stream::session::Driver;
pub use crate::stream::summary::Tally;
pub use crate::stream::units::is_blank;

/// The path and the text of each file of this crate, for `etc emit --main` to copy from.
#[cfg(feature = "sources")]
pub const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));
