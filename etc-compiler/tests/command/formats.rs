//! The ready programs on their samples, and `etc guess`.

use std::fs;
use std::process::Command;

use crate::support::{Folder, assert_snapshot, gzip, root};

/// The name and the sample of each ready program.
fn formats() -> Vec<(String, String)> {
    let list = Folder::new().etc(&["formats"]).clean();
    let sample =
        |name: &str| fs::read_to_string(root().join(format!("etc-compiler/tests/formats/{name}.log"))).unwrap();
    let all = Vec::from_iter(
        list.lines().map(|line| line.split(' ').next().unwrap()).map(|name| (name.into(), sample(&name[5..]))),
    );
    assert_eq!(all.len(), root().join("etc-compiler/formats").read_dir().unwrap().count());
    all
}

#[test]
fn every_ready_program_takes_its_sample() {
    let folder = Folder::new();
    for (name, sample) in formats() {
        let out = folder.write("in", &sample).etc(&["run", &name, "in", "--pedantic"]).clean();
        assert_snapshot(&format!("formats/{}.jsonl", &name[5..]), &out);
        assert_eq!(folder.write("in", sample.replace('\n', "\r\n") + "\r\n").etc(&["run", &name, "in"]).clean(), out);
    }
    folder.etc(&["run", "std::acces_log"]).assert_says(2, "there are access_log, ");
    folder.write("p.et", folder.etc(&["formats", "cri"]).clean()).build_filter();
    assert!(
        folder
            .run(&mut Command::new(folder.path("filter")), "2025-03-03T09:15:02Z stdout F a")
            .clean()
            .contains("\"a\"")
    );
}

#[test]
fn a_line_that_was_cut_off_is_a_miss() {
    let line = r#"192.0.2.1 - - [03/Mar/2025:09:15:02 +0000] "GET / HTTP/1.1" 200 5 "-" "Mozilla/5.0 (com"#;
    Folder::new().write("in", line).etc(&["run", "std::access_log", "in"]).assert_says(1, "line 1");
}

#[test]
fn guess_names_the_format_of_each_sample_however_it_is_saved() {
    let folder = Folder::new();
    for (index, (name, sample)) in formats().into_iter().enumerate() {
        let saved = format!("\u{FEFF}{}", sample.replace('\n', "\r\n"));
        let ran = folder
            .write("in", [sample.into(), gzip(saved.as_bytes()), saved.into()][index % 3].clone())
            .etc(&["guess", "in"]);
        ran.assert_says(0, &format!("{name} takes"));
        assert_eq!(ran.out, folder.etc(&["formats", &name]).clean());
    }
}

#[test]
fn guess_refuses_what_has_no_format() {
    for (text, words) in [
        (
            "It was late, and the rain had not\nstopped. Nobody spoke, not even\nthe cook, who had a lot to say.\n\nThen it cleared.\n",
            "half",
        ),
        ("{\"a\":1,\"b\":2}\n{\"a\":3,\"b\":4}\n", "half"),
        ("1,ann\n2,bob\n", "no header"),
        ("id,name\r1,ann\r", "CR alone"),
        ("", "empty"),
    ] {
        Folder::new().write("in", text).etc(&["guess", "in"]).assert_says(1, words);
    }
}

#[test]
fn spaces_after_the_separators_are_no_part_of_the_cells() {
    let folder = Folder::new();
    let program = folder.write("in", "id, note\n1, \"a, b\"\n2, c\n").etc(&["guess", "in"]).out;
    let wanted = "{\"id\":\"1\",\"note\":\"a, b\"}\n{\"id\":\"2\",\"note\":\"c\"}\n";
    assert_eq!(folder.write("p.et", program).etc(&["run", "p.et", "in"]).clean(), wanted);
}

#[test]
fn a_table_gives_the_same_rows_however_it_is_saved() {
    let wanted = "{\"id\":\"1\",\"if \\\"x\\\"\":\"a,;\\tb\\nc\",\"column_3\":\"\",\"id_4\":\"5\\\" nail\"}\n\
                  {\"id\":\"2\",\"if \\\"x\\\"\":\"d\",\"column_3\":\"e\",\"id_4\":\"\"}\n";
    for (separator, above, between) in
        [(",", "", ""), (";", "Stock, 2025|||\n|||\n", "\n|||\n"), ("\t", "Stock\n\n", "")]
    {
        let table = format!("{above}id|\"if \"\"x\"\"\"||id\n1|\"a,;\tb\nc\"||5\" nail\n{between}2|d|e|\n")
            .replace('|', separator);
        let folder = Folder::new();
        let ran = folder.write("in", table).etc(&["guess", "in"]);
        ran.assert_says(0, "a table of 4 columns");
        assert_eq!(folder.write("p.et", ran.out).etc(&["run", "p.et", "in"]).clean(), wanted);
    }
}
