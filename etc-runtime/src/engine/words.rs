//! Text in words, for messages.

use alloc::string::String;

use super::stage::Unit;

/// What the rest of a document starts with, in words.
pub fn describe_rest(rest: &str, unit: Unit) -> String {
    match rest.chars().next() {
        None => alloc::format!("the end of the {}", unit.name()),
        Some(_) if rest.starts_with("\r\n") => "a CRLF line break".into(),
        Some(character) => describe_character(character),
    }
}

pub fn describe_character(character: char) -> String {
    match character {
        '\n' => "a line break".into(),
        '"' => "'\"'".into(),
        _ => alloc::format!("{character:?}"),
    }
}
