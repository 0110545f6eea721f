//! Folders as inputs: which files are read, in which order, and what is said about them.

#![cfg(unix)]

use std::process::Command;

use crate::support::{ETC, Folder, gzip};

const NAMES: &str = r#"find "foo"; emit file();"#;
const RENAME: &str = r#"replace "foo" => "bar";"#;

fn tree() -> Folder {
    let folder = Folder::new();
    for name in ["b.rs", "a/z.rs", "a/c.txt", "a.rs", ".hidden/x.rs", "target/out.rs", "a/local.rs"] {
        folder.write(&format!("t/{name}"), "foo\n");
    }
    folder.write("t/.git/HEAD", "").write("t/.gitignore", "target/\n").write("t/a/.ignore", "local.rs\n");
    folder
}

fn found(folder: &Folder, flags: &[&str]) -> String {
    folder.etc(&[&["run", "-e", NAMES, "t"], flags].concat()).clean().replace("t/", "").replace('\n', " ")
}

#[test]
fn the_walk_heeds_ignore_files_and_globs() {
    let folder = tree();
    assert_eq!(found(&folder, &[]), "a/c.txt a/z.rs a.rs b.rs ");
    assert_eq!(found(&folder, &["--hidden"]), ".hidden/x.rs a/c.txt a/z.rs a.rs b.rs ");
    assert_eq!(found(&folder, &["--no-ignore"]), "a/c.txt a/local.rs a/z.rs a.rs b.rs targeout.rs ");
    assert_eq!(found(&folder, &["-g", "*.txt", "-g", "b.*"]), "a/c.txt b.rs ");
    assert_eq!(found(&folder, &["--glob", "!*.rs", "t/target/out.rs"]), "a/c.txt targeout.rs ");
    folder.etc(&["run", "-e", NAMES, "t", "-g", "[a"]).assert_says(2, "--glob");
}

