//! Measures the generated functions beside their peers within one process: `calls FOLDER [NAME]`.
//!
//! `FOLDER` has the inputs. With `NAME`, only the rows that have it in their name are measured.

mod race;
mod searches;
mod short;

use std::process::ExitCode;

use self::race::Bench;

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let Some(folder) = arguments.next() else {
        eprintln!("usage: calls FOLDER [NAME]");
        return ExitCode::FAILURE;
    };
    let bench = Bench { folder: folder.into(), only: arguments.next().unwrap_or_default() };
    short::measure(&bench);
    searches::measure(&bench);
    ExitCode::SUCCESS
}
