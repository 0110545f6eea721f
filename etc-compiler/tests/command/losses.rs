//! Nothing is lost silently: `reject`, the notes on values, `--pedantic` and `--flush-after`.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use crate::support::{DIGITS, ETC, Folder, Ran};

fn run(folder: &Folder, source: &str, flags: &[&str], input: &str) -> Ran {
    folder.run(Command::new(ETC).args(["run", "-e", source]).args(flags), input)
}

const ROWS: &str = r#"find id{r"\d+"} "," n{r"\d+"} r"\n|$"; emit id "=" n; reject r".+\n?";"#;

#[test]
fn a_rejected_match_is_noted_saved_and_stops_a_strict_run() {
    let (folder, input) = (Folder::new(), "1,5\n2,oops\n3,7\n4,");
    for (flags, out) in [(&[][..], "1=5\n3=7\n"), (&["--count"], "2\n")] {
        let ran = run(&folder, ROWS, &[flags, &["--rejects", "bad"]].concat(), input);
        ran.assert_says(0, "`reject` took 2 parts, the first on line 2");
        assert_eq!((ran.out.as_str(), folder.read("bad")), (out, b"2,oops\n4,\n".to_vec()));
    }
    let ran = run(&folder, ROWS, &["--strict", "--rejects", "bad"], input);
    ran.assert_says(2, "line 2: a `reject` rule matches there (--strict)");
    assert_eq!((ran.out.as_str(), folder.read("bad")), ("1=5\n", b"2,oops\n".to_vec()));

    let with_rows = r#"find (n{r"\d"} ",")+; for n { emit n; } reject "x";"#;
    let ran = run(&folder, with_rows, &["--strict"], "1,2, x 3,");
    assert_eq!((ran.status, ran.out.as_str()), (2, "1\n2\n"));

    let by_line = r#"each line; find r"\d"; reject "x";"#;
    run(&folder, by_line, &["--rejects", "bad"], "1x\nx\nnone\n").assert_says(0, "2 parts");
    assert_eq!(folder.read("bad"), b"x\nx\nnone\n");
}

