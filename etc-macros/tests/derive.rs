//! `#[derive(Parse)]` as its users see it.

#![deny(warnings, clippy::pedantic)]

use std::net::Ipv4Addr;
use std::str::FromStr;

use etc_macros::Parse;
use etc_runtime::{ParseError, Span};

#[derive(Debug, PartialEq, Parse)]
#[et(from{std::ipv4} " " status{std::int} (" " size{std::int})? (" #" tags{r"\w+"})*)]
struct Entry<'a> {
    from: Ipv4Addr,
    status: u16,
    size: Option<u64>,
    tags: Vec<&'a str>,
}

#[derive(Debug, PartialEq, Parse)]
#[et(skip = r"\s+")]
#[et(skip = r"//.*")]
enum Token<'a> {
    #[et("let" r"\b")]
    Let,
    #[et(r"[0-9]+")]
    Number(u8),
    #[et(name{r"\w+"} "(")]
    Call { name: &'a str },
    #[et("'" inside{r"[^']*"} "'")]
    Quoted(Span<'a>),
}

#[derive(Debug, PartialEq, Parse)]
#[et(let two = r"[0-9]{2}", limits(states = 1_000), runtime = ::etc_runtime)]
#[et(year{two two} "-" month{two})]
struct Month {
    year: u16,
    month: std::num::NonZeroU8,
}

fn message<T: std::fmt::Debug>(outcome: Result<T, ParseError>) -> (usize, String) {
    let error = outcome.unwrap_err();
    (error.offset(), error.to_string())
}

#[test]
fn fields_take_the_shapes_of_their_variables() {
    let from = Ipv4Addr::new(10, 0, 0, 1);
    assert_eq!(Entry::parse("10.0.0.1 200"), Ok(Entry { from, status: 200, size: None, tags: vec![] }));
    assert_eq!(
        Entry::parse("10.0.0.1 404 7 #é #b"),
        Ok(Entry { from, status: 404, size: Some(7), tags: vec!["é", "b"] })
    );
}

#[test]
fn errors_name_the_place_and_the_cause() {
    assert_eq!(message(Month::parse("2025-x1")), (5, "column 6: expected a digit, found 'x'".into()));
    assert_eq!(message(Month::parse("2025")), (4, "column 5: expected '-', found the end of the input".into()));
    assert_eq!(
        message(Month::parse("2025-01\n")),
        (7, "column 8: expected the end of the input, found a line break".into())
    );
    assert_eq!(
        message(Entry::parse("1.2.3.4 70000")),
        (8, "column 9: `status`: number too large to fit in target type".into())
    );
    assert_eq!(message(Month::parse("x")), (0, "column 1: expected a digit, found 'x'".into()));
}

#[test]
fn an_error_outlives_its_text_and_crosses_threads() {
    let error: Box<dyn std::error::Error + Send + Sync> = Month::parse(&String::from("20x")).unwrap_err().into();
    let shown = std::thread::spawn(move || format!("{error:?}")).join().unwrap();
    assert_eq!(shown, "ParseError(column 3: expected a digit, found 'x')");
    assert_eq!(Month::parse("20x"), Month::parse("20xy"));
    assert_ne!(Month::parse("20x"), Month::parse("2x"));
}

#[test]
fn find_iter_passes_over_other_text_but_not_over_a_failed_conversion() {
    let found: Vec<_> = Month::find_iter("é 2024-12,\né 2025-00 1999-01").collect();
    assert_eq!(found.len(), 3);
    assert_eq!((&found[0], &found[2]), (&"2024-12".parse(), &"1999-01".parse()));
    assert_eq!(found[1].as_ref().unwrap_err().offset(), 20);
    assert!(found[1].as_ref().unwrap_err().to_string().starts_with("line 2, column 8: `month`: "));
}

#[test]
fn a_type_that_only_a_search_can_match_gets_no_warning() {
    #[derive(Debug, PartialEq, Parse)]
    #[et(r"(?<=\$)[0-9]+")]
    struct Price(u8);

    assert_eq!(Price::find_iter("1 $2").collect::<Vec<_>>(), [Ok(Price(2))]);
}

#[test]
fn a_lexer_gives_one_error_for_each_run_that_no_rule_takes() {
    let show = |text| {
        let show = |token: Result<Token<'_>, ParseError>| match token {
            Ok(token) => format!("{token:?}"),
            Err(error) => format!("{} {error}", error.offset()),
        };
        Token::find_iter(text).map(show).collect::<Vec<_>>()
    };
    assert_eq!(
        show("€@let f( // 1\n 300 'a b'?? !"),
        [
            "0 column 1: expected a token, found '€'",
            "Let",
            "Call { name: \"f\" }",
            "17 line 2, column 2: `Number`: number too large to fit in target type",
            "Quoted(\"a b\" at 22..25)",
            "26 line 2, column 11: expected a token, found '?'",
            "29 line 2, column 14: expected a token, found '!'",
        ]
    );
    assert!(show("").is_empty() && show(" \n").is_empty());
}

