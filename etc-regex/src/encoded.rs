//! Any bytes as UTF-8 with one character for each byte, since matchers read nothing else.
//!
//! ASCII stays, and the first byte of a valid character becomes that character. Every other byte becomes a marker, an
//! unassigned code point. `check/regex/bytes.rs` in `etc-compiler` describes the markers, and makes patterns for them.

use alloc::string::String;
use alloc::vec::Vec;

use etc_runtime::v4::{Class, unicode_16};

/// The markers start here, with 128 in each of six rows.
const FIRST_MARKER: u32 = 0xD_F000;
const ROW: u32 = 128;

/// What a real character among the markers becomes. It is unassigned too, and has the same first byte.
const STAND_IN: char = '\u{DF300}';

/// The offset of every so many characters is kept.
const STRIDE: usize = 32;

const WORD: &Class<'static> = &unicode_16::WORD.with_ascii("", b"0-9A-Z_a-z");

pub struct Encoded {
    pub text: String,
    offsets: Vec<usize>,
}

impl Encoded {
    pub fn new(bytes: &[u8]) -> Encoded {
        let mut text = String::with_capacity(bytes.len());
        let mut at = 0;
        for chunk in bytes.utf8_chunks() {
            for character in chunk.valid().chars() {
                let is_marker = (FIRST_MARKER..STAND_IN.into()).contains(&character.into());
                text.push(if is_marker { STAND_IN } else { character });
                text.extend((1..character.len_utf8()).map(|tail| marker(&bytes[..=at + tail], Byte::Tail)));
                at += character.len_utf8();
            }
            text.extend((0..chunk.invalid().len()).map(|stray| marker(&bytes[..=at + stray], Byte::Stray)));
            at += chunk.invalid().len();
        }
        let offsets = starts(&text).step_by(STRIDE).collect();
        Encoded { text, offsets }
    }

    /// The offset in the text of the byte at `at`.
    pub fn offset_of(&self, at: usize) -> usize {
        let near = self.offsets[at / STRIDE];
        near + starts(&self.text[near..]).nth(at % STRIDE).expect("a position lies within the bytes")
    }

    /// The position in the bytes of an offset in the text.
    pub fn position_of(&self, offset: usize) -> usize {
        let index = self.offsets.partition_point(|&near| near <= offset) - 1;
        index * STRIDE + self.text[self.offsets[index]..offset].chars().count()
    }
}

/// Where each character starts, and the end.
fn starts(text: &str) -> impl Iterator<Item = usize> {
    text.char_indices().map(|(offset, _)| offset).chain([text.len()])
}

enum Byte {
    /// It belongs to no valid character.
    Stray,
    Tail,
}

/// The marker for the last of these bytes.
fn marker(bytes: &[u8], kind: Byte) -> char {
    // As `regex` does, this goes back over up to three continuation bytes, and takes the character that starts there.
    let near = &bytes[bytes.len().saturating_sub(4)..];
    let start = near.iter().rposition(|byte| byte & 0xC0 != 0x80).unwrap_or(0);
    let valid = near[start..].utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let pair_of_rows = match WORD.next(valid.as_bytes(), 0) {
        Some(_) => 0,
        None if !valid.is_empty() => 1,
        None => 2,
    };
    let (row, column) = (2 * pair_of_rows + kind as u32, u32::from(near[near.len() - 1]) - 0x80);
    char::from_u32(FIRST_MARKER + row * ROW + column).expect("markers are characters")
}
