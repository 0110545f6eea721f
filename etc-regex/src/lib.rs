//! The API of the `regex` crate, for patterns that are compiled with your crate. They need no start-up, and a mistake in one
//! is a compile error.
//!
//! ```
//! use etc_regex::{Captures, Regex, regex};
//!
//! static DATE: &Regex = regex!(r"(\d{4})-(\d{2})");
//!
//! let (_, [year, month]) = DATE.captures("since 2019-04").unwrap().extract();
//! assert_eq!((year, month), ("2019", "04"));
//!
//! let loud = regex!(r"\b\w").replace_all("one two", |found: &Captures| found[0].to_uppercase());
//! assert_eq!(loud, "One Two");
//! ```
//!
//! With the feature `dynamic`, `Regex::new`, `RegexSet::new`, the builders and `Error` work too, through the engine of `regex`.
//! They give the same types as the macros, so a program can move its patterns one by one.
//!
//! # Syntax
//!
//! It is [that of `regex`](https://docs.rs/regex/1/regex/#syntax), and the macros also take the last three rows.
//!
//! | Written | Matches |
//! |---|---|
//! | `.`, `[a-z]`, `[^,]`, `\d`, `\w`, `\s`, `\p{Greek}` | one character of a class, by Unicode's rules |
//! | `x*`, `x+`, `x?`, `x{2}`, `x{2,5}` | as many as there are, or with a `?` after it as few as will do |
//! | `x\|y` | the first branch that leads to a match |
//! | `(x)`, `(?<name>x)`, `(?:x)` | a group, a named one, and one that captures nothing |
//! | `^`, `$`, `\A`, `\z`, `\b`, `\B` | a start, an end, or the edge of a word |
//! | `(?imsxUR)`, `(?-u)` | flags: any case, `^` and `$` at lines, `.` takes LF, spaces are ignored, lazy for greedy, CRLF; no Unicode |
//! | `(?=x)`, `(?!x)` | nothing, if `x` comes next, or does not. No group inside can capture |
//! | `(?<=x)`, `(?<!x)` | the same for what comes before, of any length |
//! | `(?>x)` | the first match of `x`, of which nothing is given back |
//!
//! There are no back-references. As in `regex`, `x++` is a repetition of a repetition, and is not possessive. Beside
//! look-around or an atomic group, it gets a warning.
//!
//! # Differences from `regex`
//!
//! - For a compiled pattern, `shortest_match` gives the end of the leftmost match, and `as_str` starts with the flags that
//!   were written after the literal.
//! - Without the feature `dynamic`, `RegexSet::patterns` gives `&[&str]`, and only the feature `std` does anything. With it,
//!   the other features of `regex` hold for patterns from run time.
//! - A compiled pattern can have up to 1,000 groups, and 500,000 parts with its counts written out.
//! - The types do not implement the unstable trait `Pattern`.
//!
//! These go beyond `regex`, so a crate that uses them cannot switch back:
//!
//! - The macros work in a `const` or a `static`, and take flags, `concat!` and `include_str!`.
//! - [`regex_set!`] and [`regex_captures!`].
//! - Look-around and atomic groups.
//! - For a compiled pattern, time is linear in the haystack over a whole iterator, `replace_all` or `split`, and not only for
//!   each match.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

pub mod bytes;
mod names;
#[allow(missing_docs)]
mod program;
mod set_matches;
#[allow(missing_docs)]
mod shortcuts;
mod text;

use alloc::string::String;

/// Why a pattern from run time does not compile.
#[cfg(feature = "dynamic")]
pub use regex::Error;

pub use self::text::*;

/// A `&'static` [`Regex`] for a string literal, an `include_str!`, or a `concat!` of those.
///
/// The flags `i`, `m`, `s`, `x`, `U` and `R` can follow a literal.
///
/// ```
/// # use etc_regex::regex;
/// assert!(regex!("hello"i).is_match("Hello"));
/// assert!(regex!(concat!(r"\d+", "(?= euros)")).is_match("12 euros"));
/// ```
#[macro_export]
macro_rules! regex {
    ($($pattern:tt)*) => { $crate::__private::expand!($crate text one $($pattern)*) };
}

/// A `&'static` [`RegexSet`] for any number of patterns, each as for [`regex!`].
///
/// ```
/// let robots = etc_regex::regex_set!("bot"i, "^curl/", "Spider");
/// assert!(robots.matches("curl/8.5").matched(1));
/// ```
#[macro_export]
macro_rules! regex_set {
    ($($patterns:tt)*) => { $crate::__private::expand!($crate text set $($patterns)*) };
}

/// The text of the first match in a haystack, and of each group, as an `Option` of a tuple. A group that has taken no part
/// gives `""`. Without groups, it is an `Option<&str>`.
///
/// ```
/// let (_, key, value) = etc_regex::regex_captures!(r"(\w+)=(\w+)?", "debug=").unwrap();
/// assert_eq!((key, value), ("debug", ""));
/// ```
#[macro_export]
macro_rules! regex_captures {
    ($($arguments:tt)*) => { $crate::__private::expand!($crate text captures $($arguments)*) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex {
    ($($pattern:tt)*) => { $crate::__private::expand!($crate bytes one $($pattern)*) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex_set {
    ($($patterns:tt)*) => { $crate::__private::expand!($crate bytes set $($patterns)*) };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex_captures {
    ($($arguments:tt)*) => { $crate::__private::expand!($crate bytes captures $($arguments)*) };
}

/// A pattern that matches just this text.
///
/// ```
/// assert_eq!(etc_regex::escape("1+1"), r"1\+1");
/// ```
pub fn escape(pattern: &str) -> String {
    let backslash = |character| r"\.+*?()|[]{}^$#&-~".contains(character).then_some('\\');
    pattern.chars().flat_map(|character| backslash(character).into_iter().chain([character])).collect()
}

/// What the macros' output names. It can change in any release, since that output is never stored.
#[doc(hidden)]
pub mod __private {
    pub use core::prelude::rust_2024 as prelude;

    pub use etc_regex_macros::expand;
    pub use etc_runtime::internal::unpack;
    pub use etc_runtime::v4 as rt;

    pub use crate::program::{Call, Program, find, is_match, patterns};
    pub use crate::shortcuts::Shortcuts;

    /// No type has this, so that a call of `new` is an error that says what to write.
    #[diagnostic::on_unimplemented(
        message = "etc-regex compiles patterns with your crate, and has `new` only with its feature `dynamic`",
        label = "this pattern would be compiled at run time",
        note = "write `regex!(r\"…\")` in place of `Regex::new(r\"…\").unwrap()`, or `regex_set!(r\"…\", …)` for a set",
        note = "or add `features = [\"dynamic\"]` to the dependency"
    )]
    pub trait CompiledAtRunTime {}
}
