//! The program's own names as Rust identifiers, and numbers as tokens.

use std::collections::BTreeSet;
use std::fmt::Debug;

use proc_macro2::{Ident, Literal, Span, TokenStream};

use crate::support::sort;
use crate::support::words::{Names, name_length};

/// The keywords of every edition, but for those that cannot be raw.
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else", "enum",
    "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move",
    "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

const NEVER_RAW: &[&str] = &["_", "crate", "self", "Self", "super"];

/// What generated functions call their own values.
const OWN: &[&str] = &[
    "at",
    "buffer",
    "byte",
    "class",
    "cursor",
    "end",
    "index",
    "input",
    "letters",
    "mark",
    "out",
    "outcome",
    "paused_state",
    "registers",
    "row",
    "rt",
    "scratch",
    "span",
    "state",
    "text",
    "tuple",
    "widen",
    "width",
    "window",
];

pub fn is_identifier(text: &str) -> bool {
    let name = text.strip_prefix("r#").unwrap_or(text);
    !name.is_empty() && name_length(name) == name.len()
}

/// The identifiers that users write for these names of programs or variables.
pub fn public<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<Ident> {
    let taken: BTreeSet<&str> = sort::into_tree(names.clone());
    let identifier = |name: &str| {
        if KEYWORDS.contains(&name) {
            return Ident::new_raw(name, Span::call_site());
        }
        let mut spelling = name.to_string();
        while NEVER_RAW.contains(&name) && taken.contains(spelling.as_str()) {
            spelling.push('_');
        }
        Ident::new(&spelling, Span::call_site())
    };
    names.map(identifier).collect()
}

/// Hands out private names: in lower case, so that none is a pattern such as `None`, and all different.
pub struct Locals(Names);

impl Default for Locals {
    fn default() -> Locals {
        Locals(Names::without([KEYWORDS, NEVER_RAW, OWN].concat()))
    }
}

impl Locals {
    pub fn fresh(&mut self, wanted: &str) -> Ident {
        let plain = wanted.replace(|character: char| !character.is_ascii_alphanumeric(), "_").to_ascii_lowercase();
        let plain = plain.trim_matches('_');
        let prefix = if plain.starts_with(char::is_alphabetic) { "" } else { "v" };
        Ident::new(&self.0.fresh(&format!("{prefix}{plain:.60}")), Span::call_site())
    }

    /// The same in upper case, for a constant.
    pub fn constant(&mut self, wanted: &str) -> Ident {
        Ident::new(&self.fresh(wanted).to_string().to_uppercase(), Span::call_site())
    }
}

/// A number without a suffix.
pub fn number(value: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}

/// A byte, as a character where that is readable.
pub fn byte(value: u8) -> Literal {
    if matches!(value, b' '..=b'~' | b'\t' | b'\n' | b'\r') { Literal::byte_character(value) } else { number(value) }
}

/// A value whose `Debug` form is Rust: numbers, strings, and arrays, tuples and structs of them.
/// Inside a macro, one parse is much faster than making each token.
pub fn plain(value: &dyn Debug) -> TokenStream {
    format!("{value:?}").parse().expect("the value prints as Rust")
}
