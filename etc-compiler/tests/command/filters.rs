//! The flags and exit statuses that `etc run` and built filters share, and how they write files.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::support::{ETC, Folder};

const PAIRS: &str = r#"each line; extract key{r"[a-zé]+"} "=\"" value{r"[0-9]*"} "\""; emit value " " key;"#;
const DIGITS: &str = r#"replace r"\d" => "*";"#;

#[test]
fn run_and_a_built_filter_take_the_same_flags() {
    let folder = Folder::new();
    let many: String =
        (0..90_000).map(|n| if n == 70_000 { "cut=\"7\n".into() } else { format!("key=\"{n}\"\n") }).collect();
    folder.write("p.et", PAIRS).write("good", "é=\"1\"\r\nb=\"22\"").write("mixed", "a=\"1\"\nb=\"2\n\nc=\"3\"\n");
    folder.write("empty", "").write("many", &many).write("latin1", b"a=\"1\"\n\xE9=\"2\"\n");
    let many_results: String = (0..90_000).filter(|&n| n != 70_000).map(|n| format!("{n} key\n")).collect();

    folder.etc(&["emit", "p.et", "--main", "-o", "filter.rs"]).clean();
    folder.run(Command::new("rustc").args(["-O", "filter.rs"]), "").clean();
    let miss = "line 2, column 5: expected";
    for (flags, status, out, err) in [
        ("", 0, "0 in\n", ""),
        ("good - good", 0, "1 é\n22 b\n0 in\n1 é\n22 b\n", ""),
        ("empty", 1, "", ""),
        ("-0 good", 0, "1 é\x0022 b\0", ""),
        ("--count good good", 0, "4\n", ""),
        ("-c empty", 1, "0\n", ""),
        ("-m3 good good", 0, "1 é\n22 b\n1 é\n", ""),
        ("--limit=1 -c good", 0, "1\n", ""),
        ("--spans good", 0, "{\"key\":[[0,2]],\"value\":[[4,5]]}\n{\"key\":[[8,9]],\"value\":[[11,13]]}\n", ""),
        ("mixed", 0, "1 a\n3 c\n", &format!("mixed: 2 of 4 lines gave no result; the first is {miss}")),
        ("mixed --quiet", 0, "1 a\n3 c\n", ""),
        ("mixed --strict", 2, "1 a\n", miss),
        ("missing good", 2, "1 é\n22 b\n", "missing: "),
        ("latin1", 2, "1 a\n", "latin1: line 2, byte 6: invalid UTF-8 (0xE9)"),
        ("-j1 many", 0, &many_results, "1 of 90000 lines gave no result: line 70001, column 7"),
        ("-j3 many", 0, &many_results, "1 of 90000 lines gave no result: line 70001, column 7"),
        ("-qcj3 many", 0, "89999\n", ""),
        ("--in-place good", 2, "", "needs a `replace` program"),
        ("--limit x", 2, "", "x"),
        ("--nonsense", 2, "", "--nonsense"),
    ] {
        for command in [Command::new(ETC).args(["run", "p.et"]), &mut Command::new(folder.path("filter"))] {
            let ran = folder.run(command.args(flags.split_whitespace()), "in=\"0\"");
            assert!(
                ran.out == out && ran.err.is_empty() == err.is_empty(),
                "{command:?}: {:.300} {}",
                ran.out,
                ran.err
            );
            ran.assert_says(status, err);
        }
    }
}

#[test]
fn build_gives_a_filter_for_the_chosen_program() {
    let folder = Folder::new();
    folder.write("p.et", format!("program io {{ {DIGITS} }} program other {{ {PAIRS} }}"));
    folder.etc(&["build", "p.et", "-p", "io", "-o", "mask it"]).clean();
    assert_eq!(folder.run(&mut Command::new(folder.path("mask it")), "\u{FEFF}a1\r\n2").clean(), "a*\r\n*");
    let without_rustc =
        folder.run(Command::new(ETC).args(["build", "p.et", "-o", "x"]).env("RUSTC", "no-such-rustc"), "");
    without_rustc.assert_says(2, "needs a Rust toolchain");
}

