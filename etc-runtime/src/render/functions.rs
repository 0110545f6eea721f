//! The built-in functions of templates.

use crate::raw::Text;
use crate::tables::Function;

/// Turns the argument into the function's value, if that takes no change in length. Says whether it did.
#[inline]
pub fn in_place(function: Function, argument: &mut str) -> bool {
    match function {
        Function::Json => false,
        Function::Upper => argument.is_ascii().then(|| argument.make_ascii_uppercase()).is_some(),
        Function::Lower => argument.is_ascii().then(|| argument.make_ascii_lowercase()).is_some(),
        Function::Csv => !needs_quotes(argument),
        Function::Cell => !needs_quotes(argument) && !is_formula(argument),
        Function::Html => argument.bytes().all(|byte| entity(byte).is_none()),
        Function::Trim => argument.trim().len() == argument.len(),
    }
}

pub fn write(function: Function, argument: &str, out: &mut Text) {
    match function {
        Function::Json => {
            out.push("\"");
            escape_json(out, argument, 0, argument.len());
            out.push("\"");
        }
        Function::Csv => field("", argument, out),
        Function::Cell => field(if is_formula(argument) { "'" } else { "" }, argument, out),
        Function::Html => substitute(argument, out, entity),
        Function::Upper => characters(argument.chars().flat_map(char::to_uppercase), out),
        Function::Lower => characters(argument.chars().flat_map(char::to_lowercase), out),
        Function::Trim => out.push(argument.trim()),
    }
}

/// Writes `text[start..end]` as the inside of a JSON string.
#[inline(never)]
pub fn escape_json(out: &mut Text, text: &str, mut start: usize, end: usize) {
    loop {
        start = out.push_until_json_escape(text, start, end);
        if start == end {
            return;
        }
        match text.as_bytes()[start] {
            b'"' => out.push("\\\""),
            b'\\' => out.push("\\\\"),
            b'\n' => out.push("\\n"),
            b'\r' => out.push("\\r"),
            b'\t' => out.push("\\t"),
            0x08 => out.push("\\b"),
            0x0C => out.push("\\f"),
            control => {
                out.push(if control < 0x10 { "\\u000" } else { "\\u001" });
                out.push(&"0123456789abcdef"[usize::from(control & 0xF)..][..1]);
            }
        }
        start += 1;
    }
}

fn needs_quotes(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\r' | b'\n'))
}

fn is_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '\t', '\r'])
}

fn field(prefix: &str, text: &str, out: &mut Text) {
    let quote = if needs_quotes(text) { "\"" } else { "" };
    out.push(quote);
    out.push(prefix);
    substitute(text, out, |byte| (byte == b'"').then_some("\"\""));
    out.push(quote);
}

fn entity(byte: u8) -> Option<&'static str> {
    match byte {
        b'&' => Some("&amp;"),
        b'<' => Some("&lt;"),
        b'>' => Some("&gt;"),
        b'"' => Some("&quot;"),
        b'\'' => Some("&#39;"),
        _ => None,
    }
}

/// Writes `text` with some ASCII characters replaced.
fn substitute(text: &str, out: &mut Text, replacement: impl Fn(u8) -> Option<&'static str>) {
    let mut copied = 0;
    for (at, byte) in text.bytes().enumerate() {
        if let Some(replacement) = replacement(byte) {
            out.push_range(text, copied, at);
            out.push(replacement);
            copied = at + 1;
        }
    }
    out.push(&text[copied..]);
}

fn characters(characters: impl Iterator<Item = char>, out: &mut Text) {
    for character in characters {
        if character.is_ascii() {
            out.push(&character.encode_utf8(&mut [0; 4])[..1]);
        } else {
            out.push(character.encode_utf8(&mut [0; 4]));
        }
    }
}
