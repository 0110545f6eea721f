//! Inputs that stay open, as that of `tail -f` does.

#![cfg(unix)]

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use crate::support::{ETC, Folder};

fn start(folder: &Folder, command: &mut Command, text: &str) -> Child {
    let piped =
        command.current_dir(folder.path("")).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let child = piped.spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(text.as_bytes()).unwrap();
    child
}

/// Reads a byte at a time, so that nothing after the line is taken.
fn line_of(stream: impl Read) -> String {
    BufReader::with_capacity(1, stream).lines().next().unwrap().unwrap()
}

#[test]
fn a_silent_log_gets_its_note_and_its_rejects_before_it_ends() {
    let folder = Folder::new();
    folder.write("p.et", r#"each line; match r"\d+";"#).build_filter();
    for mut command in folder.run_and_filter() {
        let mut child = start(folder.write("bad", "old"), command.args(["--rejects", "bad"]), "1\nx\n");
        assert!(line_of(child.stderr.as_mut().unwrap()).contains("no result: line 2, column 1: expected a digit"));
        assert_eq!(folder.read("bad"), b"x\n");
        child.stdin.as_ref().unwrap().write_all(b"y\n2\n").unwrap();
        assert_eq!([(); 2].map(|()| line_of(child.stdout.as_mut().unwrap())), ["1", "2"]);
        assert_eq!(folder.read("bad"), b"x\ny\n");
        let ended = child.wait_with_output().unwrap();
        assert!(String::from_utf8(ended.stderr).unwrap().contains("2 of 4 lines gave no result"));
    }
}

#[test]
fn a_signal_gives_the_notes_so_far_and_keeps_the_rejects() {
    let (folder, mut command) = (Folder::new(), Command::new(ETC));
    command.args(["run", "-e", r#"each line; match r"\d+";"#, "--rejects", "bad", "-o", "out"]);
    let mut child = start(folder.write("out", "old"), &mut command, "1\nx\ny\n");
    line_of(child.stderr.as_mut().unwrap());
    folder.shell(&format!("kill -TERM {}", child.id())).clean();
    let _input = child.stdin.take();
    let said = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(said.contains("2 of 3 lines gave no result") && said.contains("out was not written"), "{said}");
    assert_eq!((folder.read("bad"), folder.read("out")), (b"x\ny\n".to_vec(), b"old".to_vec()));
}

#[test]
fn no_result_waits_for_the_next_line() {
    let (folder, many) = (Folder::new(), "a".repeat(26));
    for (source, text, result) in [
        (r#"each line; match "";"#, "\n".to_string(), ""),
        (r#"find r"(?<=a[ab]{25})c\s*d";"#, format!("{many}c d\n"), "c d"),
        (r#"find r"(?<=a[ab]{25})c\s?d";"#, format!("{many}c d\n"), "c d"),
        (r#"find r"(?s)(?<=a.{25})c.*?d(?!e)";"#, format!("{many}c d\n"), "c d"),
    ] {
        let mut child = start(&folder, Command::new(ETC).args(["run", "-e", source]), &text);
        assert_eq!(line_of(child.stdout.as_mut().unwrap()), result);
        assert!(child.wait().unwrap().success());
    }
}