#[test]
fn a_rejected_record_is_a_miss() {
    let (folder, source) = (Folder::new(), r#"each record r"\S"; match "ok" ..; reject "bad" ..; skip ..;"#);
    let ran = run(&folder, source, &["--rejects", "saved"], "ok\r\nother\r\nbad\r\n more\r\nok\r\n");
    ran.assert_says(0, "1 of 4 records gave no result: line 3: a `reject` rule matches it");
    assert_eq!(folder.read("saved"), b"bad\r\n more\r\n");
    run(&folder, r#"replace "a" => "b"; reject "c";"#, &[], "").assert_says(2, "cannot stand among `replace` rules");
}

#[test]
fn a_find_that_is_watched_only_as_a_whole_gets_a_note() {
    let folder = Folder::new();
    run(&folder, r#"find "a";"#, &["--strict"], "a b").assert_says(0, "`reject");
    run(&folder, r#"find "a"; reject "c";"#, &["--strict"], "a b").clean();
    run(&folder, r#"each line; find "a";"#, &["--strict"], "a b").clean();
}

#[test]
fn notes_and_rows_are_the_same_on_threads_and_in_a_built_filter() {
    let folder = Folder::new();
    let source = r#"each record r"\S"; match t{r"\S+"} (r"\s+" item{n{r"[^|\s]*"} "|" j{r"\S+"}})*;
        for item { csv { t: time(t, "%F"), n: number(n), j: unquote(parse_json(j)) } }"#;
    let good = "2025-01-02 1|'a'\n -|[]\n2025-01-03\n".repeat(5_000);
    let input = format!("{good}soon 1,2|{{\n{good}2025-01-02 x|=1\n{good}?? ?\n{good}?? ?\n");
    folder.write("p.et", source).write("in", input).build_filter();
    let notes = [
        "`number` could not take 2 values, the first on line 15001",
        "`time` could not take 1 value, on line 15001",
        "`parse_json` found broken JSON in 1 value, on line 15001",
        "before 1 cell, on line 30002; `csv verbatim",
        "2 of 40004 records gave no result; the first is line 45003",
    ];
    let wanted = folder.etc(&["run", "p.et", "in", "-j1"]).out;
    assert_eq!(wanted.lines().count(), 40_003);
    assert!(wanted.starts_with("t,n,j\n2025-01-02T00:00:00,1,a\n2025-01-02T00:00:00,,[]\n2025-01-02"));
    for flag in ["-j1", "-j3", "--flush-after=1m"] {
        for mut command in folder.run_and_filter() {
            let ran = folder.run(command.args(["in", flag]), "");
            assert!(ran.out == wanted && ran.err.lines().count() == notes.len(), "{flag}: {}", ran.err);
            notes.iter().for_each(|note| assert!(ran.err.contains(note), "{flag}: {}", ran.err));
        }
    }
    for mut command in folder.run_and_filter() {
        assert_eq!(folder.run(command.args(["in", "-qcj2"]), "").clean(), "40002\n");
    }
    assert_eq!(folder.etc(&["run", "p.et", "in", "-m1", "--no-header"]).clean(), "2025-01-02T00:00:00,1,a\n");
}

#[test]
fn a_bad_value_goes_by_the_line_of_the_input_wherever_it_is_met() {
    let folder = Folder::new();
    for source in [
        r#"find n{r"\w+"}; emit number(n);"#,
        r#"replace n{r"\w+"} => number(n);"#,
        r#"each line; extract .. n{r"^\w"}+ ..; emit number(n);"#,
        r#"program f { replace n{r".+"} => number(n); } each line; match n{..}; emit f(n);"#,
        r#"program a { find r"\w+"; } program b { match n{..}; emit number(n); } program c = a then b;"#,
        r#"program a { each line; match n{..}; emit number(n); } program b { match ..; } program c = a then b;"#,
        r#"program a { replace "1" => "2"; } program b { each line; match n{..}; emit number(n); } program c = a then b;"#,
    ] {
        let ran = run(&folder, source, &[], "1\n2\nx\n4\ny\n");
        assert!(ran.err.contains("2 values, the first on line 3"), "{source}: {ran:#?}");
    }
}

#[test]
fn a_pedantic_run_fails_on_any_note_and_changes_no_file() {
    let (folder, source) = (Folder::new(), r#"each line; match n{r"\w+"}; emit number(n);"#);
    folder.write("out", "old");
    for (flags, input) in [(&[][..], "x\n"), (&["-q"], "x\n"), (&["-q"], "1\n?\n"), (&["-c"], "x\n")] {
        run(&folder, source, &[flags, &["--pedantic", "-o", "out"]].concat(), input).assert_says(2, "--pedantic");
        assert_eq!(folder.read("out"), b"old");
    }
    run(&folder, source, &["-q"], "x\n?\n").clean();
    assert_eq!(run(&folder, source, &["--pedantic", "-c"], "1\n2\n").clean(), "2\n");
    let ran = folder.write("in", "01 x").etc(&[
        "run",
        "-e",
        r#"replace n{r"\w+"} => number(n);"#,
        "--in-place",
        "--pedantic",
        "in",
    ]);
    assert_eq!((ran.status, folder.read("in")), (2, b"01 x".to_vec()));
}

#[test]
fn every_start_of_a_formula_is_guarded() {
    let folder = Folder::new();
    for start in ["=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠"] {
        for (output, quote) in [("csv { v }", ""), ("emit cell(v);", ""), ("tsv { v }", ""), ("tsv { v }", "\"")] {
            let ran = run(
                &folder,
                &format!(r#"match "x" v{{..}}; {output}"#),
                &["--no-header"],
                &format!("x{quote}{start}A1"),
            );
            let cell = if output.starts_with("tsv") { &ran.out } else { ran.out.trim_start_matches('"') };
            assert!(cell.starts_with('\''), "{output} on {quote}{start:?}: {ran:#?}");
        }
    }
    assert_eq!(run(&folder, "match v{..}; csv verbatim { v }", &[], r"\.").clean(), "v\n\"\\.\"\n");
}

#[test]
fn silence_ends_a_record() {
    let source = r#"each record r"\S"; match all{..}; emit line() json(all);"#;
    let mut command = Command::new(ETC);
    command.args(["run", "-e", source, "--flush-after", "20ms"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let mut answer = |text: &str| {
        let mut line = String::new();
        input.write_all(text.as_bytes()).and_then(|()| output.read_line(&mut line)).unwrap();
        line
    };
    assert_eq!(answer("a\n b\n half"), "1\"a\\n b\"\n");
    assert_eq!(answer(" a line\n"), "3\" half a line\"\n");
    drop(input);
    assert!(output.read_to_end(&mut Vec::new()).unwrap() == 0 && child.wait().unwrap().success());
    for wrong in ["2", "0s", "1h", "-1s", "1.2.3s"] {
        run(&Folder::new(), source, &["--flush-after", wrong], "").assert_says(2, "such as 2s or 500ms");
    }
}

#[test]
fn a_rewrite_warns_of_a_file_with_a_nul_only_if_it_changes() {
    let folder = Folder::new();
    folder.write("same", "text\0more text\n").write("changed", "text\0more text 1\n");
    for flag in ["--diff", "--in-place"] {
        let ran = folder.etc(&["run", "-e", DIGITS, flag, "same", "changed"]);
        assert!(ran.status == 0 && ran.err.contains("changed has a NUL") && !ran.err.contains("same"), "{ran:#?}");
    }
}

/// In quadratic time, this input would take many minutes.
#[test]
fn a_diff_of_lines_that_repeat_ends_and_has_a_path_that_git_takes() {
    let folder = Folder::new();
    let diff = folder
        .write("f", "a\nb\n".repeat(100_000))
        .etc(&["run", "-e", r#"replace "a" => "b";"#, "--diff", "./f"])
        .clean();
    assert!(diff.starts_with("--- f\n+++ f\n@@ -1,"));
    assert_eq!(diff.lines().filter(|line| *line == "-a").count(), 100_000);
}

#[test]
fn the_diff_of_a_long_file_gives_the_new_text_and_stays_small() {
    let folder = Folder::new();
    let line = |number: usize| match number {
        3_000..9_000 => format!("drop {number}\n"),
        _ if number.is_multiple_of(997) => "split;here\n".to_string(),
        _ if number < 20_000 && number.is_multiple_of(3) => format!("line {number}\n"),
        _ => ["a\n", "b\n"][number % 2].to_string(),
    };
    let (old, source) =
        ((0..30_000).map(line).collect::<String>(), r#"replace r"drop .*\n" => ""; replace ";" => "\n";"#);
    let diff = folder.write("f", &old).etc(&["run", "-e", source, "--diff", "f"]).clean();
    assert!(diff.lines().count() < 6_400, "it has {} lines", diff.lines().count());

    let (old, mut patched, mut taken) = (Vec::from_iter(old.lines()), Vec::new(), 0);
    for (sign, text) in diff.lines().skip(2).map(|line| line.split_at(1)) {
        if let Some(range) = text.strip_prefix("@ -").filter(|_| sign == "@") {
            let start = range.split(',').next().unwrap().parse::<usize>().unwrap() - 1;
            patched.extend(&old[taken..start]);
            taken = start;
            continue;
        }
        assert!(sign == "+" || old[taken] == text);
        taken += usize::from(sign != "+");
        patched.extend((sign != "-").then_some(text));
    }
    patched.extend(&old[taken..]);
    assert!(folder.etc(&["run", "-e", source, "f"]).clean().lines().eq(patched));
}

#[cfg(target_os = "linux")]
#[test]
fn a_paragraph_with_crlf_takes_at_most_twice_the_memory() {
    let peak = |line: &str| {
        let mut command = Command::new(ETC);
        command
            .args(["run", "-e", r#"each paragraph; match "a" ..; emit "ok";"#])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all((line.repeat(1_000_000) + "\n").as_bytes()).unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 3]).unwrap();
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        drop(input);
        child.wait().unwrap();
        status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<usize>().unwrap() << 10
    };
    let (with_crlf, with_lf) = (peak("a\r\n"), peak("aa\n"));
    assert!(with_crlf < with_lf + 2 * 3_000_000, "{with_crlf} bytes against {with_lf}");
}

#[test]
fn the_offsets_of_lines_with_crlf_count_towards_the_limit() {
    let folder = Folder::new();
    folder.write("in", "a\r\n".repeat(20_000));
    let arguments = ["run", "-e", r#"each paragraph; match x{"a"} ..;"#, "in", "--max-memory", "128K"];
    folder.etc(&arguments).clean();
    folder.etc(&[&arguments[..], &["--spans"]].concat()).assert_says(2, "memory limit");
}
