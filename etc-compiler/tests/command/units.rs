//! Lines, records and paragraphs give the same results, notes and rejects on any number of threads, however the
//! reads are cut.

use std::fmt::Write;

use crate::support::{Folder, Ran, gzip_in_pieces};

const RULES: &str = r##"
    skip "#" r"\d+" " ignore" ..;
    match "#" id{r"\d+"} " é" ("\n  at " frames{r"\w+"})*;
    csv { file: file(), line: line(), id, frames: for frames join "+" { frames } }
"##;

const HEADER: &str = "file,line,id,frames\n";

/// An input for [`RULES`], and what should come of it.
struct Log {
    text: String,
    /// The rows, each without its first column.
    rows: Vec<String>,
    rejects: String,
    note: String,
    first_miss: String,
    rows_before_miss: usize,
}

impl Log {
    fn new(unit: &str, documents: usize, ending: &str) -> Log {
        let (text, rejects, note, first_miss) = Default::default();
        let mut log = Log { text, rows: Vec::new(), rejects, note, first_miss, rows_before_miss: 0 };
        let (mut line, mut misses) = (1, 0);
        for id in 0..documents {
            let frames: Vec<String> = (0..if unit == "line" { 0 } else { id % 4 }).map(|n| format!("f{n}")).collect();
            let mut document = format!("#{id} {}", if id % 9 == 4 { "ignore" } else { "é" });
            frames.iter().for_each(|frame| write!(document, "{ending}  at {frame}").unwrap());
            // Misses start late, so that the first is not in the first thread's share.
            if id % 9 == 7 && id > documents / 2 {
                if misses == 0 {
                    let goes_on = format!(", which goes on to line {}", line + frames.len());
                    let goes_on = if frames.is_empty() { "" } else { &goes_on };
                    let column = document.lines().last().unwrap().chars().count() + 1;
                    log.first_miss = format!("line {line}{goes_on}, column {column}: expected");
                    log.rows_before_miss = log.rows.len();
                }
                document.push('!');
                let gap = if unit == "paragraph" && misses > 0 { "\n" } else { "" };
                log.rejects += &format!("{gap}{document}{ending}");
                misses += 1;
            } else if id % 9 != 4 {
                log.rows.push(format!("{line},{id},{}", frames.join("+")));
            }
            let gap = if unit == "paragraph" { ["\n", " \t\n\n"][id % 2].replace('\n', ending) } else { String::new() };
            let document = format!("{document}{ending}{gap}");
            line += document.lines().count();
            log.text += &document;
        }
        log.note = format!("{misses} of {documents} {unit}s gave no result; the first is {}", log.first_miss);
        log
    }

    fn rows(&self, file: &str) -> String {
        self.rows.iter().map(|row| format!("{file},{row}\n")).collect()
    }
}

