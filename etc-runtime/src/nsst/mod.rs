//! The automaton: the ways to run its [`tables`], whether it fills registers or spells out tuples. They read each character
//! once, a piece of the document at a time, and can stop between any two. Every run that can still give a result is kept in
//! the [`ecsa`](crate::ecsa), unless the automaton is [`deterministic`].

mod batches;
pub mod cursor;
pub mod deterministic;
pub mod engine;
pub mod lazy;
pub mod prefilter;
mod queue;
mod reclaim;
pub mod registers;
mod runs;
mod simulate;
mod spelling;
pub mod tables;
mod valuation;
mod walk;
