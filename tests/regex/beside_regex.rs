//! Every method of `etc-regex` beside the same one of `regex`, on random patterns and haystacks.

#![forbid(unreachable_code)]

use std::borrow::Cow;
use std::fmt::Write;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));
include!("answers.rs");

#[test]
fn regexes_on_text_agree() {
    assert!(!ON_TEXT.is_empty());
    for &(seed, ours) in ON_TEXT {
        let theirs = regex::RegexBuilder::new(ours.as_str()).size_limit(1 << 30).build().unwrap();
        let mut random = etc_oracle::regexes::Regex::new(seed);
        for haystack in (0..8).map(|_| random.haystack()) {
            let context = format!("seed {seed}: {ours} on {haystack:?}");
            let wanted = answers!(regex, &theirs, &haystack[..], |text| text, String);
            assert_same(&answers!(etc_regex, ours, &haystack[..], |text| text, String), &wanted, &context);
            // Once a pattern has been called often, its DFA can give these answers.
            for part in haystack.char_indices().flat_map(|(at, _)| [&haystack[..at], &haystack[at..]]) {
                assert_eq!(ours.is_match(part), theirs.is_match(part), "{context}, cut to {part:?}");
            }
        }
    }
}

#[test]
fn regexes_on_bytes_agree() {
    assert!(!ON_BYTES.is_empty());
    for &(seed, ours) in ON_BYTES {
        let theirs = regex::bytes::RegexBuilder::new(ours.as_str()).size_limit(1 << 30).build().unwrap();
        let mut random = etc_oracle::regexes::Regex::new(seed);
        for haystack in (0..10).map(|_| random.damaged_haystack()) {
            let context = format!("seed {seed}: {ours} on {}", haystack.escape_ascii());
            let wanted = answers!(regex::bytes, &theirs, &haystack[..], str::as_bytes, Vec<u8>);
            assert_same(&answers!(etc_regex::bytes, ours, &haystack[..], str::as_bytes, Vec<u8>), &wanted, &context);
        }
    }
}

/// A loop whose round can be empty sends every call to the DFA, which has its steps from a packed table. The last two patterns
/// get there by going back past the choices that their stack keeps.
#[test]
fn the_dfa_gives_the_groups_of_regex() {
    let pieces = ["a", "ab", "c", "bd", "é", "12", "7", ",", ";", " ", "z", &"a,b;".repeat(90), &"7".repeat(129)];
    for ours in [
        etc_regex::regex!(r"^(?:(a|ab)(c|bd|é)?|)*(\d{2}|,)?(.*?)z$"),
        etc_regex::regex!(r"(?:\b(\w+)(?:,|;|é| z)|)+(\d{1,130})(\w*)\d"),
        etc_regex::regex!(r"(?:|z)*([^,]*),([^,]*),([^,]*),([^,]*),([^,]*),([^,]*),"),
        etc_regex::regex!(r"(?:(\w),|(\w);|(\w)|(.))*?z|(?:(\w)[,;]?)*(c)"),
        etc_regex::regex!(r"^(?:(\w)[,;]?)*(\d)"),
    ] {
        let (theirs, mut matches) = (regex::Regex::new(ours.as_str()).unwrap(), 0);
        for seed in 0..400_usize {
            let text = mixed(&pieces, seed);
            let wanted = theirs.captures(&text).map(|all| Vec::from_iter(all.iter().map(|one| Some(one?.range()))));
            let found = ours.captures(&text).map(|all| Vec::from_iter(all.iter().map(|one| Some(one?.range()))));
            assert_eq!(found, wanted, "{ours} on {text:?}");
            matches += usize::from(found.is_some());
        }
        assert!(matches > 10, "{ours} has only {matches} matches");
    }
}

fn mixed(pieces: &[&str], seed: usize) -> String {
    String::from_iter((1..=seed % 13).map(|place| pieces[((seed * place * 2_654_435_761) >> 12) % pieces.len()]))
}

