//! The backtracking matcher, which follows the most likely run through a pattern first.
//!
//! The compiler turns a pattern into [`steps`]. Generated code has them as straight-line Rust, and [`interpret`]
//! runs them from a table. Either may step back only as long as its [`fuel`] lasts. Then [`memo`] takes over, which
//! is slower but never tries a step twice at one position, so the time is linear in the text for every pattern.

pub mod direct;
pub mod engine;
pub mod explain;
pub mod fuel;
pub mod interpret;
pub mod matcher;
pub mod memo;
pub mod rules;
pub mod stack;
pub mod starts;
pub mod steps;
