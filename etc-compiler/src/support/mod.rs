//! What several passes share: sets of bytes and characters, messages, limits, and the choice of probes.

pub mod byteset;
pub mod charset;
pub mod diagnostic;
pub mod options;
pub mod paths;
pub mod probes;
pub mod size;
pub mod sort;
pub mod stand_ins;
pub mod words;
