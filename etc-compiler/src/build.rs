//! Compiles `.et` files from a build script.
//!
//! ```no_run
//! // in `fn main()` of build.rs
//! etc_compiler::build::compile("src/names.et")?;
//! # Ok::<(), etc_compiler::build::Error>(())
//! ```
//!
//! The crate then says `include!(concat!(env!("OUT_DIR"), "/names.rs"));`.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fmt, fs};

use crate::codegen::{self, Runtime};
use crate::front::source::Source;
use crate::front::sources::Sources;
use crate::plan::{Arena, compile_sources};
use crate::support::options::Options;
use crate::support::paths::is_same_file;

/// The files that this build script has written.
static WRITTEN: Mutex<Vec<Written>> = Mutex::new(Vec::new());

struct Written {
    source: PathBuf,
    target: PathBuf,
}

/// Compiles `path` to a file of the same name, ending in `.rs`, in Cargo's `OUT_DIR`.
///
/// # Errors
///
/// As [`Builder::compile`].
pub fn compile(path: impl AsRef<Path>) -> Result<(), Error> {
    Builder::new().compile(path)
}

/// [`compile`], with settings.
///
/// ```no_run
/// etc_compiler::build::Builder::new().limit("states", 1_000_000).compile("src/big.et")?;
/// # Ok::<(), etc_compiler::build::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    out_dir: Option<PathBuf>,
    file_name: Option<PathBuf>,
    runtime: Option<String>,
    limits: Vec<(String, usize)>,
}

impl Builder {
    /// The settings of [`compile`].
    pub fn new() -> Builder {
        Builder::default()
    }

    /// Writes into this folder instead of `OUT_DIR`.
    pub fn out_dir(self, folder: impl Into<PathBuf>) -> Builder {
        Builder { out_dir: Some(folder.into()), ..self }
    }

    /// Names the file to write, such as `"log_parser.rs"`. Two sources of the same name need this.
    pub fn file_name(self, name: impl Into<PathBuf>) -> Builder {
        Builder { file_name: Some(name.into()), ..self }
    }

    /// Sets the path of `etc-runtime`, for a crate that renames it. The default is `::etc_runtime`.
    pub fn runtime(self, path: impl Into<String>) -> Builder {
        Builder { runtime: Some(path.into()), ..self }
    }

    /// Sets one of the limits `source`, `nesting`, `pattern`, `states`, `marker_sets`, `registers` and
    /// `memory`.
    pub fn limit(mut self, name: impl Into<String>, value: usize) -> Builder {
        self.limits.push((name.into(), value));
        self
    }

    /// Compiles `path`, passes its warnings to Cargo, and has Cargo run the script again when it, or a file that it
    /// uses, changes.
    ///
    /// # Errors
    ///
    /// If the program has errors, a setting is not valid, a file cannot be read or written, or this script has
    /// already written the same file for another source.
    pub fn compile(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.write(path.as_ref()).map_err(Error)
    }

    fn write(&self, path: &Path) -> Result<(), String> {
        println!("cargo::rerun-if-changed={}", path.display());
        let mut options = Options { is_library: true, ..Options::default() };
        self.limits.iter().try_for_each(|(name, value)| options.limits.set(name, *value))?;
        let runtime = self.runtime.as_deref().map(Runtime::parse).transpose()?.unwrap_or_default();
        let folder = self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let folder = folder.ok_or("OUT_DIR is not set: call this from a build script, or set `out_dir`")?;

        let arena = Arena::new();
        let mut sources = Sources::of_file(Source::read(path, &options.limits)?, path);
        let compilation = compile_sources(&arena, &mut sources, &options);
        sources.used_paths().for_each(|used| println!("cargo::rerun-if-changed={}", used.display()));
        let warnings = compilation.messages(&sources, false)?;
        warnings.iter().flat_map(|warning| warning.lines()).for_each(|line| println!("cargo::warning={line}"));
        let usual_name = Path::new(path.file_name().unwrap_or_default()).with_extension("rs");
        let target = folder.join(self.file_name.as_ref().unwrap_or(&usual_name));
        claim(path, &target)?;
        let written = fs::write(&target, codegen::library(&compilation.plans, &runtime));
        written.map_err(|error| format!("cannot write {}: {error}", target.display()))
    }
}

/// Fails if `target` holds the code of another source, which would be lost.
fn claim(source: &Path, target: &Path) -> Result<(), String> {
    let mut written = WRITTEN.lock().unwrap_or_else(PoisonError::into_inner);
    let clashes = |earlier: &&Written| is_same_file(&earlier.target, target) && !is_same_file(&earlier.source, source);
    if let Some(earlier) = written.iter().find(clashes) {
        let [first, second, target] = [&earlier.source, source, target].map(Path::display);
        return Err(format!(
            "{first} and {second} would both be written to {target}; give one of them another name, as with \
             `Builder::new().file_name(\"other.rs\").compile(…)`"
        ));
    }
    written.push(Written { source: source.to_path_buf(), target: target.to_path_buf() });
    Ok(())
}

/// Why a file was not compiled. `Debug` gives the message too, so `?` and `unwrap` show it readably.
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}

impl std::error::Error for Error {}
