//! Checks JSON as RFC 8259 defines it, and writes it without the white space between its tokens.

use super::rt;

/// Deeper values are not taken as JSON. This bounds the recursion here, and stays below what common readers refuse.
const MOST_LEVELS: usize = 100;

/// Writes `text` compactly if it is one object or array, and else as it is.
pub(crate) fn write_text(text: &str, out: &mut rt::Output) -> Option<rt::Flaw> {
    if is_object_or_array(text) {
        write_compactly(text, out);
        return None;
    }
    out.push(text);
    flaw_of_other(text)
}

/// As [`write_text`], but any other text becomes a JSON string.
pub(crate) fn write_value(text: &str, out: &mut rt::Output) -> Option<rt::Flaw> {
    let (mark, is_json) = (out.mark(), is_object_or_array(text));
    if is_json {
        write_compactly(text, out);
    } else {
        out.push("\"");
        out.copy_json(text, &[[0, text.len()]]);
        out.push("\"");
    }
    out.mend_json(mark);
    flaw_of_other(text).filter(|_| !is_json)
}

/// Many plain messages start with `[`, so only a `{` suggests that text was meant to be JSON.
fn flaw_of_other(text: &str) -> Option<rt::Flaw> {
    text.trim_start().starts_with('{').then_some(rt::Flaw::Json)
}

/// Takes valid JSON.
fn write_compactly(text: &str, out: &mut rt::Output) {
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

fn is_object_or_array(text: &str) -> bool {
    let text = after_spaces(text.as_bytes());
    matches!(text, [b'{' | b'[', ..]) && after_value(text, 0).is_some_and(|rest| after_spaces(rest).is_empty())
}

// Each function below takes one part of the grammar off the front of `text`, and gives the rest.

fn after_value(text: &[u8], level: usize) -> Option<&[u8]> {
    let closing = match text.first()? {
        b'{' if level < MOST_LEVELS => b'}',
        b'[' if level < MOST_LEVELS => b']',
        b'"' => return after_string(text),
        b't' => return text.strip_prefix(b"true"),
        b'f' => return text.strip_prefix(b"false"),
        b'n' => return text.strip_prefix(b"null"),
        _ => return after_number(text),
    };
    let mut rest = after_spaces(&text[1..]);
    let mut has_member = rest.first() != Some(&closing);
    while has_member {
        if closing == b'}' {
            rest = after_mark(after_string(rest)?, b':')?;
        }
        rest = after_value(rest, level + 1)?;
        match after_mark(rest, b',') {
            Some(next) => rest = next,
            None => has_member = false,
        }
    }
    after_mark(rest, closing)
}

fn after_string(text: &[u8]) -> Option<&[u8]> {
    let mut rest = text.strip_prefix(b"\"")?;
    loop {
        rest = match rest {
            [b'"', after @ ..] => return Some(after),
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', after @ ..] => after,
            [b'\\', ..] => after_unicode_escape(rest)?,
            [0x20..=0xFF, after @ ..] => after,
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
fn after_mark(text: &[u8], mark: u8) -> Option<&[u8]> {
    after_spaces(text).strip_prefix(&[mark]).map(after_spaces)
}

fn after_spaces(text: &[u8]) -> &[u8] {
    &text[text.iter().position(|&byte| !is_space(byte)).unwrap_or(text.len())..]
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}
