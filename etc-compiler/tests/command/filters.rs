//! The flags and exit statuses that `etc run` and built filters share.

use std::process::Command;

use etc_compiler::internal::FLAGS;

use crate::support::{ETC, Folder, PAIRS};

#[test]
fn run_and_a_built_filter_take_the_same_flags() {
    let folder = Folder::new();
    let many: String =
        (0..90_000).map(|n| if n == 70_000 { "cut=\"7\n".into() } else { format!("key=\"{n}\"\n") }).collect();
    folder.write("p.et", PAIRS).write("good", "é=\"1\"\r\nb=\"22\"").write("mixed", "a=\"1\"\nb=\"2\n\nc=\"3\"\n");
    folder.write("empty", "").write("many", &many).write("latin1", b"a=\"1\"\n\xE9=\"2\"\n");
    let many_results: String = (0..90_000).filter(|&n| n != 70_000).map(|n| format!("{n} key\n")).collect();

    folder.write("separated", b"a\x01b\x01c\x01d\x01\n").write("nuls", b"a\0b\0c\0d\0\n");
    folder.write("gzip", b"\x1F\x8B").build_filter();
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
        ("-c -c good", 0, "2\n", ""),
        ("-m1 --limit 2 good good", 0, "1 é\n22 b\n", ""),
        ("-m=1 good", 0, "1 é\n", ""),
        ("-m0 good", 1, "", ""),
        ("-m -1", 2, "", "--limit takes a number"),
        ("good --limit", 2, "", "--limit"),
        ("--count=1", 2, "", "--count"),
        ("--coun", 2, "", "--coun"),
        ("--max-memory 1T", 2, "", "not a size"),
        ("good -o -c", 0, "", ""),
        ("-- -c", 1, "", "-c: 2 of 2 lines gave no result"),
        ("good -o - --no-header", 0, "1 é\n22 b\n", ""),
        ("-qc separated", 1, "0\n", ""),
        ("nuls", 2, "", "--encoding utf-8"),
        ("-qc nuls --encoding utf-8", 1, "0\n", ""),
        ("gzip", 2, "", "a gzip archive"),
    ] {
        for command in &mut folder.run_and_filter() {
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
    for command in &mut folder.run_and_filter() {
        let help = folder.run(command.arg("--help"), "").clean();
        assert!(FLAGS.iter().all(|flag| help.contains(&format!("--{} ", flag.long))), "{help}");
    }
    let filter = |flag| folder.run(Command::new(folder.path("filter")).arg(flag), "");
    filter("--encoding=latin1").assert_says(2, "`etc run` reads other encodings");
    filter("--keep-invalid").assert_says(2, "unknown flag --keep-invalid");
}

#[test]
fn the_manual_lists_every_flag_of_run_and_build() {
    let manual = include_str!("../../../docs/command-line.md");
    for subcommand in ["run", "build"] {
        let help = Folder::new().run(Command::new(ETC).args([subcommand, "--help"]), "").clean();
        for flag in help.split([' ', '\n', ',']).filter(|word| word.starts_with("--")) {
            assert!(manual.contains(&format!("`{flag}")), "{flag}");
        }
    }
}
