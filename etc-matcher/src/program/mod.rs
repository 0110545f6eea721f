//! The pipeline for `etc-regex`: a regex gets a matcher in which each group has one slot, for its last span. [`code`] makes
//! Rust of one regex or of a set.

pub mod code;

use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v4::{Unit, Units};

use crate::matcher::{self, Extent, Matcher};
use crate::pattern::{Pattern, PatternKind, Shape, Variable};
use crate::regex::{Leaves, Reader, bytes};
use crate::slots::{BareRule, Slot, Slots};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Options};

/// What a regex is matched against.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Haystack {
    Text,
    Bytes,
}

/// A regex that has been read. A variable has the number of its group as its name.
pub struct Regex {
    text: String,
    pattern: Arc<Pattern>,
    units: Units,
    /// The name of each group from 1 on. As in `regex`, a group under `{0}` has none, and counts only before another.
    names: Vec<Option<String>>,
    /// The shape of each group that can take part in a match.
    shapes: Vec<Option<Shape>>,
    pub warning: Option<Diagnostic>,
}

impl Regex {
    /// The regex, or its first error. Without `has_groups`, none of them captures.
    pub fn read(text: &str, haystack: Haystack, has_groups: bool) -> Result<Regex, Diagnostic> {
        let limits = Options::default().limits;
        limits.with_stack(|| {
            let (mut names, mut leaves) = (Vec::new(), Leaves::default());
            let mut number = |name: Option<(&str, Span)>| {
                let text = name.map(|name| name.0.to_string());
                if let Some((_, span)) = name.filter(|_| names.contains(&text)) {
                    return Err(Diagnostic::error(span, "an earlier group has this name"));
                }
                names.push(text);
                Ok(has_groups.then(|| names.len().to_string().into()))
            };
            let mut reader = Reader::new(&limits, &mut leaves, &mut number);
            reader.is_for_bytes = haystack == Haystack::Bytes;
            let pattern = reader.read_as(text, 0, text);
            let Reader { diagnostics, possessives, .. } = reader;
            // The other warnings are not given, since `regex` gives none.
            let error = diagnostics.into_iter().find(Diagnostic::is_error);
            let pattern = pattern.ok_or_else(|| in_words_of_regex(error.expect("a failure has been reported")))?;
            let too_many = |limit| in_words_of_regex(limits.error(limit, pattern.span, "this regex"));
            limits.check(Limit::Registers, names.len()).map_err(too_many)?;
            let mut shapes = vec![None; names.len()];
            note_shapes(&pattern, Shape::One, &mut shapes);
            names.iter_mut().zip(&shapes).filter(|(_, shape)| shape.is_none()).for_each(|(name, _)| *name = None);
            names.truncate(shapes.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
            shapes.truncate(if has_groups { shapes.len() } else { 0 });
            let units = if haystack == Haystack::Text { Units::Characters } else { bytes::units(&pattern) };
            let warning = has_scope(&pattern).then(|| possessive_warning(text, &possessives)).flatten();
            Ok(Regex { text: text.to_string(), pattern, units, names, shapes, warning })
        })
    }

    /// The number of its groups, with the whole match as one.
    pub fn groups(&self) -> usize {
        self.names.len() + 1
    }

    fn rule(&self) -> BareRule {
        let variable = |(number, shape): (usize, &Option<Shape>)| Variable {
            shape: shape.unwrap_or(Shape::Optional),
            ..Variable::label(number.to_string().into())
        };
        BareRule {
            pattern: self.pattern.clone(),
            variables: (1..).zip(&self.shapes).map(variable).collect(),
            line: None,
        }
    }

    pub fn matcher<'t>(&self, arena: &'t Bump, options: &Options) -> Result<Matcher<'t>, Diagnostic> {
        let slots = Slots {
            of_rules: vec![(0..self.shapes.len() as Slot).collect()],
            singles: self.shapes.len(),
            is_optional: self.shapes.iter().map(|&shape| shape != Some(Shape::One)).collect(),
        };
        let options = Options { units: self.units, ..*options };
        let matcher = matcher::compile(arena, &[self.rule()], &slots, Extent::Anywhere, Unit::Input, &options);
        matcher.ok_or_else(|| matcher::unsupported(self.pattern.span))
    }
}

/// A regex has groups in place of variables, and no settings.
fn in_words_of_regex(error: Diagnostic) -> Diagnostic {
    match error.related {
        Some((around, _)) => Diagnostic::error(around, "a group inside look-around cannot capture")
            .help("write `(?:…)` to group without capturing"),
        None if error.message.contains("` limit of ") => {
            error.help("make it smaller, or compile it at run time, with the feature `dynamic` and `RegexBuilder`")
        }
        None => error,
    }
}

/// Whether it has look-around or an atomic group, which `regex` does not take.
fn has_scope(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Around(..) | PatternKind::Atomic(_))
        || pattern.kind.parts().iter().any(|part| has_scope(part))
}

/// The warning for a regex that was written for PCRE, if it has repetitions that mean something else there.
fn possessive_warning(text: &str, possessives: &[Span]) -> Option<Diagnostic> {
    let first = *possessives.first()?;
    let mut atomic = String::new();
    for (at, character) in text.char_indices() {
        atomic += &"(?>".repeat(possessives.iter().filter(|span| span.start == at).count());
        atomic.push(if character == '+' && possessives.iter().any(|span| span.end == at + 1) {
            ')'
        } else {
            character
        });
    }
    let warning = Diagnostic::warning(first, "this repeats a repetition, as in `regex`, and is not possessive");
    Some(warning.help(format!("for what it means in PCRE, write {atomic}")))
}

/// Gives each group that can take part in a match its shape, where the pattern itself has the shape `around`.
fn note_shapes(pattern: &Pattern, around: Shape, shapes: &mut [Option<Shape>]) {
    let optional = if around == Shape::One { Shape::Optional } else { around };
    let inside = match &pattern.kind {
        PatternKind::Capture(number, _) => {
            shapes[number.parse::<usize>().expect("a group is named by its number") - 1] = Some(around);
            around
        }
        PatternKind::Repeat(_, count) => match (count.min, count.max) {
            (_, Some(0)) => return,
            (1, Some(1)) => around,
            (_, Some(1)) => optional,
            _ => Shape::Many,
        },
        PatternKind::Choice(_) => optional,
        _ => around,
    };
    pattern.kind.parts().iter().for_each(|part| note_shapes(part, inside, shapes));
}

/// The number of groups that take part in a match, if that is the same for all matches.
fn static_groups(pattern: &Pattern) -> Option<usize> {
    let of = |part: &Arc<Pattern>| static_groups(part);
    match &pattern.kind {
        PatternKind::Capture(_, part) => Some(of(part)? + 1),
        PatternKind::Repeat(_, count) if count.max == Some(0) => Some(0),
        PatternKind::Repeat(part, count) => of(part).filter(|&groups| groups == 0 || count.min > 0),
        PatternKind::Choice(parts) => parts.iter().map(of).reduce(|one, other| one.filter(|_| one == other))?,
        other => other.parts().iter().map(of).sum(),
    }
}
