//! The backtracking matcher, which follows the most likely run through a pattern first.
//!
//! The compiler turns a pattern into [`steps`]. Generated code has them as straight-line Rust, or if they are very many,
//! as a table for the [`interpreter`]. Either may step back only as long as its [`fuel`] lasts. Then a lazy [`dfa`] takes
//! over. The last resort is the [`memo`], which is slower but never tries a step twice at one position, so the time is
//! linear in the text for every pattern.

pub mod branches;
pub mod dfa;
pub mod direct;
pub mod engine;
pub mod explain;
pub mod fuel;
pub mod interface;
pub mod interpreter;
pub mod keywords;
pub mod memo;
pub mod packed;
pub mod stack;
pub mod starts;
pub mod steps;
pub mod undecided;
