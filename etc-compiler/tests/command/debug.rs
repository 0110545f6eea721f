//! `etc debug`, and the snapshots of generated code.

use crate::support::{Folder, assert_snapshot};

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
    assert_snapshot("snapshots/debug_lines.txt", &debug(program, &(lines.to_string() + &long)));
}

#[test]
fn records_keep_their_line_numbers() {
    let program = r#"each record r"\d"; match n{r"\d+"} ("\n at " frames{r"\w+"})+;"#;
    assert_snapshot("snapshots/debug_records.txt", &debug(program, "1\n at a\n at b\n2\n at c\n at d\n by e\n"));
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
fn the_report_outlasts_an_input_that_fails() {
    let (folder, source) = (Folder::new(), r#"each line; match t{r".+"}; emit file() line() time(t)"#);
    folder.write("a", b"\ncaf\xE9\n").write("b", "\nsoon\n");
    let ran = folder.etc(&["debug", "-e", source, "missing", "b"]);
    ran.assert_says(2, "missing");
    assert!(
        ["result: b2soon", "could not take 1 value, on line 2: \"soon\""].iter().all(|part| ran.out.contains(part)),
        "{}",
        ran.out
    );
    assert!(folder.etc(&["debug", "-e", source, "a", "--encoding", "latin1"]).clean().contains("a2café"));
    assert!(folder.etc(&["debug", "-e", source, "a", "--lossy"]).clean().contains("a2caf\u{FFFD}"));
    folder
        .write("c", "x".repeat(99_999))
        .etc(&["debug", "-e", source, "c", "--max-memory", "9K"])
        .assert_says(2, "memory limit");
}

#[test]
fn a_miss_is_where_a_run_puts_it() {
    assert!(debug(r#"match r"\w+" .. r"Go.*\n" (r"\d [A-Z]+\n")*;"#, "T:x\nGo\n1 a\n2 GB\n").contains("input:3:3"));
    assert!(debug(r#"each line; find r"\w+" "=";"#, "  abc d\n").contains("input:1:8"));
}

#[test]
fn only_the_first_row_of_a_match_is_held() {
    let source = r#"match (x{"a"}|y{"b"})*; for x { for y { emit x y; } }"#;
    let ran = Folder::new().write("in", "ab".repeat(900)).etc(&["debug", "-e", source, "in", "--max-memory", "256K"]);
    assert!(ran.clean().contains("result: ab\n"));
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
        assert_snapshot(&format!("snapshots/{name}"), &Folder::new().etc(&["emit", "-e", source]).clean());
    }
}
