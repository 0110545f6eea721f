//! Patterns, whether they were written as a regex or in the language, and their variables.

use std::collections::BTreeMap;
use std::sync::Arc;

pub use regex_syntax::hir::Look;

use crate::support::charset::CharSet;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Limits};

pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
    /// Its number of parts with every `let` and count written out.
    pub size: usize,
    pub depth: usize,
    pub can_be_empty: bool,
    pub is_always_empty: bool,
    /// Whether it is a class under `(?-u)`, whose characters stand for bytes.
    pub is_of_bytes: bool,
    /// The name of the `let` that it is, for the notes on misses.
    pub name: Option<Arc<str>>,
}

pub enum PatternKind {
    Text(String),
    Class(Arc<CharSet>),
    Look(Look),
    Anything,
    Capture(Arc<str>, Arc<Pattern>),
    Marker(Side, Arc<str>),
    Sequence(Vec<Arc<Pattern>>),
    Choice(Vec<Arc<Pattern>>),
    Repeat(Arc<Pattern>, Repetition),
    /// Look-ahead or look-behind. The pattern inside has no variables.
    Around(Around, Arc<Pattern>),
    /// The first match of the pattern inside, and no other.
    Atomic(Arc<Pattern>),
}

impl Pattern {
    /// A pattern of this kind, if it is within the limits.
    pub fn new(kind: PatternKind, span: Span, limits: &Limits) -> Result<Pattern, Diagnostic> {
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
        let within = |limit, amount, what| limits.check(limit, amount).map_err(|limit| limits.error(limit, span, what));
        within(Limit::Pattern, size, "written out, this pattern")?;
        within(Limit::Nesting, depth, "this pattern")?;
        if let PatternKind::Around(_, inner) = &kind {
            refuse_in_look_around(inner, span)?;
        }
        Ok(Pattern { kind, span, size, depth, can_be_empty, is_always_empty, is_of_bytes: false, name: None })
    }

    /// The same kind of pattern with other parts. `None` for look-around, and for a pattern without parts.
    pub fn with_parts(&self, mut other: impl FnMut(&Arc<Pattern>) -> Arc<Pattern>) -> Option<Arc<Pattern>> {
        Some(self.with_kind(match &self.kind {
            PatternKind::Capture(name, part) => PatternKind::Capture(name.clone(), other(part)),
            PatternKind::Sequence(all) => PatternKind::Sequence(all.iter().map(other).collect()),
            PatternKind::Choice(all) => PatternKind::Choice(all.iter().map(other).collect()),
            PatternKind::Repeat(part, count) => PatternKind::Repeat(other(part), *count),
            PatternKind::Atomic(part) => PatternKind::Atomic(other(part)),
            _ => return None,
        }))
    }

    /// A pattern for the same texts that is put in another way.
    pub fn with_kind(&self, kind: PatternKind) -> Arc<Pattern> {
        Arc::new(Pattern { kind, name: None, ..*self })
    }
}

/// Fails at the first variable of `pattern`, which stands inside the look-around at `around`.
fn refuse_in_look_around(pattern: &Pattern, around: Span) -> Result<(), Diagnostic> {
    match &pattern.kind {
        PatternKind::Capture(name, _) | PatternKind::Marker(_, name) => {
            Err(Diagnostic::error(pattern.span, format!("the variable `{name}` is inside look-around"))
                .related(around, "this look-around only tests the text")
                .help("capture the text outside the look-around, or leave out the name"))
        }
        // Look-around further in has been checked already.
        PatternKind::Around(..) => Ok(()),
        other => other.parts().iter().try_for_each(|part| refuse_in_look_around(part, around)),
    }
}

impl PatternKind {
    pub fn parts(&self) -> &[Arc<Pattern>] {
        match self {
            PatternKind::Capture(_, part)
            | PatternKind::Repeat(part, _)
            | PatternKind::Around(_, part)
            | PatternKind::Atomic(part) => std::slice::from_ref(part),
            PatternKind::Sequence(parts) | PatternKind::Choice(parts) => parts,
            _ => &[],
        }
    }
}

/// How many spans a variable has, by the pattern's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    One,
    Optional,
    Many,
}

#[derive(Clone)]
pub struct Variable {
    pub name: Arc<str>,
    pub shape: Shape,
    /// The variables outside whose captures this one is never captured, each with whether one of its
    /// spans can hold several of this one's.
    pub inside: BTreeMap<usize, bool>,
    /// The variables inside which it is captured in at least one place.
    pub ever_inside: Vec<usize>,
    /// Whether one of its spans can be empty.
    pub can_be_empty: bool,
}

impl Variable {
    /// A variable that only gives a name to a part of a pattern, for explaining a miss.
    pub fn label(name: Arc<str>) -> Variable {
        Variable { name, shape: Shape::One, inside: BTreeMap::new(), ever_inside: Vec::new(), can_be_empty: true }
    }

    /// The shape of this variable, whose index is `own`, inside loops over these variables, from the outermost.
    /// Where a loop narrows it, `Optional` stands for `One` too.
    pub fn shape_within(&self, own: usize, loops: impl Iterator<Item = usize>) -> Shape {
        loops.fold(self.shape, |shape, outer| match self.inside.get(&outer) {
            _ if outer == own => Shape::One,
            Some(true) if shape == Shape::Many => Shape::Many,
            Some(_) => Shape::Optional,
            None => shape,
        })
    }
}

/// A kind of look-around.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Around {
    pub is_behind: bool,
    pub is_negative: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    Open,
    Close,
}

#[derive(Clone, Copy, Debug)]
pub struct Repetition {
    pub min: usize,
    pub max: Option<usize>,
    pub is_lazy: bool,
}
