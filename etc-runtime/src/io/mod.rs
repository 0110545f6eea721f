//! Programs over readers, writers and files: `stream`, built filters, and the core of `etc run`.

pub mod destination;
pub mod filter;
pub mod form;
pub mod options;
mod parallel;
mod pump;
mod turns;

use std::io;

pub use std::io::{Read, Write};

use self::options::Options;
use self::pump::Pump;
use crate::drive::session::Stage;
use crate::drive::watch::Summary;

/// The result of `stream`.
pub type StreamResult = io::Result<Summary>;

/// Writes what the command line would print for `input`, with at most `memory_limit` bytes undecided.
pub fn stream(
    stages: &[&dyn Stage],
    memory_limit: Option<u64>,
    mut input: impl Read,
    mut output: impl Write,
) -> StreamResult {
    let options = Options::with_memory_limit(memory_limit);
    let mut text = form::peek(&mut input)?.into_utf8("decode it first")?;
    Ok(Pump::new(stages, &options).run(&mut text, &mut output, None).map_err(|fault| fault.into_error(false))?.summary)
}
