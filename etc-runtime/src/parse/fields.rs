//! Converts the spans of a variable to the value of a field.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::Deref;
use core::str::FromStr;

use super::error::{Cause, KeptText};
use crate::output::tuple::Tuple;
use crate::span::Span;

/// A conversion that failed, and the offset of its span.
pub struct FieldError {
    pub(super) offset: usize,
    pub(super) cause: Cause,
}

/// The value of a `FromStr` field. `reason` gives the words of its error for a text.
#[inline(always)]
pub fn field_from_str<T: FromStr>(
    span: Span<'_>,
    field: &'static str,
    reason: fn(&str) -> Option<String>,
) -> Result<T, FieldError> {
    match T::from_str(&span) {
        Ok(value) => Ok(value),
        Err(_) => {
            let cause = Cause::Unparsed { field, text: KeptText::new(&span), reason };
            Err(FieldError { offset: span.range().start, cause })
        }
    }
}

/// The value of a field with `#[et(with = convert)]`.
#[inline(always)]
pub fn field_with<'text, T, E: Display>(
    span: Span<'text>,
    field: &'static str,
    convert: impl FnOnce(&'text str) -> Result<T, E>,
) -> Result<T, FieldError> {
    convert(span.as_str()).map_err(|error| FieldError {
        offset: span.range().start,
        cause: Cause::Refused { field, reason: error.to_string().into() },
    })
}

/// The value of a `Vec` field, from the list with this index.
#[inline]
pub fn field_list<'text, T>(
    tuple: &Tuple<'text, '_>,
    index: usize,
    mut convert: impl FnMut(Span<'text>) -> Result<T, FieldError>,
) -> Result<Vec<T>, FieldError> {
    let mut values = Vec::with_capacity(tuple.list(index).len());
    for &span in tuple.list(index) {
        values.push(convert(Span::new(tuple.text, span))?);
    }
    Ok(values)
}

/// The error of a `FromStr` type, which need not implement `Display`. If it does not, a call of `words` finds the method
/// of `Wordless` in place of this type's own.
pub struct Reason<E>(pub E);

pub struct Wordless;

impl<E: Display> Reason<E> {
    pub fn words(&self) -> Option<String> {
        Some(self.0.to_string())
    }
}

impl<E> Deref for Reason<E> {
    type Target = Wordless;

    fn deref(&self) -> &Wordless {
        &Wordless
    }
}

impl Wordless {
    pub fn words(&self) -> Option<String> {
        None
    }
}