#[test]
fn lines_without_a_result_are_saved_and_explained() {
    let folder = Folder::new();
    folder.write("in", "a=\"1\"\nb=\"2\r\n!").write("word", "word\n");
    let ran = folder.etc(&["run", "-e", PAIRS, "in", "in", "--rejects", "bad"]);
    ran.assert_says(0, "expected a digit or '\"', found the end of the line");
    folder.etc(&["run", "-e", PAIRS, "missing", "--rejects", "bad"]).assert_says(2, "missing");
    assert_eq!(folder.read("bad"), b"b=\"2\r\n!\nb=\"2\r\n!");
    folder.etc(&["run", "-e", r#"extract r"\w+";"#, "word"]).assert_says(1, "found a line break");
    folder.etc(&["run", "-e", r#"each line; find r"^\d+$";"#, "word"]).assert_says(1, "line 1, column 1: expected");
    assert_eq!(folder.etc(&["run", "-e", r#"each line; find "x";"#, "word"]).err, "");
    folder.etc(&["run", "-e", r#"find "x";"#, "word", "--strict"]).assert_says(2, "no match");
}

#[test]
fn a_line_that_a_later_stage_drops_has_no_result() {
    let (folder, long) = (Folder::new(), format!("c{}\n", " ".repeat(300_000)));
    folder.write("in", format!("a\nb\r\n1\n{long}a\nb"));
    for (first, second) in [
        (r#"extract x{r"[a-z]"} ..; emit x;"#, r#"extract "a";"#),
        (r#"extract x{r"[a-z]"} ..; emit lower(x);"#, r#"extract "a";"#),
        (r#"find r"[a-z]";"#, r#"find "a";"#),
    ] {
        let source = format!("program p {{ each line; {first} }} program q {{ {second} }} program both = p then q;");
        assert_eq!(folder.etc(&["run", "-qe", &source, "in", "--rejects", "bad"]).clean(), "a\na\n");
        assert!(folder.read("bad") == format!("b\r\n1\n{long}b").as_bytes(), "{source}");
        let strict = folder.etc(&["run", "-e", &source, "in", "--strict"]);
        strict.assert_says(2, "in: line 2");
        assert_eq!(strict.out, "a\n");
    }
    let whole = r#"program p { find "a"; } program q { find "z"; } program both = p then q;"#;
    folder.etc(&["run", "-e", whole, "in", "--strict"]).assert_says(2, "a later stage gives nothing");
}

#[cfg(unix)]
#[test]
fn no_input_program_or_log_is_written_over_by_mistake() {
    let folder = Folder::new();
    let shell = |script: &str| folder.run(Command::new("sh").args(["-c", script, ETC]), "");
    folder.write("p.et", DIGITS).write("in", "1");
    shell(r#""$0" run p.et --rejects in < in"#).assert_says(2, "also an input");
    shell(r#""$0" run p.et in >> in"#).assert_says(2, "also standard output");
    shell(r#""$0" emit p.et -o ./p.et"#).assert_says(2, "the program itself");
    shell(r#"{ echo a; "$0" run p.et in -o /dev/stdout; "$0" run p.et in -o -; echo b; } > log"#).clean();
    shell(r#"ln -s new link && "$0" run p.et in -o link"#).clean();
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
    assert_eq!(folder.path("").read_dir().unwrap().count(), 5, "a temporary file is left");
}

#[cfg(target_os = "linux")]
#[test]
fn permissions_and_links_are_kept_and_a_full_disk_is_an_error() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    fs::set_permissions(folder.write("in", "1").path("in"), fs::Permissions::from_mode(0o751)).unwrap();
    symlink("in", folder.path("link")).unwrap();
    folder.etc(&["run", "-e", DIGITS, "--in-place", "link"]).clean();
    assert!(folder.path("link").is_symlink() && folder.read("in") == b"*");
    assert_eq!(fs::metadata(folder.path("in")).unwrap().permissions().mode() & 0o777, 0o751);
    folder.etc(&["run", "-e", DIGITS, "in", "-o", "/dev/full"]).assert_says(2, "No space left");
}

#[test]
fn results_come_while_the_pipe_is_open_and_a_closed_pipe_ends_the_run() {
    let mut command = Command::new(ETC);
    command.args(["run", "-e", PAIRS]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, mut line) = (child.stdin.take().unwrap(), String::new());
    input.write_all(b"a=\"1\"\n").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "1 a\n");
    while input.write_all(b"b=\"2\"\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn run_time_limits_are_errors() {
    let folder = Folder::new();
    folder.write("in", "a".repeat(300_000));
    folder.etc(&["run", "-e", "extract x{..};", "in", "--max-memory", "100K"]).assert_says(2, "memory limit");
    folder.etc(&["run", "-e", "extract x{..};", "in", "--set-limit", "memory=100K"]).assert_says(2, "--max-memory");
    folder.etc(&["run", "-ce", r#"extract (x{"a"} | "a")*;"#, "in"]).assert_says(2, "2^128");
}
