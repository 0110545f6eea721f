//! Turns a regex literal into a pattern.
//!
//! It works from regex-syntax's AST, since the HIR drops captures under `{0}` and clamps counts, and
//! asks the HIR only what a class, a letter or an assertion means under the flags in force.

mod bytes;
mod groups;
mod habits;
mod numbered;

use std::sync::Arc;

use regex_syntax::ast::{self, AssertionKind, Ast, GroupKind, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, HirKind};

use self::groups::{Group, Rewritten};
pub use self::numbered::{Haystack, Numbered, numbered};
use super::Checker;
use super::leaves::{Flags, Leaf};
use crate::front::model::{Pattern, PatternKind, Repetition};
use crate::front::syntax::ast::Name;
use crate::front::syntax::lexical;
use crate::support::byteset::ByteSet;
use crate::support::charset::CharSet;
use crate::support::diagnostic::{Diagnostic, Span};

/// The flags that `ast` sets, if it does nothing else.
fn only_flags(ast: &Ast) -> Option<String> {
    match ast {
        Ast::Flags(_) => Some(ast.to_string()),
        Ast::Concat(concatenation) => concatenation.asts.iter().map(only_flags).collect(),
        _ => None,
    }
}

/// The warning for a part of a regex that other tools read differently.
fn habit(ast: &Ast, regex: &Rewritten<'_>) -> Option<Diagnostic> {
    let span = || regex.locate(ast.span());
    match ast {
        Ast::Repetition(outer) if outer.greedy && outer.op.kind == RepetitionKind::OneOrMore => match &*outer.ast {
            Ast::Repetition(inner) if inner.greedy => {
                Some(habits::possessive(span(), regex.quote(&outer.span), regex.quote(&inner.span)))
            }
            _ => None,
        },
        Ast::Assertion(assertion) => match assertion.kind {
            AssertionKind::WordBoundaryStartAngle => Some(habits::angle(span(), true)),
            AssertionKind::WordBoundaryEndAngle => Some(habits::angle(span(), false)),
            _ => None,
        },
        _ => None,
    }
}

impl Checker<'_> {
    /// The pattern for the regex that stands at `inside`.
    pub(super) fn regex(&mut self, inside: Span) -> Option<Arc<Pattern>> {
        let written = &self.source[inside.start..inside.end];
        let original = written.replace("\r\n", "\n");
        let (regex, ast) = self.report(Rewritten::parse(written, inside.start, &original, self.limits))?;
        self.diagnostics.extend(only_flags(&ast).map(|flags| habits::flags_alone(inside, &flags)));
        self.translate(&ast, &regex, &mut Flags::default())
    }

    fn translate(&mut self, ast: &Ast, regex: &Rewritten<'_>, flags: &mut Flags) -> Option<Arc<Pattern>> {
        self.diagnostics.extend(habit(ast, regex));
        let mut all = |checker: &mut Self, parts: &[Ast]| {
            checker.all(parts, |checker, part| checker.translate(part, regex, flags))
        };
        let kind = match ast {
            Ast::Alternation(alternation) => PatternKind::Choice(all(self, &alternation.asts)?),
            Ast::Concat(concatenation) => PatternKind::Sequence(all(self, &concatenation.asts)?),
            Ast::Empty(_) => PatternKind::Text(String::new()),
            Ast::Flags(set) => {
                flags.apply(&set.flags);
                PatternKind::Text(String::new())
            }
            Ast::Repetition(repetition) => {
                let (min, max) = match repetition.op.kind {
                    RepetitionKind::ZeroOrOne => (0, Some(1)),
                    RepetitionKind::ZeroOrMore => (0, None),
                    RepetitionKind::OneOrMore => (1, None),
                    RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
                    RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
                    RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
                };
                let is_lazy = repetition.greedy == flags.swaps_greed;
                let counts = Repetition { min: min as usize, max: max.map(|max| max as usize), is_lazy };
                PatternKind::Repeat(self.translate(&repetition.ast, regex, flags)?, counts)
            }
            Ast::Group(group) if self.numbered.is_some() => return self.numbered_group(group, regex, *flags),
            Ast::Group(group) => {
                let mut flags = *flags;
                group.flags().inspect(|written| flags.apply(written));
                let inner = self.translate(&group.ast, regex, &mut flags)?;
                if matches!(group.kind, GroupKind::CaptureIndex(_)) {
                    self.plain_groups.insert(inner.span, regex.locate(&group.span));
                }
                let GroupKind::CaptureName { name, .. } = &group.kind else { return Some(inner) };
                match regex.group(name) {
                    Group::Named => PatternKind::Capture(self.group_name(name, regex)?, inner),
                    Group::Around(around) => PatternKind::Around(around, inner),
                    Group::Atomic => PatternKind::Atomic(inner),
                }
            }
            _ => {
                let leaf = self.leaf(ast, regex, *flags)?;
                self.kind_of_leaf(leaf, regex.locate(ast.span()))?
            }
        };
        self.measured(kind, regex.locate(ast.span()))
    }

    fn group_name(&mut self, name: &ast::CaptureName, regex: &Rewritten<'_>) -> Option<Arc<str>> {
        let (text, span) = (regex.quote(&name.span), regex.locate(&name.span));
        if lexical::name_length(text) < text.len() {
            return self.fail(Diagnostic::error(span, format!("the name `{text}` is not a Rust identifier")));
        }
        self.variable_name(&Name { text: text.to_string(), span })
    }

    fn leaf(&mut self, ast: &Ast, regex: &Rewritten<'_>, flags: Flags) -> Option<Leaf> {
        let key = (regex.quote(ast.span()).to_string(), flags);
        if let Some(known) = self.leaves.get(&key) {
            return Some(known.clone());
        }
        let is_for_bytes = self.numbered.as_ref().is_some_and(|numbered| numbered.haystack != Haystack::Text);
        let mut translator = TranslatorBuilder::new()
            .utf8(!is_for_bytes)
            .case_insensitive(flags.ignores_case)
            .multi_line(flags.multi_line)
            .dot_matches_new_line(flags.dot_matches_new_line)
            .unicode(!flags.is_ascii)
            .crlf(flags.crlf)
            .build();
        let hir = self.report(translator.translate(&regex.text, ast).map_err(|error| {
            Diagnostic::error(regex.locate(error.span()), format!("in this regex: {}", error.kind()))
        }))?;
        let class = |set: CharSet| Leaf::Class(Arc::new(set));
        let leaf = match hir.kind() {
            HirKind::Look(look) => Leaf::Look(*look),
            HirKind::Class(Class::Unicode(set)) => class(CharSet::from(set)),
            HirKind::Class(Class::Bytes(set)) => {
                Leaf::Bytes(ByteSet::of(&Vec::from_iter(set.iter().map(|range| [range.start(), range.end()]))))
            }
            HirKind::Literal(bytes) if matches!(*bytes.0, [0x80..=0xFF]) => {
                Leaf::Bytes(ByteSet::of(&[[bytes.0[0]; 2]]))
            }
            HirKind::Literal(bytes) => {
                class(CharSet::new(String::from_utf8_lossy(&bytes.0).chars().map(|only| (only, only))))
            }
            _ => unreachable!("a leaf of the AST is a leaf of the HIR"),
        };
        self.leaves.insert(key, leaf.clone());
        Some(leaf)
    }
}
