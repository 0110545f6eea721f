//! `parse_json`: checks JSON as RFC 8259 defines it, finds a value in it, and writes that without the white space between its
//! tokens.

use super::escapes::unescape;
use crate::output::buffer::Output;
use crate::output::flaws::Flaw;
use crate::raw::Text;
use crate::search::bytes::Bytes;

/// Deeper values are not taken as JSON. This bounds the recursion here, and stays below what common readers refuse.
const MOST_LEVELS: usize = 100;

/// What a string cannot have as it is.
const SPECIALS: &Bytes = &Bytes::of(b"\0-\x1F\"\\");

/// Where a call of `parse_json` stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Json {
    /// It is a whole value in JSON.
    AsValue,
    AsText,
}

impl Json {
    /// Writes `text` compactly if it is one object or array, and else as it is, or as a string.
    pub fn write(self, text: &str, out: &mut Output) -> Option<Flaw> {
        let (mark, is_json) = (out.mark(), look_up::<&str>(text, None).is_some());
        if is_json {
            write_compactly(text, out);
        } else if self == Json::AsText {
            out.push(text);
        } else {
            out.push("\"");
            out.copy_json(text, &[[0, text.len()]]);
            out.push("\"");
        }
        if self == Json::AsValue {
            out.mend_json(mark);
        }
        flaw_of_other(text).filter(|_| !is_json)
    }

    /// Writes the value that these keys and indexes lead to.
    pub fn write_at(self, keys: &[impl AsRef<str>], text: &str, out: &mut Output) -> Option<Flaw> {
        let (mark, found) = (out.mark(), look_up(text, Some(keys)));
        match (self, found.flatten().unwrap_or("null")) {
            (Json::AsText, "null") => {}
            (Json::AsText, string) if string.starts_with('"') => unescape(&string[1..string.len() - 1], &mut out.text),
            (_, value) => write_compactly(value, out),
        }
        if self == Json::AsValue {
            out.mend_json(mark);
        }
        flaw_of_other(text).filter(|_| found.is_none())
    }
}

/// Many plain messages start with `[`, so only a `{` suggests that text was meant to be JSON.
fn flaw_of_other(text: &str) -> Option<Flaw> {
    text.trim_start().starts_with('{').then_some(Flaw::Json)
}

/// Takes valid JSON.
fn write_compactly(text: &str, out: &mut Output) {
    let (mut rest, mut copied) = (text.as_bytes(), 0);
    while let Some((&byte, after)) = rest.split_first() {
        if is_space(byte) {
            out.push(&text[copied..text.len() - rest.len()]);
            copied = text.len() - after.len();
        }
        rest = after_string(rest).unwrap_or(after);
    }
    out.push(&text[copied..]);
}

/// If `text` is one object or array, the value that the keys lead to, if any.
fn look_up<'a, K: AsRef<str>>(text: &'a str, keys: Option<&[K]>) -> Option<Option<&'a str>> {
    let (start, mut found) = (after_spaces(text.as_bytes()), None);
    matches!(start, [b'{' | b'[', ..]).then_some(())?;
    after_value(start, 0, keys, &mut found).filter(|rest| after_spaces(rest).is_empty())?;
    Some(found.map(|[from, to]| &text[text.len() - from..text.len() - to]))
}

/// Whether a string, with its quotes, spells this key.
fn is_key(string: &[u8], key: &str) -> bool {
    let inside = &string[1..string.len() - 1];
    if !inside.contains(&b'\\') {
        return inside == key.as_bytes();
    }
    let mut decoded = Text::with_limit(usize::MAX);
    unescape(core::str::from_utf8(inside).unwrap_or_default(), &mut decoded);
    decoded.as_str() == key
}

/// Whether a key is this index, without a sign or a leading zero.
fn is_index(index: usize, key: &str) -> bool {
    !matches!(key.as_bytes(), [b'+' | b'0', _, ..]) && key.parse() == Ok(index)
}

// Each function below takes one part of the grammar off the front of `text`, and gives the rest.

