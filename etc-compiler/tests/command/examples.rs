//! The examples, on their inputs as people save them and on inputs as they really are.

use std::fs;

use crate::support::{Folder, Ran, root};

fn read(example: &str, file: &str) -> String {
    fs::read_to_string(root().join("examples").join(example).join(file)).unwrap()
}

fn run(example: &str, input: impl AsRef<[u8]>) -> Ran {
    let program = root().join("examples").join(example).join("program.et");
    Folder::new().write("in", input).etc(&["run", program.to_str().unwrap(), "in"])
}

fn utf16(text: &str) -> Vec<u8> {
    "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

/// The text with another ending on each line, but not inside double quotes, where that would change the data.
fn with_endings(text: &str, ending: &str) -> String {
    let mut quotes = 0;
    let line = |line: &str| {
        quotes += line.matches('"').count();
        format!("{line}{}", if quotes % 2 == 0 { ending } else { "\n" })
    };
    text.lines().map(line).collect()
}

#[test]
fn every_example_gives_its_result_however_its_input_is_saved() {
    let folders = root().join("examples").read_dir().unwrap().map(|entry| entry.unwrap());
    for folder in folders.filter(|folder| folder.path().join("program.et").exists()) {
        let example = &folder.file_name().into_string().unwrap();
        let (input, expected) = (read(example, "input.txt"), read(example, "expected.txt"));
        let forms: [(&str, Vec<u8>); 7] = [
            ("CRLF", input.replace('\n', "\r\n").into()),
            ("a byte-order mark", format!("\u{FEFF}{input}").into()),
            ("UTF-16 with CRLF", utf16(&input.replace('\n', "\r\n"))),
            ("no last line ending", input.trim_end().into()),
            ("trailing spaces", with_endings(&input, " \t\n").into()),
            ("blank lines", format!("\n{}", with_endings(&input, "\n\n")).into()),
            ("CR alone", input.replace('\n', "\r").into()),
        ];
        for (form, bytes) in forms {
            let ran = run(example, bytes);
            // A `replace` keeps the layout of its input.
            let is_right = match example.as_str() {
                "redaction" | "rename" | "regex_to_macro" => {
                    ran.out.trim_start_matches('\u{FEFF}').split_whitespace().eq(expected.split_whitespace())
                }
                _ => ran.out == expected,
            };
            // An example that reads lines cannot take CR alone, and must say that it does not.
            // Status 1 says that there was no result, although a table has its header. A `replace` always has one.
            let is_refused = form == "CR alone"
                && (ran.status == 1 || ["rename", "regex_to_macro"].contains(&example.as_str()))
                && ["line 1", "CR alone"].iter().any(|words| ran.err.contains(words));
            assert!(is_right || is_refused, "{example} with {form}: {ran:#?}");
        }
    }
}

#[test]
fn fasta_records_are_taken_as_they_come() {
    let input = ">sp|P1|X_Y\u{A0}a > b\r\nnnTAT \r\n\r\nAAA\r\n>empty\n>joined\nTATATA> spaced\ntata\naa";
    assert_eq!(run("fasta_motifs", input).clean(), "name\thit\nsp|P1|X_Y\tTATAAA\njoined\tTATATA\nspaced\ttataaa\n");
    run("fasta_motifs", "TATAAA\n>late\nTATAAA\n").assert_says(1, "line 1");
}

#[test]
fn stack_traces_are_whole_or_reported() {
    let input =
        "db.SqlException: bad\nquery\n\tat java.base/a.B.<init>(Native Method)\n\tSuppressed: a.Oops\n\t\t... 1 more\n";
    let wanted = [
        r#"{"error":"db.SqlException","message":"bad\nquery","frames":["java.base/a.B.<init>"],"is_cause":false}"#,
        r#"{"error":"a.Oops","message":null,"frames":[],"is_cause":true}"#,
    ];
    assert_eq!(run("stack_traces", input).clean().lines().collect::<Vec<_>>(), wanted);
    run("stack_traces", "started\nsomething odd\n\tat a.B.c(B.java:1)\n").assert_says(1, "line 1");
}

#[test]
fn csv_invents_no_rows_and_keeps_empty_fields() {
    for blank in ["", "\n", " \r\n\r\n"] {
        assert_eq!(run("csv", blank), Ran { status: 1, out: String::new(), err: String::new() }, "{blank:?}");
    }
    let wanted = "{\"fields\":[\"\"]}\n{\"fields\":[\"\",\"\"]}\n{\"fields\":[\"a, b\",\"5\\\" nail\"]}\n";
    assert_eq!(run("csv", "\"\"\n\n,\n \"a, b\" ,5\" nail").clean(), wanted);
}

#[test]
fn lines_of_another_form_are_reported() {
    run("access_log", read("access_log", "input.txt") + "192.0.2.1 - - [03/Mar/2025:09:1").assert_says(0, "line 5");
    run("query_strings", read("query_strings", "input.txt") + "not a URL").assert_says(0, "line 3");
    run("sshd", read("sshd", "input.txt") + "Mar  3 09:15:02 gate sshd[9]: Failed password for bo")
        .assert_says(0, "line 6");
    run("ports", "a#show interfaces status\nPort Status\nGi1 asleep 2\n").assert_says(1, "line 1");
    run("container_log", "2025-03-03T09:15:02Z stdout P {\"a\":").assert_says(0, "parse_json");
}
