//! Finds a pattern's variables, their order, their shapes, and which lie inside which. Afterwards the
//! markers of each variable alternate, open then close, on every path through the pattern.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexMap;

use crate::front::model::{Pattern, PatternKind, Shape, Side, Variable};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Limits};
use crate::support::sort;

pub fn analyse(pattern: &Pattern, span: Span, limits: &Limits) -> Result<Vec<Variable>, Diagnostic> {
    let mut walk = Walk { limits, span, found: IndexMap::new(), enclosing: Vec::new() };
    let counts = walk.count(pattern)?;
    for (name, _) in walk.found.iter().filter(|(_, found)| found.has_bare_markers) {
        if let Some(open) = alternate(pattern, name, Markers::CLOSED)?.open {
            let error = Diagnostic::error(open, format!("the span of `{name}` that opens here may never be closed"));
            return Err(error.help(format!("every way from here to the end of the pattern needs a `close({name})`")));
        }
    }
    let variable = |(index, (name, found)): (usize, (Arc<str>, Found))| {
        let shape = match counts.get(&index) {
            Some(Count { fewest: 1, most: 1 }) => Shape::One,
            Some(Count { most: 2.., .. }) => Shape::Many,
            _ => Shape::Optional,
        };
        let (can_be_empty, ever_inside) =
            (found.can_be_empty || found.has_bare_markers, Vec::from_iter(found.ever_inside));
        Variable { name, shape, inside: found.inside, ever_inside, can_be_empty }
    };
    Ok(walk.found.into_iter().enumerate().map(variable).collect())
}

/// How many spans a part of the pattern gives a variable, where 2 stands for more too.
#[derive(Clone, Copy, Default)]
struct Count {
    fewest: usize,
    most: usize,
}

struct Found {
    inside: BTreeMap<usize, bool>,
    ever_inside: BTreeSet<usize>,
    has_bare_markers: bool,
    can_be_empty: bool,
}

struct Walk<'a> {
    limits: &'a Limits,
    span: Span,
    found: IndexMap<Arc<str>, Found>,
    /// The captures around the part being looked at.
    enclosing: Vec<(usize, Span)>,
}

impl Walk<'_> {
    fn count(&mut self, pattern: &Pattern) -> Result<BTreeMap<usize, Count>, Diagnostic> {
        const ONCE: Count = Count { fewest: 1, most: 1 };
        let mut total: BTreeMap<usize, Count> = BTreeMap::new();
        match &pattern.kind {
            PatternKind::Marker(side, name) => {
                let variable = self.meet(name, pattern.span, true)?;
                total.insert(variable, if *side == Side::Open { ONCE } else { Count::default() });
            }
            PatternKind::Capture(name, inner) => {
                let variable = self.meet(name, pattern.span, false)?;
                self.found[variable].can_be_empty |= inner.can_be_empty;
                self.enclosing.push((variable, pattern.span));
                total = self.count(inner)?;
                self.enclosing.pop();
                for (&other, count) in &total {
                    self.found[other].inside.entry(variable).and_modify(|several| *several |= count.most > 1);
                }
                total.insert(variable, ONCE);
            }
            PatternKind::Sequence(parts) => {
                for part in parts {
                    for (variable, count) in self.count(part)? {
                        let sum = total.entry(variable).or_default();
                        *sum = Count { fewest: 2.min(sum.fewest + count.fewest), most: 2.min(sum.most + count.most) };
                    }
                }
            }
            PatternKind::Choice(parts) => {
                let mut branches: BTreeMap<usize, usize> = BTreeMap::new();
                for part in parts {
                    for (variable, count) in self.count(part)? {
                        let range = total.entry(variable).or_insert(count);
                        *range = Count { fewest: range.fewest.min(count.fewest), most: range.most.max(count.most) };
                        *branches.entry(variable).or_default() += 1;
                    }
                }
                total
                    .iter_mut()
                    .filter(|(variable, _)| branches[variable] < parts.len())
                    .for_each(|(_, count)| count.fewest = 0);
            }
            PatternKind::Repeat(inner, repetition) => {
                total = self.count(inner)?;
                let (min, max) = (repetition.min.min(2), repetition.max.unwrap_or(2).min(2));
                for count in total.values_mut() {
                    *count = Count { fewest: 2.min(count.fewest * min), most: 2.min(count.most * max) };
                }
            }
            PatternKind::Atomic(inner) => total = self.count(inner)?,
            PatternKind::Text(_)
            | PatternKind::Class(_)
            | PatternKind::Look(_)
            | PatternKind::Anything
            | PatternKind::Around(..) => {}
        }
        Ok(total)
    }

    /// Takes note of a capture or a bare marker, and gives the variable's index.
    fn meet(&mut self, name: &Arc<str>, span: Span, is_bare: bool) -> Result<usize, Diagnostic> {
        let enclosing = &self.enclosing;
        let entry = self.found.entry(name.clone());
        let variable = entry.index();
        if let Some(&(_, outer)) = enclosing.iter().find(|outer| outer.0 == variable) {
            let error = Diagnostic::error(span, format!("the variable `{name}` is captured inside itself"));
            return Err(error.related(outer, "inside this").help("give one of the two another name"));
        }
        let found = entry.or_insert_with(|| Found {
            inside: sort::into_tree(enclosing.iter().map(|outer| (outer.0, false))),
            ever_inside: BTreeSet::new(),
            has_bare_markers: false,
            can_be_empty: false,
        });
        found.inside.retain(|known, _| !is_bare && enclosing.iter().any(|outer| outer.0 == *known));
        found.ever_inside.extend(enclosing.iter().filter(|_| !is_bare).map(|outer| outer.0));
        found.has_bare_markers |= is_bare;
        let too_many = |limit| self.limits.error(limit, self.span, "the number of variables in this pattern");
        self.limits.check(Limit::Registers, self.found.len()).map_err(too_many)?;
        Ok(variable)
    }
}

