//! The error of `#[derive(Parse)]`.
//!
//! People filter lines by whether they parse, and never look at most errors. So an error only keeps the text that was
//! refused, and works out its place and its words when it is asked for them.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;
use core::panic::RefUnwindSafe;

use crate::engine::place::Place;
use crate::engine::stage::Unit;
use crate::engine::words::{describe_character, describe_rest};
use crate::matcher::interface::Matcher;

/// Why a text is no value of a type that derives `Parse`.
///
/// It reads like `column 5: expected a digit, found 'x'`, or ``column 9: `status`: invalid digit found in string``.
/// Columns count characters from 1. After the first line of a text, the line is named too.
#[derive(Clone)]
pub struct ParseError {
    /// Where the refused text starts.
    pub(super) start: Place,
    pub(super) cause: Cause,
}

#[derive(Clone)]
pub(super) enum Cause {
    /// No pattern matches the whole text.
    Mismatch { text: KeptText, matcher: &'static dyn Explain },
    /// `FromStr` refused the text of a field. `reason` tries it again, and gives the words of its error.
    Unparsed { field: &'static str, text: KeptText, reason: fn(&str) -> Option<String> },
    /// A user's function refused the text of a field.
    Refused { field: &'static str, reason: Box<str> },
    /// No rule of a lexer takes the text that starts with this character.
    Stray(char),
}

/// The most bytes that an error keeps without the heap. A short text is refused so quickly that an allocation would take
/// most of the time.
const MOST_INLINE: usize = 38;

/// A copy of the text that was refused.
#[derive(Clone)]
pub(super) enum KeptText {
    Inline { length: u8, bytes: [u8; MOST_INLINE] },
    Heap(Box<str>),
}

impl KeptText {
    #[inline]
    pub(super) fn new(text: &str) -> KeptText {
        if text.len() > MOST_INLINE {
            return KeptText::Heap(text.into());
        }
        let mut bytes = [0; MOST_INLINE];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        KeptText::Inline { length: text.len() as u8, bytes }
    }

    fn as_str(&self) -> &str {
        match self {
            KeptText::Inline { length, bytes } => {
                core::str::from_utf8(&bytes[..usize::from(*length)]).expect("a whole `str` was copied")
            }
            KeptText::Heap(text) => text,
        }
    }
}

/// The part of a matcher that an error needs.
pub trait Explain: Sync + RefUnwindSafe {
    /// How far a match got in `text`, and what it wanted there.
    fn farthest(&self, text: &str) -> (usize, String);
}

impl<M: Matcher + RefUnwindSafe> Explain for M {
    fn farthest(&self, text: &str) -> (usize, String) {
        let mismatch = self.mismatch(text).filter(|mismatch| !mismatch.expected.is_empty());
        mismatch.map_or_else(|| (0, "something else".into()), |mismatch| (mismatch.at, mismatch.expected))
    }
}

impl ParseError {
    /// The byte offset in the text at which the patterns got stuck, or at which the refused field or token starts.
    #[must_use]
    pub fn offset(&self) -> usize {
        self.explain().0.byte as usize
    }

    fn explain(&self) -> (Place, String) {
        let words = match &self.cause {
            Cause::Mismatch { text, matcher } => {
                let text = text.as_str();
                let (at, expected) = matcher.farthest(text);
                let found = describe_rest(&text[at..], Unit::Input);
                return (self.start.after(&text[..at]), alloc::format!("expected {expected}, found {found}"));
            }
            Cause::Unparsed { field, text, reason } => match reason(text.as_str()) {
                Some(reason) => alloc::format!("`{field}`: {reason}"),
                None => alloc::format!("`{field}`: invalid value"),
            },
            Cause::Refused { field, reason } => alloc::format!("`{field}`: {reason}"),
            Cause::Stray(first) => alloc::format!("expected a token, found {}", describe_character(*first)),
        };
        (self.start, words)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (place, words) = self.explain();
        if place.line > 0 {
            write!(formatter, "line {}, ", place.line + 1)?;
        }
        write!(formatter, "column {}: {words}", place.column + 1)
    }
}

impl fmt::Debug for ParseError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "ParseError({self})")
    }
}

/// Two errors are equal if they have the same offset and read the same.
impl PartialEq for ParseError {
    fn eq(&self, other: &ParseError) -> bool {
        self.explain() == other.explain()
    }
}

impl Eq for ParseError {}

impl core::error::Error for ParseError {}
