//! Runs stages over an input that comes in pieces: cuts it into documents, gives those to an engine, writes the
//! results, drops the text that is done with, and counts the documents without a result.

pub mod buffer;
pub mod chain;
mod clues;
pub mod engine;
#[cfg(feature = "std")]
pub mod form;
#[cfg(feature = "std")]
pub mod io;
mod line_list;
mod lines;
pub mod place;
#[cfg(feature = "std")]
pub mod pump;
pub mod results;
mod rows;
pub mod session;
pub mod sink;
pub mod stage;
pub mod summary;
pub mod units;
