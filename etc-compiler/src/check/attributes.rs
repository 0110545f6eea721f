//! The attributes and the visibility before `program`, which are Rust's and go to the program's module.

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Meta, Visibility};

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::Program;

/// Attributes that nest deeper than this are refused, since `syn` recurses on the stack of rustc.
const MOST_BRACKETS: usize = 64;

#[derive(Default)]
pub struct Attributes {
    /// The attributes and the visibility, as Rust.
    pub preamble: String,
    pub has_cfg: bool,
    /// Whether one is `allow(deprecated)`. A macro can warn only by that lint.
    pub allows_warnings: bool,
}

impl Checker<'_> {
    pub(super) fn attributes(&mut self, program: &Program) -> Option<Attributes> {
        let Some(span) = program.preamble else {
            return Some(Attributes {
                preamble: if program.is_bare { "pub" } else { "" }.into(),
                ..Default::default()
            });
        };
        let preamble = format!("{}\n", &self.source[span.start..span.end]);
        let parser = |input: ParseStream<'_>| {
            let attributes = Attribute::parse_outer(input)?;
            input.parse::<Visibility>().map(|_| attributes)
        };
        if preamble.matches(['(', '[', '{']).count() > MOST_BRACKETS {
            return self.fail(Diagnostic::error(span, "these attributes have too many brackets"));
        }
        let error = |error: syn::Error| Diagnostic::error(span, format!("in these attributes: {error}"));
        let attributes = self.report(parser.parse_str(&preamble).map_err(error))?;
        let has = |name: &str, word: Option<&str>| {
            attributes.iter().any(|attribute| match &attribute.meta {
                Meta::List(list) if list.path.is_ident(name) => word.is_none_or(|word| mentions(&list.tokens, word)),
                _ => false,
            })
        };
        Some(Attributes { has_cfg: has("cfg", None), allows_warnings: has("allow", Some("deprecated")), preamble })
    }
}

fn mentions(tokens: &TokenStream, word: &str) -> bool {
    tokens.clone().into_iter().any(|token| matches!(token, TokenTree::Ident(name) if name == word))
}
