//! The way from a regex to Rust, which is all that `etc-regex` builds of the compiler. `etc-compiler` adds the language,
//! automata and transducers.
//!
//! Nothing here is an interface for other crates: any of it can change in any release.

// In the order of the pipeline: each module imports only from those above it.
pub mod support;

pub mod pattern;
pub mod regex;
pub mod slots;

pub mod matcher;

pub mod codegen;

pub mod program;
