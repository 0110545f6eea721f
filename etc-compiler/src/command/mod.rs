//! What only the `etc` command and the project's tests need. It builds on the passes, and no pass imports from here.
//! `bin/etc` adds the arguments, and all that takes another crate.

// Code that is copied into built filters too.
pub mod filter;

// What runs a plan: now, or as a filter that rustc builds.
pub mod bundle;
mod crlf;
mod interpret;

// What describes a plan.
pub mod convert;
pub mod debug;
pub mod explain;
mod report;
