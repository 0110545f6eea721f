//! Where the macros of `etc-regex` can stand, what goes beyond `regex`, and what a call allocates.

#![forbid(dead_code, deprecated, non_snake_case, unreachable_code, unreachable_pub, unused_qualifications)]

use etc_regex::{Captures, Regex, RegexSet, regex, regex_captures, regex_set};

static PLURALS: &[(&Regex, &str)] = &[(regex!("(?i)(x|ch)$"), "${1}es"), (regex!("$"), "s")];
const KINDS: &RegexSet = regex_set!(r"\d", concat!("[a-", 'f', "]{", 2, "}"));

macro_rules! word {
    ($word:expr) => {
        regex!(concat!(r"\<", $word, r"\>"))
    };
}

#[test]
fn patterns_stand_in_tables_and_come_from_macros() {
    let plural = |word| PLURALS.iter().find(|rule| rule.0.is_match(word)).map(|rule| rule.0.replace(word, rule.1));
    assert_eq!([plural("box").unwrap(), plural("cat").unwrap()], ["boxes", "cats"]);
    assert_eq!(Vec::from_iter(KINDS.matches("cafe")), [1]);
    assert_eq!(word!("a++").find("baa aa").unwrap().range(), 4..6);
    assert!(regex!("a\r\nb").is_match("a\r\nb"));
}

#[test]
fn flags_follow_a_literal() {
    assert!(regex!("hello"i).is_match("HELLO") && !regex!("hello").is_match("HELLO"));
    assert_eq!(regex!("^ a .+ $ # any"msxU).find("b\na\nc\nd").unwrap().as_str(), "a\nc");
    assert!(regex!("a$"mR).is_match("a\r\n"));
}

#[test]
fn a_pattern_comes_from_a_file() {
    assert!(regex!(include_str!("number.regex")).is_match("7 # a number\n"));
    let in_full = regex!(concat!("(?x)", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/number.regex"))));
    assert_eq!(&in_full.captures("a 12").unwrap()[1], "12");
}

#[test]
fn groups_come_as_a_tuple() {
    let line = String::from("a key= b");
    assert_eq!(regex_captures!(r"(\w+)=(\w+)?", &line), Some(("key=", "key", "")));
    assert_eq!(regex_captures!("B"i, &line,), Some("b"));
    assert_eq!(regex_captures!(r"(\d)", &line), None);
}

#[no_implicit_prelude]
mod bare {
    #[test]
    fn the_macros_need_no_prelude() {
        ::core::assert!(::etc_regex::regex!(r"^(.*?) (\w+|-)+$").is_match("a b"));
        ::core::assert!(::etc_regex::bytes::regex_set!("a", "b", "c").is_match(b"b"));
        ::core::assert!(::etc_regex::regex_captures!("(a)", "a").is_some());
    }
}

#[test]
fn iterators_are_unwind_safe() {
    fn count(iterator: impl Iterator + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Send + Sync) -> usize {
        iterator.count()
    }
    let (comma, text) = (regex!(","), "a,b");
    let counts = [
        count(comma.find_iter(text)),
        count(comma.captures_iter(text)),
        count(comma.split(text)),
        count(comma.splitn(text, 1)),
    ];
    assert_eq!(counts, [1, 1, 2, 1]);
}

#[test]
fn a_regex_can_be_shared_between_threads() {
    let regex: Regex = regex!("a").clone();
    assert!(std::thread::scope(|scope| scope.spawn(|| regex.is_match("a")).join()).unwrap());
}

#[test]
fn look_around_and_atomic_groups_work() {
    assert_eq!(regex!(r"(?<=\s)\w+").replace_all("one two", |found: &Captures| found[0].to_uppercase()), "one TWO");
    // The atomic group's rounds are taken back as a whole, and the group has its earlier span again.
    assert_eq!(&regex!(r"^(?:(?>(\w)+);)*").captures("ab;cd;ef").unwrap()[1], "d");
    assert_eq!(etc_regex::bytes::regex!(r"(?<=é)(?-u:.)").find(b"\xFF\xC3\xA9\xFE").unwrap().as_bytes(), b"\xFE");
}

#[test]
fn a_call_on_a_short_text_allocates_nothing() {
    let list = regex!(r"^(?:(\w+)=(\d+|none),?)+$");
    let mut locations = list.capture_locations();
    let counted = allocation_counter::measure(|| {
        assert!(list.is_match("a=1,b=2") && !list.is_match("a=1,b="));
        assert_eq!(list.find("a=1,b=2").unwrap().len(), 7);
        assert!(list.captures_read(&mut locations, "a=1,bc=none").is_some() && locations.get(1) == Some((4, 6)));
        assert_eq!(&list.captures("a=1,b=22").unwrap()[2], "22");
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn each_mistake_is_a_compile_error() {
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}
