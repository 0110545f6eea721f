//! The types that exist for both kinds of haystack. `text.rs` and `bytes.rs` each include this folder, and give it their own
//! `Text`, `Owned` and `Subject`.

mod captures;
mod iterators;
mod regex;
mod replace;
mod set;

pub use self::captures::{CaptureLocations, Captures, Locations, Match, SubCaptureMatches};
pub use self::iterators::{CaptureMatches, CaptureNames, Matches, Split, SplitN};
pub use self::regex::Regex;
pub(super) use self::replace::replacers;
pub use self::replace::{NoExpand, Replacer, ReplacerRef};
pub use self::set::RegexSet;
use super::{Owned, Subject, Text, append, quoted};
pub use crate::set_matches::{SetMatches, SetMatchesIntoIter, SetMatchesIter};
