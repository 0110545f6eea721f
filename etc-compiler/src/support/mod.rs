//! What several passes share. Most of it serves matchers too, and so stands in their crate.

pub mod paths;
pub mod stand_ins;

pub use etc_matcher::support::*;
