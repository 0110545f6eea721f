//! The leaves of a regex for bytes that need not be UTF-8.
//!
//! Matchers read only UTF-8, so `etc-regex` encodes such a haystack with one character for each byte. ASCII stays, and the
//! first byte of a valid character becomes that character. Every other byte becomes a *marker*, an unassigned code point
//! that tells the byte, whether it is a *tail* of a valid character, and what an assertion just after it sees before it.
//! So the bytes `C3 A9 FF` become `é`, a tail for `A9` that ends a word character, and a marker for `FF` that ends no
//! character. A class of Unicode then takes a character and its tails, and a class of bytes takes one character of any kind.

use std::sync::Arc;

use crate::front::check::Checker;
use crate::front::check::leaves::Leaf;
use crate::front::model::{Around, Look, Pattern, PatternKind, Repetition};
use crate::support::byteset::ByteSet;
use crate::support::charset::CharSet;
use crate::support::diagnostic::{Diagnostic, Span};

/// The markers start here, with 128 in each row. `encoded.rs` in `etc-regex` has the same layout.
const FIRST_MARKER: u32 = 0xD_F000;
const ROW: u32 = 128;

/// The rows are in pairs, for what ends at the marker: a word character, another character, or none. The second row of each
/// pair has the tails.
const ALL_ROWS: &[u32] = &[0, 1, 2, 3, 4, 5];
const TAILS: &[u32] = &[1, 3, 5];
const ENDS_OF_WORD_CHARACTERS: &[u32] = &[0, 1];
const ENDS_OF_CHARACTERS: &[u32] = &[0, 1, 2, 3];

fn code_points(ranges: impl Iterator<Item = (u32, u32)>) -> CharSet {
    CharSet::new(ranges.filter_map(|(low, high)| char::from_u32(low).zip(char::from_u32(high))))
}

fn markers(rows: &[u32]) -> CharSet {
    code_points(rows.iter().map(|row| (FIRST_MARKER + row * ROW, FIRST_MARKER + (row + 1) * ROW - 1)))
}

/// All that can stand for one of these bytes.
fn of_bytes(set: ByteSet) -> CharSet {
    let starting_with = |byte: u32| match byte {
        0..=0x7F => Some((byte, byte)),
        0xC2..=0xDF => Some(((byte - 0xC0) << 6, (byte - 0xC0) << 6 | 0x3F)),
        0xED => Some((0xD000, 0xD7FF)),
        0xE0..=0xEF => Some((((byte - 0xE0) << 12).max(0x800), (byte - 0xE0) << 12 | 0xFFF)),
        0xF0..=0xF4 => Some((((byte - 0xF0) << 18).max(0x1_0000), ((byte - 0xF0) << 18 | 0x3_FFFF).min(0x10_FFFF))),
        _ => None,
    };
    let characters = code_points(set.bytes().map(u32::from).filter_map(starting_with)).without(&markers(ALL_ROWS));
    let columns = set.without(ByteSet::ASCII).bytes().map(|byte| u32::from(byte) - 0x80);
    let own = columns.flat_map(|column| ALL_ROWS.iter().map(move |row| FIRST_MARKER + row * ROW + column));
    CharSet::union([&characters, &code_points(own.map(|point| (point, point)))])
}

impl Checker<'_> {
    pub(super) fn encoded_leaf(&mut self, leaf: Leaf, span: Span) -> Option<PatternKind> {
        let set = match leaf {
            Leaf::Bytes(set) => return Some(PatternKind::Class(Arc::new(of_bytes(set)))),
            Leaf::Look(look) => return self.encoded_look(look, span),
            Leaf::Class(set) if set.is_ascii() => return Some(PatternKind::Class(set)),
            Leaf::Class(set) => set,
        };
        // A real character among the markers is encoded as the first one after them.
        let alike = code_points([(FIRST_MARKER, FIRST_MARKER + ALL_ROWS.len() as u32 * ROW)].into_iter());
        if !alike.is_subset(&set) && !alike.is_disjoint(&set) {
            let message = "a regex for bytes cannot tell the unassigned characters from U+DF000 to U+DF300 apart";
            return self.fail(Diagnostic::error(span, message).help("write their bytes under `(?-u)`"));
        }
        let (first, tail) = (self.class(set.without(&markers(ALL_ROWS)), span)?, self.class(markers(TAILS), span)?);
        let any_number = Repetition { min: 0, max: None, is_lazy: false };
        let tails = self.measured(PatternKind::Repeat(tail.clone(), any_number), span)?;
        let end = self.measured(PatternKind::Around(Around { is_behind: false, is_negative: true }, tail), span)?;
        Some(PatternKind::Sequence(vec![first, tails, end]))
    }

    /// As in `regex`, no assertion about Unicode words holds because a side is not a valid character.
    fn encoded_look(&mut self, look: Look, span: Span) -> Option<PatternKind> {
        if !regex_syntax::hir::LookSet::singleton(look).contains_word_unicode() {
            return Some(PatternKind::Look(look));
        }
        let ends_word = CharSet::union([&CharSet::named("[0-9A-Za-z_]"), &markers(ENDS_OF_WORD_CHARACTERS)]);
        let ends_nothing = CharSet::union([&CharSet::named(r"[\x00-\x7F]"), &markers(ENDS_OF_CHARACTERS)]).complement();
        let [word_before, no_word_before] = self.both_tests(ends_word, Side::Before, span)?;
        let [word_after, no_word_after] = self.both_tests(CharSet::named(r"\w"), Side::After, span)?;
        let [_, valid_before] = self.both_tests(ends_nothing, Side::Before, span)?;
        let [_, valid_after] = self.both_tests(markers(ALL_ROWS), Side::After, span)?;
        let ways = match look {
            Look::WordUnicode => vec![vec![word_before, no_word_after], vec![no_word_before, word_after]],
            Look::WordUnicodeNegate => {
                vec![vec![word_before, word_after], vec![no_word_before, no_word_after, valid_before, valid_after]]
            }
            Look::WordStartUnicode => vec![vec![no_word_before, word_after]],
            Look::WordEndUnicode => vec![vec![word_before, no_word_after]],
            Look::WordStartHalfUnicode => vec![vec![no_word_before, valid_before]],
            _ => vec![vec![no_word_after, valid_after]],
        };
        let ways = ways.into_iter().map(|tests| self.measured(PatternKind::Sequence(tests), span));
        Some(PatternKind::Choice(ways.collect::<Option<_>>()?))
    }

    /// The look-around that wants a member of the set on one side, and the one that wants none.
    fn both_tests(&mut self, set: CharSet, side: Side, span: Span) -> Option<[Arc<Pattern>; 2]> {
        let (class, is_behind) = (self.class(set, span)?, matches!(side, Side::Before));
        let mut test =
            |is_negative| self.measured(PatternKind::Around(Around { is_behind, is_negative }, class.clone()), span);
        Some([test(false)?, test(true)?])
    }

    fn class(&mut self, set: CharSet, span: Span) -> Option<Arc<Pattern>> {
        self.measured(PatternKind::Class(Arc::new(set)), span)
    }
}

enum Side {
    Before,
    After,
}
