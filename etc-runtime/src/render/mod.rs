//! Takes one path of the ECSA and gives its result: as a tuple for a template, or as the value of
//! registers. The time is linear in the length of the path and of the result.

pub mod functions;
pub mod output;
pub mod registers;
pub mod tuple;
