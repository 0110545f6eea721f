//! `etc build`: has rustc compile the source of a filter.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::Command;
use std::sync::PoisonError;
use std::{env, fs, io};

use etc_compiler::internal::TEMPORARY_FILES;

use crate::arguments::Build;

/// The hot code is inlined by attributes, so level 3 gives no faster filter. Two units take two cores, and more
/// only add work. They need the optimisation across units that rustc does by default.
const FLAGS: [&str; 5] = ["--edition=2021", "-Copt-level=2", "-Ccodegen-units=2", "-Cpanic=abort", "-Cstrip=symbols"];

const OLDEST_RUST: &str = env!("CARGO_PKG_RUST_VERSION");

pub fn compile(code: &str, arguments: &Build) -> Result<(), String> {
    let cannot = |verb: &str, path: &Path, error: io::Error| format!("cannot {verb} {}: {error}", path.display());
    #[cfg(unix)]
    crate::signals::clean_up_when_killed(|| {});
    let mut listed = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = tempfile::tempdir().map_err(|error| cannot("write to", &env::temp_dir(), error))?;
    listed.push(folder.path().to_path_buf());
    drop(listed);
    // Linkers for Windows add the extension if it is missing, and to other systems it means nothing.
    let (source, binary) = (folder.path().join("filter.rs"), folder.path().join("filter.exe"));
    fs::write(&source, code).map_err(|error| cannot("write", &source, error))?;

    let rustc = env::var_os("RUSTC").unwrap_or_else(|| OsString::from("rustc"));
    // Without this, the temporary folder's name would be in the executable, and no two builds would be alike.
    let mut remapping = folder.path().as_os_str().to_owned();
    remapping.push("=.");
    let mut command = Command::new(&rustc);
    command.args(FLAGS).arg("--remap-path-prefix").arg(remapping).arg(&source).arg("-o").arg(&binary);
    command.args(arguments.target.iter().flat_map(|target| ["--target", target])).args(&arguments.rustc_arg);
    // Looking for lints takes time, and the user cannot mend any. Further arguments may set that for themselves.
    command.args(arguments.rustc_arg.is_empty().then_some("--cap-lints=allow"));
    #[cfg(unix)]
    let status = crate::signals::status(&mut command);
    #[cfg(not(unix))]
    let status = command.status();
    let status = status.map_err(|error| {
        let advice = "`etc build` needs a Rust toolchain (https://rustup.rs), and `etc run` needs none";
        format!("{}; {advice}", cannot("run", Path::new(&rustc), error))
    })?;
    if !status.success() {
        return Err(format!("rustc failed ({status}){}", explain_failure(&rustc, arguments)));
    } else if !binary.exists() {
        return Err("rustc wrote no executable".to_string());
    }

    let output = &arguments.output;
    // A running executable cannot be written to, but it can be replaced.
    let copied = fs::copy(&binary, output).or_else(|error| match error.kind() {
        io::ErrorKind::ExecutableFileBusy => fs::remove_file(output).and_then(|()| fs::copy(&binary, output)),
        _ => Err(error),
    });
    copied.map(|_| ()).map_err(|error| cannot("write", output, error))
}

/// What there is to add to rustc's own message.
fn explain_failure(rustc: &OsStr, arguments: &Build) -> String {
    let answer = Command::new(rustc).arg("--version").output().map(|output| output.stdout).unwrap_or_default();
    let answer = String::from_utf8_lossy(&answer);
    let version = answer.split_whitespace().nth(1).unwrap_or("");
    match (major_and_minor(version), &arguments.target) {
        (found @ Some(_), _) if found < major_and_minor(OLDEST_RUST) => {
            format!("; it is version {version}, and must be {OLDEST_RUST} or newer")
        }
        (_, Some(target)) => format!(
            ", and says why above; a target needs its standard library (`rustup target add {target}`), and often a \
             linker of its own (--rustc-arg -Clinker=PROGRAM)"
        ),
        _ => ", and says why above; it needs a linker such as `cc`, and `etc run` needs neither".to_string(),
    }
}

fn major_and_minor(version: &str) -> Option<(u32, u32)> {
    let mut numbers = version.split('.').map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}
