//! Reads what stands between the braces of `%{PATTERN:field:type=regex}`, as Logstash does.

use std::rc::Rc;

use etc_compiler::internal::Span;

use super::classes::starts_with_braced_name;
use super::cursor::{Cursor, DEEPEST, Parsed};
use super::tree::Type;

pub struct Reference<'a> {
    pub pattern: &'a str,
    /// With its type, if it has one.
    pub field: Option<&'a str>,
    /// Where the regex stands that defines the pattern in place.
    pub definition: Option<Span>,
}

/// Reads what follows the `%` at `start`.
pub fn reference<'a>(cursor: &mut Cursor<'a>, start: usize) -> Parsed<'a, Reference<'a>> {
    cursor.eat("{");
    let rest = cursor.rest();
    let names = &rest[..rest.find(['=', '}', '{']).unwrap_or(rest.len())];
    cursor.at += names.len();
    let definition = if cursor.eat("=") { Some(definition(cursor)) } else { None };
    if !cursor.eat("}") {
        let error = cursor.error(start, "this `%{` is never closed");
        let is_before_another = names.ends_with('%') && starts_with_braced_name(cursor.rest());
        return cursor.fail(if is_before_another {
            error.help("a `}` is missing before the next `%{`")
        } else {
            error
        });
    }
    let (pattern, field) = names.split_once(':').map_or((names, None), |(pattern, field)| (pattern, Some(field)));
    Ok(Reference { pattern, field, definition })
}

/// Reads up to the `}` that has no `{` before it, or to the end.
fn definition(cursor: &mut Cursor<'_>) -> Span {
    let (start, mut depth) = (cursor.at, 0_usize);
    while depth > 0 || !cursor.rest().starts_with('}') {
        match cursor.take() {
            Some('\\') => _ = cursor.take(),
            Some('{') => depth += 1,
            Some('}') => depth -= 1,
            Some(_) => {}
            None => break,
        }
    }
    Span::new(start, cursor.at)
}

/// A name without the text after its last `]`.
pub fn trimmed(name: &str) -> &str {
    name.rfind(']').map_or(name, |bracket| &name[..=bracket])
}

/// The first character of a name that Logstash would not take.
pub fn stray_character(name: &str) -> Option<char> {
    name.chars().find(|&character| !character.is_alphanumeric() && !"@[]_.-".contains(character))
}

pub fn field_type(written: &str) -> Option<Type> {
    match written {
        "string" => Some(Type::Text),
        "int" | "long" => Some(Type::Int),
        "float" | "double" => Some(Type::Float),
        _ => None,
    }
}

/// The keys of `[a][b]`, or else the name as one key.
pub fn path(name: &str) -> Rc<[String]> {
    let inside = name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let keys = inside.map(|inside| inside.split("][").map(String::from).collect::<Rc<[String]>>());
    let keys = keys
        .filter(|keys| keys.len() <= DEEPEST && keys.iter().all(|key| !key.is_empty() && !key.contains(['[', ']'])));
    keys.unwrap_or_else(|| [name.to_string()].into())
}
