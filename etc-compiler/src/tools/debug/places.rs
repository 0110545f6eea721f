//! Finds the place in a program at which a document got stuck.
//!
//! An explanation names the innermost variable at its place. So this has a matcher of its own, in which each text and class
//! of the program is a variable, named by its number.

use std::sync::Arc;

use bumpalo::Bump;

use crate::front::model::{Body, Pattern, PatternKind, Rule, Transformation, Variable};
use crate::front::slots::Slots;
use crate::matcher::{self, Extent, Matcher};
use crate::support::diagnostic::Span;
use crate::support::options::{Optimisations, Options};

/// Further parts of a rule get no variable, and a miss there is put at the whole rule.
const MOST_PARTS_IN_RULE: usize = 2_000;

pub struct Places<'t> {
    matcher: Matcher<'t>,
    parts: Vec<Span>,
    rules: Vec<Span>,
}

impl<'t> Places<'t> {
    /// `None` if the rules can have no matcher.
    pub fn new(arena: &'t Bump, body: &Body, extent: Extent, options: &Options) -> Option<Places<'t>> {
        let mut parts = Vec::new();
        let rule = |(index, rule): (u32, &Rule)| {
            let first = parts.len();
            let pattern = with_numbered_parts(&rule.pattern, &mut parts, first + MOST_PARTS_IN_RULE);
            let variable = |number: usize| Variable::label(number.to_string().into());
            let (variables, transformation) =
                ((first..parts.len()).map(variable).collect(), Transformation::Template(Vec::new()));
            Rule { pattern, variables, transformation, line: Some(index), ..*rule }
        };
        let rules = Vec::from_iter((0..).zip(body.rules()).map(rule));
        let options = Options { optimisations: Optimisations::NONE, ..*options };
        // The rules of a search share one pattern, and each is explained by itself only as a rule for a whole document.
        let extent = if extent == Extent::Anywhere { Extent::Whole } else { extent };
        let matcher = matcher::compile(arena, &rules, &Slots::new(&rules), extent, body.unit.kind(), &options)?;
        Some(Places { matcher, parts, rules: rules.iter().map(|rule| rule.span).collect() })
    }

    /// The place in the program, the position in the text, and what was expected there.
    pub fn of_miss(&self, text: &str) -> (Span, usize, String) {
        let mismatch = self.matcher.explain_rules(text);
        let part = mismatch.variable.and_then(|number| self.parts.get(number.parse::<usize>().ok()?));
        let label = match mismatch.expected.as_str() {
            "" => "finding the place would take too long".to_string(),
            expected => format!("expected {expected}"),
        };
        (*part.unwrap_or(&self.rules[mismatch.rule_line.unwrap_or(0) as usize]), mismatch.at, label)
    }
}

/// The pattern without its own variables, and with one around each part, whose span goes to `parts`.
fn with_numbered_parts(pattern: &Arc<Pattern>, parts: &mut Vec<Span>, most: usize) -> Arc<Pattern> {
    let is_leaf = |pattern: &Pattern| matches!(pattern.kind, PatternKind::Text(_) | PatternKind::Class(_));
    // A wildcard stays bare, since the matcher drops one at either end of a rule.
    let is_part = is_leaf(pattern) || matches!(&pattern.kind, PatternKind::Repeat(part, _) if is_leaf(part));
    match &pattern.kind {
        _ if is_part && parts.len() < most => {
            parts.push(pattern.span);
            pattern.with_kind(PatternKind::Capture((parts.len() - 1).to_string().into(), pattern.clone()))
        }
        PatternKind::Capture(_, part) => with_numbered_parts(part, parts, most),
        PatternKind::Marker(..) => pattern.with_kind(PatternKind::Text(String::new())),
        _ => pattern.with_parts(|part| with_numbered_parts(part, parts, most)).unwrap_or_else(|| pattern.clone()),
    }
}
