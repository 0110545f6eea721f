//! What templates call to turn a tuple into its result. The time is linear in the length of both.

pub mod buffer;
pub mod flaws;
pub mod functions;
pub mod letters;
pub mod scratch;
pub mod tuple;