fn program(unit: &str) -> String {
    format!("each {unit} {}; {RULES}", if unit == "record" { r##""#" r"\d+" " ""## } else { "" })
}

#[track_caller]
fn assert_gives(ran: &Ran, out: &str, status: i32, note: &str) {
    let difference = ran.out.lines().zip(out.lines()).find(|(got, wanted)| got != wanted);
    assert!(ran.out == out, "{} bytes for {}, {difference:?}: {}", ran.out.len(), out.len(), ran.err);
    assert!(ran.status == status && ran.err.contains(note), "wanted {status} and {note:?}: {} {}", ran.status, ran.err);
}

#[test]
fn threads_and_reads_change_nothing() {
    let folder = Folder::new();
    for unit in ["line", "record", "paragraph"] {
        for ending in ["\n", "\r\n"] {
            let log = Log::new(unit, 120, ending);
            let (wanted, mut notes) = (format!("{HEADER}{}", log.rows("in")), Vec::new());
            folder.write("p.et", program(unit));
            for size in [1, 2, 7, 23, 64, 150, 100_000] {
                folder.write("in", gzip_in_pieces(log.text.trim_end().as_bytes(), size));
                for threads in ["-j1", "-j2", "-j5"] {
                    let ran = folder.etc(&["run", "p.et", "in", threads]);
                    assert_gives(&ran, &wanted, 0, &log.note);
                    notes.push(ran.err);
                }
                let ran = folder.etc(&["run", "p.et", "in", "-j2", "--rejects", "bad"]);
                assert_gives(&ran, &wanted, 0, &log.note);
                assert_eq!(String::from_utf8(folder.read("bad")).unwrap(), log.rejects, "{unit} in reads of {size}");
            }
            assert!(notes.iter().all(|note| *note == notes[0]), "{notes:#?}");
        }
    }
}

#[test]
fn a_built_filter_treats_records_as_run_does() {
    let (folder, log) = (Folder::new(), Log::new("record", 20_000, "\r\n"));
    folder
        .write("p.et", program("record"))
        .write("a", &log.text)
        .write("b", &log.text)
        .write("empty", "")
        .build_filter();
    let (rows, note) = (log.rows("a"), format!("a: {}", log.note));
    let first = |count: usize| format!("{HEADER}{}", rows.split_inclusive('\n').take(count).collect::<String>());
    for (flags, out, status, err) in [
        ("a -j1", format!("{HEADER}{rows}"), 0, &*note),
        ("a empty b -j2", format!("{HEADER}{rows}{}", log.rows("b")), 0, &note),
        // A small limit makes the reads small.
        ("a -j3 --no-header --max-memory 4K", rows.clone(), 0, &note),
        ("a -j2 -c", format!("{}\n", log.rows.len()), 0, &note),
        ("a -j2 --strict", first(log.rows_before_miss), 2, &log.first_miss),
        ("a -j2 -m2", first(2), 0, ""),
        ("a -0m1", first(1).replace('\n', "\0"), 0, ""),
        ("-j2", format!("{HEADER}-,1,5,x\n"), 0, ""),
        ("--spans", "{\"id\":[[1,2]],\"frames\":[[12,13]]}\n".into(), 0, ""),
        ("empty", HEADER.into(), 1, ""),
        ("empty --no-header", String::new(), 1, ""),
    ] {
        for command in &mut folder.run_and_filter() {
            assert_gives(&folder.run(command.args(flags.split(' ')), "#5 é\r\n  at x\r\n"), &out, status, err);
        }
    }
    for command in &mut folder.run_and_filter() {
        folder.run(command.args(["-q", "a", "b", "-o", "out", "--rejects", "bad"]), "").clean();
        assert!(folder.read("bad") == log.rejects.repeat(2).as_bytes());
        assert!(folder.read("out") == format!("{HEADER}{rows}{}", log.rows("b")).as_bytes());
    }
}

#[test]
fn line_numbers_of_matches_count_in_the_whole_input() {
    let (folder, log) = (Folder::new(), Log::new("paragraph", 60, "\r\n"));
    let numbered = || (1..).zip(log.text.split_inclusive('\n'));
    let found: String = numbered().filter(|(_, line)| line.contains("at")).map(|(n, _)| format!("in:{n}\n")).collect();
    let replaced: String = numbered().map(|(n, line)| line.replace("at", &format!("in:{n}"))).collect();
    let find = r#"find "at"; emit file() ":" line();"#;
    for (source, wanted) in [
        (find.to_string(), &found),
        (format!("each line; {find}"), &found),
        (format!("each paragraph; {find}"), &found),
        (format!(r##"each record "#"; {find}"##), &found),
        (r#"each line; replace "at" => file() ":" line();"#.to_string(), &replaced),
    ] {
        for size in [1, 40, 100_000] {
            folder.write("in", gzip_in_pieces(log.text.as_bytes(), size));
            for threads in ["-j1", "-j3"] {
                assert_eq!(folder.etc(&["run", "-e", &source, "in", threads]).clean(), *wanted, "{source} {size}");
            }
        }
    }
}

#[test]
fn rejected_paragraphs_stay_paragraphs() {
    let (folder, source) = (Folder::new(), r#"each paragraph; match "good";"#);
    folder.write("in", "one\ntwo\n\ngood\n\n\nthree\n\nfour");
    folder.etc(&["run", "-qe", source, "in", "in", "--rejects", "bad"]).clean();
    let again = folder.etc(&["run", "-e", r#"each paragraph; match x{..}; emit json(x);"#, "bad"]).clean();
    assert_eq!(again, "\"one\\ntwo\"\n\"three\"\n\"four\"\n".repeat(2));
}

#[test]
fn only_the_last_stage_of_a_chain_has_a_header() {
    let folder = Folder::new();
    let programs =
        r#"program a { each line; match x{..}; csv { x, y: x } } program b { find y{r"\w"}; tsv { y, z: y } }"#;
    let run = |more: &str| folder.write("in", "1\n").etc(&["run", "-e", &format!("{programs} {more}"), "in"]).clean();
    assert_eq!(run("program both = a then b;"), "y\tz\n1\t1\n1\t1\n");
    assert_eq!(run(r#"program c { replace "," => ";"; } program both = a then c;"#), "1;1\n");
}
