//! No way to write a file loses or damages what was there, in `etc run` and in a built filter.

#![cfg(unix)]

use std::process::Command;

use crate::support::{ETC, Folder};

/// A folder with a `replace` program as `p.et` and as `filter`, and the two commands that run it.
fn with_filter(source: &str) -> (Folder, [&'static str; 2]) {
    let folder = Folder::new();
    folder.write("p.et", source).build_filter();
    (folder, ["etc run p.et", "./filter"])
}

#[test]
fn a_file_is_edited_once_and_only_if_nobody_else_has_changed_it() {
    let (folder, commands) = with_filter(r#"replace "foo" => "foo_v2";"#);
    for command in commands {
        folder.write("a", "foo").shell(&format!("ln -sf a b; {command} --in-place a b ./a")).clean();
        assert_eq!(folder.read("a"), b"foo_v2");
        // The temporary file shows that the work on the file has started.
        for change in ["echo fresh > big", "echo fresh > new; mv new big", "echo fresh >> big", "rm big"] {
            let script = format!(
                "{command} --in-place big & until ls -A | grep -q tmp$; do :; done; {change}; wait $!; \
                 status=$?; tail -c 6 big 2>/dev/null; ls -A | grep tmp$; exit $status"
            );
            let ran = folder.write("big", "foo ".repeat(1_000_000)).shell(&script);
            ran.assert_says(2, "big: it was changed, replaced or removed");
            assert_eq!(ran.out, if change == "rm big" { "" } else { "fresh\n" }, "{command}, {change}");
        }
    }
    folder.write("t/a", "foo").etc(&["run", "p.et", "--in-place", "-q", "t", "t/a", "t"]).clean();
    assert_eq!(folder.read("t/a"), b"foo_v2");
    folder.run(Command::new(folder.path("filter")).arg("t"), "").assert_says(2, "a built filter takes only files");
}

#[test]
fn a_failed_or_empty_run_replaces_no_file() {
    let (folder, commands) = with_filter(r#"each line; match "1";"#);
    folder.write("numbers", "22\n".repeat(5_000)).write("rej", "old");
    for command in commands {
        folder
            .shell(&format!("trap '' XFSZ; ulimit -f 1; {command} numbers --rejects rej"))
            .assert_says(2, "cannot write rej");
        assert_eq!(folder.read("rej"), b"old");
        folder.shell(&format!("{command} numbers -o numbers")).assert_says(1, "numbers was not written");
        assert_eq!(folder.read("numbers").len(), 15_000);
    }
}

#[test]
fn a_result_that_is_cut_off_is_ended() {
    let copy = "extract ..; dsst { registers X; start s; state s { any => s { X += char; } accept X; } }";
    let folder = Folder::new();
    let ran = folder.write("one", b"ab\xFF").write("two", "cd").etc(&["run", "-e", copy, "one", "two"]);
    assert_eq!((ran.status, &*ran.out), (2, "ab\ncd\n"));
}

#[test]
fn a_bare_line_feed_in_a_crlf_line_gets_a_note_that_names_newline() {
    let folder = Folder::new();
    let run = |template: &str, input: &str| {
        folder.run(Command::new(ETC).args(["run", "-e", &format!(r#"each line; replace "a" => {template};"#)]), input)
    };
    run(r#""a\nz""#, "b\r\na\r\n").assert_says(0, "1 CRLF line, on line 2; `newline()`");
    assert_eq!(run(r#""a\nz""#, "b\r\na\n").clean(), "b\r\na\nz\n");
    assert_eq!(run(r#""a" newline() "z""#, "a\na\r\na").clean(), "a\nz\na\r\nz\r\na\r\nz");
    folder.etc(&["check", "-e", r#"find "a"; emit newline();"#]).assert_says(2, "it needs `each line;`");
}

#[test]
fn a_full_output_is_not_blamed_on_the_input() {
    let folder = Folder::new();
    for flag in ["--diff", "--check"] {
        let ran = folder.write("n", "1\n").shell(&format!(r#"etc run -e 'replace "1" => "2";' {flag} n >/dev/full"#));
        ran.assert_says(2, "cannot write to standard output");
    }
}
