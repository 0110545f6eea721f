//! A run that is killed removes its temporary files.

#![cfg(unix)]
#![allow(unsafe_code)]

use std::io::Write;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use libc::{SIG_DFL, SIG_IGN, SIGHUP, SIGINT, SIGTERM, c_int, sighandler_t};

use crate::support::{DIGITS, ETC, Folder};

/// Starts a run that inherits `action` for the signal, and sends it that once it has its two temporary files.
fn send(signal: c_int, action: sighandler_t, folder: &Folder) -> Child {
    let mut command = Command::new(ETC);
    command.args(["run", "-e", DIGITS, "-o", "out", "--rejects", "bad"]).current_dir(folder.path(""));
    // SAFETY: `signal` may be called between `fork` and `exec`, and neither action is a handler.
    unsafe {
        command.pre_exec(move || {
            libc::signal(signal, action);
            Ok(())
        })
    };
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    while folder.names().iter().filter(|name| name.ends_with(".tmp")).count() < 2 {
        assert_eq!(child.try_wait().unwrap(), None);
        thread::sleep(Duration::from_millis(1));
    }
    folder.shell(&format!("kill -{signal} {}", child.id())).clean();
    child
}

#[test]
fn a_signal_leaves_the_folder_as_it_was() {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        let folder = Folder::new();
        let mut child = send(signal, SIG_DFL, folder.write("out", "old"));
        // `wait` would close the input, and the run could end by itself.
        let _input = child.stdin.take();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!((folder.names(), folder.read("out")), (vec!["out".to_string()], b"old".to_vec()));
    }
}

#[test]
fn a_signal_that_nohup_has_had_ignored_stays_so() {
    let folder = Folder::new();
    let mut child = send(SIGHUP, SIG_IGN, &folder);
    child.stdin.take().unwrap().write_all(b"a1").unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(folder.read("out"), b"a*");
}

#[test]
fn an_interrupted_build_ends_rustc_and_leaves_no_folder() {
    let folder = Folder::new();
    folder
        .write("rustc", "#!/bin/sh\necho $$ > pid.new; mv pid.new pid; exec sleep 600\n")
        .shell("chmod +x rustc; mkdir tmp")
        .clean();
    let mut command = Command::new(ETC);
    command.args(["build", "-e", DIGITS, "-o", "filter"]).current_dir(folder.path(""));
    // SAFETY: as in `send`.
    unsafe {
        command.pre_exec(|| {
            libc::signal(SIGINT, SIG_DFL);
            Ok(())
        })
    };
    let mut child = command.env("RUSTC", folder.path("rustc")).env("TMPDIR", folder.path("tmp")).spawn().unwrap();
    while !folder.path("pid").exists() {
        assert_eq!(child.try_wait().unwrap(), None);
        thread::sleep(Duration::from_millis(1));
    }
    folder.shell(&format!("kill -{SIGINT} {}", child.id())).clean();
    assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
    assert_eq!(folder.shell("ls -A tmp; if kill -0 $(cat pid) 2>/dev/null; then echo alive; fi").clean(), "");
}
