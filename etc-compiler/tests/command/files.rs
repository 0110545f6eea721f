//! How files are written: `-o`, `--rejects`, `--in-place` and `--diff`.

use std::fs;

use crate::support::{DIGITS, Folder};

#[cfg(unix)]
#[test]
fn no_input_program_or_log_is_written_over_by_mistake() {
    let folder = Folder::new();
    folder.write("p.et", DIGITS).write("in", "1");
    folder.shell("etc run p.et --rejects in < in").assert_says(2, "also an input");
    folder.shell("etc run p.et in >> in").assert_says(2, "also standard output");
    folder.shell("etc emit p.et -o ./p.et").assert_says(2, "the program itself");
    folder.shell("{ echo a; etc run p.et in -o /dev/stdout; etc run p.et in -o -; echo b; } > log").clean();
    folder.shell("ln -s new link && etc run p.et in -o link").clean();
    assert_eq!(
        ["p.et", "in", "log", "new"].map(|name| folder.read(name)),
        [DIGITS.as_bytes(), b"1", b"a\n**b\n", b"*"]
    );
}

#[test]
fn a_file_is_written_whole_or_not_at_all() {
    let folder = Folder::new();
    folder.write("in", "a1").write("bad", b"1\xFF").write("out", "old").write("marked", "\u{FEFF}b2");
    folder.etc(&["run", "-e", DIGITS, "in", "bad", "-o", "out"]).assert_says(2, "out was not written");
    assert_eq!(folder.read("out"), b"old");
    folder.etc(&["run", "-e", DIGITS, "in", "-o", "out"]).clean();
    assert_eq!(folder.read("out"), b"a*");

    folder.write("wide", b"\xFF\xFE1\0");
    let ran = folder.etc(&["run", "-e", DIGITS, "--in-place", "bad", "wide", "marked", "in"]);
    ran.assert_says(2, "wide: --in-place rewrites only plain UTF-8 files, and this is UTF-16");
    let files = ["bad", "wide", "marked", "in"].map(|name| folder.read(name));
    assert_eq!(files, [&b"1\xFF"[..], b"\xFF\xFE1\0", "\u{FEFF}b*".as_bytes(), b"a*"]);
    folder.etc(&["run", "-e", DIGITS, "--in-place", "--lossy", "bad"]).assert_says(2, "--in-place would");
    assert_eq!(folder.names().len(), 5, "a temporary file is left");
}

#[cfg(target_os = "linux")]
#[test]
fn permissions_and_links_are_kept_and_a_full_disk_is_an_error() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    fs::set_permissions(folder.write("in", "1").path("in"), fs::Permissions::from_mode(0o751)).unwrap();
    symlink("in", folder.path("link")).unwrap();
    folder.etc(&["run", "-e", DIGITS, "--in-place", "link"]).clean();
    assert!(folder.path("link").is_symlink() && folder.read("in") == b"*");
    assert_eq!(fs::metadata(folder.path("in")).unwrap().permissions().mode() & 0o777, 0o751);
    folder.etc(&["run", "-e", DIGITS, "in", "-o", "/dev/full"]).assert_says(2, "No space left");
}

