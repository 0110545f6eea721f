//! `etc debug`, and the snapshots of generated code. `ETC_OVERWRITE=1` writes the snapshots anew, to be reviewed as a diff.

use std::{env, fs};

use crate::support::{Folder, root};

fn assert_snapshot(name: &str, text: &str) {
    let path = root().join("etc-compiler/tests/snapshots").join(name);
    if env::var_os("ETC_OVERWRITE").is_some() {
        fs::write(&path, text).unwrap();
    }
    assert!(fs::read_to_string(&path).unwrap() == text, "{name} has changed; run with ETC_OVERWRITE=1 to see how");
}

fn debug(program: &str, input: &str) -> String {
    Folder::new().write("p.et", program).write("input", input).etc(&["debug", "p.et", "input"]).clean()
}

#[test]
fn misses_come_by_their_place_and_then_each_rule() {
    let program = r##"let level = "INFO" | "WARN";
each line;
match "[" thread{..} "] " l{level} ": " text{..};
match std::int .. "Login for " u{r"\S+"} " from " ..;
skip "#" ..;
"##;
    let lines = "zzz\n[main] INFO: 日本語\tok \x1B[1m\u{9B}\n[日本] NOTE: x\r\n[a] DEBUG: y\n12 sshd: Login for invalid bob from host\n";
    let long = format!("[{}] WARN? {}\n", "x".repeat(1 << 20), "y".repeat(100));
    assert_snapshot("debug_lines.txt", &debug(program, &(lines.to_string() + &long)));
}

#[test]
fn records_keep_their_line_numbers() {
    let program = r#"each record r"\d"; match n{r"\d+"} ("\n at " frames{r"\w+"})+;"#;
    assert_snapshot("debug_records.txt", &debug(program, "1\n at a\n at b\n2\n at c\n at d\n by e\n"));
}

#[test]
fn bad_input_is_an_error_with_its_line() {
    let folder = Folder::new();
    folder
        .write("input", b"a\n\xFF\n")
        .etc(&["debug", "-e", r#"each line; find "a";"#, "input"])
        .assert_says(2, "input: line 2");
}

#[test]
fn generated_code_is_as_it_was_reviewed() {
    for (name, source) in [
        ("pairs.rs.txt", r#"find r"(?<k>\w+)=(?<v>[^ ,;]*)";"#),
        (
            "choices.rs.txt",
            r#"each line; match name{r"(?:[a-z]+\.?)+"} r"\b" (":" port{r"\d{1,5}"})?; emit upper(name);"#,
        ),
        ("all_matches.rs.txt", r##"extract .. "#" a{r"[^;#]*"} ";" b{r"[^;#]*"} ";" ..; emit b " " a;"##),
    ] {
        assert_snapshot(name, &Folder::new().etc(&["emit", "-e", source]).clean());
    }
}
