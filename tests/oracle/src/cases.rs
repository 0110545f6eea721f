//! The programs in `tests/cases`, with their right results or errors.

use std::fs;
use std::path::Path;

use serde::Deserialize;

pub const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../cases");

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub name: String,
    pub program: String,
    #[serde(default)]
    pub input: String,
    /// Arguments for the compiler, which the Rust functions do not get.
    #[serde(default)]
    pub flags: Vec<String>,
    /// Whether the program must compile without a warning.
    #[serde(default)]
    pub quiet: bool,
    /// A program without `results`, `stdout` or `warns` must be refused.
    pub results: Option<Vec<String>>,
    /// The results of the Rust functions, where they differ: `file()` gives nothing there, and they get no `flags`.
    pub in_rust: Option<Vec<String>>,
    /// All that the command prints.
    pub stdout: Option<String>,
    /// A text that a warning holds.
    pub warns: Option<String>,
    /// A text that the command prints on standard error. If it is empty, that must be too.
    pub note: Option<String>,
    #[serde(default)]
    pub ordered: bool,
    /// The line that the error points at, and a text that it holds.
    pub line: Option<usize>,
    #[serde(default)]
    pub names: String,
}

#[derive(Deserialize)]
struct File {
    case: Vec<Case>,
}

pub fn all() -> Vec<Case> {
    let mut paths: Vec<_> = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let read = |path: &Path| toml::from_str::<File>(&fs::read_to_string(path).unwrap()).unwrap().case;
    paths.iter().flat_map(|path| read(path)).collect()
}

/// The cases, with the results that the Rust functions must give.
pub fn in_rust() -> Vec<Case> {
    all().into_iter().map(|mut case| Case { results: case.in_rust.take().or(case.results), ..case }).collect()
}

/// Messages without the lines that quote the program, which would hold almost any text that a case asks for.
pub fn without_source(messages: &str) -> String {
    let quotes = |line: &str| line.split_once(" |").is_some_and(|(margin, _)| margin.trim().parse::<usize>().is_ok());
    messages.split_inclusive('\n').filter(|line| !quotes(line)).collect()
}

impl Case {
    pub fn is_refused(&self) -> bool {
        self.results.is_none() && self.stdout.is_none() && self.warns.is_none()
    }

    pub fn assert_results(&self, mut got: Vec<String>) {
        let mut wanted = self.results.clone().unwrap();
        if !self.ordered {
            got.sort();
            wanted.sort();
        }
        assert_eq!(got, wanted, "{}", self.name);
    }
}
