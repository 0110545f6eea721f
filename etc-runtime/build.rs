//! With the feature `sources`, lists this crate's files, which `etc emit --main` copies from.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    if env::var_os("CARGO_FEATURE_SOURCES").is_none() {
        println!("cargo::rerun-if-changed=build.rs");
        return Ok(());
    }
    println!("cargo::rerun-if-changed=src");
    let mut paths = Vec::new();
    list(Path::new("src"), "", &mut paths)?;
    paths.sort();
    let entries: io::Result<String> =
        paths.iter().map(|path| Ok(format!("({path:?}, {:?}),\n", text_of(path)?))).collect();
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(folder.join("sources.rs"), format!("&[\n{}]", entries?))
}

/// The text of a source file, with that of each file of data in place of its `include!`.
fn text_of(path: &str) -> io::Result<String> {
    let path = Path::new("src").join(path);
    let mut text = fs::read_to_string(&path)?;
    while let Some((before, (name, after))) =
        text.split_once("&include!(\"").and_then(|(before, rest)| Some((before, rest.split_once("\")")?)))
    {
        text = format!("{before}&{}{after}", fs::read_to_string(path.with_file_name(name))?.trim_end());
    }
    Ok(text)
}

/// Adds the source files under `folder`, each after `prefix`, and leaves the tests out.
fn list(folder: &Path, prefix: &str, paths: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type()?.is_dir() {
            list(&entry.path(), &format!("{prefix}{name}/"), paths)?;
        } else if name.ends_with(".rs") && name != "tests.rs" {
            paths.push(format!("{prefix}{name}"));
        }
    }
    Ok(())
}
