//! The registers of a transducer, as text.
//!
//! An assignment is applied as soon as it is certain, so a register holds plain bytes and no history. Only the steps that
//! are still in doubt wait in the ECSA.

pub mod register;
#[cfg(test)]
mod tests;
pub mod translate;
pub mod writer;
