//! Measures the generated functions beside their peers within one process: `calls FOLDER [NAME]`.
//!
//! `FOLDER` has the inputs. With `NAME`, only the rows that have it in their name are measured.

mod lexers;
mod searches;
mod short;
mod structs;
mod threads;

use std::process::ExitCode;

use engines::race::Bench;

fn main() -> ExitCode {
    let Some(bench) = Bench::from_arguments() else { return ExitCode::FAILURE };
    short::measure(&bench);
    structs::measure(&bench);
    lexers::measure(&bench);
    searches::measure(&bench);
    threads::measure(&bench);
    ExitCode::SUCCESS
}
