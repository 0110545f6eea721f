//! Finds the files of a folder as ripgrep does, in the order of their paths.

use std::fs;
use std::path::{Path, PathBuf};

use etc_compiler::internal::{printable, temporary_prefix};
use ignore::overrides::{Override, OverrideBuilder};
use ignore::{Error, WalkBuilder};

use crate::arguments::WalkFlags;

/// Which files of a folder are inputs.
pub struct Selection {
    takes_hidden: bool,
    heeds_ignore_files: bool,
    globs: Override,
}

impl Selection {
    /// An error is a whole message.
    pub fn new(flags: &WalkFlags) -> Result<Selection, String> {
        let mut globs = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
        let added = flags.glob.iter().try_for_each(|glob| globs.add(glob).map(drop));
        let globs = added.and_then(|()| globs.build());
        let globs = globs.map_err(|error| format!("error: --glob: {}", printable(&error.to_string())))?;
        Ok(Selection { takes_hidden: flags.hidden, heeds_ignore_files: !flags.no_ignore, globs })
    }

    /// The walk through an input, if that is a folder.
    pub fn walk(&self, input: &Path) -> Option<Walk> {
        if input.as_os_str() == "-" || !input.is_dir() {
            return None;
        }
        let (mut builder, prefix) = (WalkBuilder::new(input), temporary_prefix());
        builder.standard_filters(self.heeds_ignore_files).hidden(!self.takes_hidden).overrides(self.globs.clone());
        builder.filter_entry(move |entry| !entry.file_name().as_encoded_bytes().starts_with(prefix.as_bytes()));
        // The entries of one folder differ only in their names, and comparing whole paths saves parsing them.
        builder.sort_by_file_path(|first, second| first.as_os_str().cmp(second.as_os_str()));
        Some(Walk { folder: input.to_path_buf(), builder })
    }
}

pub struct Walk {
    pub folder: PathBuf,
    builder: WalkBuilder,
}

pub type Entries = Box<dyn Iterator<Item = Entry> + Send>;

pub enum Entry {
    File(PathBuf),
    /// A line of an ignore file is no glob. The other lines count.
    Warning(String),
    /// A folder cannot be read.
    Error(String),
}

impl Walk {
    /// Links, pipes and devices are left out.
    pub fn entries(&self) -> Entries {
        Box::new(self.builder.build().filter_map(|found| match found {
            Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => Some(Entry::File(entry.into_path())),
            Ok(entry) => entry.error().map(|error| Entry::Warning(error.to_string())),
            Err(error) if error.is_io() => Some(Entry::Error(in_words(&error))),
            Err(error) => Some(Entry::Warning(error.to_string())),
        }))
    }
}

/// The path and the system's own words, which the crate wraps in a second mention of the path.
fn in_words(error: &Error) -> String {
    match (error, error.io_error().and_then(std::error::Error::source)) {
        (Error::WithPath { path, .. }, Some(cause)) => format!("{}: {cause}", path.display()),
        _ => error.to_string(),
    }
}

/// The files that a run writes, by name or as its standard output and error.
pub struct OwnFiles(Vec<(PathBuf, fs::Metadata)>);

impl OwnFiles {
    pub fn new<'a>(named: impl Iterator<Item = &'a PathBuf>) -> OwnFiles {
        let paths = named.cloned().chain(["/dev/stdout".into(), "/dev/stderr".into()]);
        OwnFiles(paths.filter_map(|path| fs::metadata(&path).ok().map(|metadata| (path, metadata))).collect())
    }

    /// Whether the file that was opened at `path` is one of them.
    #[cfg(unix)]
    pub fn contain(&self, _path: &Path, file: &fs::Metadata) -> bool {
        use std::os::unix::fs::MetadataExt;
        self.0.iter().any(|(_, own)| (own.dev(), own.ino()) == (file.dev(), file.ino()))
    }

    #[cfg(not(unix))]
    pub fn contain(&self, path: &Path, _file: &fs::Metadata) -> bool {
        self.0.iter().any(|(own, _)| etc_compiler::internal::is_same_file(own, path))
    }
}
