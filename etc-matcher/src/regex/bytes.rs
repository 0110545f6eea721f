//! Makes a pattern ready for bytes that need not be UTF-8.
//!
//! Most such patterns read whole characters, and only have to check each. The others can stop inside one. All their classes
//! become classes of bytes, and for Unicode that is an assertion about the character, followed by a step for each of its bytes.

use std::sync::Arc;

use etc_runtime::v4::Units;
use regex_syntax::hir::LookSet;

use crate::pattern::{Look, Pattern, PatternKind};
use crate::support::byteset::ByteSet;
use crate::support::charset::CharSet;

/// How a pattern must read bytes.
pub fn units(pattern: &Pattern) -> Units {
    if splits_characters(pattern) { Units::Bytes } else { Units::CheckedCharacters }
}

/// Whether a way through the pattern can go on from inside a character, after it has read or has asked something.
fn splits_characters(pattern: &Pattern) -> bool {
    let is_own = match &pattern.kind {
        PatternKind::Class(set) => pattern.is_of_bytes && !set.is_ascii(),
        PatternKind::Look(look) => {
            matches!(look, Look::WordAsciiNegate | Look::WordStartHalfAscii | Look::WordEndHalfAscii)
        }
        PatternKind::Around(..) => true,
        // A way fails where it meets itself, and a run could then give back a part of a character to get past that.
        PatternKind::Repeat(part, count) => part.can_be_empty && count.max.is_none(),
        _ => false,
    };
    is_own || pattern.kind.parts().iter().any(|part| splits_characters(part))
}

/// The characters that stand for these bytes. All from U+00FF on stand for the last, so that complements agree.
pub fn as_characters(set: ByteSet) -> Arc<CharSet> {
    let last = |byte: u8| if byte == u8::MAX { char::MAX } else { byte.into() };
    Arc::new(CharSet::new(set.ranges().into_iter().map(|[low, high]| (low.into(), last(high)))))
}

/// The bytes that such characters stand for.
pub fn as_bytes(set: &CharSet) -> ByteSet {
    let byte = |character: char| u8::try_from(character).unwrap_or(u8::MAX);
    ByteSet::of(&Vec::from_iter(set.ranges().iter().map(|&(low, high)| [byte(low), byte(high)])))
}

/// For an assertion about Unicode words, whether it needs a valid character, or none at all, before it and after it. As in
/// `regex`, no assertion holds just because a side is invalid.
pub fn valid_sides(look: Look) -> [bool; 2] {
    match look {
        _ if !LookSet::singleton(look).contains_word_unicode() => [false; 2],
        Look::WordUnicodeNegate => [true; 2],
        _ => [look == Look::WordStartHalfUnicode, look == Look::WordEndHalfUnicode],
    }
}
