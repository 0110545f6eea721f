//! What the macros generate compiles among any lints and constants, under any attributes, and from another macro.

#![forbid(dead_code, deprecated, non_snake_case, unreachable_pub, unused_qualifications)]
#![allow(non_upper_case_globals)]

const text: u8 = 1;
const error: u8 = 2;
const tuple: u8 = 3;

#[derive(Debug, PartialEq, etc_macros::Parse)]
#[et(name{r"\w+"} ":" (" " points{r"[0-9]+"})*)]
struct Scores<'a> {
    name: &'a str,
    points: Vec<u32>,
}

use etc_runtime as renamed;

macro_rules! wrapped {
    ($($source:tt)*) => {
        etc_macros::et_program! { #![runtime($crate::renamed)] $($source)* }
    };
}

wrapped! {
    program digits { find r"\d+"; }
}

mod inner {
    etc_macros::et_program! {
        #[cfg(test)]
        #[doc(hidden)]
        pub(crate) program word { find Word{r"\w+"}; }

        #[cfg(not(test))]
        pub(super) program word { find Word{"never"}; }
    }
}

#[test]
fn constants_in_scope_do_not_break_the_derive() {
    assert_eq!(Scores::parse("a: 1 2").unwrap().points, [text, error].map(u32::from));
    assert_eq!(Scores::parse("a: 3").unwrap().points, [u32::from(tuple)]);
}

#[test]
fn the_runtime_can_be_named_by_dollar_crate() {
    assert_eq!(digits::count("1 22"), Some(2));
}

#[test]
fn a_cfg_picks_one_of_two_programs_with_one_name() {
    let found = inner::word::first("-ab-").unwrap().Word;
    assert_eq!((found.start(), found.end(), String::from(found), <&str>::from(found)), (1, 3, "ab".into(), "ab"));
    assert_eq!(std::ops::Range::from(found), 1..3);
}
