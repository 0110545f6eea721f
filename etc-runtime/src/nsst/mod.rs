//! The engines that run an automaton from its [`tables`]. They read each character once, a piece of the document at
//! a time, and keep every run that can still give a result in the [`ecsa`].
//!
//! A scan can stop between any two characters, and never looks behind its cursor.

mod batches;
pub mod cursor;
pub mod deterministic;
pub mod engine;
pub mod prefilter;
mod queue;
mod reclaim;
pub mod registers;
pub mod runs;
pub mod simulate;
pub mod tables;
mod valuation;
mod walk;
