//! The limits on memory and on the number of results.

use crate::support::{Folder, PAIRS};

#[test]
fn run_time_limits_are_errors() {
    let folder = Folder::new();
    folder.write("in", "a".repeat(300_000));
    folder.etc(&["run", "-e", "extract x{..};", "in", "--max-memory", "100K"]).assert_says(2, "memory limit");
    folder.etc(&["run", "-e", "extract x{..};", "in", "--set-limit", "memory=100K"]).assert_says(2, "--max-memory");
    folder.etc(&["run", "-ce", r#"extract (x{"a"} | "a")*;"#, "in"]).assert_says(2, "2^128");
}

#[test]
fn results_that_are_decided_do_not_count_against_the_memory_limit() {
    let folder = Folder::new();
    folder.write("text", "a".repeat(100_000)).write("lines", format!("{}\n", "a".repeat(99)).repeat(1_000));
    for source in [
        r#"find r".";"#,
        r#"find x{r"(?s)."}; emit x;"#,
        r#"find r".(?=.)|.";"#,
        r#"each line; find r".";"#,
        r#"replace r"." => "0123456789abcdef";"#,
        r#"program p { find r"."; } program q { find r"."; } program both = p then q;"#,
    ] {
        for input in ["text", "lines"] {
            let wanted = folder.etc(&["run", "-qe", source, input]).clean();
            for limit in ["1M", "64K"] {
                let ran = folder.etc(&["run", "-qe", source, input, "--max-memory", limit]);
                assert!(ran.err.is_empty() && ran.out == wanted, "{source} on {input} in {limit}: {}", ran.err);
            }
        }
    }
}

#[test]
fn the_letters_of_loops_count_against_the_memory_limit() {
    let (folder, source) = (Folder::new(), r#"extract ..; loops { write "done"; }"#);
    folder.write("in", "a".repeat(600_000));
    folder.etc(&["run", "-e", source, "in", "--max-memory", "1M"]).assert_says(2, "memory limit");
    assert_eq!(folder.etc(&["run", "-e", source, "in", "--max-memory", "4M"]).clean(), "done\n");
}

#[test]
fn no_line_after_the_last_wanted_result_is_rejected() {
    let folder = Folder::new();
    folder.write("in", "early\na=\"1\"\nbetween\nb=\"2\"\nlate\nc=\"3\"\nlater\n");
    let find = r#"each line; find r"\d";"#;
    let chain = format!(r#"program p {{ {PAIRS} }} program q {{ find r"\d"; }} program both = p then q;"#);
    for source in [PAIRS, find, &chain, r#"each record ""; match .. "=" ..;"#] {
        for (flags, saved) in [("-m1", "early\n"), ("-m2", "early\nbetween\n"), ("-cm2", "early\nbetween\n")] {
            folder.etc(&["run", "-e", source, "in", "in", flags, "--rejects", "bad"]).clean();
            assert_eq!(String::from_utf8(folder.read("bad")).unwrap(), saved, "{source} {flags}");
        }
    }
}
