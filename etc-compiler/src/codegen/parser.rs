//! The matchers of a type that derives `Parse`, and where they leave the spans of each variable. The macro adds the code
//! that fills the type's fields.

use bumpalo::Bump;
use proc_macro2::TokenStream;
use quote::quote;

use super::modules::{Content, Modules};
use super::{Runtime, names, stages};
use crate::front::model::{Pattern, PatternKind, Rule, Shape};
use crate::front::slots::Slot;
use crate::plan::parser;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::Options;

pub struct Parser {
    /// Items for a module that has the runtime's `v4` as `rt`. `Whole` is the matcher of `parse`, and `Search` that of
    /// `find_iter`.
    pub items: TokenStream,
    /// The variables of each rule that is no `skip`.
    pub rules: Vec<Vec<Variable>>,
    /// For each of those rules, a group without a name that its author may have meant to capture.
    pub plain_groups: Vec<Option<Span>>,
    /// Whether a pattern ends in `..`, which takes nothing in a search.
    pub has_open_end: bool,
    /// Whether `find_iter` may pass a space without asking the matcher.
    pub skips_any_space: bool,
}

pub struct Variable {
    /// What a field for it is called, without any `r#`.
    pub field: String,
    /// Where it is first captured.
    pub span: Span,
    pub shape: Shape,
    /// Its index among a tuple's lists if it has many spans, and else among the single spans.
    pub index: usize,
}

/// `source` has `let`s, then `skip` rules, then `match` rules. The result is `None` after an error.
pub fn parser(source: &str, options: &Options, diagnostics: &mut Vec<Diagnostic>) -> Option<Parser> {
    let allocator = &mut Bump::new();
    let parser = options.limits.with_stack(move || parser::compile(allocator, source, options, diagnostics))?;
    let mut modules = Modules::default();
    let whole = modules.path(Content::Matcher { matcher: &parser.whole, explains: true }, "whole");
    let search = modules.path(Content::Matcher { matcher: &parser.search, explains: false }, "search");
    let modules = stages::code(modules, options.optimisations, &Runtime::default().for_macro());
    let rules = parser.rules.iter().zip(&parser.slots.of_rules);
    Some(Parser {
        items: quote!(pub use self::{#whole as Whole, #search as Search}; #modules),
        rules: rules.map(|(rule, slots)| variables(rule, slots, parser.slots.singles)).collect(),
        plain_groups: parser.rules.iter().map(|rule| rule.plain_group).collect(),
        has_open_end: parser.has_open_end,
        skips_any_space: parser.skips_any_space,
    })
}

fn variables(rule: &Rule, slots: &[Slot], singles: usize) -> Vec<Variable> {
    let fields = names::public(rule.variables.iter().map(|variable| &*variable.name));
    let variables = rule.variables.iter().zip(fields).zip(slots).map(|((variable, field), &slot)| Variable {
        field: field.to_string().trim_start_matches("r#").to_string(),
        span: first_capture(&rule.pattern, &variable.name).unwrap_or(rule.span),
        shape: variable.shape,
        index: usize::from(slot) - if variable.shape == Shape::Many { singles } else { 0 },
    });
    variables.collect()
}

fn first_capture(pattern: &Pattern, variable: &str) -> Option<Span> {
    let mut unvisited = vec![pattern];
    while let Some(pattern) = unvisited.pop() {
        match &pattern.kind {
            PatternKind::Capture(name, _) | PatternKind::Marker(_, name) if **name == *variable => {
                return Some(pattern.span);
            }
            other => unvisited.extend(other.parts().iter().rev().map(|part| &**part)),
        }
    }
    None
}
