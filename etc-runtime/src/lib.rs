//! What generated extract-transform (ET) programs need at run time.
//!
//! Add this crate beside `etc-macros` or `etc-compiler`, and call the module that they generate.
//! The types here are the ones that such a module hands back: [`Span`] from `captures`,
//! [`ParseError`] from `#[derive(Parse)]` and, with the default `std` feature, `Summary` from `stream`.
//! Without `std` the crate needs only `alloc`.

#![no_std]
// `etc emit --main` inlines this crate into a file that plain `rustc` builds as edition 2015, which
// has no `if let … && …`.
#![allow(clippy::collapsible_if)]
// Much of the crate serves streaming alone.
#![cfg_attr(not(feature = "std"), allow(dead_code))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// The core.
mod ecsa;
mod from_span;
mod output;
mod raw;
mod search;
mod span;

// The interface of the engines, and the two kinds.
mod engine;
mod matcher;
mod nsst;

// What runs the engines on an input that comes in pieces.
mod stream;

// `#[derive(Parse)]`.
#[doc(hidden)]
pub mod parse;

#[doc(hidden)]
pub mod internal;
mod released;
#[doc(hidden)]
pub mod v4;

pub use crate::parse::ParseError;
#[doc(hidden)]
pub use crate::released::{v1, v2, v3};
pub use crate::span::Span;
#[cfg(feature = "std")]
pub use crate::stream::summary::{Miss, Summary};

/// For generated code: its `stream` function, which exists only if this crate has `std`.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! v4_stream {
    ($rt:ident, stages: $stages:expr, memory_limit: $limit:expr) => {
        /// Writes what the command line would print for `input`, holding only undecided text.
        ///
        /// # Errors
        ///
        /// If reading or writing fails, `input` is not UTF-8, or the memory limit is passed.
        pub fn stream(input: impl $crate::v4::Read, output: impl $crate::v4::Write) -> $crate::v4::StreamResult {
            $crate::$rt::stream($stages, $limit, input, output)
        }
    };
}

#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! v4_stream {
    ($($arguments:tt)*) => {};
}

/// For the macros, where a manifest does not name this crate. If it is missing, the one error shows this name.
#[doc(hidden)]
#[macro_export]
macro_rules! add_etc_runtime_to_cargo_toml {
    ($($item:tt)*) => { $($item)* };
}
