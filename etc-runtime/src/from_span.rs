//! What a span converts to. These stand apart, since a built filter would carry every such `impl` of a module that it uses.

use alloc::string::String;
use core::ops::Range;

use crate::span::Span;

impl<'a> From<Span<'a>> for &'a str {
    fn from(span: Span<'a>) -> &'a str {
        span.as_str()
    }
}

impl From<Span<'_>> for String {
    fn from(span: Span<'_>) -> String {
        span.as_str().into()
    }
}

impl From<Span<'_>> for Range<usize> {
    fn from(span: Span<'_>) -> Range<usize> {
        span.range()
    }
}