#[cfg(unix)]
#[test]
fn a_path_that_leads_to_a_descriptor_is_written_through_it() {
    let folder = Folder::new();
    folder.write("p.et", r#"each line; extract n{r"\d+"}; emit n;"#).write("in", "12\nx\n");
    folder.shell("ln -s /dev/fd/3 link && ln -s /dev/fd descriptors").clean();
    let linux = ["/proc/self/fd/3", "/proc/thread-self/fd/3", "/proc/$$/fd/3"];
    let paths = ["/dev/fd/3", "/dev/./fd//3", "link", "descriptors/3"];
    for path in paths.iter().chain(linux.iter().filter(|_| cfg!(target_os = "linux"))) {
        for (flags, added) in [("-o", "12"), ("-o /dev/null --rejects", "x")] {
            let script = format!("exec 3>>log; etc run -q p.et in {flags} {path} && echo new >&3");
            folder.write("log", "old\n").shell(&script).clean();
            assert_eq!(folder.read("log"), format!("old\n{added}\nnew\n").as_bytes(), "{script}");
        }
    }
    folder.shell("etc run p.et in -o out --rejects /dev/fd/3 3>&-").assert_says(2, "that descriptor is not open");
    folder.shell("etc run p.et in -o /dev/fd/3 3>>in").assert_says(2, "an input is also");
}

#[cfg(unix)]
#[test]
fn a_file_that_does_not_change_is_left_alone() {
    use std::os::unix::fs::MetadataExt;

    let (folder, long) = (Folder::new(), "no digits\n".repeat(30_000));
    let identity = |name| fs::metadata(folder.path(name)).map(|file| (file.ino(), file.nlink(), file.mtime())).unwrap();
    folder.write("same", format!("\u{FEFF}{long}0")).write("empty", "");
    folder.shell("touch -t 200001010000 same empty && ln same link").clean();
    let before = ["same", "empty"].map(identity);
    // The others differ only after several reads: in a character, by being shorter, and by being longer.
    let changes = [("1", "0"), ("-", ""), ("+", "++")];
    changes.iter().for_each(|(old, _)| _ = folder.write(&format!("in{old}"), format!("{long}{old}")));
    let source = r#"replace r"\d" => "0"; replace "-" => ""; replace "+" => "++";"#;
    folder.etc(&["run", "-e", source, "--in-place", "same", "empty", "in1", "in-", "in+"]).clean();
    assert_eq!(["same", "empty"].map(identity), before);
    for (old, new) in changes {
        assert!(folder.read(&format!("in{old}")) == format!("{long}{new}").as_bytes(), "{old}");
    }
}

#[test]
fn a_diff_shows_the_changes_in_their_context() {
    let folder = Folder::new();
    folder.write("in", "a\nb\nc\nd\n1\ne\nf\ng\nh\ni\nj\nk\n2").write("same", "a\n");
    let wanted = "--- in\n+++ in\n@@ -2,7 +2,7 @@\n b\n c\n d\n-1\n+*\n e\n f\n g\n@@ -10,4 +10,4 @@\n i\n j\n k\n\
                  -2\n\\ No newline at end of file\n+*\n\\ No newline at end of file\n";
    assert_eq!(folder.etc(&["run", "-e", DIGITS, "--diff", "same", "in"]).clean(), wanted);
    folder.etc(&["run", "-e", r#"find "a";"#, "--diff", "in"]).assert_says(2, "--diff needs a `replace` program");
    folder.etc(&["run", "-e", DIGITS, "--diff"]).assert_says(2, "not standard input");
    folder.etc(&["run", "-e", DIGITS, "--diff", "in", "--max-memory", "40"]).assert_says(2, "--max-memory");
}

#[cfg(unix)]
#[test]
fn patch_makes_of_a_diff_what_in_place_makes() {
    let many: String = (0..60).map(|n| if n % 7 == 0 || n % 11 == 0 { "x;y\n" } else { "line\n" }).collect();
    let files: [(&str, &[u8]); 8] = [
        ("many", many.as_bytes()),
        ("folder/a \"name\"\twith é\n", b"x\n"),
        ("crlf", b"a\r\nx\r\nb\r\n"),
        ("marked", b"\xEF\xBB\xBFx\n"),
        ("invalid", b"\xE9\n\xFFx\n"),
        ("gains an ending", b"a;"),
        ("emptied", b"y\n"),
        ("same", b"a\n"),
    ];
    let source = r#"replace "x" => "z"; replace ";" => "\n"; replace "y\n" => "";"#;
    let [patched, rewritten] = [Folder::new(), Folder::new()];
    for folder in [&patched, &rewritten] {
        files.iter().for_each(|(name, bytes)| _ = folder.write(name, bytes));
        folder.write(".p.et", source);
    }
    let run = "etc run -q .p.et --keep-invalid [!f]* folder/*";
    patched.shell(&format!("{run} --diff > .diff")).clean();
    assert!(files.iter().all(|(name, bytes)| patched.read(name) == *bytes));
    patched.shell("patch -p0 < .diff").clean();
    rewritten.shell(&format!("{run} --in-place")).clean();
    for (name, bytes) in files {
        assert!(
            patched.read(name) == rewritten.read(name) && (patched.read(name) == bytes) == (name == "same"),
            "{name}"
        );
    }
}
