//! The cases through the command, and the subcommands that run nothing.

use std::process::Command;

use etc_oracle::cases;

use crate::support::{ETC, Folder};

#[test]
fn the_cases_pass() {
    let folder = Folder::new();
    for case in cases::all() {
        folder.write("case.et", &case.program);
        let name = &case.name;
        if case.is_refused() || case.warns.is_some() {
            let ran = folder.etc(&["check", "case.et"]);
            let (status, words) = case.warns.as_ref().map_or((2, &case.names), |words| (0, words));
            assert!(ran.status == status && cases::without_source(&ran.err).contains(words), "{name}: {ran:#?}");
            continue;
        }
        assert!(!case.quiet || folder.etc(&["check", "case.et"]).err.is_empty(), "{name} has a warning");
        let ending = case.results.is_some().then_some("-0");
        let ran = folder.run(Command::new(ETC).args(["run", "case.et"]).args(&case.flags).args(ending), &case.input);
        if let Some(note) = &case.note {
            assert!(ran.err.contains(note) && ran.err.is_empty() == note.is_empty(), "{name}: {ran:#?}");
        }
        if let Some(results) = &case.results {
            case.assert_results(ran.out.split_terminator('\0').map(String::from).collect());
            assert_eq!(ran.status, i32::from(results.is_empty()), "{name}");
        } else {
            assert!(Some(&ran.out) == case.stdout.as_ref() && ran.status < 2, "{name}: {ran:#?}");
        }
    }
}

#[test]
fn emit_gives_the_same_bytes_and_checks_a_stored_file() {
    let folder = Folder::new();
    folder.write("p.et", include_str!("../../../tests/released/v1.et"));
    folder.etc(&["emit", "p.et", "-o", "p.rs"]).clean();
    assert!(folder.etc(&["emit", "p.et"]).clean().as_bytes() == folder.read("p.rs"));
    folder.etc(&["emit", "p.et", "-o", "p.rs", "--check"]).clean();
    let stored = folder.write("p.et", r#"find "b";"#).read("p.rs");
    folder.etc(&["emit", "p.et", "-o", "p.rs", "--check"]).assert_says(1, "p.rs is not up to date");
    assert!(folder.read("p.rs") == stored);
}

#[test]
fn explain_shows_each_stage_in_the_programs_names_and_keeps_text_as_text() {
    let folder = Folder::new();
    folder.write("p.et", r#"extract .. tag{r"[<&]\w"} ..; emit "</svg>\"" tag;"#);
    for stage in ["nfa", "dfa", "dsst", "nsst", "scanner"] {
        let [text, dot, svg] = ["text", "dot", "svg"]
            .map(|format| folder.etc(&["explain", "p.et", "--stage", stage, "--format", format]).clean());
        assert!(text.contains("tag") && text.contains("[\\&<]") && text.contains("\\w"), "{text}");
        assert!(
            dot.contains(r"[\\&amp;<]")
                && dot.lines().all(|line| line.replace("\\\"", "").matches('"').count() % 2 == 0)
        );
        assert!(svg.contains("[\\&amp;&lt;]") && svg.matches("</svg>").count() == 1, "{svg}");
    }
    folder.etc(&["explain", "-e", r#"find "a";"#, "--stage", "nsst"]).assert_says(2, "is a `find`");
    folder.etc(&["explain", "-e", r#"find "a"{500};"#, "--stage", "dfa", "--format", "svg"]).assert_says(2, "limit");
}

#[test]
fn mistakes_on_the_command_line_name_their_cause() {
    let folder = Folder::new();
    folder.write("p.et", r#"program a { extract .. "abc" ..; } program b { find "b"; }"#);
    folder.etc(&["check", "p.et", "-p", "c"]).assert_says(2, "has no program `c`; it has a, b");
    folder.etc(&["check", "none.et"]).assert_says(2, "cannot read none.et");
    folder.etc(&["check", "p.et", "--set-limit", "states=2"]).assert_says(2, "`states` limit of 2");
    folder.etc(&["check", "p.et", "--set-limit", "sates=2"]).assert_says(2, "no limit named `sates`");
    folder.etc(&["run", "p.et", "--encoding", "klingon"]).assert_says(2, "not a label");
    folder.etc(&["run", "-e", r#"replace "a" => "";"#, "--spans"]).assert_says(2, "--spans needs tuples");
}

#[test]
fn completions_and_the_man_page_know_the_flags() {
    let folder = Folder::new();
    assert!(folder.etc(&["completions", "bash"]).clean().contains("--rejects"));
    assert!(folder.etc(&["man"]).clean().contains(r"\-\-rejects"));
}
