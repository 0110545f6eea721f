//! The ready patterns, `std::NAME`. They are the `let`s of `ready.et`, which is checked when the first is used.

use std::sync::Arc;

use indexmap::IndexMap;

use super::Checker;
use crate::front::model::{Pattern, PatternKind};
use crate::front::syntax::ast::{Item, Name};
use crate::front::syntax::parse;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::Limits;

const SOURCE: &str = include_str!("ready.et");

impl Checker<'_> {
    pub(super) fn ready_pattern(&mut self, name: &Name) -> Option<Arc<Pattern>> {
        if self.ready.is_empty() {
            self.ready = ready_patterns();
        }
        if let Some(pattern) = self.ready.get(&name.text).cloned() {
            return self.moved(&pattern, name.span);
        }
        let names: Vec<&str> = self.ready.keys().map(String::as_str).collect();
        let error = Diagnostic::unknown(name.span, "ready pattern", &name.text, names.iter().copied());
        self.fail(error.or_help(format!("the ready patterns are {}", names.join(", "))))
    }

    /// A copy of a ready pattern whose parts all stand at `span`, so that messages point into the user's source.
    fn moved(&mut self, pattern: &Pattern, span: Span) -> Option<Arc<Pattern>> {
        let parts = pattern.kind.parts().iter().map(|part| self.moved(part, span));
        let mut parts = parts.collect::<Option<Vec<_>>>()?;
        let kind = match &pattern.kind {
            PatternKind::Text(text) => PatternKind::Text(text.clone()),
            PatternKind::Class(set) => PatternKind::Class(set.clone()),
            PatternKind::Sequence(_) => PatternKind::Sequence(parts),
            PatternKind::Choice(_) => PatternKind::Choice(parts),
            PatternKind::Repeat(_, repetition) => PatternKind::Repeat(parts.remove(0), *repetition),
            PatternKind::Around(around, _) => PatternKind::Around(*around, parts.remove(0)),
            _ => unreachable!("`ready.et` has no other kind of pattern"),
        };
        self.measured(kind, span)
    }
}

fn ready_patterns() -> IndexMap<String, Arc<Pattern>> {
    let (limits, mut diagnostics) = (Limits::default(), Vec::new());
    let mut checker = Checker::new(SOURCE, &limits, &mut diagnostics);
    for item in parse(SOURCE, 0, &limits).expect("`ready.et` parses") {
        if let Item::Let(name, pattern) = item {
            checker.define_pattern(&name, &pattern, None);
        }
    }
    let public = checker.lets.into_iter().filter(|(name, _)| !name.starts_with('_'));
    public.map(|(name, known)| (name, known.pattern.expect("`ready.et` has no errors"))).collect()
}