/// A lexer passes spaces without its matcher where it can. Behind a first `skip` that never matches, it cannot.
#[test]
fn passing_spaces_changes_no_token() {
    macro_rules! compare {
        ($($skip:literal, $last:literal;)*) => {$({
            #[derive(Parse)]
            #[et(skip = $skip)]
            enum Quick<'a> {
                #[et(r"a+| b")]
                Word(Span<'a>),
                #[et($last)]
                Other(Span<'a>),
            }

            #[derive(Parse)]
            #[et(skip = "@", skip = $skip)]
            enum Plain<'a> {
                #[et(r"a+| b")]
                Word(Span<'a>),
                #[et($last)]
                Other(Span<'a>),
            }

            for number in 0..5_usize.pow(6) {
                let letters = (0..6).map(|place| [" ", "a", "b", "\n", ""][number / 5_usize.pow(place) % 5]);
                let text = String::from_iter(letters);
                let quick = Quick::find_iter(&text).map(|token| token.map(|(Quick::Word(span) | Quick::Other(span))| span));
                let plain = Plain::find_iter(&text).map(|token| token.map(|(Plain::Word(span) | Plain::Other(span))| span));
                assert_eq!(Vec::from_iter(quick), Vec::from_iter(plain), "{} on {text:?}", $skip);
            }
        })*};
    }
    compare! {
        r"\s+", r"b";
        r" ", r"\n";
        r"(\s+|ba)+", r"b";
        r"\s+", r"b*";
        r"\s{2,}", r"b";
        r"\s{1,2}b?", r"b";
        r" a|\s+", r"b";
        r"\n+", r"b";
    }
}

#[test]
fn skips_do_not_count_for_parse() {
    assert_eq!(Token::parse("letter("), Ok(Token::Call { name: "letter" }));
    assert_eq!(Token::parse(" 1").unwrap_err().offset(), 0);
    assert!(Token::parse(" ").is_err());
}

#[test]
fn the_first_variant_that_matches_decides() {
    #[derive(Debug, PartialEq, Parse)]
    enum Value {
        #[et((items{r"[0-9]+"} ",")+ ".")]
        List(Vec<u8>),
        #[et(r"[0-9]+")]
        Small(u8),
        #[et((words{r"\w+"} ",")* last{r"\w+"}?)]
        Words { words: Vec<String>, last: Option<char> },
    }

    assert_eq!("1,2,.".parse(), Ok(Value::List(vec![1, 2])));
    assert_eq!("1,2,".parse(), Ok(Value::Words { words: vec!["1".into(), "2".into()], last: None }));
    assert_eq!("".parse(), Ok(Value::Words { words: vec![], last: None }));
    assert_eq!(message(Value::parse("256")).1, "column 1: `Small`: number too large to fit in target type");
    assert_eq!(message(Value::parse("1,256,.")).0, 2);
}

#[test]
fn types_nest_and_can_be_generic() {
    #[derive(Debug, PartialEq, Parse)]
    #[et(from{..} " to " to{..})]
    struct Range<T, const N: usize = 0>
    where
        T: PartialEq,
    {
        from: T,
        to: T,
    }

    assert_eq!(Range::<f32>::parse("1.5 to -2"), Ok(Range { from: 1.5, to: -2.0 }));
    assert_eq!(Range::<Month>::parse("2024-01 to 2025-02").unwrap().to.year, 2025);
    assert_eq!(
        message(Range::<Month>::parse("2024-01 to 2025/02")),
        (11, "column 12: `to`: column 5: expected '-', found '/'".into())
    );
}

#[test]
fn with_names_a_conversion_for_each_span() {
    fn hex(text: &str) -> Result<u8, std::num::ParseIntError> {
        u8::from_str_radix(text, 16)
    }

    fn span(text: &str) -> Result<Vec<&str>, &str> {
        if text.contains("//") { Err(text) } else { Ok(text.split('/').collect()) }
    }

    #[derive(Debug, PartialEq, Parse)]
    #[et(bytes{r"\w\w"}+ " " path{r"\S+"} (" " token{r".+"})?)]
    struct Line<'a> {
        #[et(with = hex)]
        bytes: Vec<u8>,
        #[et(with = span)]
        path: Vec<&'a str>,
        #[et(with = Token::parse)]
        token: Option<Token<'a>>,
    }

    assert_eq!(
        Line::parse("0aff a/b let"),
        Ok(Line { bytes: vec![10, 255], path: vec!["a", "b"], token: Some(Token::Let) })
    );
    assert_eq!(message(Line::parse("0azz a")), (2, "column 3: `bytes`: invalid digit found in string".into()));
    assert_eq!(message(Line::parse("0a a//b")), (3, "column 4: `path`: a//b".into()));
}

#[test]
fn the_error_of_a_from_str_type_needs_no_words() {
    #[derive(Debug)]
    struct Never;

    impl FromStr for Never {
        type Err = ();

        fn from_str(_: &str) -> Result<Never, ()> {
            Err(())
        }
    }

    #[derive(Debug, Parse)]
    #[et("<" inner{"x"} ">")]
    struct Wrapper(Never);

    assert_eq!(message(Wrapper::parse("<x>")), (1, "column 2: `inner`: invalid value".into()));
}

#[test]
fn a_hard_pattern_takes_linear_time_to_fail_and_to_be_explained() {
    #[derive(Debug, Parse)]
    #[et(r"(a+)+b")]
    struct Hard;

    assert_eq!(Hard::parse(&"a".repeat(5_000)).unwrap_err().offset(), 5_000);
}

#[allow(dead_code, non_camel_case_types)]
mod hostile {
    struct Ok;
    struct Some;
    struct Result;
    struct Iterator;
    struct str;
    mod rt {}
    mod core {}

    #[derive(etc_macros::Parse)]
    #[et(type{r"\w"} self{r"\w"}? text{r"\w"}* r"(?<tuple>!)")]
    pub struct Whole<'text> {
        pub r#type: char,
        pub self_: Option<&'text ::core::primitive::str>,
        pub text: ::std::vec::Vec<u8>,
        pub tuple: ::etc_runtime::Span<'text>,
    }
}

#[test]
fn the_users_names_do_not_clash_with_generated_ones() {
    let whole = hostile::Whole::parse("ab12!").unwrap();
    assert_eq!((whole.r#type, whole.self_, whole.text, whole.tuple.range()), ('a', Some("b"), vec![1, 2], 4..5));
}

#[test]
fn a_macro_can_supply_patterns_and_types() {
    macro_rules! list {
        ($name:ident, $item:expr, $kind:ty, $setting:meta) => {
            #[derive(Debug, PartialEq, Parse)]
            #[et((items{$item "!"})+, $setting)]
            struct $name {
                items: $kind,
            }
        };
    }
    list!(Shouts, "a" | "b", Vec<String>, skip = " ");

    assert_eq!(Shouts::parse("a!b!").unwrap().items, ["a!", "b!"]);
    assert_eq!(Shouts::find_iter("a! ?b!").map(|found| found.is_ok()).collect::<Vec<_>>(), [true, false, true]);
}
