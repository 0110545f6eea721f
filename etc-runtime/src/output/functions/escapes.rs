//! Writes and reads escapes. What cannot be read as one stays as it is written.

use crate::raw::Text;
use crate::search::bytes::Bytes;

/// The character that an escape stands for, and the length of the escape.
type Decoded = Option<(char, usize)>;

pub const HTML_SPECIALS: &Bytes = &Bytes::of(b"&<>\"'");
pub const TSV_SPECIALS: &Bytes = &Bytes::of(b"\t\n\r\\");
pub const BACKSLASH: &Bytes = &Bytes::of(b"\\");
pub const PERCENT: &Bytes = &Bytes::of(b"%");
pub const PERCENT_OR_PLUS: &Bytes = &Bytes::of(b"%+");

pub fn html(text: &str, out: &mut Text) {
    encode(text, out, HTML_SPECIALS, |byte| match byte {
        b'&' => "&amp;",
        b'<' => "&lt;",
        b'>' => "&gt;",
        b'"' => "&quot;",
        _ => "&#39;",
    });
}

pub fn tsv(text: &str, out: &mut Text) {
    encode(text, out, TSV_SPECIALS, |byte| match byte {
        b'\t' => "\\t",
        b'\n' => "\\n",
        b'\r' => "\\r",
        _ => "\\\\",
    });
}

/// Writes `text` with an escape in place of each of the `specials`, which are ASCII.
pub fn encode(text: &str, out: &mut Text, specials: &Bytes, escape: fn(u8) -> &'static str) {
    rewrite(text, out, specials, |rest, out| {
        out.push(escape(rest[0]));
        1
    });
}

pub fn unescape(text: &str, out: &mut Text) {
    decode(text, out, BACKSLASH, backslash_escape);
}

/// Writes `"` for each `""`.
pub fn single_quotes(text: &str, out: &mut Text) {
    decode(text, out, &const { Bytes::of(b"\"") }, |rest| rest.starts_with(b"\"\"").then_some(('"', 2)));
}

/// Decodes percent escapes, and if `starts` has it, a `+`.
pub fn url(text: &str, out: &mut Text, starts: &Bytes) {
    decode(text, out, starts, |rest| if rest[0] == b'+' { Some((' ', 1)) } else { utf8_character(rest, b"%") });
}

/// Writes `text` with its escapes decoded. An escape is ASCII, and starts with one of the bytes `starts`.
fn decode(text: &str, out: &mut Text, starts: &Bytes, escape: impl Fn(&[u8]) -> Decoded) {
    rewrite(text, out, starts, |rest, out| {
        let (character, length) = escape(rest).unwrap_or((rest[0].into(), 1));
        out.push_char(character);
        length
    });
}

/// Copies `text`, but has `write` take over at each of the `starts`. That gives how many bytes it has read.
fn rewrite(text: &str, out: &mut Text, starts: &Bytes, write: impl Fn(&[u8], &mut Text) -> usize) {
    let mut copied = 0;
    while copied < text.len() {
        let at = starts.find(text.as_bytes(), copied);
        out.push_range(text, copied, at);
        copied = if at < text.len() { at + write(&text.as_bytes()[at..], out) } else { at };
    }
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
