//! A body of linear growth as a garbage-free NSST.

use std::sync::Arc;

use super::analysis::{Analysis, Linear, Source};
use super::recognise::Recogniser;
use crate::automata::markers::Slot;
use crate::automata::minimise::minimise;
use crate::front::model::{Body, Form, Item, Mode, Rule, Transducer, Transformation};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Limits, Options};
use crate::tables::deterministic::has_no_choice;
use crate::transducer::growth::{self, Scope};
use crate::transducer::lower::{self, Lowered};
use crate::transducer::product::product;
use crate::transducer::written::{self, Dsst};
use crate::transducer::{Nsst, coverage, garbage};

/// The share of the `states` limit that a construction gets when the program can run without it.
const BUDGET_DIVISOR: usize = 50;

/// Why a body has no NSST.
pub enum Obstacle {
    /// The reason continues a sentence about the body, and is about this place.
    Unsuited(Span, String),
    TooLarge(Limit),
}

pub fn budget(limits: &Limits) -> Limits {
    limits.with_states(limits.get(Limit::States) / BUDGET_DIVISOR)
}

pub fn of_nsst(
    transducer: &Transducer,
    body: &Body,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Linear, Limit> {
    diagnostics.extend(coverage::of_nsst(transducer));
    let linear = clean(written::nsst(transducer, body.each_line(), &options.limits)?, options)?;
    diagnostics.extend(
        linear.nsst.automaton.is_empty().then(|| Diagnostic::warning(transducer.span, "this `nsst` accepts nothing")),
    );
    Ok(linear)
}

/// The NSST of a body, within the limits of `options`.
pub(crate) fn of_body(analysis: &Analysis, options: &Options) -> Result<Linear, Obstacle> {
    let recogniser = match &analysis.source {
        Source::Nsst(linear) => return Ok(Linear::clone(linear)),
        Source::Rules(recogniser) => recogniser,
        Source::Unbuilt => return Err(extract_rule(&analysis.body).err().expect("an `extract` has its automaton")),
    };
    let (rule, limits) = (extract_rule(&analysis.body)?, &options.limits);
    let whole;
    let recogniser = if recogniser.is_nfa {
        whole = Recogniser::whole(Mode::Extract, analysis.body.rules(), analysis.body.each_line(), options)
            .map_err(Obstacle::TooLarge)?;
        &whole
    } else {
        &**recogniser
    };
    let (dfa, alphabet, slots) = (&recogniser.automaton, &recogniser.nfa.alphabet, &recogniser.slots[0]);
    let nsst = match &rule.transformation {
        Transformation::Dsst(transducer) => product(dfa, alphabet, &Dsst { transducer, slots }, limits),
        _ => product(dfa, alphabet, &lowered(rule, slots, limits)?, limits),
    };
    nsst.and_then(|nsst| clean(nsst, options)).map_err(Obstacle::TooLarge)
}

/// The rule of a body with a pattern, if every match of that counts.
pub fn extract_rule(body: &Body) -> Result<&Rule, Obstacle> {
    let keyword = match &body.form {
        Form::Rules(Mode::Extract, rules) => return Ok(&rules[0]),
        _ if body.matches_whole => "match",
        Form::Rules(Mode::Find, _) => "find",
        _ => "replace",
    };
    Err(Obstacle::Unsuited(body.span, format!("is a `{keyword}`, which picks its matches by priority")))
}

/// The DSST for a rule that was written without one.
pub fn lowered(rule: &Rule, slots: &[Slot], limits: &Limits) -> Result<Lowered, Obstacle> {
    if let Transformation::Loops(loops) = &rule.transformation {
        let reason = "is not linear: `loops` can pass over the document any number of times";
        return Err(Obstacle::Unsuited(loops.span, reason.to_string()));
    }
    check_lowering(rule.items(), rule)?;
    lower::lower(rule.items(), &rule.variables, slots, limits).map_err(Obstacle::TooLarge)
}

/// Fails for a template that cannot become a DSST.
fn check_lowering(items: &[Item], rule: &Rule) -> Result<(), Obstacle> {
    if let Some(found) = growth::superlinear(items, &Scope::new(&rule.variables)) {
        return Err(Obstacle::Unsuited(found.span, format!("is not linear: {}", found.reason)));
    }
    let mut call = None;
    Item::walk(items, &mut |item| {
        let (span, reason) = match item {
            Item::Call(callee, span, _) => (span, format!("calls the program `{}`", callee.name)),
            Item::Line(span) => (span, "calls the function `line`".to_string()),
            Item::Newline(span) => (span, "calls the function `newline`".to_string()),
            Item::File(span) => (span, "calls the function `file`".to_string()),
            Item::Convert(conversion, span, _) => (span, format!("calls the function `{}`", conversion.name())),
            Item::EndRow(span) => (span, "has a `for` around its output".to_string()),
            _ => return,
        };
        call.get_or_insert(Obstacle::Unsuited(*span, reason));
    });
    call.map_or(Ok(()), Err)
}

/// Fails for a body whose results go through a built-in function, which only the runtime can apply.
pub fn check_plain(body: &Body) -> Result<(), Obstacle> {
    let Some(rule) = body.rules().first() else { return Ok(()) };
    let mut call = None;
    Item::walk(rule.items(), &mut |item| match item {
        Item::Function(_, span, _) if call.is_none() && *span == Span::default() => {
            call = Some(Obstacle::Unsuited(rule.span, "has no `emit`, so it calls the function `json`".to_string()));
        }
        Item::Function(function, span, _) if call.is_none() => {
            call = Some(Obstacle::Unsuited(*span, format!("calls the function `{}`", function.name())));
        }
        _ => {}
    });
    call.map_or(Ok(()), Err)
}

/// Removes the garbage, and merges the states that then behave alike.
pub fn clean(mut nsst: Nsst, options: &Options) -> Result<Linear, Limit> {
    let was_garbage_free = garbage::is_garbage_free(&nsst.automaton);
    let garbage_free = garbage::remove_garbage(&nsst.automaton, &options.limits)?;
    let written = std::mem::replace(&mut nsst.automaton, garbage_free);
    if options.optimisations.minimise {
        nsst.automaton = minimise(nsst.automaton, false);
    }
    // Garbage costs a single run nothing.
    let without_choices = (has_no_choice(&written) && !has_no_choice(&nsst.automaton)).then(|| Arc::new(written));
    Ok(Linear { nsst, was_garbage_free, without_choices })
}
