//! Warns of a plain string in a pattern that looks like a regex. It would match only itself, so mostly nothing.

use crate::support::diagnostic::{Diagnostic, Span};

const RANGES: [&str; 6] = ["0-9", "1-9", "a-z", "A-Z", "a-f", "A-F"];

pub fn warning(text: &str, span: Span) -> Option<Diagnostic> {
    let looks_like_regex = has_shorthand(text) || has_class(text) || has_wildcard(text) || has_group(text);
    (looks_like_regex && regex_syntax::parse(text).is_ok()).then(|| {
        let [as_regex, as_text] = [text, &regex_syntax::escape(text)].map(raw_string);
        Diagnostic::warning(span, "this is plain text, and a regex is written `r\"…\"`")
            .help(format!("write `{as_regex}` for the regex, or `{as_text}` if you mean this very text"))
    })
}

fn raw_string(regex: &str) -> String {
    let hashes = if regex.contains('"') { "#" } else { "" };
    crate::support::paths::printable(&format!("r{hashes}\"{regex}\"{hashes}"))
}

fn starts_with_repetition(text: &str) -> bool {
    matches!(text.as_bytes(), [b'+' | b'*', ..] | [b'{', b'0'..=b'9', ..])
}

/// `\d+`, or `\d\d:\d\d`, but not the path `C:\data`.
fn has_shorthand(text: &str) -> bool {
    let rests = text.split('\\').skip(1).filter_map(|escaped| escaped.strip_prefix(['d', 'D', 's', 'S', 'w', 'W']));
    let (rests, letters) = (rests.collect::<Vec<_>>(), text.chars().filter(|one| one.is_alphanumeric()).count());
    rests.iter().any(|rest| starts_with_repetition(rest)) || (letters > 0 && rests.len() == letters)
}

/// `[0-9]` or `[^,]*`, but not `[main]`.
fn has_class(text: &str) -> bool {
    text.split('[').skip(1).filter_map(|after| after.split_once(']')).any(|(inside, rest)| {
        let others = RANGES.iter().fold(inside.to_string(), |others, range| others.replace(range, ""));
        let has_range = others.len() < inside.len();
        let has_only_ranges = has_range && !others.contains(char::is_alphanumeric);
        has_only_ranges || (starts_with_repetition(rest) && (has_range || inside.starts_with('^')))
    })
}

/// `^a.*`, `(.*)` or `a.*b`, but not `*.*` or `java.util.*`.
fn has_wildcard(text: &str) -> bool {
    let is_anchored = text.starts_with('^') || text.ends_with('$');
    [".*", ".+"].iter().filter_map(|wildcard| text.split_once(wildcard)).any(|(before, after)| {
        is_anchored || before.ends_with('(') || after.starts_with(|next: char| next == '?' || next.is_alphanumeric())
    })
}

fn has_group(text: &str) -> bool {
    ["(?i)", "(?:", "(?<", "(?P<"].iter().any(|opening| text.contains(opening))
}
