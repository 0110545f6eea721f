//! Finds the place in a program at which a document got stuck.
//!
//! An explanation names the innermost variable at its place. So this has a matcher of its own, in which each text and class
//! of the program is a variable, named by its number.

use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v4::{Matcher as _, Mismatch};

use super::show::Mark;
use crate::front::model::{Body, Form, Mode, Pattern, PatternKind, Rule, Transformation, Variable};
use crate::front::slots::Slots;
use crate::matcher::{self, Extent, Matcher};
use crate::support::diagnostic::Span;
use crate::support::options::{Optimisations, Options};

/// Further parts of a rule get no variable, and a miss there is put at the whole rule.
const MOST_PARTS_IN_RULE: usize = 2_000;

pub struct Places<'t> {
    /// The rules as they are, which give the same position and words as the note of a run.
    plain: Matcher<'t>,
    numbered: Matcher<'t>,
    /// Whether a document that the pattern matches can come here, since a transducer tells nothing of its matches.
    is_extract: bool,
    parts: Vec<Span>,
    rules: Vec<Span>,
}

impl<'t> Places<'t> {
    /// `None` if the body has no rules, or they can have no matcher.
    pub fn new(arena: &'t Bump, body: &Body, options: &Options) -> Option<Places<'t>> {
        let Form::Rules(mode, rules) = &body.form else { return None };
        let (is_extract, mut parts) = (*mode == Mode::Extract, Vec::new());
        // The rules of a search share one pattern, and each is explained by itself only as a rule for a whole document.
        let as_whole = |pattern: Arc<Pattern>| match is_extract || body.matches_whole {
            true => pattern,
            false => {
                pattern.with_kind(PatternKind::Sequence(vec![anything(&pattern), pattern.clone(), anything(&pattern)]))
            }
        };
        let (mut plain, mut numbered) = (Vec::new(), Vec::new());
        for (index, rule) in (0..).zip(rules).filter(|(_, rule)| body.matches_whole || !rule.is_skip) {
            let like_it = |pattern, variables| {
                let transformation = Transformation::Template(Vec::new());
                Rule { pattern: as_whole(pattern), variables, transformation, line: Some(index), ..*rule }
            };
            let first = parts.len();
            let pattern = with_numbered_parts(&rule.pattern, &mut parts, first + MOST_PARTS_IN_RULE);
            numbered.push(like_it(
                pattern,
                (first..parts.len()).map(|number| Variable::label(number.to_string().into())).collect(),
            ));
            plain.push(like_it(rule.pattern.clone(), rule.variables.clone()));
        }
        let extent = if is_extract { Extent::Unambiguous } else { Extent::Whole };
        let compile = |rules: &[Rule], optimisations| {
            let options = Options { optimisations, ..*options };
            (!rules.is_empty())
                .then(|| matcher::compile(arena, rules, &Slots::new(rules), extent, body.unit.kind(), &options))?
        };
        let (plain, numbered) = (compile(&plain, options.optimisations)?, compile(&numbered, Optimisations::NONE)?);
        Some(Places { plain, numbered, is_extract, parts, rules: rules.iter().map(|rule| rule.span).collect() })
    }

    /// The place in the program and that in the text, unless the pattern matches.
    pub fn of_miss(&self, text: &str) -> Option<(Span, Mark)> {
        if self.is_extract && self.plain.has_match_in(text) {
            return None;
        }
        let Mismatch { at, expected, rule_line, .. } = self.plain.mismatch(text)?;
        let numbered = self.numbered.explain_rules(text, Some(at));
        let part = numbered.variable.and_then(|number| self.parts.get(number.parse::<usize>().ok()?));
        let label = if expected.is_empty() {
            "finding the place would take too long".into()
        } else {
            format!("expected {expected}")
        };
        let place = part.unwrap_or(&self.rules[numbered.rule_line.or(rule_line).unwrap_or(0) as usize]);
        Some((*place, Mark { range: at..at + text[at..].chars().next().map_or(0, char::len_utf8), label }))
    }
}

/// `..` at the place of a pattern.
fn anything(beside: &Pattern) -> Arc<Pattern> {
    Arc::new(Pattern { kind: PatternKind::Anything, can_be_empty: true, is_always_empty: false, name: None, ..*beside })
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
