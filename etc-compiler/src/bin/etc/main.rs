//! The `etc` command: runs, checks, compiles, explains and converts ET programs.

mod archive;
mod arguments;
mod build;
mod changes;
mod check;
mod commands;
mod decode;
mod diff;
mod folders;
mod formats;
mod grok;
mod host;
mod invalid;
mod loaded;
mod progress;
mod run;
#[cfg(unix)]
mod signals;
mod svg;

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(commands::execute(arguments::Arguments::read().command).unwrap_or_else(|message| {
        commands::say(&message);
        2
    }))
}