/// Whether a variable can be closed at a point in the pattern, and where it opened if it can be open.
#[derive(Clone, Copy)]
struct Markers {
    closed: bool,
    open: Option<Span>,
}

impl Markers {
    const CLOSED: Markers = Markers { closed: true, open: None };

    fn or(self, other: Markers) -> Markers {
        Markers { closed: self.closed || other.closed, open: self.open.or(other.open) }
    }

    fn differs(self, other: Markers) -> bool {
        self.closed != other.closed || self.open.is_some() != other.open.is_some()
    }
}

/// What `name` can be after `pattern`, given what it can be before.
fn alternate(pattern: &Pattern, name: &str, before: Markers) -> Result<Markers, Diagnostic> {
    match &pattern.kind {
        PatternKind::Marker(Side::Open, other) | PatternKind::Capture(other, _) if **other == *name => {
            if let Some(open) = before.open {
                let error = Diagnostic::error(pattern.span, format!("`{name}` may still be open when it opens here"));
                let error = if open == pattern.span { error } else { error.related(open, "opened here") };
                return Err(error.help("the markers of a variable must alternate: open, close, open, close"));
            }
            let is_bare = matches!(pattern.kind, PatternKind::Marker(..));
            Ok(if is_bare { Markers { closed: false, open: Some(pattern.span) } } else { before })
        }
        PatternKind::Marker(Side::Close, other) if **other == *name => {
            if before.closed {
                let error = Diagnostic::error(pattern.span, format!("`{name}` may not be open when it closes here"));
                return Err(error.help(format!("every way to this point needs an `open({name})` since the last close")));
            }
            Ok(Markers::CLOSED)
        }
        PatternKind::Choice(parts) => {
            let none = Markers { closed: false, open: None };
            parts.iter().try_fold(none, |after, part| Ok(after.or(alternate(part, name, before)?)))
        }
        PatternKind::Repeat(_, repetition) if repetition.max == Some(0) => Ok(before),
        PatternKind::Repeat(inner, repetition) => {
            let once = alternate(inner, name, before)?;
            // A round that changes the variable has a marker that the next round trips over.
            if repetition.max != Some(1) && once.differs(before) {
                alternate(inner, name, once)?;
            }
            Ok(if repetition.min == 0 { once.or(before) } else { once })
        }
        other => other.parts().iter().try_fold(before, |state, part| alternate(part, name, state)),
    }
}