#[test]
fn sets_agree() {
    let on_text = etc_regex::regex_set!(r"\bab?", "^a", r"(é|c)+$", r"\d", "");
    let on_bytes = etc_regex::bytes::regex_set!(r"\bab?", "^a", r"(?-u:\xFF.)", r"\w\W",);
    let (for_text, for_bytes) =
        (regex::RegexSet::new(on_text.patterns()), regex::bytes::RegexSet::new(on_bytes.patterns()));
    let mut random = etc_oracle::regexes::Regex::new(0);
    for _ in 0..100 {
        let (text, bytes) = (random.haystack(), random.damaged_haystack());
        assert_eq!(answers_of_set!(on_text, &text), answers_of_set!(for_text.as_ref().unwrap(), &text), "{text:?}");
        assert_eq!(
            answers_of_set!(on_bytes, &bytes),
            answers_of_set!(for_bytes.as_ref().unwrap(), &bytes),
            "{bytes:?}"
        );
    }
    assert_eq!(answers_of_set!(etc_regex::regex_set!(), "a"), answers_of_set!(&regex::RegexSet::empty(), "a"));
    assert!(etc_regex::RegexSet::empty().is_empty());
}

/// The DFA of such a set hands the text back to the search for a landmark, again and again.
#[test]
fn a_set_with_a_landmark_agrees_on_long_texts() {
    let ours = etc_regex::regex_set!(r"Quick/\d+$", r"\bQuiet\b", r"^Quill", r"Quiz.*Zebra", r"Zebra/\d");
    let theirs = regex::RegexSet::new(ours.patterns()).unwrap();
    let pieces =
        ["Quick/", "Quiet", "Quill", "Quiz", "Qui", "Zebra", "/", "7", " ", "\n", "é", &"and so on, ".repeat(9)];
    for seed in 0..2_000_usize {
        let text = mixed(&pieces, seed);
        assert_eq!(Vec::from_iter(ours.matches(&text)), Vec::from_iter(theirs.matches(&text)), "{text:?}");
    }
}

#[test]
fn large_classes_agree_on_every_character() {
    let text = String::from_iter(char::MIN..'\u{20000}');
    for ours in [etc_regex::regex!(r"\w+"), etc_regex::regex!(r"[^\p{L}]+"), etc_regex::regex!(r"\b\p{Greek}")] {
        let theirs = regex::Regex::new(ours.as_str()).unwrap();
        let wanted = theirs.find_iter(&text).map(|found| found.range());
        assert!(ours.find_iter(&text).map(|found| found.range()).eq(wanted), "{ours}");
    }
}

#[test]
fn random_sets_agree() {
    let mut matches = 0;
    for &(seed, ours) in SETS {
        let theirs = regex::RegexSetBuilder::new(ours.patterns()).size_limit(1 << 30).build().unwrap();
        let mut random = etc_oracle::regexes::Regex::new(seed);
        for round in 0..30 {
            // The long s is an `s` to a pattern that ignores case.
            let text = format!(
                "{}{}{}",
                random.haystack(),
                ["", "word7", "WORD12", "\u{17F}ign3"][round % 4],
                random.haystack()
            );
            let at = |start| (Vec::from_iter(ours.matches_at(&text, start)), ours.is_match_at(&text, start));
            for start in (0..=text.len()).filter(|&start| text.is_char_boundary(start)) {
                let wanted = Vec::from_iter(theirs.matches_at(&text, start));
                matches += wanted.len();
                assert_eq!(at(start), (wanted.clone(), !wanted.is_empty()), "seed {seed}: {text:?} from {start}");
            }
        }
    }
    assert!(matches > 1_000, "only {matches} matches");
}

#[test]
fn escape_agrees() {
    let text = String::from_iter((0..=0x100).filter_map(char::from_u32));
    assert_eq!(etc_regex::escape(&text), regex::escape(&text));
}
