//! What `etc-compiler` and the project's tests use beyond `v4`. It can change in any release, which is
//! why the compiler asks for this crate's exact version.

pub use crate::ecsa::add_counts;
pub use crate::engine::place::{Place, count_line_feeds};
pub use crate::engine::sink::{Goal, Request, Watch};
pub use crate::engine::stage::{Heard, Listener};
pub use crate::engine::{DEFAULT_MEMORY_LIMIT, Engine, Halt, Work};
pub use crate::matcher::explain::explain_among;
pub use crate::matcher::interface::{Progress, Storage};
pub use crate::matcher::interpreter::ends_in_match;
pub use crate::matcher::packed::unpack;
pub use crate::matcher::starts::SHORT_TEXT;
pub use crate::nsst::lazy::ROOM;
pub use crate::nsst::registers::translate::{CELL, EXIT, LONGEST_OUTPUT};
pub use crate::output::buffer::Pen;
pub use crate::output::letters::FIRST_MARKER;
pub use crate::output::tuple::Spans;
pub use crate::raw::SHORT;
#[cfg(fuzzing)]
pub use crate::raw::differential;
pub use crate::raw::stack::INLINE as STACK_ROOM;
pub use crate::search::bytes::END;
pub use crate::search::probes::{BucketProbes, RangeProbes};
pub use crate::search::unicode_16::{DIGIT_RANGES, SPACE_RANGES, WORD_RANGES};
pub use crate::stream::form::Form;
#[cfg(feature = "std")]
pub use crate::stream::peek::{Peeked, peek, read_some};
#[cfg(feature = "std")]
pub use crate::stream::pump::{Fault, Pump, memory_limit};
pub use crate::stream::session::Driver;
pub use crate::stream::summary::Tally;
pub use crate::stream::units::is_blank;

/// The path and the text of each file of this crate, for `etc emit --main` to copy from.
#[cfg(feature = "sources")]
pub const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));
