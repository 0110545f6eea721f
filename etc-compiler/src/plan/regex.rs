//! The pipeline for `etc-regex`: a regex gets a matcher in which each group has one slot, for its last span.

use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v4::Unit;

use super::engines::unsupported;
use crate::front::check::{self, Haystack, Numbered};
use crate::front::model::{Pattern, PatternKind, Rule, Shape, Transformation, Variable};
use crate::front::slots::{Slot, Slots};
use crate::matcher::{self, Extent, Matcher};
use crate::support::diagnostic::Diagnostic;
use crate::support::options::{Limit, Options};

pub struct Regex<'t> {
    pub matcher: Matcher<'t>,
    /// The name of each group from 1 on. As in `regex`, a group under `{0}` has none, and counts only before another.
    pub names: Vec<Option<String>>,
    /// The number of groups that take part in a match, if that is the same for all matches.
    pub static_groups: Option<usize>,
    /// Whether a match in bytes can start or end within a character.
    pub splits_characters: bool,
}

pub fn compile<'t>(
    arena: &'t Bump,
    text: &str,
    haystack: Haystack,
    options: &Options,
) -> Result<Regex<'t>, Diagnostic> {
    let (pattern, Numbered { mut names, has_high_bytes, .. }) = check::numbered(text, haystack, &options.limits)?;
    let (span, count) = (pattern.span, names.len());
    options.limits.check(Limit::Registers, count).map_err(|limit| options.limits.error(limit, span, "this regex"))?;
    let mut shapes = vec![None; count];
    note_shapes(&pattern, Shape::One, &mut shapes);
    names.iter_mut().zip(&shapes).filter(|(_, shape)| shape.is_none()).for_each(|(name, _)| *name = None);
    names.truncate(shapes.iter().rposition(Option::is_some).map_or(0, |last| last + 1));

    let variable = |(number, shape): (usize, &Option<Shape>)| Variable {
        name: number.to_string().into(),
        shape: shape.unwrap_or(Shape::Optional),
        inside: Default::default(),
        can_be_empty: true,
    };
    let slots = Slots {
        of_rules: vec![(0..count as Slot).collect()],
        singles: count,
        is_optional: shapes.iter().map(|&shape| shape != Some(Shape::One)).collect(),
    };
    let (static_groups, splits_characters) = (static_groups(&pattern), has_high_bytes || pattern.can_be_empty);
    let rule = Rule {
        pattern,
        span,
        line: None,
        variables: (1..).zip(&shapes).map(variable).collect(),
        transformation: Transformation::Template(Vec::new()),
        is_skip: false,
        is_reject: false,
        plain_group: None,
    };
    let matcher = matcher::compile(arena, &[rule], &slots, Extent::Anywhere, Unit::Input, options);
    Ok(Regex { matcher: matcher.ok_or_else(|| unsupported(span))?, names, static_groups, splits_characters })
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
