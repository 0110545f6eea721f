//! A note on a miss names the innermost variable or `let` at its place. The steps of a matcher show only its variables, so
//! rules with `let`s are explained by a second matcher, in which those are variables too.

use std::sync::Arc;

use crate::pattern::{Pattern, PatternKind, Variable};
use crate::slots::{BareRule, Rule};

/// The notes on larger rules name only variables, so that no build pays twice for a large table.
const MOST_SIZE: usize = 5_000;

/// The rules with a variable around each `let`, if they have any.
pub fn as_variables<R: Rule>(rules: &[R]) -> Option<Vec<BareRule>> {
    (rules.iter().map(|rule| rule.pattern().size).sum::<usize>() <= MOST_SIZE).then_some(())?;
    let mut has_lets = false;
    let rule = |rule: &R| {
        let mut lets = Vec::new();
        let pattern = with_captures(rule.pattern(), &mut lets);
        has_lets |= !lets.is_empty();
        lets.retain(|name| rule.variables().iter().all(|variable| variable.name != *name));
        let own = rule.variables().iter().map(|variable| Variable::label(variable.name.clone()));
        let variables = own.chain(lets.into_iter().map(Variable::label)).collect();
        BareRule { pattern, variables, line: rule.line() }
    };
    let rules = rules.iter().map(rule).collect();
    has_lets.then_some(rules)
}

/// The pattern with a capture around each `let`, whose name goes to `lets`.
fn with_captures(pattern: &Arc<Pattern>, lets: &mut Vec<Arc<str>>) -> Arc<Pattern> {
    let inside = within(pattern, lets);
    // A run is one step, so a class gets its name around the run. And `..` stays bare, since the matcher drops it at either
    // end of a rule.
    let name = match &pattern.kind {
        PatternKind::Anything => None,
        PatternKind::Repeat(part, _) if is_class(part) => part.name.as_ref().or(pattern.name.as_ref()),
        _ => pattern.name.as_ref(),
    };
    let Some(name) = name else { return inside };
    if !lets.contains(name) {
        lets.push(name.clone());
    }
    pattern.with_kind(PatternKind::Capture(name.clone(), inside))
}

/// The same, but not around the pattern itself.
fn within(pattern: &Arc<Pattern>, lets: &mut Vec<Arc<str>>) -> Arc<Pattern> {
    let changed = match &pattern.kind {
        PatternKind::Repeat(part, _) if is_class(part) => None,
        // Where a variable takes just a `let`, its own name says more.
        PatternKind::Capture(..) => pattern.with_parts(|part| within(part, lets)),
        _ => pattern.with_parts(|part| with_captures(part, lets)),
    };
    changed.unwrap_or_else(|| pattern.clone())
}

fn is_class(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Class(_))
}
