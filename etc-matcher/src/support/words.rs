//! Small pieces of English for messages, and names in source.

use rustc_hash::FxHashMap;
use unicode_ident::{is_xid_continue, is_xid_start};

use crate::support::charset::CharSet;

/// `a`, `a or b`, `a, b or c`.
pub fn either(options: &[String]) -> String {
    match options {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    }
}

/// `1 state`, `2 states`, `2 classes`.
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if noun.ends_with(['s', 'h']) { "es" } else { "s" };
    format!("{count} {noun}{}", if count == 1 { "" } else { ending })
}

/// A character, as a note on a mismatch names it.
pub fn for_character(character: char) -> String {
    if character == '\n' { "a line break".to_string() } else { CharSet::single(character).to_string() }
}

/// A character of a set, likewise.
pub fn for_class(set: &CharSet, each_line: bool) -> String {
    if let Some(only) = set.as_single() {
        return for_character(only);
    }
    // A line has no LF, so its class is shown with or without that, whichever is shorter.
    let feed = CharSet::single('\n');
    let both = [CharSet::union([set, &feed]), CharSet::union([&set.complement(), &feed]).complement()];
    let shortest = (each_line && set.is_broad()).then(|| both.iter().map(CharSet::to_string).min_by_key(String::len));
    match shortest.flatten().unwrap_or_else(|| set.to_string()).as_str() {
        "[0-9]" | r"\d" => "a digit".to_string(),
        "any" => "more text".to_string(),
        other => format!("one of {other}"),
    }
}

/// Hands out names that are all different.
pub struct Names {
    /// Each name that is taken, and the last number that was put after it.
    taken: FxHashMap<String, usize>,
}

impl Names {
    pub fn without<'a>(reserved: impl IntoIterator<Item = &'a str>) -> Names {
        Names { taken: reserved.into_iter().map(|name| (name.to_string(), 1)).collect() }
    }

    /// `wanted`, with a number after it if it is taken.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_string();
        while self.taken.contains_key(&name) {
            let count = self.taken.entry(wanted.to_string()).and_modify(|count| *count += 1).or_default();
            name = format!("{wanted}_{count}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

/// The length of the Rust identifier that `text` starts with, or 0.
pub fn name_length(text: &str) -> usize {
    if text.starts_with(|first: char| first == '_' || is_xid_start(first)) {
        text.find(|character: char| !is_xid_continue(character)).unwrap_or(text.len())
    } else {
        0
    }
}

/// The offset in `written` of what is at `offset` once each CRLF is an LF.
pub fn offset_with_returns(written: &str, offset: usize) -> usize {
    written.match_indices('\r').fold(offset, |offset, (at, _)| offset + usize::from(at < offset))
}
