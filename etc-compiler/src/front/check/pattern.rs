//! Resolves patterns. A `let` is shared, not copied, so sizes are known before anything is expanded.

use std::sync::Arc;

use super::{Checker, plain_text, reserved, variables};
use crate::front::model::{Pattern, PatternKind};
use crate::front::syntax::ast::{self, Name};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::Limit;

impl Checker<'_> {
    pub(super) fn pattern(&mut self, pattern: &ast::Pattern) -> Option<Arc<Pattern>> {
        let kind = match &pattern.kind {
            ast::PatternKind::Text(text) => {
                self.diagnostics.extend(plain_text::warning(text, pattern.span));
                PatternKind::Text(text.clone())
            }
            ast::PatternKind::Regex(inside) => return self.regex(*inside),
            ast::PatternKind::Anything => PatternKind::Anything,
            ast::PatternKind::Reference(name) => return self.reference(name),
            ast::PatternKind::Capture(name, inner) => {
                let (name, inner) = (self.variable_name(name), self.pattern(inner));
                PatternKind::Capture(name?, inner?)
            }
            ast::PatternKind::Marker(side, name) => PatternKind::Marker(*side, self.variable_name(name)?),
            ast::PatternKind::Sequence(parts) => PatternKind::Sequence(self.all(parts, Self::pattern)?),
            ast::PatternKind::Choice(parts) => PatternKind::Choice(self.all(parts, Self::pattern)?),
            ast::PatternKind::Repeat(inner, repetition) => PatternKind::Repeat(self.pattern(inner)?, *repetition),
            ast::PatternKind::Around(around, inner) => PatternKind::Around(*around, self.pattern(inner)?),
            ast::PatternKind::Ready(name) => return self.ready_pattern(name),
        };
        self.measured(kind, pattern.span)
    }

    pub(super) fn variable_name(&mut self, name: &Name) -> Option<Arc<str>> {
        if ["for", "if", "else", "_"].contains(&name.text.as_str()) {
            return self.fail(reserved(name, "variable"));
        }
        Some(name.text.as_str().into())
    }

    /// A pattern of this kind, if it is within the limits.
    pub(super) fn measured(&mut self, kind: PatternKind, span: Span) -> Option<Arc<Pattern>> {
        let parts = kind.parts();
        let inner_size = parts.iter().fold(0, |size, part| part.size.saturating_add(size));
        let (all_can, all_are) =
            (parts.iter().all(|part| part.can_be_empty), parts.iter().all(|part| part.is_always_empty));
        let (size, can_be_empty, is_always_empty) = match &kind {
            PatternKind::Text(text) => (text.chars().count(), text.is_empty(), text.is_empty()),
            PatternKind::Class(_) => (0, false, false),
            PatternKind::Anything => (0, true, false),
            PatternKind::Around(..) => (inner_size, true, true),
            PatternKind::Choice(parts) => (inner_size, parts.iter().any(|part| part.can_be_empty), all_are),
            PatternKind::Repeat(_, repetition) => {
                let copies = repetition.max.unwrap_or(repetition.min).max(1);
                (
                    inner_size.saturating_mul(copies),
                    all_can || repetition.min == 0,
                    all_are || repetition.max == Some(0),
                )
            }
            _ => (inner_size, all_can, all_are),
        };
        let size = if matches!(kind, PatternKind::Text(_)) { size.max(1) } else { size.saturating_add(1) };
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        self.within(Limit::Pattern, size, span, "written out, this pattern")?;
        self.within(Limit::Nesting, depth, span, "this pattern")?;
        if let PatternKind::Around(_, inner) = &kind {
            self.report(variables::refuse_in_look_around(inner, span))?;
        }
        Some(Arc::new(Pattern { kind, span, size, depth, can_be_empty, is_always_empty, name: None }))
    }

    fn reference(&mut self, name: &Name) -> Option<Arc<Pattern>> {
        if let Some(known) = self.lets.get_mut(&name.text) {
            known.is_used = true;
            return known.pattern.clone();
        }
        let error = Diagnostic::unknown(name.span, "pattern", &name.text, self.lets.keys().map(String::as_str));
        self.fail(match name.text.as_str() {
            "emit" | "let" | "extract" | "find" | "replace" | "each" => error.help("a `;` may be missing before it"),
            text => error.or_help(format!("define it first with `let {text} = …;`, or capture with `{text}{{…}}`")),
        })
    }
}

/// A `..` that only markers can follow.
pub fn trailing_anything(pattern: &Pattern) -> Option<Span> {
    match &pattern.kind {
        PatternKind::Anything => Some(pattern.span),
        PatternKind::Sequence(parts) => trailing_anything(parts.iter().rfind(|part| !asks_nothing(part))?),
        PatternKind::Repeat(_, repetition) if repetition.max == Some(0) => None,
        PatternKind::Around(..) => None,
        other => other.parts().iter().find_map(|part| trailing_anything(part)),
    }
}

fn asks_nothing(pattern: &Pattern) -> bool {
    pattern.is_always_empty
        && !matches!(pattern.kind, PatternKind::Look(_) | PatternKind::Around(..))
        && pattern.kind.parts().iter().all(|part| asks_nothing(part))
}

/// The error that an atomic group in `pattern` is under `extract`, where no match comes before another.
pub fn unordered_atomic_group(pattern: &Pattern) -> Option<Diagnostic> {
    match &pattern.kind {
        PatternKind::Atomic(_) => Some(
            Diagnostic::error(pattern.span, "an atomic group keeps its first match, but `extract` has no order")
                .help("use `match` for one result from the whole text, or `find` to search in it"),
        ),
        other => other.parts().iter().find_map(|part| unordered_atomic_group(part)),
    }
}
