//! The API of the `regex` crate, for patterns that are compiled with your crate. Nothing is set up or locked at run time,
//! and a mistake in a pattern is a compile error.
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
//! The syntax and the results are those of `regex`. These go beyond it, so a crate that uses them cannot switch back:
//!
//! - The macros work in a `const` or a `static`, and take a `concat!` of literals.
//! - [`regex_set!`] gives a [`RegexSet`].
//! - Look-around and atomic groups work, but a group inside look-around cannot capture.
//! - Time is linear in the haystack over a whole iterator, `replace_all` or `split`, and not only for each match.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

pub mod bytes;
mod encoded;
#[allow(missing_docs)]
mod program;
mod set_matches;
mod text;

use alloc::string::String;

pub use self::text::*;

/// A `&'static` [`Regex`] for a string literal.
#[macro_export]
macro_rules! regex {
    ($($pattern:tt)*) => {
        const { &$crate::Regex::__of($crate::__private::programs!($crate, text, $($pattern)*)) }
    };
}

/// A `&'static` [`RegexSet`] for any number of string literals. `regex` has no such macro.
#[macro_export]
macro_rules! regex_set {
    ($($patterns:tt)*) => {
        $crate::__regex_set!($crate::RegexSet, text, $($patterns)*)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex {
    ($($pattern:tt)*) => {
        const { &$crate::bytes::Regex::__of($crate::__private::programs!($crate, bytes, $($pattern)*)) }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex_set {
    ($($patterns:tt)*) => {
        $crate::__regex_set!($crate::bytes::RegexSet, bytes, $($patterns)*)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __regex_set {
    ($set:ty, $kind:ident, $($patterns:tt)*) => {{
        const PROGRAMS: &[$crate::__private::Program] = &$crate::__private::programs!($crate, $kind, $($patterns)*);
        const PATTERNS: &[&::core::primitive::str] = &$crate::__private::patterns::<{ PROGRAMS.len() }>(PROGRAMS);
        const { &<$set>::__of(PROGRAMS, PATTERNS) }
    }};
}

/// A pattern that matches just this text.
pub fn escape(pattern: &str) -> String {
    let backslash = |character| r"\.+*?()|[]{}^$#&-~".contains(character).then_some('\\');
    pattern.chars().flat_map(|character| backslash(character).into_iter().chain([character])).collect()
}

/// What the macros' output names. It can change in any release, since that output is never stored.
#[doc(hidden)]
pub mod __private {
    pub use etc_macros::__regex_programs as programs;
    pub use etc_runtime::v4 as rt;

    pub use crate::program::{Call, Program, find, is_match, patterns};

    /// No type has this, so that a call of `new` is an error that says what to write.
    #[diagnostic::on_unimplemented(
        message = "etc-regex compiles patterns with your crate, so it has no `new`",
        label = "a pattern cannot be compiled at run time",
        note = "write `regex!(r\"…\")` in place of `Regex::new(r\"…\").unwrap()`, or `regex_set!(r\"…\", …)` for a set"
    )]
    pub trait CompiledAtRunTime {}
}
