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
    let entry =
        |path: &String| format!("({path:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/src/{path}\"))),\n");
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(folder.join("sources.rs"), format!("&[\n{}]", String::from_iter(paths.iter().map(entry))))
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
