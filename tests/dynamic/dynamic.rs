//! Patterns that `etc-regex` compiles at run time, beside `regex`.

use std::borrow::Cow;
use std::fmt::Write;

use etc_oracle::regexes;
use etc_regex::{Regex, RegexBuilder, RegexSet, RegexSetBuilder, regex, regex_set};

include!("../regex/answers.rs");

#[test]
fn every_method_agrees() {
    for seed in 0..16 {
        let mut random = regexes::Regex::new(seed);
        let (text, bytes, pattern) = (random.haystack(), random.damaged_haystack(), &random.text);
        let (ours, theirs) = (Regex::new(pattern).unwrap(), regex::Regex::new(pattern).unwrap());
        let wanted = answers!(regex, &theirs, &text[..], |text| text, String);
        assert_same(&answers!(etc_regex, &ours.clone(), &text[..], |text| text, String), &wanted, pattern);
        assert_eq!(ours.shortest_match(&text), theirs.shortest_match(&text));
        let (ours, theirs) =
            (etc_regex::bytes::Regex::new(pattern).unwrap(), regex::bytes::Regex::new(pattern).unwrap());
        let wanted = answers!(regex::bytes, &theirs, &bytes[..], str::as_bytes, Vec<u8>);
        assert_same(&answers!(etc_regex::bytes, &ours, &bytes[..], str::as_bytes, Vec<u8>), &wanted, pattern);
    }
}

#[test]
fn sets_agree() {
    let patterns = [r"\bab?", "^a", r"\d"];
    let (ours, theirs) = (RegexSet::new(patterns).unwrap(), regex::RegexSet::new(patterns).unwrap());
    assert_eq!(answers_of_set!(&ours.clone(), "ab 7"), answers_of_set!(&theirs, "ab 7"));
    assert!(RegexSetBuilder::new(["A"]).case_insensitive(true).build().unwrap().is_match("a"));
    let compiled: &[String] = regex_set!("a", "b"i).patterns();
    assert_eq!(compiled, ["a", "(?i)b"]);
}

#[test]
fn errors_and_settings_are_those_of_regex() {
    let unclosed = String::from("(a");
    let error: etc_regex::Error = unclosed.parse::<Regex>().unwrap_err();
    assert_eq!(error, regex::Regex::new(&unclosed).unwrap_err());
    assert!(matches!(RegexBuilder::new(r"\w{9}").size_limit(10).build(), Err(regex::Error::CompiledTooBig(10))));
    assert!(RegexBuilder::new("^b$").multi_line(true).line_terminator(b';').build().unwrap().is_match("a;b;c"));
    assert!(Regex::try_from("a").is_ok() && Regex::try_from(unclosed).is_err());
}

#[test]
fn a_regex_goes_to_the_other_crate_and_back() {
    let built = regex::RegexBuilder::new("(?<letter>a)").case_insensitive(true).build().unwrap();
    let found = Regex::from(built.clone()).captures("A").unwrap();
    assert_eq!(&found["letter"], "A");
    assert!(regex::Regex::try_from(Regex::from(built)).unwrap().is_match("A"));
    assert!(regex::Regex::try_from(regex!("a"i)).unwrap().is_match("A"));
    assert!(regex::Regex::try_from(regex!("a(?=b)")).is_err());
}
