//! What several passes share: sets of bytes and characters, messages, limits, and the choice of probes.

pub mod byteset;
pub mod charset;
pub mod diagnostic;
#[cfg(feature = "files")]
pub mod files;
pub mod options;
pub mod probes;
pub mod size;
pub mod sort;
pub mod words;

/// A built filter reads sizes too, so it gets a copy of that module.
pub const SOURCE_OF_SIZE: &str = include_str!("size.rs");

/// Gives each value a number, in the order in which they first come.
pub type Numbering<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
