//! A regex of `etc-regex`, in which every group captures and is known by its number.

use std::sync::Arc;

use regex_syntax::ast::{self, GroupKind};

use super::groups::{Group, Rewritten};
use crate::front::check::Checker;
use crate::front::check::leaves::{Flags, Leaf};
use crate::front::model::{Pattern, PatternKind};
use crate::support::byteset::ByteSet;
use crate::support::charset::CharSet;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::Limits;

/// What a regex is matched against.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Haystack {
    Text,
    /// Bytes that are UTF-8, and ASCII if the regex has single bytes past ASCII.
    PlainBytes,
    /// Any bytes, in the encoding that [`super::bytes`] describes.
    EncodedBytes,
}

pub struct Numbered {
    pub haystack: Haystack,
    /// The name of each group, from group 1. A variable has the number of its group as its name.
    pub names: Vec<Option<String>>,
    /// Whether it can match a single byte past ASCII.
    pub has_high_bytes: bool,
}

/// The pattern of a whole regex, or its first error. It gets no warnings, since `regex` gives none.
pub fn numbered(text: &str, haystack: Haystack, limits: &Limits) -> Result<(Arc<Pattern>, Numbered), Diagnostic> {
    let (regex, ast) = Rewritten::parse(text, 0, text, limits)?;
    let mut diagnostics = Vec::new();
    let mut checker = Checker::new(text, limits, &mut diagnostics);
    checker.numbered = Some(Numbered { haystack, names: Vec::new(), has_high_bytes: false });
    let checked = checker.translate(&ast, &regex, &mut Flags::default()).zip(checker.numbered);
    checked.ok_or_else(|| diagnostics.into_iter().find(Diagnostic::is_error).expect("a failure has been reported"))
}

impl Checker<'_> {
    pub(super) fn numbered_group(
        &mut self,
        group: &ast::Group,
        regex: &Rewritten<'_>,
        mut flags: Flags,
    ) -> Option<Arc<Pattern>> {
        group.flags().inspect(|written| flags.apply(written));
        let (kind, name) = match &group.kind {
            GroupKind::NonCapturing(_) => return self.translate(&group.ast, regex, &mut flags),
            GroupKind::CaptureIndex(_) => (Group::Named, None),
            GroupKind::CaptureName { name, .. } => (regex.group(name), Some(&name.span)),
        };
        let names = &mut self.numbered.as_mut()?.names;
        if matches!(kind, Group::Named) {
            let text = name.map(|name| regex.quote(name).to_string());
            if let Some(name) = name.filter(|_| names.contains(&text)) {
                return self.fail(Diagnostic::error(regex.locate(name), "an earlier group has this name"));
            }
            names.push(text);
        }
        let (number, span) = (names.len(), regex.locate(&group.span));
        let inner = self.translate(&group.ast, regex, &mut flags)?;
        let kind = match kind {
            Group::Named => PatternKind::Capture(number.to_string().into(), inner),
            Group::Around(_) if self.numbered.as_ref()?.names.len() > number => {
                let error = Diagnostic::error(span, "a group inside look-around cannot capture");
                return self.fail(error.help("write `(?:…)` to group without capturing"));
            }
            Group::Around(around) => PatternKind::Around(around, inner),
            Group::Atomic => PatternKind::Atomic(inner),
        };
        self.measured(kind, span)
    }

    pub(super) fn kind_of_leaf(&mut self, leaf: Leaf, span: Span) -> Option<PatternKind> {
        if self.numbered.as_ref().is_some_and(|numbered| numbered.haystack == Haystack::EncodedBytes) {
            return self.encoded_leaf(leaf, span);
        }
        Some(match leaf {
            Leaf::Class(set) => PatternKind::Class(set),
            Leaf::Look(look) => PatternKind::Look(look),
            Leaf::Bytes(set) => {
                if let Some(numbered) = &mut self.numbered {
                    numbered.has_high_bytes |= !set.without(ByteSet::ASCII).is_empty();
                }
                let ranges = set.and(ByteSet::ASCII).ranges();
                PatternKind::Class(Arc::new(CharSet::new(ranges.iter().map(|&[low, high]| (low.into(), high.into())))))
            }
        })
    }
}
