//! Resolves patterns. A `let` is shared, not copied, so sizes are known before anything is expanded.

use std::sync::Arc;

use etc_matcher::regex::Reader;

use super::{Checker, plain_text, reserved};
use crate::front::model::{Pattern, PatternKind};
use crate::front::syntax::ast::{self, Name};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::words::name_length;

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
        self.report(variable_name(name))
    }

    /// A pattern of this kind, if it is within the limits.
    pub(super) fn measured(&mut self, kind: PatternKind, span: Span) -> Option<Arc<Pattern>> {
        self.report(Pattern::new(kind, span, self.limits).map(Arc::new))
    }

    /// The pattern for the regex that stands at `inside`.
    pub(super) fn regex(&mut self, inside: Span) -> Option<Arc<Pattern>> {
        let mut variable = |name: Option<(&str, Span)>| match name {
            Some((text, span)) if name_length(text) < text.len() => {
                Err(Diagnostic::error(span, format!("the name `{text}` is not a Rust identifier")))
            }
            Some((text, span)) => variable_name(&Name { text: text.to_string(), span }).map(Some),
            None => Ok(None),
        };
        let mut reader = Reader::new(self.limits, &mut self.leaves, &mut variable);
        let pattern = reader.read(self.source, inside);
        self.diagnostics.extend(reader.diagnostics);
        self.plain_groups.extend(reader.plain_groups);
        pattern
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

fn variable_name(name: &Name) -> Result<Arc<str>, Diagnostic> {
    if ["for", "if", "else", "_"].contains(&name.text.as_str()) {
        return Err(reserved(name, "variable"));
    }
    Ok(name.text.as_str().into())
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
