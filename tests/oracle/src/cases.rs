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
    /// `None` for a program that must be refused.
    pub results: Option<Vec<String>>,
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

impl Case {
    pub fn assert_results(&self, mut got: Vec<String>) {
        let mut wanted = self.results.clone().unwrap();
        if !self.ordered {
            got.sort();
            wanted.sort();
        }
        assert_eq!(got, wanted, "{}", self.name);
    }
}
