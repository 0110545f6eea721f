//! What the engines are tested against: cases with known results, seeded random programs, and a naive
//! evaluator written from the definitions. It shares no code with the compiler.

pub mod arounds;
pub mod cases;
mod matching;
pub mod naive;
mod print;
pub mod program;
pub mod random;
pub mod regexes;
pub mod rows;
pub mod scripts;
pub mod searches;
mod units;
