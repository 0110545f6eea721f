//! Takes a matcher and gives Rust, which names nothing but `core` and the runtime's `v4` module. Only the code of
//! `regex!`, which no user stores, also names the function that unpacks its steps.

pub mod constants;
mod fallbacks;
pub mod matcher;
pub mod names;
mod packed;
pub mod report;
pub mod sets;
mod steps;
