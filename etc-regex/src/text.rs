//! The API for haystacks that are `str`.

#[path = "api/mod.rs"]
mod api;

use alloc::borrow::Cow;
use alloc::string::String;

pub use self::api::*;
use crate::program::{Call, Program, Span};

type Text = str;
type Owned = String;

fn append(to: &mut String, text: &str) {
    to.push_str(text);
}

fn quoted(text: &str) -> &str {
    text
}

/// A haystack that is ready to be searched by one program.
struct Subject<'h> {
    haystack: &'h str,
}

impl<'h> Subject<'h> {
    #[inline(always)]
    fn new(_program: &Program, haystack: &'h str) -> Subject<'h> {
        Subject { haystack }
    }

    #[inline(always)]
    fn is_match(&self, program: &Program) -> bool {
        (program.is_match)(self.haystack)
    }

    #[inline(always)]
    fn find(&self, program: &Program, from: usize, call: Call<'_>, groups: &mut [Span]) -> Option<Span> {
        // A matcher passes over the rest of a character that `from` lies in.
        (program.find)(self.haystack, from, call, groups)
    }
}

impl<'h> Match<'h> {
    /// The text that has matched.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}

api::replacers!([] &str, [] &String, [] String, [] Cow<'_, str>, [] &Cow<'_, str>);
