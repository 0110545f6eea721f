//! Errors and warnings for what other tools' regexes read differently. Each says what to write here.

use regex_syntax::ast::ErrorKind;

use crate::support::diagnostic::{Diagnostic, Span};

/// The error for a regex that does not parse. Both its span and `span` count from the start of `regex`.
pub fn explain(kind: &ErrorKind, regex: &str, span: Span) -> Diagnostic {
    let rest = &regex[span.start..];
    let named = match kind {
        ErrorKind::UnsupportedBackreference => Some(back_reference(span)),
        ErrorKind::FlagUnrecognized if rest.starts_with("P=") => Some(named_back_reference(regex, span)),
        ErrorKind::FlagUnrecognized if rest.starts_with('#') => Some(
            Diagnostic::error(span, "comments of the form `(?#…)` are not supported")
                .help("start the regex with `(?x)`, and a `#` starts a comment that runs to the end of the line"),
        ),
        ErrorKind::EscapeUnrecognized => foreign_escape(rest, span),
        ErrorKind::RepetitionMissing if rest.starts_with('{') => Some(bare_brace(regex, span.start)),
        ErrorKind::RepetitionCountUnclosed => Some(bare_brace(regex, span.start)),
        ErrorKind::RepetitionCountDecimalEmpty => regex[..span.start].rfind('{').map(|at| bare_brace(regex, at)),
        ErrorKind::ClassUnclosed => Some(
            Diagnostic::error(Span::new(span.start, span.start + 1), "this `[` leaves a character class unclosed")
                .help(
                    r"write `\[` for the character itself, also inside a class, where a bare `[` opens a nested class",
                ),
        ),
        _ => None,
    };
    named.unwrap_or_else(|| Diagnostic::error(span, format!("in this regex: {kind}")))
}

fn back_reference(span: Span) -> Diagnostic {
    Diagnostic::error(span, "back-references are not supported")
        .help("write the cases out, as in `'[^']*'|\"[^\"]*\"`, or capture both parts and compare them in Rust")
}

/// The error for `(?P=name)`, whose `P` is at `span`.
fn named_back_reference(regex: &str, span: Span) -> Diagnostic {
    let start = regex[..span.start].rfind('(').unwrap_or(span.start);
    let end = regex[span.start..].find(')').map_or(span.end, |length| span.start + length + 1);
    let error = back_reference(Span::new(start, end));
    Diagnostic { message: format!("`(?P=…)` is a back-reference, and {}", error.message), ..error }
}

/// The error for the escape that `rest` starts with, if PCRE or Onigmo has it.
fn foreign_escape(rest: &str, span: Span) -> Option<Diagnostic> {
    let (name, help) = match rest.get(..2)? {
        r"\k" => return Some(back_reference(span)),
        r"\h" => (r"\h", r"write `[ \t]` for PCRE's horizontal space, or `[0-9a-fA-F]` for Ruby's hex digit"),
        r"\H" => (r"\H", r"write `[^ \t]` for what it means in PCRE, or `[^0-9a-fA-F]` for what it means in Ruby"),
        r"\Z" => (r"\Z", r"write `\z` for the very end, or `(?=\n?\z)` to allow a last line ending after it"),
        r"\Q" | r"\E" => (r"\Q…\E", r#"write the text as a string beside the regex, as in `r"\d+" "(a.b)"`"#),
        r"\R" => (r"\R", r"write `\r?\n` for a line ending"),
        r"\K" => (r"\K", r"put what comes before it in a look-behind, `(?<=…)`, which can have any length"),
        r"\e" => (r"\e", r"write `\x1B` for the escape character"),
        _ => return None,
    };
    Some(Diagnostic::error(span, format!("`{name}` is not supported")).help(help))
}

/// The error for the `{` at the offset `at`, which starts no count.
fn bare_brace(regex: &str, at: usize) -> Diagnostic {
    let inside = regex[at + 1..].split_once('}').map_or("", |(inside, _)| inside);
    let is_name =
        |name: &str| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if regex[..at].ends_with('%') && inside.split(':').next().is_some_and(is_name) {
        return Diagnostic::error(Span::new(at - 1, at + inside.len() + 2), "`%{…}` is a grok pattern, not a regex")
            .help("`etc import grok` turns a grok expression into a program; for the text itself, write `%\\{`");
    }
    let error = Diagnostic::error(Span::new(at, at + 1), "this `{` does not start a count such as `a{2}` or `a{2,5}`");
    match inside.strip_prefix(',').and_then(|most| most.parse::<u32>().ok()) {
        Some(most) => {
            error.help(format!("write `{{0,{most}}}` for at most {most}, or `\\{{` for the character itself"))
        }
        None => error.help("write `\\{` for the character itself"),
    }
}

/// The warning for `whole`, which is the repetition `inner` with a `+` after it.
pub fn possessive(span: Span, whole: &str, inner: &str) -> Diagnostic {
    let (whole, inner) =
        if whole.len() <= 40 && !whole.contains(char::is_control) { (whole, inner) } else { ("a++", "a+") };
    Diagnostic::warning(span, format!("`{whole}` repeats a repetition, and is not possessive"))
        .help(format!("write `(?>{inner})` to give nothing back, or `(?:{inner})+` to keep this meaning"))
}

/// The warning for `\<` or `\>`.
pub fn angle(span: Span, is_start: bool) -> Diagnostic {
    let (sign, side) = if is_start { ('<', "start") } else { ('>', "end") };
    Diagnostic::warning(span, format!("`\\{sign}` matches the {side} of a word, not the character `{sign}`"))
        .help(format!("write `{sign}` for the character, or `\\b{{{side}}}` to keep this meaning"))
}

/// The warning for a regex that is nothing but `flags`.
pub fn flags_alone(span: Span, flags: &str) -> Diagnostic {
    Diagnostic::warning(span, "these flags do nothing, since flags end with their regex")
        .help(format!("put them inside each literal that needs them, as in `r\"{flags}abc\"`"))
}
