//! Searches for bytes and characters.

pub mod masks;
