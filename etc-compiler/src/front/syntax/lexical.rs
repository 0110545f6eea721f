//! Reads the source as Rust's lexer would, so that a file and the macro accept the same programs.
//!
//! Afterwards comments are blanks of the same length, every literal is closed, and brackets nest no
//! deeper than the limit, so the parser's recursion is bounded.

pub use crate::support::words::name_length;

use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Limits};
use crate::support::sort;

pub struct Lexed {
    pub code: String,
    /// The end and the text of each `///` comment.
    pub docs: Vec<(usize, String)>,
}

pub fn lex(source: &str, limits: &Limits) -> Result<Lexed, Diagnostic> {
    if let Some((at, _)) = source.match_indices('\r').find(|&(at, _)| !source[at..].starts_with("\r\n")) {
        let error = Diagnostic::error(Span::new(at, at + 1), "a line ends in CR alone");
        return Err(error.help("save the file with LF or CRLF line endings; in a literal, write `\\r`"));
    }
    let mut lexed = Lexed { code: String::with_capacity(source.len()), docs: Vec::new() };
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        if let Some(length) = comment(rest, at)? {
            if let Some(doc) = rest[..length].strip_prefix("///").filter(|doc| !doc.starts_with('/')) {
                lexed.docs.push((at + length, doc.trim_end_matches('\r').to_string()));
            }
            lexed.code.extend(std::iter::repeat_n(' ', length));
            at += length;
            continue;
        }
        let length = token(rest, at)?.unwrap_or(first.len_utf8());
        match first {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        limits
            .check(Limit::Nesting, depth)
            .map_err(|limit| limits.error(limit, Span::new(at, at + 1), "this bracket"))?;
        lexed.code.push_str(&rest[..length]);
        at += length;
    }
    Ok(lexed)
}

/// The names of the programs in a source that may not parse, as far as its tokens can be read.
pub fn program_names(source: &str) -> Vec<String> {
    let (mut names, mut at, mut depth, mut previous) = (Vec::new(), 0, 0_usize, ";");
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        if let Some(length) = comment(rest, at).ok().flatten().or(first.is_whitespace().then(|| first.len_utf8())) {
            at += length;
            continue;
        }
        let current = &rest[..token(rest, at).ok().flatten().unwrap_or(first.len_utf8())];
        match (previous, current.trim_start_matches("r#")) {
            (_, "{") => depth += 1,
            (_, "}") => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            ("program", name) if name_length(name) == name.len() => names.push(name.to_string()),
            (";" | "}", "extract" | "find" | "match" | "replace" | "skip" | "reject" | "nsst") => {
                names.push("main".to_string())
            }
            _ => {}
        }
        (previous, at) = (current, at + current.len());
    }
    sort::by(&mut names, Ord::cmp);
    names.dedup();
    names
}

/// The length of the comment that `rest` starts with.
fn comment(rest: &str, at: usize) -> Result<Option<usize>, Diagnostic> {
    if rest.starts_with("//") {
        return Ok(Some(rest.find('\n').unwrap_or(rest.len())));
    }
    if !rest.starts_with("/*") {
        return Ok(None);
    }
    let (mut length, mut depth) = (2, 1);
    while depth > 0 {
        match rest.as_bytes().get(length..length + 2) {
            Some(b"/*") => (length, depth) = (length + 2, depth + 1),
            Some(b"*/") => (length, depth) = (length + 2, depth - 1),
            Some(_) => length += 1,
            None => return Err(Diagnostic::error(Span::new(at, at + 2), "this comment is never closed")),
        }
    }
    Ok(Some(length))
}

/// The length of the name or literal that `rest` starts with.
fn token(rest: &str, at: usize) -> Result<Option<usize>, Diagnostic> {
    let glued = |start: usize, end: usize, role: &str| {
        let message = format!("Rust would read `{}` as a {role} of the literal", &rest[start..end]);
        Diagnostic::error(Span::new(at + start, at + end), message).help("add a space between the two")
    };
    if let Some(length) = literal(rest, at)? {
        let suffix = name_length(&rest[length..]);
        return match suffix {
            0 => Ok(Some(length)),
            _ if rest.as_bytes()[0].is_ascii_digit() => {
                let message = format!("`{}` is not a plain decimal number", &rest[..length + suffix]);
                let error = Diagnostic::error(Span::new(at, at + length + suffix), message);
                Err(error.help("a count has only decimal digits, as in `{12}`, and text goes in quotes"))
            }
            _ => Err(glued(length, length + suffix, "suffix")),
        };
    }
    let raw = if rest.strip_prefix("r#").is_some_and(|name| name_length(name) > 0) { 2 } else { 0 };
    match raw + name_length(&rest[raw..]) {
        0 => Ok(None),
        length if rest[length..].starts_with(['"', '\'', '#']) => Err(glued(0, length, "prefix")),
        length => Ok(Some(length)),
    }
}

fn literal(rest: &str, at: usize) -> Result<Option<usize>, Diagnostic> {
    let unclosed = |length: usize| Diagnostic::error(Span::new(at, at + length), "this literal is never closed");
    if let Some(after) = rest.strip_prefix('r') {
        let hashes = after.len() - after.trim_start_matches('#').len();
        if !after[hashes..].starts_with('"') {
            return Ok(None);
        }
        let (opening, closing) = (hashes + 2, format!("\"{}", &after[..hashes]));
        let inside = rest[opening..].find(&closing).ok_or_else(|| unclosed(opening).help(RAW_QUOTES))?;
        return Ok(Some(opening + inside + closing.len()));
    }
    match rest.as_bytes()[0] {
        quote @ (b'"' | b'\'') => {
            let mut length = 1;
            loop {
                match rest.as_bytes().get(length) {
                    Some(b'\\') => length += 2,
                    Some(&byte) if byte == quote => return Ok(Some(length + 1)),
                    Some(b'\n') if quote == b'\'' => return Err(unclosed(1)),
                    Some(_) => length += 1,
                    None => return Err(unclosed(1).help(RAW_QUOTES)),
                }
            }
        }
        b'0'..=b'9' => Ok(Some(rest.bytes().take_while(|&byte| byte.is_ascii_digit() || byte == b'_').count())),
        _ => Ok(None),
    }
}

/// If an error follows a raw string on its line whose author seems to have escaped a quote, that is the likely cause.
pub fn with_help_on_quotes(error: Diagnostic, source: &str) -> Diagnostic {
    let before = &source[..error.span.start.min(source.len())];
    let line = &before[before.rfind('\n').map_or(0, |feed| feed + 1)..];
    let mut raw_texts = line.split("r\"").skip(1).filter_map(|rest| rest.split_once('"'));
    if raw_texts.any(|(inside, _)| inside.ends_with('\\')) { error.help(RAW_QUOTES) } else { error }
}

const RAW_QUOTES: &str =
    "a raw string ends at its first quote, even after a backslash; write `r#\"…\"#` around one that holds quotes";
