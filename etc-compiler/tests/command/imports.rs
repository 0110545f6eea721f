//! `use`, constants and `--set`.

use std::process::Command;

use crate::support::{ETC, Folder};

#[test]
fn a_use_brings_in_what_is_named_once() {
    let folder = Folder::new();
    folder
        .write("lib/base.et", "\u{FEFF}let word = r\"\\w+\";\r\nlet spare = \"x\";\r\nfind nothing_known;")
        .write("lib/loud.et", r#"use "base.et"; pub program loud { replace w{word} => upper(w); }"#)
        .write("app/p.et", r#"use "../lib/loud.et"; use "../lib/./base.et"; find w{word}; emit loud(w);"#)
        .write("in", "a b");
    assert_eq!(folder.etc(&["run", "app/p.et", "in"]).clean(), "A\nB\n");
    assert_eq!(folder.etc(&["run", "app/p.et", "in", "-p", "loud"]).clean(), "A B");
    let source = r#"program own { find "b"; } use "lib/loud.et";"#;
    assert_eq!(folder.etc(&["run", "-e", source, "in"]).clean(), "b\n");
    assert!(!folder.etc(&["emit", "app/p.et"]).clean().contains("mod loud {"));
    folder.etc(&["check", "-e", r#"use "lib/loud.et";"#]).assert_says(2, "has no program");
    folder.etc(&["run", "app/p.et", "in", "-o", "lib/base.et"]).assert_says(2, "is the program itself");
}

#[test]
fn an_error_names_the_file_that_it_is_in() {
    let folder = Folder::new();
    folder.write("bad.et", "\nlet a = r\"(\";").write("cut.et", "let a =").write("one.et", r#"let a = "1";"#);
    folder.write("x.et", r#"use "y.et";"#).write("y.et", r#"use "x.et";"#).write("latin.et", b"// \xE9");
    for (used, places, words) in [
        ("bad.et", &["bad.et:2:11"][..], "unclosed"),
        ("cut.et", &["cut.et:1:8"], "expected a pattern"),
        ("one.et", &["p.et:2:5", "one.et:1:5"], "defined twice"),
        ("x.et", &["y.et:1:5"], "x.et uses itself"),
        ("p.et", &["p.et:1:5"], "p.et uses itself"),
        (".", &["p.et:1:5"], "not a regular file"),
        ("latin.et", &["p.et:1:5", "latin.et:1:4"], "invalid UTF-8"),
    ] {
        let ran = folder.write("p.et", format!("use {used:?};\nlet a = \"2\"; find a;")).etc(&["check", "p.et"]);
        places.iter().chain([&words]).for_each(|wanted| ran.assert_says(2, wanted));
    }
}

#[test]
fn set_replaces_only_a_plain_string() {
    let folder = Folder::new();
    folder.write("lib.et", r#"let tag = "old"; let digits = r"\d+";"#);
    folder.write("p.et", r#"use "lib.et"; find n{digits}; json { tag, n }"#);
    let run =
        |setting: &str| folder.run(Command::new(ETC).args(["run", "p.et", "--set", "tag=x", "--set", setting]), "7");
    assert_eq!(run("tag=a=\"\\d+\n").clean(), "{\"tag\":\"a=\\\"\\\\d+\\n\",\"n\":\"7\"}\n");
    run("digits=1").assert_says(2, "`digits` is not one plain string");
    run("tga=1").assert_says(2, "did you mean `tag`?");
    run("tag").assert_says(2, "NAME=TEXT");
    assert!(folder.etc(&["emit", "p.et", "--set", "tag=newer"]).clean().contains("newer"));
}

#[test]
fn a_second_source_gets_a_warning() {
    let ran = Folder::new().write("in", "ab").etc(&["run", "-e", r#"find "a";"#, "-e", r#"find "b";"#, "in"]);
    ran.assert_says(0, "only the last `-e` counts");
    assert_eq!(ran.out, "b\n");
}
