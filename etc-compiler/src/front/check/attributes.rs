//! The attributes and the visibility before `program`, which are Rust's and go to the program's module.

use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Visibility};

use crate::front::model::Program;
use crate::support::diagnostic::Diagnostic;

/// Attributes with more brackets than this are refused, since `syn` recurses on the caller's stack.
const MOST_BRACKETS: usize = 64;

/// The words in the brackets of each attribute of this name, as `test` in `#[cfg(test)]`.
pub fn arguments<'a>(preamble: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    let list = move |attribute: &'a str| {
        let after_name = attribute.trim_start().strip_prefix('[')?.trim_start().strip_prefix(name)?;
        after_name.trim_start().strip_prefix('(')?.split(']').next()
    };
    preamble.split('#').filter_map(list).flat_map(|list| list.split([',', ')'])).map(str::trim)
}

/// The error for a program whose attributes are not Rust. In a macro, only the macro's own thread can make tokens, so this
/// is no part of the other checks.
pub fn invalid_attributes(program: &Program) -> Option<Diagnostic> {
    let parser = |input: ParseStream<'_>| Attribute::parse_outer(input).and_then(|_| input.parse::<Visibility>());
    let reason = match program.preamble.matches(['(', '[', '{']).count() {
        0 => return None,
        1..=MOST_BRACKETS => parser.parse_str(&program.preamble).err()?.to_string(),
        _ => "they have too many brackets".to_string(),
    };
    Some(Diagnostic::error(program.span, format!("in the attributes of `{}`: {reason}", program.name)))
}