#[test]
fn links_are_not_followed_and_the_output_is_no_input() {
    let folder = tree();
    folder.shell("ln -s .. t/a/up; ln -s loop t/loop; ln -s b.rs t/link.rs; mkfifo t/pipe").clean();
    assert_eq!(found(&folder, &[]), "a/c.txt a/z.rs a.rs b.rs ");
    for _ in 0..2 {
        folder
            .shell(r#"etc run -e 'find "foo";' t -o t/zz; etc run -e 'find "foo";' t -g '!zz' >> t/zzz; rm t/zzz"#)
            .clean();
        assert_eq!(folder.read("t/zz"), "foo\n".repeat(4).as_bytes());
    }
}

#[test]
fn the_order_is_the_same_on_any_number_of_threads() {
    let folder = Folder::new();
    let names = Vec::from_iter((0..300).map(|number| format!("t/{}/{number:03}", number / 50)));
    for (number, name) in names.iter().enumerate() {
        folder.write(name, "other text\n".repeat(number % 7 * 2_000) + "foo");
    }
    for threads in ["-j1", "-j2", "-j9"] {
        assert_eq!(folder.etc(&["run", "-e", NAMES, "t", threads]).clean(), names.join("\n") + "\n");
    }
    assert_eq!(folder.etc(&["run", "-e", NAMES, "t", "-m2"]).clean(), "t/0/000\nt/0/001\n");
}

#[test]
fn other_files_are_passed_over_and_a_bad_one_stops_no_other() {
    let folder = Folder::new();
    folder.write("t/binary", "foo\0\x01").write("t/packed.gz", gzip(b"foo")).write("t/wide", b"\xFF\xFEf\0o\0o\0");
    folder.write("t/text", "foo foo\n").write("t/unchanged", "x\n");
    assert_eq!(found(&folder, &[]), "packed.gz text text wide ");
    let ran = folder.etc(&["run", "-e", RENAME, "t", "--in-place"]);
    assert_eq!((ran.status, &*ran.err), (0, "2 replacements in 1 of 2 files; 3 other files passed over\n"));
    assert_eq!((folder.read("t/text"), folder.read("t/binary")), (b"bar bar\n".to_vec(), b"foo\0\x01".to_vec()));

    folder.write("t/latin", b"foo \xE9\n").write("t/text", "foo");
    folder.etc(&["run", "-e", RENAME, "t", "--in-place"]).assert_says(2, "t/latin: line 1, byte 4: invalid UTF-8");
    assert_eq!((folder.read("t/text"), folder.read("t/latin")), (b"bar".to_vec(), b"foo \xE9\n".to_vec()));
}

/// Permissions do not stop root, but nobody can open a path that is too long.
#[test]
fn a_folder_that_cannot_be_read_is_an_error_and_the_rest_runs() {
    let folder = tree();
    folder.shell(&format!("mkdir -p t/a/{}", format!("{}/", "d".repeat(200)).repeat(25))).clean();
    let ran = folder.etc(&["run", "-e", NAMES, "t"]);
    ran.assert_says(2, "too long");
    assert_eq!(ran.out.lines().count(), 4);
}

#[test]
fn check_names_what_would_change_and_odd_names_stay_text() {
    let folder = Folder::new();
    folder.write("t/a b", "foo").write("t/-x", "foo").write("t/new\nline\x1B", "foo").write("t/é", "x");
    folder.shell(r#"printf foo > "t/$(printf 'z\377')""#).clean();
    let ran = folder.etc(&["run", "-e", RENAME, "t", "--check"]);
    assert_eq!((ran.status, &*ran.out), (1, "t/-x\nt/a b\n\"t/new\\012line\\033\"\n\"t/z\\377\"\n"));
    assert_eq!((&*ran.err, folder.read("t/a b")), ("4 replacements in 4 of 5 files\n", b"foo".to_vec()));
    let ran = folder.etc(&["run", "-e", RENAME, "t", "--check", "--diff", "-q"]);
    assert_eq!((ran.status, ran.out.matches("+bar").count(), &*ran.err), (1, 4, ""));
    folder.etc(&["run", "-e", RENAME, "t", "--in-place", "-q", "--pedantic"]).clean();
    assert_eq!(folder.etc(&["run", "-e", RENAME, "t", "--check", "-q"]).clean(), "");
    folder.etc(&["run", "-e", NAMES, "t", "--check"]).assert_says(2, "--check needs a `replace` program");
}

#[test]
fn each_kind_of_note_comes_once_with_its_total() {
    let folder = Folder::new();
    folder.write("t/a", "1\n").write("t/b", "2\nx\n1e\n").write("t/c", "y\n3e\n");
    let ran = folder.etc(&["run", "-e", r#"each line; match n{r"\d\w*"}; emit number(n);"#, "t"]);
    let notes = Vec::from_iter(ran.err.lines());
    assert_eq!(notes[0], "etc: `number` could not take 2 values, the first on line 3 of t/b: \"1e\"");
    assert!(notes[1].starts_with("etc: 2 of 6 lines gave no result; the first is t/b, line 2") && notes.len() == 2);
    assert_eq!(folder.etc(&["run", "-e", r#"find "y";"#, "t"]).clean(), "y\n");
}

#[test]
fn after_a_signal_every_file_is_whole() {
    let (folder, old, new) = (Folder::new(), "foo\n".repeat(4_000), "bar\n".repeat(4_000));
    let names = Vec::from_iter((0..400).map(|number| format!("t/{number:03}")));
    names.iter().for_each(|name| _ = folder.write(name, &old));
    let mut command = Command::new(ETC);
    let mut child =
        command.args(["run", "-e", RENAME, "t", "--in-place"]).current_dir(folder.path("")).spawn().unwrap();
    while folder.read("t/003") == old.as_bytes() {
        std::thread::yield_now();
    }
    folder.shell(&format!("kill -TERM {}", child.id())).clean();
    assert_eq!(child.wait().unwrap().code(), None);
    let count = |text: &str| names.iter().filter(|name| folder.read(name) == text.as_bytes()).count();
    assert!(count(&old) > 0 && count(&old) + count(&new) == names.len());
    assert_eq!(folder.path("t").read_dir().unwrap().count(), names.len());
}
