//! What generated extract-transform (ET) programs need at run time.
//!
//! Add this crate beside `etc-macros` or `etc-compiler`, and call the module that they generate.
//! The types here are the ones that such a module hands back: [`Span`] from `captures` and, with
//! the default `std` feature, `Summary` from `stream`. Without `std` the crate needs only `alloc`.

#![no_std]
// `etc emit --main` inlines this crate into a file that plain `rustc` builds as edition 2015, which
// has no `if let … && …`.
#![allow(clippy::collapsible_if)]
// Much of the crate serves streaming alone.
#![cfg_attr(not(feature = "std"), allow(dead_code))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod drive;
mod ecsa;
#[cfg(feature = "std")]
mod io;
mod raw;
mod render;
mod scan;
mod search;
#[cfg(feature = "sources")]
mod sources;
mod span;
mod tables;

#[doc(hidden)]
pub mod internal;
#[doc(hidden)]
pub mod v1;

#[cfg(feature = "std")]
pub use crate::drive::watch::{Miss, Summary};
pub use crate::span::Span;

/// For generated code: its `stream` function, which exists only if this crate has `std`.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! v1_stream {
    (stages: $stages:expr, memory_limit: $limit:expr) => {
        /// Writes what the command line would print for `input`, holding only undecided text.
        ///
        /// # Errors
        ///
        /// If reading or writing fails, `input` is not UTF-8, or the memory limit is passed.
        pub fn stream(input: impl $crate::v1::Read, output: impl $crate::v1::Write) -> $crate::v1::StreamResult {
            $crate::v1::stream($stages, $limit, input, output)
        }
    };
}

/// For generated code: its `stream` function, which exists only if this crate has `std`.
#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! v1_stream {
    (stages: $stages:expr, memory_limit: $limit:expr) => {};
}
