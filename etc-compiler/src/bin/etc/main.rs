//! The `etc` command: runs, checks, compiles, explains and converts ET programs.

mod archive;
mod arguments;
mod build;
mod commands;
mod decode;
mod diff;
mod grok;
mod host;
mod invalid;
mod progress;
#[cfg(unix)]
mod signals;
mod svg;

use std::io::{self, Write};
use std::process::ExitCode;

use etc_compiler::internal::Blocking;

fn main() -> ExitCode {
    ExitCode::from(commands::execute(arguments::Arguments::read().command).unwrap_or_else(|message| {
        say(&message);
        2
    }))
}

fn say(message: &str) {
    // With standard error gone, there is nobody to tell.
    let _ = writeln!(Blocking(io::stderr()), "{message}");
}
