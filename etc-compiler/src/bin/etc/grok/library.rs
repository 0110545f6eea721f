//! Reads grok's pattern files: each line is a name, white space and a regex, or a comment that starts with `#`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use etc_compiler::internal::{Limits, Source, Span, printable};

#[derive(Default)]
pub struct Library {
    files: Vec<Source>,
    /// The file and the place of each pattern's regex. As in Logstash, a later one replaces an earlier one.
    patterns: BTreeMap<String, (usize, Span)>,
}

impl Library {
    /// Each path is a pattern file, or a folder of them.
    pub fn read(paths: &[PathBuf]) -> Result<Library, String> {
        let mut library = Library::default();
        for path in paths {
            for file in files(path)
                .map_err(|error| format!("error: cannot read {}: {error}", printable(&path.to_string_lossy())))?
            {
                library.add(Source::read(&file, &Limits::default())?);
            }
        }
        Ok(library)
    }

    fn add(&mut self, file: Source) {
        let mut start = 0;
        for whole in file.text.split_inclusive('\n') {
            // Spaces at the end of the line are a part of the regex.
            let line = whole.trim_end_matches(['\r', '\n']);
            if let Some((name, rest)) = line.trim_start().split_once([' ', '\t']) {
                let (regex, end) = (rest.trim_start_matches([' ', '\t']), start + line.len());
                if !name.starts_with('#') && !regex.is_empty() {
                    self.patterns.insert(name.to_string(), (self.files.len(), Span::new(end - regex.len(), end)));
                }
            }
            start += whole.len();
        }
        self.files.push(file);
    }

    pub fn get(&self, name: &str) -> Option<(&Source, Span)> {
        self.patterns.get(name).map(|&(file, span)| (&self.files[file], span))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.patterns.keys().map(String::as_str)
    }
}

/// The path itself, or a folder's files that are not hidden, in the order of their names.
fn files(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_path_buf()]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        if !entry.file_name().to_string_lossy().starts_with('.') && !entry.path().is_dir() {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}
