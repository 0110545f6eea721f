//! What a stream holds, when it writes, and what it says about input that it cannot read.

use std::cell::RefCell;
use std::io::{self, Read, Write};

use etc_compiler::internal::{Arena, Optimisations};
use etc_runtime::v4 as rt;

use crate::support::{ALL, AUTOMATA, SIMULATED, Trickle, plan, results, seeds, try_plan};

#[test]
fn memory_follows_what_is_undecided() {
    let filler = "filler ".repeat(100);
    for (source, start, unit, end) in [
        (r#"each line; extract k{r"[a-z]+"} "=" (v{r"[0-9]"} ",")* ..;"#, "", format!("key=1,2,{filler}\n"), ""),
        (r#"replace n{r"[0-9]+"} => "<" n ">";"#, "", format!("12 {filler}"), ""),
        (r#"extract .. x{"<" r"[a-z]{0,20}" ">"} ..;"#, "", format!("<tag>{filler}"), ""),
        // One run stays alive from the first byte to the last, while others die.
        (r#"extract x{"<"} .. y{"[" r"[a-z]*" "]"} "."; emit x y;"#, "<", format!("[no]{filler}"), "[yes]."),
        (r#"find "<" x{r"[a-z]"}+ .. "[" y{r"[a-z]"}* "].";"#, "<ab", format!("[no]{filler}"), "[yes]."),
        (
            r#"program a { replace "1" => "2"; } program b { find "22"; } program c = a then b;"#,
            "",
            format!("12 {filler}"),
            "",
        ),
    ] {
        let document = format!("{start}{}{end}", unit.repeat(1_000));
        for optimisations in [ALL, AUTOMATA, SIMULATED] {
            let (arena, mut output) = (Arena::new(), Vec::new());
            let plan = try_plan(&arena, source, optimisations).unwrap();
            rt::stream(&plan.stages(), Some(150_000), document.as_bytes(), &mut output).expect(source);
            assert!(output.trim_ascii_end() == results(&plan, &document).join("\n").trim_end().as_bytes(), "{source}");
            assert!(!output.is_empty(), "{source}");
        }
    }
}

/// Notes each read and each write in one log.
struct Logged<'a>(&'a RefCell<String>, std::slice::Iter<'a, &'a str>);

impl Read for Logged<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().push('|');
        self.1.next().unwrap_or(&"").as_bytes().read(buffer)
    }
}

impl Write for Logged<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().push_str(std::str::from_utf8(bytes).unwrap());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn what_is_decided_is_written_before_the_next_read() {
    for (source, wanted) in [
        (r#"each line; extract .. " " x{r"\d+"}; emit x;"#, "|1\n||23\n|"),
        (r#"find r"\d+";"#, "|1\n||23\n|"),
        (r#"replace r"\d+" => "n";"#, "|a n\n|b |n\n|"),
        (r#"extract .. x{r"\d"} ..; emit x;"#, "|1\n||2\n3\n|"),
    ] {
        let (arena, log, reads) = (Arena::new(), RefCell::default(), ["a 1\n", "b 2", "3\n"]);
        rt::stream(&plan(&arena, source).stages(), None, Logged(&log, reads.iter()), Logged(&log, [].iter())).unwrap();
        assert_eq!(log.into_inner(), wanted, "{source}");
    }
}

#[test]
fn every_way_to_cut_the_input_gives_the_same_output() {
    let (arena, document) = (Arena::new(), "\u{FEFF}é1\r\n\r𝐀\r\n");
    for (source, wanted) in [
        (r#"each line; replace r"$" => ".";"#, "é1.\r\n\r𝐀.\r\n"),
        (r#"each line; extract x{r"\w"} r"\d"; emit x;"#, "é\n"),
        (r#"find r"(?mR)\w$";"#, "1\n𝐀\n"),
    ] {
        let plan = plan(&arena, source);
        let stream = |input: &mut dyn Read| {
            let mut output = Vec::new();
            let summary = rt::stream(&plan.stages(), None, input, &mut output).unwrap();
            (String::from_utf8(output).unwrap(), summary)
        };
        let whole = stream(&mut document.as_bytes());
        assert_eq!(whole.0, wanted);
        for seed in 0..300 {
            assert_eq!(stream(&mut Trickle::new(document, 1 + seed as usize % 4, seed)), whole, "{source}");
        }
    }
}

#[test]
fn a_stream_names_what_it_cannot_read() {
    let arena = Arena::new();
    let plan = plan(&arena, r#"find "a";"#);
    for (input, cause) in [
        (&b"a\nab\xE9c"[..], "line 2, byte 4: invalid UTF-8 (0xE9)"),
        (b"a\xC3", "line 1, byte 1: invalid UTF-8 (0xC3)"),
        (b"\xFF\xFEa\0", "UTF-16"),
        (b"a\0b\0c\0\n\0", "UTF-16 without a byte-order mark"),
        (b"\x1F\x8B\x08\0", "gzip"),
        (b"\x28\xB5\x2F\xFD\0", "zstd"),
    ] {
        let error = rt::stream(&plan.stages(), None, input, io::sink()).unwrap_err();
        assert!(error.kind() == io::ErrorKind::InvalidData && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_dense_list_is_held_as_its_text_while_that_is_small_beside_the_limit() {
    let arena = Arena::new();
    let source = r#"extract (x{r"[a-z]"} " " | "-")*; emit for x { x };"#;
    let streamed = |optimisations: Optimisations, document: &str| {
        let mut output = Vec::new();
        let plan = try_plan(&arena, source, optimisations).unwrap();
        rt::stream(&plan.stages(), Some(5 << 20), document.as_bytes(), &mut output).map(|_| output.len()).ok()
    };
    let dense = "a ".repeat(300_000);
    assert_eq!((streamed(ALL, &dense), streamed(AUTOMATA, &dense)), (Some(300_001), None));
    // Text that no result shows is still dropped, once there is much of it.
    assert_eq!(streamed(ALL, &("a ".repeat(50_000) + &"-".repeat(7 << 20))), Some(50_001));
}

#[test]
fn a_dense_list_stays_with_the_matcher_wherever_it_stands_in_its_line() {
    let (arena, dense) = (Arena::new(), "a ".repeat(200_000));
    // The last long line has no list, and is too long to hold.
    let text = format!("b c ,{dense},d \ne \n{dense}\n{}f \n", " ".repeat(5 << 20));
    for source in [
        r#"find (x{r"[a-z]"} " ")+; emit for x { x };"#,
        r#"each line; find x{r"[a-z]"} (" " x{r"[a-z]"})*; emit for x { x };"#,
        r#"replace (x{r"[a-z]"} " ")+ => for x { x };"#,
    ] {
        let streamed = |optimisations: Optimisations| {
            let (plan, mut output) = (try_plan(&arena, source, optimisations).unwrap(), Vec::new());
            rt::stream(&plan.stages(), Some(3_500_000), text.as_bytes(), &mut output).map(|_| output).ok()
        };
        let mut wanted = results(&try_plan(&arena, source, AUTOMATA).unwrap(), &text).join("\n");
        wanted += if source.starts_with("replace") { "" } else { "\n" };
        assert!(streamed(ALL) == Some(wanted.into_bytes()) && streamed(AUTOMATA).is_none(), "{source}");
    }
}

/// The automaton gives the first match, so the matcher must not start again before it.
#[test]
fn a_result_just_before_a_dense_list_is_given_once() {
    let (arena, mut output) = (Arena::new(), Vec::new());
    let plan = plan(&arena, r#"find (x{r"[a-z]"} " ")+; emit for x { x };"#);
    rt::stream(&plan.stages(), None, format!("b  {}", "a ".repeat(300_000)).as_bytes(), &mut output).unwrap();
    assert!(output == format!("b\n{}\n", "a".repeat(300_000)).as_bytes());
}

#[test]
fn a_transducer_without_choices_gives_the_same_on_lines_that_outgrow_its_buffers() {
    let arena = Arena::new();
    let source = r#"each line; extract ..; dsst {
        registers Column, Done; start row;
        state row {
            ';' => row { Done = " is a long separator, " Column Done; }
            any => row { Column += char; }
            accept Column Done;
        }
    }"#;
    let plan = plan(&arena, source);
    assert!(plan.report().text.contains("one run"));
    let columns = [String::new(), "é".into(), "x".repeat(31), "ü".repeat(16), "y".repeat(33), "z".repeat(9_000)];
    let lines = columns.iter().flat_map(|column| {
        [1, 2, 3, 40].map(|count| Vec::from_iter((0..count).map(|index| format!("{column}{index}"))).join(";"))
    });
    let lines = Vec::from_iter(lines);
    let wanted = lines.iter().map(|line| Vec::from_iter(line.rsplit(';')).join(" is a long separator, "));
    assert!(results(&plan, &lines.join("\n")).into_iter().eq(wanted));
}

#[test]
fn a_library_streams_without_an_automaton() {
    let options = etc_compiler::internal::Options { is_library: true, ..Default::default() };
    let mut without_automaton = 0;
    for seed in seeds(300) {
        let (arena, mut random) = (Arena::new(), etc_oracle::regexes::Regex::new(seed));
        let source = format!("{}{}", ["", "", "each line; "][seed as usize % 3], random.source());
        let plan = crate::support::try_plan_with(&arena, &source, &options).ok().unwrap();
        without_automaton += usize::from(plan.automata()[0].is_none() && !source.contains("each"));
        for most in [1, 2, 7] {
            let (text, mut output) = (random.haystack() + &random.haystack(), Vec::new());
            rt::stream(&plan.stages(), None, Trickle::new(&text, most, seed), &mut output).unwrap();
            let wanted = String::from_iter(results(&plan, &text).iter().map(|result| format!("{result}\n")));
            assert_eq!(String::from_utf8(output).unwrap(), wanted, "seed {seed}: {source} on {text:?}");
        }
    }
    assert!(without_automaton > 100, "only {without_automaton} programs have no automaton");

    let arena = Arena::new();
    let plan = crate::support::try_plan_with(&arena, r#"find r"(?<k>\w+)=(?<v>[^ ,;]*)";"#, &options).ok().unwrap();
    let (text, mut output) = ("no-barrier\n".repeat(60_000) + "a=b", Vec::new());
    rt::stream(&plan.stages(), Some(200_000), Trickle::new(&text, 30_000, 0), &mut output).unwrap();
    assert!(plan.automata()[0].is_none() && output == b"{\"k\":\"a\",\"v\":\"b\"}\n");
}

/// These have no automaton, since its states would have to tell the last 26 characters apart.
#[test]
fn a_matcher_that_streams_alone_keeps_what_its_look_behind_reads() {
    let arena = Arena::new();
    let text = format!("{}c d {}c\nd{}", "a".repeat(26), "ab".repeat(40), "-".repeat(1_500)).repeat(20);
    for regex in [r"(?<=a[ab]{25})c\s*d", r"(?<=a[ab]{25})c\s?d", r"(?s)(?<=a[ab]{25}c.*)d\s*"] {
        let plan = plan(&arena, &format!("find r\"{regex}\";"));
        let wanted = crate::support::results(&plan, &text);
        assert!(wanted.len() >= 40 && plan.automata()[0].is_none());
        for most in [7, 5_000] {
            let mut output = Vec::new();
            rt::stream(&plan.stages(), None, Trickle::new(&text, most, 0), &mut output).unwrap();
            assert!(output == (wanted.join("\n") + "\n").as_bytes(), "{regex}");
        }
    }
}
