//! Searches for bytes and characters, which all engines share.

pub mod bytes;
pub mod class;
pub mod fields;
pub mod masks;
pub mod probes;
pub mod unicode_16;
pub mod units;
pub mod words;
