//! A program as a command: flags, files, threads and notes. `etc run` is this with more forms of input, and
//! `etc emit --main` inlines it, so it uses nothing but `std` and the runtime, and compiles as edition 2015.

pub mod crlf;
pub mod destination;
pub mod follow;
pub mod host;
pub mod io;
pub mod job;
pub mod notes;
pub mod options;
pub mod parallel;
pub mod rejects;
pub mod rewrite;
pub mod run;
pub mod silence;
pub mod streams;
pub mod turns;
pub mod worker;
