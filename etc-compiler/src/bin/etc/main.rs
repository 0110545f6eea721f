//! The `etc` command: runs, checks, compiles, explains and converts ET programs.

mod arguments;
mod commands;
mod decode;
mod grok;
mod input;
mod svg;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    ExitCode::from(commands::execute(arguments::Arguments::parse().command).unwrap_or_else(|message| {
        say(&message);
        2
    }))
}

fn say(message: &str) {
    // With standard error gone, there is nobody to tell.
    let _ = writeln!(io::stderr(), "{message}");
}
