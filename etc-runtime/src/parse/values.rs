//! Runs a matcher, and has generated code build a user's value from each tuple.

use super::error::{Cause, Explain, KeptText, ParseError};
use super::fields::FieldError;
use crate::engine::place::Place;
use crate::matcher::interface::{Match, Matcher, Progress, Storage};
use crate::output::tuple::Tuple;

/// The value for all of `text`, by a matcher of whole texts.
#[inline(always)]
pub fn parse<'text, M: Matcher + Explain, T>(
    matcher: &'static M,
    text: &'text str,
    build: impl FnOnce(&Tuple<'text, '_>) -> Result<T, FieldError>,
) -> Result<T, ParseError> {
    let mut storage = matcher.storage();
    match Progress::default().next(matcher, text.as_bytes(), 1, 0, &mut storage.slots()) {
        Some(found) => build(&storage.slots().into_tuple(text, found))
            .map_err(|error| locate(text, &mut Place::default(), error.offset, error.cause)),
        None => {
            Err(ParseError { start: Place::default(), cause: Cause::Mismatch { text: KeptText::new(text), matcher } })
        }
    }
}

/// The value for each match in `text`. The first `skips` rules give none, and `build` sees the others numbered from 0.
/// If there are such rules, text between matches is an error. With `skips_any_space`, passing one space changes nothing.
#[inline(always)]
pub fn find_iter<'text, M: Matcher, T, F: Fn(&Tuple<'text, '_>) -> Result<T, FieldError>>(
    matcher: &'static M,
    skips: u32,
    skips_any_space: bool,
    text: &'text str,
    build: F,
) -> impl Iterator<Item = Result<T, ParseError>> + use<'text, M, T, F> {
    let (mut progress, mut storage) = (Progress::default(), matcher.storage());
    // The end of the text that has been reported on, the match that waits behind an error, and the last error's place.
    let (mut covered, mut waiting, mut place) = (0, None, Place::default());
    Inlined(
        #[inline(always)]
        move || {
            let found = match waiting.take() {
                Some(found) => found,
                None => loop {
                    // A space is the commonest token, and a branch of its own is quicker than the matcher's table of jumps.
                    if skips_any_space && text.as_bytes().get(progress.from) == Some(&b' ') {
                        (progress.from, covered) = (progress.from + 1, covered + 1);
                        continue;
                    }
                    let found = progress.next(matcher, text.as_bytes(), text.len() + 1, 0, &mut storage.slots());
                    let (start, end) = found.map_or((text.len(), text.len()), |found| (found.start, found.end));
                    let gap = core::mem::replace(&mut covered, end);
                    if skips > 0 && gap < start {
                        waiting = found.filter(|found| found.rule >= skips);
                        return Some(Err(locate(text, &mut place, gap, Cause::Stray(text[gap..].chars().next()?))));
                    } else if found?.rule >= skips {
                        break found?;
                    }
                },
            };
            let value = build(&storage.slots().into_tuple(text, Match { rule: found.rule - skips, ..found }));
            Some(value.map_err(|error| locate(text, &mut place, error.offset, error.cause)))
        },
    )
}

/// `iter::from_fn`, but sure to be inlined, so that the caller's `match` on a token can follow from the matcher's own.
struct Inlined<F>(F);

impl<T, F: FnMut() -> Option<T>> Iterator for Inlined<F> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        self.0()
    }
}

/// The error at `offset`. Lines are counted on from the `last` error, so many errors take linear time in all.
#[inline(always)]
fn locate(text: &str, last: &mut Place, offset: usize, cause: Cause) -> ParseError {
    *last = last.after(&text[last.byte as usize..offset]);
    ParseError { start: *last, cause }
}
