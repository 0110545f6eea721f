//! Reads Onigmo's character classes, and writes them for the `regex` crate.

use etc_compiler::internal::Span;

use super::cursor::{Cursor, Parsed};
use super::escapes::{self, Escape, written};

/// What needs a backslash in a class of the `regex` crate, or would if it stood twice.
const SPECIAL: &str = r"\[]^-&~";

enum Item {
    Character(char),
    /// Text that can stand between the brackets of a class.
    Set(String),
}

/// Reads what follows a `[`, inside `depth` groups and classes.
pub fn class<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Parsed<'a, String> {
    let start = cursor.at - 1;
    cursor.check_depth(start, depth)?;
    let (is_negated, mut items) = (cursor.eat("^"), String::new());
    // A `]` that comes first is a character.
    while items.is_empty() || !cursor.eat("]") {
        let item_start = cursor.at;
        if cursor.eat("&&") {
            items.push_str("&&");
            continue;
        }
        let low = match item(cursor, start, depth)? {
            Item::Character(low) => low,
            Item::Set(set) => {
                items.push_str(&set);
                continue;
            }
        };
        items.push_str(&written(low, SPECIAL));
        if cursor.rest().starts_with("-]") || cursor.rest().starts_with("-&&") || !cursor.eat("-") {
            continue;
        }
        items.push_str(&match item(cursor, start, depth)? {
            Item::Character(high) if high < low => {
                let error = cursor.error(item_start, "this range ends before it starts");
                return cursor.fail(error.help(r"write `\-` for the character itself"));
            }
            Item::Character(high) => format!("-{}", written(high, SPECIAL)),
            Item::Set(set) => format!(r"\-{set}"),
        });
    }
    // The `regex` crate would read `[:alpha:]` inside another class as a POSIX class.
    if items.starts_with(':') && items.ends_with(':') {
        items.insert(0, '\\');
    }
    Ok(escapes::class(&items, is_negated))
}

/// `start` is that of the class.
fn item<'a>(cursor: &mut Cursor<'a>, start: usize, depth: usize) -> Parsed<'a, Item> {
    let item_start = cursor.at;
    match cursor.take() {
        None => {
            let mut error = cursor.error(start, "this `[` leaves a character class unclosed");
            error.span = Span::new(start, start + 1);
            cursor.fail(error.help(r"write `\[` for the character itself"))
        }
        Some('%') if starts_with_braced_name(cursor.rest()) => {
            let error = cursor.error(item_start, "a grok pattern cannot stand in a character class");
            let error = error.related(Span::new(start, start + 1), "the class starts here");
            cursor.fail(error.help(r"write `\[` and `\]` for the brackets themselves"))
        }
        Some('[') => Ok(Item::Set(match posix(cursor) {
            Some(set) => set,
            None => class(cursor, depth + 1)?,
        })),
        Some('\\') => Ok(match escapes::escape(cursor)? {
            Escape::Character(character) => Item::Character(character),
            Escape::Class(class) => Item::Set(without_brackets(&class).to_string()),
        }),
        Some(character) => Ok(Item::Character(character)),
    }
}

/// Whether `text` starts with what makes a `%` before it the start of `%{NAME}` or `%{NAME:field}`.
pub fn starts_with_braced_name(text: &str) -> bool {
    let Some(inside) = text.strip_prefix('{') else { return false };
    let (name, after) =
        inside.split_at(inside.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count());
    // `%{3}` is a count.
    name.contains(|letter: char| !letter.is_ascii_digit()) && after.starts_with([':', '=', '}'])
}

/// Reads the rest of `[:name:]` or `[:^name:]`, if that comes next.
fn posix(cursor: &mut Cursor<'_>) -> Option<String> {
    let (written, _) = cursor.rest().strip_prefix(':')?.split_once(':').filter(|(_, after)| after.starts_with(']'))?;
    let items = escapes::posix_items(written.strip_prefix('^').unwrap_or(written), cursor.flags.range)?;
    cursor.at += written.len() + "::]".len();
    Some(if written.starts_with('^') { escapes::class(&items, true) } else { items })
}

/// The items of a class that is not negated, which can join those of the class around it.
fn without_brackets(class: &str) -> &str {
    let items = class.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    items.filter(|items| !items.starts_with('^')).unwrap_or(class)
}
