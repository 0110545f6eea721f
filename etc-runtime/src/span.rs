//! The piece of a document that a variable captured.

use core::fmt;
use core::ops::{Deref, Range};

/// A piece of the document, with its place.
///
/// Two spans are equal if they have the same text and the same place.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span<'a> {
    pub(crate) start: usize,
    pub(crate) text: &'a str,
}

impl<'a> Span<'a> {
    #[inline]
    pub(crate) fn new(document: &'a str, [start, end]: [usize; 2]) -> Self {
        Span { start, text: &document[start..end] }
    }

    /// The text, borrowed from the document.
    #[inline]
    #[must_use]
    pub fn as_str(&self) -> &'a str {
        self.text
    }

    /// The byte offset in the document at which the text starts.
    #[inline]
    #[must_use]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The byte offset in the document just after the text.
    #[inline]
    #[must_use]
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// The byte offsets of the text in the document.
    #[inline]
    #[must_use]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }
}

impl Deref for Span<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.text
    }
}

impl AsRef<str> for Span<'_> {
    fn as_ref(&self) -> &str {
        self.text
    }
}

impl PartialEq<&str> for Span<'_> {
    fn eq(&self, other: &&str) -> bool {
        self.text == *other
    }
}

impl fmt::Display for Span<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.text, formatter)
    }
}

impl fmt::Debug for Span<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} at {:?}", self.text, self.range())
    }
}
