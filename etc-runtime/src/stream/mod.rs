//! Runs stages over an input that comes in pieces: cuts it into documents, gives those to an engine, writes the
//! results, drops the text that is done with, and counts the documents without a result.

pub mod chain;
mod clues;
pub mod drivers;
pub mod form;
pub mod handover;
mod lines;
#[cfg(feature = "std")]
pub mod peek;
#[cfg(feature = "std")]
pub mod pump;
pub mod results;
mod rows;
pub mod session;
pub mod summary;
pub mod units;
