//! Backslash escapes and percent escapes. What cannot be decoded stays as it is written.

use super::specials::{Picks, specials};
use crate::raw::{Block, Text};

/// The character that an escape stands for, and the length of the escape.
type Decoded = Option<(char, usize)>;

#[inline(always)]
pub fn backslash(block: Block) -> Block {
    block.is(b'\\')
}

#[inline(always)]
pub fn percent(block: Block) -> Block {
    block.is(b'%')
}

#[inline(always)]
pub fn percent_or_plus(block: Block) -> Block {
    block.is(b'%') | block.is(b'+')
}

pub fn unescape(text: &str, out: &mut Text) {
    decode(text, out, backslash, b"\\", backslash_escape);
}

pub fn url(text: &str, out: &mut Text) {
    decode(text, out, percent, b"%", |rest| utf8_character(rest, b"%"));
}

pub fn form(text: &str, out: &mut Text) {
    decode(text, out, percent_or_plus, b"%+", |rest| {
        if rest[0] == b'+' { Some((' ', 1)) } else { utf8_character(rest, b"%") }
    });
}

/// Whether `text` has one of the bytes `starts`, all of which `picks` picks.
#[inline(always)]
pub fn has_escape(text: &str, picks: impl Picks, starts: &[u8]) -> bool {
    specials(text, picks, |byte| starts.contains(&byte).then_some(())).next().is_some()
}

/// Writes `text` with its escapes decoded. An escape is ASCII, and starts with one of the bytes `starts`.
#[inline(always)]
fn decode(text: &str, out: &mut Text, picks: impl Picks, starts: &[u8], escape: impl Fn(&[u8]) -> Decoded) {
    let mut copied = 0;
    for (at, ()) in specials(text, picks, |byte| starts.contains(&byte).then_some(())) {
        if at < copied {
            continue;
        }
        if let Some((character, length)) = escape(&text.as_bytes()[at..]) {
            out.push_range(text, copied, at);
            out.push_char(character);
            copied = at + length;
        }
    }
    out.push_range(text, copied, text.len());
}

fn backslash_escape(text: &[u8]) -> Decoded {
    let character = match *text.get(1)? {
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        same @ (b'\\' | b'"' | b'\'' | b'/') => char::from(same),
        b'u' => return utf16_character(text),
        _ => return utf8_character(text, b"\\x"),
    };
    Some((character, 2))
}

/// Decodes `\uXXXX`, or two of them that are a surrogate pair.
fn utf16_character(text: &[u8]) -> Decoded {
    const WIDTH: usize = 6;
    let units = text.chunks(WIDTH).take(2).map_while(|escape| hex(escape, b"\\u", 4));
    let character = char::decode_utf16(units).next()?.ok()?;
    Some((character, WIDTH * character.len_utf16()))
}

/// Decodes the bytes of one character, each of which is written as `prefix` and two hex digits.
fn utf8_character(text: &[u8], prefix: &[u8]) -> Decoded {
    let (width, mut bytes) = (prefix.len() + 2, [0; 4]);
    bytes[0] = hex(text, prefix, 2)? as u8;
    let count = (bytes[0].leading_ones() as usize).clamp(1, 4);
    for (index, byte) in bytes.iter_mut().enumerate().take(count).skip(1) {
        *byte = hex(text.get(index * width..)?, prefix, 2)? as u8;
    }
    Some((core::str::from_utf8(&bytes[..count]).ok()?.chars().next()?, count * width))
}

/// The value of the hex digits after `prefix`, if `text` starts with that and has as many.
fn hex(text: &[u8], prefix: &[u8], digits: usize) -> Option<u16> {
    let digits = text.strip_prefix(prefix)?.get(..digits)?;
    digits.iter().try_fold(0, |value, &digit| Some(value << 4 | char::from(digit).to_digit(16)? as u16))
}