/// `keys` lead from this value to the one that is wanted, if that lies within. `found` gets the lengths of the text from
/// its start and from its end.
#[inline(always)]
fn after_value<'a, K: AsRef<str>>(
    text: &'a [u8],
    level: usize,
    keys: Option<&[K]>,
    found: &mut Option<[usize; 2]>,
) -> Option<&'a [u8]> {
    let rest = match text.first()? {
        b'{' | b'[' if level < MOST_LEVELS => after_members(text, level, keys.and_then(<[K]>::split_first), found),
        b'"' => after_string(text),
        b't' => text.strip_prefix(b"true"),
        b'f' => text.strip_prefix(b"false"),
        b'n' => text.strip_prefix(b"null"),
        _ => after_number(text),
    }?;
    if keys.is_some_and(<[K]>::is_empty) {
        *found = Some([text.len(), rest.len()]);
    }
    Some(rest)
}

/// Takes an object or an array. `wanted` is the key of one member, and the keys within that.
fn after_members<'a, K: AsRef<str>>(
    text: &'a [u8],
    level: usize,
    wanted: Option<(&K, &[K])>,
    found: &mut Option<[usize; 2]>,
) -> Option<&'a [u8]> {
    let (closing, mut rest) = (if text[0] == b'{' { b'}' } else { b']' }, after_spaces(&text[1..]));
    let (mut index, mut has_member) = (0, rest.first() != Some(&closing));
    while has_member {
        let inner = if closing == b'}' {
            let (start, after_key) = (rest, after_string(rest)?);
            rest = after_mark(after_key, b':')?;
            wanted.filter(|wanted| is_key(&start[..start.len() - after_key.len()], wanted.0.as_ref()))
        } else {
            wanted.filter(|wanted| is_index(index, wanted.0.as_ref()))
        };
        // Of repeated keys the last counts, also if the rest of the way is not in it.
        *found = found.filter(|_| inner.is_none());
        rest = after_value(rest, level + 1, inner.map(|inner| inner.1), found)?;
        match after_mark(rest, b',') {
            Some(next) => (rest, index) = (next, index + 1),
            None => has_member = false,
        }
    }
    after_mark(rest, closing)
}

#[inline]
fn after_string(text: &[u8]) -> Option<&[u8]> {
    let mut rest = text.strip_prefix(b"\"")?;
    loop {
        rest = match &rest[SPECIALS.find(rest, 0)..] {
            [b'"', after @ ..] => return Some(after),
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', after @ ..] => after,
            escape @ [b'\\', ..] => after_unicode_escape(escape)?,
            _ => return None,
        };
    }
}

/// Takes `\uXXXX`, or two of them that are a surrogate pair.
fn after_unicode_escape(text: &[u8]) -> Option<&[u8]> {
    let unit_at = |start: usize| {
        let digits = text.get(start..start + 6)?.strip_prefix(b"\\u")?;
        digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)?))
    };
    match unit_at(0)? {
        0xD800..=0xDBFF => (0xDC00..=0xDFFF).contains(&unit_at(6)?).then(|| &text[12..]),
        0xDC00..=0xDFFF => None,
        _ => Some(&text[6..]),
    }
}

fn after_number(text: &[u8]) -> Option<&[u8]> {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let mut rest = unsigned.strip_prefix(b"0").or_else(|| after_digits(unsigned))?;
    if let [b'.', fraction @ ..] = rest {
        rest = after_digits(fraction)?;
    }
    match rest {
        [b'e' | b'E', b'+' | b'-', power @ ..] | [b'e' | b'E', power @ ..] => after_digits(power),
        _ => Some(rest),
    }
}

fn after_digits(text: &[u8]) -> Option<&[u8]> {
    let length = text.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len());
    (length > 0).then(|| &text[length..])
}

/// Takes a mark of punctuation, and the white space on both sides of it.
#[inline(always)]
fn after_mark(text: &[u8], mark: u8) -> Option<&[u8]> {
    after_spaces(text).strip_prefix(&[mark]).map(after_spaces)
}

#[inline(always)]
fn after_spaces(text: &[u8]) -> &[u8] {
    &text[text.iter().position(|&byte| !is_space(byte)).unwrap_or(text.len())..]
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}
