//! Reads the characters, the dots and the assertions of an Onigmo regex.

use super::cursor::{Cursor, Flags, Parsed, Range};
use super::escapes::{self, Escape, written};
use super::tree::{Leaf, Node};

/// What `.` is without and with Onigmo's `(?m)`.
pub const DOTS: [&str; 2] = [".", "(?s:.)"];

/// Reads the rest of the leaf that starts with `first`.
pub fn leaf<'a>(first: char, cursor: &mut Cursor<'a>) -> Parsed<'a, Node> {
    let flags = cursor.flags;
    Ok(match first {
        '.' => caseless(DOTS[usize::from(flags.dot_matches_new_line)]),
        // They match at every line ending, which shows if the program is given records in place of lines.
        '^' => caseless("(?m:^)"),
        '$' => caseless("(?m:$)"),
        '\\' => match assertion(cursor)? {
            Some(regex) => caseless(regex),
            None => match escapes::escape(cursor)? {
                Escape::Character(escaped) => character(escaped, flags),
                Escape::Class(regex) => class(regex, flags),
            },
        },
        other => character(other, flags),
    })
}

/// Reads what follows a backslash, if it means something that it could not in a class.
fn assertion<'a>(cursor: &mut Cursor<'a>) -> Parsed<'a, Option<&'static str>> {
    let (start, is_ascii) = (cursor.at - 1, cursor.flags.range == Range::Ascii);
    let refused = match cursor.rest().as_bytes() {
        // Two or more digits are an octal escape.
        [b'1'..=b'7', b'0'..=b'7', ..] => return Ok(None),
        [b'1'..=b'9', ..] | [b'k', b'<' | b'\'', ..] => "back-references are not supported",
        [b'g', b'<' | b'\'', ..] => "calls of groups are not supported",
        [b'G' | b'K' | b'X', ..] => "this escape is not supported",
        _ => {
            let meanings = [
                ("A", r"\A"),
                ("z", r"\z"),
                ("Z", r"(?=\n?\z)"),
                ("b", if is_ascii { r"(?-u:\b)" } else { r"\b" }),
                ("B", if is_ascii { r"(?-u:\B)" } else { r"\B" }),
                ("R", r"(?>\r\n|[\n-\r\x{85}\x{2028}\x{2029}])"),
            ];
            return Ok(meanings.into_iter().find(|(letter, _)| cursor.eat(letter)).map(|(_, regex)| regex));
        }
    };
    cursor.take();
    cursor.fail(cursor.error(start, refused))
}

pub fn class(regex: String, flags: Flags) -> Node {
    Node::Leaf(Leaf { regex, literal: None, ignores_case: Some(flags.ignores_case) })
}

fn character(character: char, flags: Flags) -> Node {
    let has_case = character.to_lowercase().ne(character.to_uppercase());
    let ignores_case = has_case.then_some(flags.ignores_case);
    let literal = Some(character).filter(|_| ignores_case != Some(true));
    Node::Leaf(Leaf { regex: written(character, r"\.+*?()|[]{}^$"), literal, ignores_case })
}

fn caseless(regex: &str) -> Node {
    Node::Leaf(Leaf { regex: regex.to_string(), literal: None, ignores_case: None })
}
