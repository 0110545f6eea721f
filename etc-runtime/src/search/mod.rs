//! Searches for bytes and characters, which all engines share. Every text here is UTF-8.

pub mod bytes;
pub mod class;
pub mod fields;
pub mod masks;
pub mod probes;
pub mod sieve;
pub mod unicode_16;
pub mod units;
