//! What a run says on standard error: lines without a result, line endings, and the names of files.

use crate::support::{Folder, PAIRS};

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

#[test]
fn strict_names_a_line_that_the_file_has() {
    let folder = Folder::new();
    for (input, line) in [("", 1), ("word", 1), ("word\n", 1), ("word\r\n", 1), ("one\ntwo\n", 2)] {
        for source in [r#"find "x";"#, r#"find r"x\ny";"#, r#"replace "x" => "y";"#] {
            let ran = folder.write("in", input).etc(&["run", "-e", source, "in", "--strict"]);
            ran.assert_says(2, &format!("in: line {line}: no match"));
        }
    }
}

#[test]
fn a_program_that_is_written_for_lf_alone_gets_a_note_on_crlf() {
    let (folder, swap) = (Folder::new(), r#"replace r"(?<x>.*),(?<y>.*)" => y "," x;"#);
    folder.write("crlf", "a,b\r\nc,d\r\n").write("lf", "a,b\nc,d\n");
    // The first read takes 64 bytes, and so ends between the CR and the LF.
    folder.write("cut", format!("{},b\r\n", "a".repeat(61)));
    let ran = folder.etc(&["run", "-e", swap, "crlf"]);
    assert_eq!(ran.out, "b\r,a\nd\r,c\n");
    for words in ["crlf: its lines end in CRLF", "`each line;`", r"`\r?\n`", "`(?mR)`"] {
        ran.assert_says(0, words);
    }
    folder.etc(&["run", "-e", swap, "cut"]).assert_says(0, "CRLF");
    folder.etc(&["run", "-qe", swap, "crlf"]).clean();
    for (source, has_note) in [
        (swap, true),
        (r#"find r"(?m)\w$";"#, true),
        (r#"find r"\w\n";"#, true),
        (r#"find r"[^\n]+";"#, true),
        (r#"extract (x{r"[^\n]*"} "\n")*;"#, true),
        (r#"find r"\w+";"#, false),
        (r#"replace r"\s+" => " ";"#, false),
        (r#"find r"\w\r?\n";"#, false),
        (r#"find r"(?mR)^.*$";"#, false),
        (r#"find x{r".+"}; emit trim(x);"#, false),
        (r#"each line; replace r"(?<x>.*),(?<y>.*)" => y "," x;"#, false),
    ] {
        assert_eq!(folder.etc(&["run", "-e", source, "crlf"]).err.contains("end in CRLF"), has_note, "{source}");
        folder.etc(&["run", "-e", source, "lf"]).clean();
    }
}

#[cfg(unix)]
#[test]
fn a_file_name_cannot_steer_the_terminal() {
    let (folder, name) = (Folder::new(), "a\x1B[2J\nb");
    let [missing, flag, program, broken] =
        [format!("{name}/x"), format!("--{name}"), format!("{name}.et"), format!("{name}.bad")];
    folder.write(name, "word\n").write(&program, PAIRS).write(&broken, "find");
    for arguments in [
        &["run", "-e", PAIRS, name][..],
        &["run", "-e", PAIRS, name, "--strict"],
        &["run", "-e", PAIRS, &missing],
        &["run", "-e", PAIRS, "-o", &missing],
        &["run", "-e", PAIRS, "--rejects", &missing],
        &["run", "-e", PAIRS, "missing", "-o", name],
        &["run", "-e", PAIRS, &flag],
        &["run", &program, "-o", &program],
        &["check", &missing],
        &["check", &broken],
        &["check", &program, "-p", "other"],
        &["emit", &program, "-o", &missing],
        &["emit", &program, "-o", name, "--check"],
        &["import", "grok", "x", "--patterns", &missing],
    ] {
        let said = folder.etc(arguments).err;
        assert!(said.contains(r"a\u{1b}[2J\nb") && !said.contains('\x1B'), "{arguments:?}: {said:?}");
    }
}

#[test]
fn a_note_names_the_innermost_variable_or_let() {
    let folder = Folder::new();
    let source = r#"let digit = r"[0-9]"; let word = r"[a-z]+"; let clock = digit{2} ":" digit{2};
        let stamp = "[" clock "]"; each line; match stamp " " user{word} " " all{"at " clock} ..;"#;
    folder.write("p.et", source).build_filter();
    for (line, wanted) in [
        ("(", "column 1: expected '[', found '(', in `stamp`"),
        ("[12-", "column 4: expected ':', found '-', in `clock`"),
        ("[1x", "column 3: expected a digit, found 'x', in `digit`"),
        ("[12:00] 7", "found '7', in `user`"),
        ("[12:00] ann on", "found 'o', in `all`"),
        ("[12:00] ann at 12.", "found '.', in `clock`"),
    ] {
        for mut command in folder.run_and_filter() {
            folder.run(&mut command, line).assert_says(1, wanted);
        }
    }
}
