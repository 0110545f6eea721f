//! The types that exist for both kinds of haystack. `text.rs` and `bytes.rs` each include this folder, and give it their own
//! `Text` and `Owned`.

mod captures;
#[cfg(feature = "dynamic")]
mod dynamic;
mod iterators;
mod regex;
mod replace;
mod set;
#[cfg(not(feature = "dynamic"))]
mod without_dynamic;

pub use self::captures::{CaptureLocations, Captures, Locations, Match, SubCaptureMatches};
#[cfg(feature = "dynamic")]
pub use self::dynamic::{RegexBuilder, RegexSetBuilder};
pub use self::iterators::{CaptureMatches, CaptureNames, Matches, Split, SplitN};
pub use self::regex::Regex;
pub(super) use self::replace::replacers;
pub use self::replace::{NoExpand, Replacer, ReplacerRef};
pub use self::set::RegexSet;
#[cfg(not(feature = "dynamic"))]
pub use self::without_dynamic::{RegexBuilder, RegexSetBuilder};
#[cfg(feature = "dynamic")]
use super::engine;
use super::{Owned, TEXT_FIELD, Text, append, quoted};
pub use crate::set_matches::{SetMatches, SetMatchesIntoIter, SetMatchesIter};

/// Whether a search from `start` has anything to do. It may start just past the end, where a caller's loop goes on after an
/// empty match.
#[inline]
fn check_start(haystack: &Text, start: usize) -> bool {
    assert!(start <= haystack.len() + 1, "a search cannot start at {start} in a haystack of {} bytes", haystack.len());
    start <= haystack.len()
}
