//! What a template's text says about its cost: how fast its result can grow, and which spans can be in
//! a tuple without showing in the result.

use std::collections::BTreeSet;

use crate::front::model::{Conversion, Function, Item, Shape, Variable};
use crate::support::diagnostic::Span;

/// Why a template's result can be longer than any constant times the document.
pub struct Superlinear {
    pub span: Span,
    pub reason: String,
}

/// The loops around a place in a template.
#[derive(Clone)]
pub struct Scope<'a> {
    variables: &'a [Variable],
    /// Each loop's variable, and whether it can go round more than once.
    loops: Vec<(usize, bool)>,
}

impl<'a> Scope<'a> {
    pub fn new(variables: &'a [Variable]) -> Scope<'a> {
        Scope { variables, loops: Vec::new() }
    }

    #[must_use]
    pub fn inside(&self, variable: usize) -> Scope<'a> {
        let mut inner = self.clone();
        inner.loops.push((variable, self.has_several(variable)));
        inner
    }

    /// Whether the variable can have several spans here.
    pub fn has_several(&self, variable: usize) -> bool {
        self.variables[variable].shape_within(variable, self.loops.iter().map(|outer| outer.0)) == Shape::Many
    }

    /// The innermost loop that can go round more than once, if the variable keeps its spans through it.
    pub fn repeated_by(&self, variable: usize) -> Option<usize> {
        let (outer, _) = *self.loops.iter().rfind(|outer| outer.1)?;
        (outer != variable && !self.variables[variable].inside.contains_key(&outer)).then_some(outer)
    }
}

/// The first place that makes a template grow faster than linearly.
pub fn superlinear(items: &[Item], scope: &Scope<'_>) -> Option<Superlinear> {
    let repeated = |variable: usize, span: Span| {
        let (outer, names) = (scope.repeated_by(variable)?, scope.variables);
        Some(Superlinear {
            span,
            reason: format!("`{}` is repeated for each span of `{}`", names[variable].name, names[outer].name),
        })
    };
    items.iter().find_map(|item| match item {
        Item::Text(_) | Item::Whole | Item::Line(_) | Item::File(_) | Item::Newline(_) | Item::EndRow(_) => None,
        Item::Spans(variable, span) => repeated(*variable, *span),
        Item::For { variable, span, body, .. } => repeated(*variable, *span)
            .filter(|_| scope.has_several(*variable))
            .or_else(|| superlinear(body, &scope.inside(*variable))),
        Item::If { then, otherwise, .. } => superlinear(then, scope).or_else(|| superlinear(otherwise, scope)),
        Item::Function(.., argument) | Item::Call(.., argument) | Item::Convert(.., argument) => {
            superlinear(argument, scope)
        }
    })
}

/// The variables of which a template needs more than the text: it loops over them, tests them or picks a span.
pub fn counted_variables(items: &[Item]) -> BTreeSet<usize> {
    let mut counted = BTreeSet::new();
    Item::walk(items, &mut |item| match item {
        Item::For { variable, .. } | Item::If { variable, .. } => _ = counted.insert(*variable),
        Item::Convert(Conversion::Pick(_), _, argument) => counted.extend(Item::variables(argument)),
        _ => {}
    });
    counted
}

/// A variable that the template uses, and that can have any number of spans in a short result. Empty
/// spans of a variable that is not counted are dropped before, so they do not matter.
pub fn hidden_variable(items: &[Item], variables: &[Variable]) -> Option<usize> {
    let counted = counted_variables(items);
    let has_empty_spans = |variable: usize| counted.contains(&variable) && variables[variable].can_be_empty;
    let shows = |variable: usize| shows_each_span(items, variable, variables, has_empty_spans(variable));
    let shown: BTreeSet<usize> = Item::variables(items).into_iter().filter(|&variable| shows(variable)).collect();
    let is_few = |variable: usize| {
        // An outer variable that is not counted may have lost the empty spans that hold this one's.
        let bounds = |outer: &usize| shown.contains(outer) && (counted.contains(outer) || !counted.contains(&variable));
        variables[variable].shape != Shape::Many
            || variables[variable].inside.iter().any(|(outer, several)| !several && bounds(outer))
    };
    Item::variables(items).into_iter().find(|variable| !shown.contains(variable) && !is_few(*variable))
}

/// Whether each span of `wanted`, but for one, adds at least a character.
fn shows_each_span(items: &[Item], wanted: usize, variables: &[Variable], has_empty_spans: bool) -> bool {
    let shows = |items: &[Item]| shows_each_span(items, wanted, variables, has_empty_spans);
    let lies_in = |outer: usize| outer == wanted || variables[wanted].inside.contains_key(&outer);
    items.iter().any(|item| match item {
        Item::Text(_) | Item::Whole | Item::Line(_) | Item::File(_) | Item::Newline(_) | Item::EndRow(_) => false,
        Item::Convert(Conversion::Pick(_), ..) => false,
        Item::Spans(variable, _) => *variable == wanted && !has_empty_spans,
        Item::For { variable, join, body, .. } if *variable == wanted => {
            !join.is_empty() || always_writes(body, *variable, variables)
        }
        Item::For { variable, join, body, .. } => {
            // A join shows all spans but one in each round, which is enough if each round shows.
            let is_shown_loop = variables[*variable].shape != Shape::Many
                || !join.is_empty()
                || always_writes(body, *variable, variables);
            (lies_in(*variable) || variables[*variable].shape == Shape::One)
                && shows(body)
                && (is_shown_loop || !has_empty_spans)
        }
        Item::If { variable, then, otherwise } => shows(then) && (lies_in(*variable) || shows(otherwise)),
        Item::Function(.., argument) | Item::Call(.., argument) | Item::Convert(.., argument) => shows(argument),
    })
}

/// Whether the body of a loop over `round` writes at least a character.
fn always_writes(items: &[Item], round: usize, variables: &[Variable]) -> bool {
    let writes = |items: &[Item]| always_writes(items, round, variables);
    items.iter().any(|item| match item {
        Item::Text(text) => !text.is_empty(),
        Item::Spans(variable, _) => {
            let Variable { shape, inside, can_be_empty, .. } = &variables[*variable];
            !can_be_empty && (*variable == round || (*shape == Shape::One && inside.is_empty()))
        }
        Item::Function(Function::Json | Function::Number | Function::QuoteIfEmpty, ..) => true,
        Item::If { then, otherwise, .. } => writes(then) && writes(otherwise),
        Item::Function(.., argument) | Item::Call(.., argument) | Item::Convert(.., argument) => writes(argument),
        Item::Line(_) | Item::Newline(_) | Item::EndRow(_) => true,
        Item::Whole | Item::File(_) | Item::For { .. } => false,
    })
}
