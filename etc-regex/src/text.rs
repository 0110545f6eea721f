//! The API for haystacks that are `str`.

#[path = "api/mod.rs"]
mod api;

use alloc::borrow::Cow;
use alloc::string::String;

#[cfg(feature = "dynamic")]
use regex as engine;

pub use self::api::*;

type Text = str;
type Owned = String;

/// What `Debug` calls the text of a match.
const TEXT_FIELD: &str = "string";

fn append(to: &mut String, text: &str) {
    to.push_str(text);
}

fn quoted(text: &str) -> &str {
    text
}

impl<'h> Match<'h> {
    /// The text that has matched.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}

api::replacers!([] &str, [] &String, [] String, [] Cow<'_, str>, [] &Cow<'_, str>);
