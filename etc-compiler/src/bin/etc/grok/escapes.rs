//! Reads Onigmo's backslash escapes, as Ruby has them, and writes them for the `regex` crate.

use super::cursor::{Cursor, Parsed, Range};

pub enum Escape {
    Character(char),
    /// A whole class, which can also stand inside another.
    Class(String),
}

/// Reads what follows a backslash, where that is no assertion.
pub fn escape<'a>(cursor: &mut Cursor<'a>) -> Parsed<'a, Escape> {
    let start = cursor.at - 1;
    let Some(first) = cursor.take() else { return cursor.fail(cursor.error(start, "the regex ends in a backslash")) };
    let character = match first {
        'd' | 'D' | 'h' | 'H' | 's' | 'S' | 'w' | 'W' => {
            return Ok(Escape::Class(shorthand(first, cursor.flags.range)));
        }
        'p' | 'P' if cursor.eat("{") => return property(cursor, start, first == 'P').map(Escape::Class),
        'a' => Some('\x07'),
        'b' => Some('\x08'),
        'e' => Some('\x1B'),
        'f' => Some('\x0C'),
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'v' => Some('\x0B'),
        'u' | 'x' if cursor.eat("{") => number(cursor, 16, 1, 8).filter(|_| cursor.eat("}")).and_then(char::from_u32),
        'u' => number(cursor, 16, 4, 4).and_then(char::from_u32),
        'x' | '0'..='7' => {
            cursor.at = start;
            utf8_character(cursor)
        }
        'c' | 'C' if first == 'c' || cursor.eat("-") => {
            let key = cursor.take().filter(|key| key.is_ascii() && *key != '\\');
            key.map(|key| if key == '?' { '\x7F' } else { char::from(key as u8 & 0x1F) })
        }
        'C' | 'M' => None,
        other => Some(other),
    };
    match character {
        Some(character) => Ok(Escape::Character(character)),
        None => cursor.fail(cursor.error(start, "this escape does not stand for a Unicode character")),
    }
}

/// Reads the bytes of one character, each of which is a hex or an octal escape.
fn utf8_character(cursor: &mut Cursor<'_>) -> Option<char> {
    let mut byte = || {
        let value = if cursor.eat(r"\x") {
            number(cursor, 16, 1, 2)
        } else {
            cursor.eat(r"\").then(|| number(cursor, 8, 1, 3))?
        };
        u8::try_from(value?).ok()
    };
    let mut bytes = vec![byte()?];
    for _ in 1..bytes[0].leading_ones() {
        bytes.push(byte()?);
    }
    str::from_utf8(&bytes).ok()?.chars().next()
}

fn number(cursor: &mut Cursor<'_>, radix: u32, fewest: usize, most: usize) -> Option<u32> {
    let rest = cursor.rest();
    let length = rest.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
    cursor.at += length;
    u32::from_str_radix(&rest[..length], radix).ok().filter(|_| length >= fewest)
}

fn shorthand(letter: char, range: Range) -> String {
    let items = match letter.to_ascii_lowercase() {
        'h' => "0-9A-Fa-f",
        _ if range == Range::Unicode => return format!(r"\{letter}"),
        'd' => "0-9",
        's' => "[:space:]",
        _ => "[:word:]",
    };
    class(items, letter.is_ascii_uppercase())
}

/// Reads the rest of `\p{…}` or `\P{…}`.
fn property<'a>(cursor: &mut Cursor<'a>, start: usize, is_capital: bool) -> Parsed<'a, String> {
    let is_negated = is_capital != cursor.eat("^");
    let Some(name) = cursor.until('}') else { return cursor.fail(cursor.error(start, "this `{` is never closed")) };
    let name = name.replace([' ', '-'], "_");
    // Only the bracket `[[:punct:]]` has the ASCII symbols.
    let posix = posix_items(&name.to_lowercase(), Range::Unicode).filter(|_| !name.eq_ignore_ascii_case("punct"));
    if let Some(items) = posix {
        return Ok(class(&items, is_negated));
    }
    let regex = format!(r"\{}{{{name}}}", if is_negated { 'P' } else { 'p' });
    if name.contains(|letter: char| !letter.is_ascii_alphanumeric() && !"_=.".contains(letter))
        || regex_syntax::parse(&regex).is_err()
    {
        return cursor.fail(cursor.error(start, "etc does not know this Unicode property"));
    }
    Ok(regex)
}

/// What stands between the brackets of the class that is Onigmo's `[[:name:]]`.
pub fn posix_items(name: &str, range: Range) -> Option<String> {
    let unicode = match name {
        "alnum" => r"\p{Alphabetic}\d",
        "alpha" => r"\p{Alphabetic}",
        "ascii" => "[:ascii:]",
        "blank" => r"\t\p{Zs}",
        "cntrl" => r"\p{Cc}",
        "digit" => r"\d",
        "graph" => r"[^\s\p{Cc}\p{Cn}]",
        "lower" => r"\p{Lowercase}",
        "print" => r"[^\p{Cc}\p{Cn}]",
        "punct" => r"\p{P}[:punct:]",
        "space" => r"\s",
        "upper" => r"\p{Uppercase}",
        "word" => r"\w",
        "xdigit" => "[:xdigit:]",
        _ => return None,
    };
    Some(if range == Range::Ascii { format!("[:{name}:]") } else { unicode.to_string() })
}

pub fn class(items: &str, is_negated: bool) -> String {
    format!("[{}{items}]", if is_negated { "^" } else { "" })
}

/// A character as a regex, with a backslash if it is one of `special`, and as a number if it does not show.
pub fn written(character: char, special: &str) -> String {
    match character {
        _ if special.contains(character) => format!(r"\{character}"),
        '\t' | '\n' | '\r' => character.escape_debug().to_string(),
        _ if is_visible(character) => character.to_string(),
        _ => format!(r"\x{{{:X}}}", u32::from(character)),
    }
}

/// Whether a character can stand in a program as it is.
pub fn is_visible(character: char) -> bool {
    character.is_ascii_graphic() || character.escape_debug().len() == 1
}
