//! Where the regex stands in an expression, and the flags that it starts with.

use etc_compiler::internal::{Diagnostic, Source, Span};

use super::cursor::{Cursor, Flags, Parsed};

/// The tool that an expression was written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// The expression is the regex, and `.` matches a line ending.
    Logstash,
    /// The regex may stand between slashes, with flags after them.
    FluentBit,
}

impl Dialect {
    /// A cursor at the start of the regex.
    pub fn cursor(self, source: &Source) -> Parsed<'_, Cursor<'_>> {
        let flags = Flags { dot_matches_new_line: self == Dialect::Logstash, ..Flags::default() };
        let Some((regex, letters)) = between_slashes(&source.text).filter(|_| self == Dialect::FluentBit) else {
            return Ok(Cursor::new(source, Span::new(0, source.text.len()), flags));
        };
        let mut cursor = Cursor::new(source, Span::new(1, 1 + regex.len()), flags);
        for (at, letter) in (regex.len() + 2..).zip(letters.chars()) {
            match letter {
                'i' => cursor.flags.ignores_case = true,
                'm' => cursor.flags.dot_matches_new_line = true,
                'x' => cursor.flags.ignores_white_space = true,
                // Ruby compiles such a regex only once, which changes no match.
                'o' => {}
                _ => {
                    let error = Diagnostic::error(Span::new(at, at + 1), "Fluent Bit has no such flag");
                    return cursor
                        .fail(error.help("its flags are `i`, `m` and `x`; write `\\/` for a slash at the start"));
                }
            }
        }
        Ok(cursor)
    }

    /// The warning for an expression that seems to be written for the other tool.
    pub fn warning(self, text: &str) -> Option<Diagnostic> {
        let (regex, letters) = between_slashes(text).filter(|_| self == Dialect::Logstash)?;
        let has_named_group = regex.split("(?<").skip(1).any(|group| !group.starts_with(['=', '!']));
        let has_only_flags = letters.chars().all(|letter| "imxo".contains(letter));
        (has_only_flags && (regex.starts_with('^') || has_named_group)).then(|| {
            Diagnostic::warning(Span::new(0, 1), "the slashes round this expression must be in the text too")
                .help("for a regex of Fluent Bit, add --fluent-bit; for a slash that is meant, write `\\/`")
        })
    }
}

/// The two parts of `/regex/letters`.
fn between_slashes(text: &str) -> Option<(&str, &str)> {
    text.strip_prefix('/')?
        .rsplit_once('/')
        .filter(|(_, letters)| letters.bytes().all(|byte| byte.is_ascii_alphabetic()))
}
