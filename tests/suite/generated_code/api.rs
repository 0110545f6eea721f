//! The items of a generated module, as a user of the macro sees them.

use std::borrow::Cow;

use etc_runtime::Span;

etc_macros::et_program! {
    let word = r"[a-zé]+";

    program record {
        each line;
        extract type{word} (":" self{word})? ("," match{word})* None{""} text{""} gen{""};
    }

    program shout {
        replace w{word} "!" => upper(w);
    }

    program loop {
        find r"\d+";
    }

    program self = loop then shout;

    program tricky {
        extract größe{..};
        emit "*/ \" \\ \u{202E} {}" r#"r"\"# größe;
    }

    program subsets {
        extract (x{"a"} | "a")*;
    }
}

mod from_file {
    etc_macros::et_program!(#![limits(memory = 100_000)] file = "../examples/singers/program.et");
}

macro_rules! finder {
    ($name:ident, $regex:literal) => {
        etc_macros::et_program! { program $name { find $regex+; } }
    };
}
finder!(vowels, r"[aeiou]");

#[test]
fn captures_have_a_typed_field_for_each_variable() {
    let document = String::from("café:x,b,c\nd");
    let [first, second] = &record::captures(&document).collect::<Vec<_>>()[..] else { panic!("two lines") };
    let (one, optional, many): (Span<'_>, Option<Span<'_>>, &[Span<'_>]) = (first.r#type, first.self_, &first.r#match);
    assert_eq!((one.as_str(), one.range()), ("café", 0..5));
    assert!(std::ptr::eq(one.as_ptr(), document.as_ptr()));
    assert_eq!(optional.unwrap().range(), 6..7);
    assert_eq!(many, ["b", "c"]);
    assert_eq!([first.None, first.text, first.r#gen].map(|span| span.range().start), [11; 3]);
    assert_eq!((second.self_, second.r#match.len()), (None, 0));
    assert_eq!(format!("{one:>5} {one:?} {}", one.to_uppercase()), " café \"café\" at 0..5 CAFÉ");
}

#[test]
fn apply_borrows_what_it_does_not_change() {
    assert!(matches!(shout::apply("quiet"), Cow::Borrowed("quiet")));
    assert_eq!(shout::apply("oh, no! no"), "oh, NO no");
}

#[test]
fn keywords_name_modules() {
    let mut seen = Vec::new();
    self_::for_each("1 22", |result| seen.push(result.to_string()));
    assert_eq!(seen, ["1", "22"]);
    assert_eq!(r#loop::count("1 22 333"), Some(3));
}

#[test]
fn text_stays_text() {
    assert_eq!(tricky::run("x").collect::<Vec<_>>(), ["*/ \" \\ \u{202E} {}r\"\\x"]);
    assert_eq!(tricky::captures("x").next().unwrap().größe, "x");
}

#[test]
fn results_are_lazy_and_a_count_can_overflow() {
    assert_eq!(subsets::run(&"a".repeat(200)).take(3).count(), 3);
    assert_eq!(subsets::count(&"a".repeat(127)), Some(1 << 127));
    assert_eq!(subsets::count(&"a".repeat(128)), None);
}

#[test]
fn the_macro_reads_files_and_works_inside_macros() {
    assert_eq!(from_file::names::run("#Piaf;Édith;").collect::<Vec<_>>(), ["Édith Piaf"]);
    assert_eq!(vowels::run("queue it").collect::<Vec<_>>(), ["ueue", "i"]);
}

#[test]
fn stream_keeps_to_the_memory_limit_of_the_macro() {
    let error = from_file::names::stream(format!("#{}", "a".repeat(200_000)).as_bytes(), Vec::new()).unwrap_err();
    assert!(error.to_string().contains("memory limit of 100000 bytes"), "{error}");
}

#[test]
fn stream_counts_the_lines_without_a_result() {
    let mut output = Vec::new();
    let summary = record::stream("\u{FEFF}a\r\nb:1\n\nc".as_bytes(), &mut output).unwrap();
    assert_eq!((summary.results(), summary.lines(), summary.unmatched_lines()), (2, 4, 2));
    assert_eq!(summary.first_miss().unwrap().to_string(), "line 2, column 3: expected one of [a-zé], found '1'");
    assert!(output.starts_with(br#"{"type":"a","self":null,"match":[],"#));
}
