//! Turns a regex literal into a pattern.
//!
//! It works from regex-syntax's AST, since the HIR drops captures under `{0}` and clamps counts, and
//! asks the HIR only what a class, a letter or an assertion means under the flags in force.

pub mod bytes;
mod groups;
mod habits;
mod leaves;

use std::sync::Arc;

use regex_syntax::ast::{AssertionKind, Ast, GroupKind, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, HirKind};

use self::groups::{Group, Rewritten};
pub use self::leaves::Leaves;
use self::leaves::{Flags, Leaf};
use crate::pattern::{Pattern, PatternKind, Repetition};
use crate::support::byteset::ByteSet;
use crate::support::charset::CharSet;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::Limits;

/// The variable, if any, for a group that captures in a regex, given its name if it has one.
pub type Naming<'a> = dyn FnMut(Option<(&str, Span)>) -> Result<Option<Arc<str>>, Diagnostic> + 'a;

/// Its methods give `None` for a part with an error, which has then been reported.
pub struct Reader<'a> {
    limits: &'a Limits,
    leaves: &'a mut Leaves,
    naming: &'a mut Naming<'a>,
    /// Whether the regex may match what is not UTF-8.
    pub is_for_bytes: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// For each group without a name, the span of the pattern inside it, and its own.
    pub plain_groups: Vec<(Span, Span)>,
    /// The repetitions that PCRE takes for possessive ones, each with its last `+`.
    pub possessives: Vec<Span>,
}

/// The flags that `ast` sets, if it does nothing else.
fn only_flags(ast: &Ast) -> Option<String> {
    match ast {
        Ast::Flags(_) => Some(ast.to_string()),
        Ast::Concat(concatenation) => concatenation.asts.iter().map(only_flags).collect(),
        _ => None,
    }
}

impl<'a> Reader<'a> {
    pub fn new(limits: &'a Limits, leaves: &'a mut Leaves, naming: &'a mut Naming<'a>) -> Reader<'a> {
        let (diagnostics, plain_groups, possessives) = Default::default();
        Reader { limits, leaves, naming, is_for_bytes: false, diagnostics, plain_groups, possessives }
    }

    /// The pattern for the regex that stands at `inside` in a source, where CRLF counts as LF.
    pub fn read(&mut self, source: &str, inside: Span) -> Option<Arc<Pattern>> {
        let written = &source[inside.start..inside.end];
        self.read_as(written, inside.start, &written.replace("\r\n", "\n"))
    }

    /// The pattern for the regex `original`, which is written at the offset `start`.
    pub fn read_as(&mut self, written: &str, start: usize, original: &str) -> Option<Arc<Pattern>> {
        let (regex, ast) = self.report(Rewritten::parse(written, start, original, self.limits))?;
        let whole = Span::new(start, start + written.len());
        self.diagnostics.extend(only_flags(&ast).map(|flags| habits::flags_alone(whole, &flags)));
        self.translate(&ast, &regex, &mut Flags::default())
    }

    fn report<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.diagnostics.push(error)).ok()
    }

    /// The warning for a part of a regex that other tools read differently.
    fn habit(&mut self, ast: &Ast, regex: &Rewritten<'_>) -> Option<Diagnostic> {
        let span = || regex.locate(ast.span());
        match ast {
            Ast::Repetition(outer) if outer.greedy && outer.op.kind == RepetitionKind::OneOrMore => match &*outer.ast {
                Ast::Repetition(inner) if inner.greedy => {
                    self.possessives.push(span());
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

    fn translate(&mut self, ast: &Ast, regex: &Rewritten<'_>, flags: &mut Flags) -> Option<Arc<Pattern>> {
        let (warning, mut is_of_bytes) = (self.habit(ast, regex), false);
        self.diagnostics.extend(warning);
        // Each part is read even after an error, so that all are reported.
        let mut all = |reader: &mut Self, parts: &[Ast]| {
            Vec::from_iter(parts.iter().map(|part| reader.translate(part, regex, flags)))
                .into_iter()
                .collect::<Option<_>>()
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
            Ast::Group(group) => {
                let (kind, name) = match &group.kind {
                    GroupKind::NonCapturing(_) => (None, None),
                    GroupKind::CaptureIndex(_) => (Some(Group::Named), None),
                    GroupKind::CaptureName { name, .. } => (Some(regex.group(name)), Some(&name.span)),
                };
                let (name, mut flags) = (name.map(|name| (regex.quote(name), regex.locate(name))), *flags);
                let variable = if let Some(Group::Named) = kind { (self.naming)(name) } else { Ok(None) };
                group.flags().inspect(|written| flags.apply(written));
                let inner = self.translate(&group.ast, regex, &mut flags)?;
                if matches!(group.kind, GroupKind::CaptureIndex(_)) {
                    self.plain_groups.push((inner.span, regex.locate(&group.span)));
                }
                match (kind, self.report(variable)?) {
                    (Some(Group::Around(around)), _) => PatternKind::Around(around, inner),
                    (Some(Group::Atomic), _) => PatternKind::Atomic(inner),
                    (_, Some(variable)) => PatternKind::Capture(variable, inner),
                    (_, None) => return Some(inner),
                }
            }
            _ => match self.leaf(ast, regex, *flags)? {
                Leaf::Class(set) => PatternKind::Class(set),
                Leaf::Look(look) => PatternKind::Look(look),
                Leaf::Bytes(set) => {
                    is_of_bytes = true;
                    PatternKind::Class(set)
                }
            },
        };
        let pattern = self.report(Pattern::new(kind, regex.locate(ast.span()), self.limits))?;
        Some(Arc::new(Pattern { is_of_bytes, ..pattern }))
    }

    fn leaf(&mut self, ast: &Ast, regex: &Rewritten<'_>, flags: Flags) -> Option<Leaf> {
        let key = (regex.quote(ast.span()).to_string(), flags);
        if let Some(known) = self.leaves.get(&key) {
            return Some(known.clone());
        }
        let mut translator = TranslatorBuilder::new()
            .utf8(!self.is_for_bytes)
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
        let of_bytes = |ranges: &[[u8; 2]]| Leaf::Bytes(bytes::as_characters(ByteSet::of(ranges)));
        let leaf = match hir.kind() {
            HirKind::Look(look) => Leaf::Look(*look),
            HirKind::Class(Class::Unicode(set)) => class(CharSet::from(set)),
            HirKind::Class(Class::Bytes(set)) => {
                of_bytes(&Vec::from_iter(set.iter().map(|range| [range.start(), range.end()])))
            }
            HirKind::Literal(bytes) if matches!(*bytes.0, [0x80..=0xFF]) => of_bytes(&[[bytes.0[0]; 2]]),
            HirKind::Literal(bytes) => {
                class(CharSet::new(String::from_utf8_lossy(&bytes.0).chars().map(|only| (only, only))))
            }
            _ => unreachable!("a leaf of the AST is a leaf of the HIR"),
        };
        self.leaves.insert(key, leaf.clone());
        Some(leaf)
    }
}
