//! `etc build`, and the build script's counterpart of it.

use std::process::Command;

use etc_compiler::build::Builder;

use crate::support::{DIGITS, ETC, Folder, PAIRS};

#[test]
fn build_gives_the_same_filter_each_time_for_the_chosen_program() {
    let folder = Folder::new();
    folder.write("p.et", format!("program io {{ {DIGITS} }} program other {{ {PAIRS} }}"));
    for name in ["mask it", "again"] {
        folder.etc(&["build", "p.et", "-p", "io", "-o", name]).clean();
    }
    assert!(folder.read("mask it") == folder.read("again"), "two builds differ");
    assert_eq!(folder.run(&mut Command::new(folder.path("mask it")), "\u{FEFF}a1\r\n2").clean(), "a*\r\n*");
    let without_rustc =
        folder.run(Command::new(ETC).args(["build", "p.et", "-o", "x"]).env("RUSTC", "no-such-rustc"), "");
    without_rustc.assert_says(2, "needs a Rust toolchain");
}

#[cfg(unix)]
#[test]
fn build_passes_its_arguments_on_and_blames_the_version_only_if_it_is_old() {
    let folder = Folder::new();
    let failing_rustc =
        "#!/bin/sh\n[ \"$1\" = --version ] && echo \"rustc $VERSION (0)\" && exit\necho \"$*\" >&2; exit 1\n";
    // A file that this process had open for writing could be held so by another test's child, and then not be run.
    folder.write("p.et", DIGITS).write("script", failing_rustc).shell("cp script rustc && chmod +x rustc").clean();
    let build = |version: &str, flags: &str| {
        folder.shell(&format!("RUSTC=./rustc VERSION={version} etc build p.et -o x {flags}"))
    };
    build("1.9.0", "").assert_says(2, "it is version 1.9.0, and must be");
    let recent = build("1.100.0", "");
    assert!(recent.status == 2 && recent.err.contains("linker") && !recent.err.contains("newer"), "{recent:#?}");
    let crossed = build("1.100.0", "--target some-triple --rustc-arg -Clinker=cc --rustc-arg=-g");
    crossed.assert_says(2, " --target some-triple -Clinker=cc -g\n");
    crossed.assert_says(2, "rustup target add some-triple");
    assert!(!folder.path("x").exists());
}

#[test]
fn a_build_script_does_not_write_two_sources_to_one_file() {
    let folder = Folder::new();
    folder.write("a/p.et", DIGITS).write("b/p.et", PAIRS);
    let builder = Builder::new().out_dir(folder.path(""));
    builder.compile(folder.path("a/p.et")).unwrap();
    let first = folder.read("p.rs");
    let error = builder.compile(folder.path("b/p.et")).unwrap_err().to_string();
    assert!(error.contains("would both be written to") && error.contains("file_name"), "{error}");
    builder.clone().file_name("other.rs").compile(folder.path("b/p.et")).unwrap();
    assert!(folder.read("p.rs") == first && folder.read("other.rs") != first);
    // Nothing is lost when one source is compiled twice, however it is named.
    builder.compile(folder.path("b/../a/p.et")).unwrap();
}
