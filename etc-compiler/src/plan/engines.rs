//! Decides which engines a body gets.
//!
//! | Body | Matcher | Automaton |
//! |---|---|---|
//! | `match`; any body with a matcher on records or paragraphs | yes | no: a document is held until it is whole |
//! | `find` and `replace` whose matches are short and lie within a line | yes | no: a stream holds only a match's length |
//! | in a library, `find` and `replace` whose results show all their long parts | yes | no: it could drop no text that matters |
//! | other `find` and `replace`; `extract` with at most one result | yes | for text that a stream would hold too long |
//! | other `extract`, a `dsst`, an `nsst`, a fused chain | no | yes; a transducer without choices needs no ECSA |

use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::internal::DEFAULT_MEMORY_LIMIT;
use etc_runtime::v4::Unit;

use super::analysis::{Analysis, Source};
use super::linear::{self, budget};
use super::properties::{example, looks_around, streams_alone};
use super::recognise::{self, Recogniser};
use super::rounds;
use crate::automata::examples::Ambiguity;
use crate::front::model::{self, Body, Form, Mode, Transformation};
use crate::front::slots::Slots;
pub use crate::matcher::unsupported;
use crate::matcher::{self, Extent, Matcher};
use crate::support::diagnostic::Diagnostic;
use crate::support::options::{Limit, Limits, Options};

/// A body up to this size gets its automaton in any case, since that can tell that a rule never matches.
const SMALL_PATTERN: usize = 600;

/// The engines that have been chosen for a body.
#[derive(Clone, Default)]
pub(super) struct Engines<'t> {
    pub matcher: Option<Arc<Matcher<'t>>>,
    pub record_start: Option<Arc<Matcher<'t>>>,
    pub runs_automaton: bool,
}

/// How much a body depends on its automaton.
enum Need {
    /// Passing a limit is an error.
    Required,
    /// It is built if it fits these limits.
    Optional(Limits),
    None,
}

/// The matcher of a `find`, a `match` or a `replace`, unless its patterns allow none.
pub fn ordered_matcher<'t>(arena: &'t Bump, body: &Body, slots: &Slots, options: &Options) -> Option<Matcher<'t>> {
    let is_ordered = matches!(body.form, Form::Rules(Mode::Find | Mode::Replace, _));
    let matcher = is_ordered.then(|| matcher(arena, body, slots, extent(body), options)).flatten()?;
    let has_usual_limit = options.is_library && options.limits.get(Limit::Memory) == DEFAULT_MEMORY_LIMIT;
    let finds_undecided = has_usual_limit && runs_automaton(body, Some(&matcher)) && streams_alone(body, &matcher);
    Some(Matcher { finds_undecided, ..matcher })
}

/// The matcher of an `extract` that has at most one tuple, and gives it to a template or to `loops`.
pub fn unambiguous_matcher<'t>(
    arena: &'t Bump,
    analysis: &Analysis,
    slots: &Slots,
    options: &Options,
) -> Option<Matcher<'t>> {
    let Analysis { body, source: Source::Rules(recogniser) } = analysis else { return None };
    let has_one_tuple = matches!(body.form, Form::Rules(Mode::Extract, _))
        && !body.rules()[0].has_dsst()
        && *recogniser.ambiguity() == Ambiguity::AtMostOne;
    has_one_tuple.then(|| matcher(arena, body, slots, Extent::Unambiguous, options)).flatten()
}

fn matcher<'t>(arena: &'t Bump, body: &Body, slots: &Slots, extent: Extent, options: &Options) -> Option<Matcher<'t>> {
    let compile = || matcher::compile(arena, body.rules(), slots, extent, body.unit.kind(), options);
    options.optimisations.backtrack.then(compile).flatten()
}

/// Builds the automaton of a body, as far as one is needed beside its `matcher`, and reports the mistakes that it shows.
pub fn automaton(
    body: &Arc<Body>,
    matcher: Option<&Matcher<'_>>,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Analysis, Diagnostic> {
    let (mode, rules) = match &body.form {
        Form::Rules(mode, rules) => (*mode, rules),
        Form::Nsst(written) => {
            let linear = linear::of_nsst(written, body, options, diagnostics)
                .map_err(|limit| too_large(limit, body, options))?;
            return Ok(Analysis { body: body.clone(), source: Source::Nsst(Box::new(linear)) });
        }
    };
    let too_large = |limit| recognise::too_large(limit, mode, body, options);
    let build = |limits| Recogniser::new(mode, rules, body.each_line(), &Options { limits, ..*options });
    let recogniser = match need(body, mode, matcher, &options.limits) {
        Need::Required => Some(build(options.limits).map_err(too_large)?),
        Need::Optional(limits) => build(limits).ok(),
        Need::None => None,
    };
    for rule in rules {
        diagnostics.extend(rounds::torn_spans(mode, rule, body, options).map_err(too_large)?);
    }
    if let Some(recogniser) = &recogniser {
        diagnostics.extend(recognise::warnings(body, recogniser, options)?);
    }
    let source = recogniser.map_or(Source::Unbuilt, |built| Source::Rules(Box::new(built)));
    Ok(Analysis { body: body.clone(), source })
}

/// Decides whether the automaton runs beside the matcher, and compiles the matcher for the start of a record.
pub(super) fn choose<'t>(
    arena: &'t Bump,
    Analysis { body, source }: &Analysis,
    mut matcher: Option<Matcher<'t>>,
    options: &Options,
) -> Result<Engines<'t>, Diagnostic> {
    // Where the automaton is too large, the matcher itself must tell what is decided, or results would wait.
    if matches!(source, Source::Unbuilt) && !body.each_line() && runs_automaton(body, matcher.as_ref()) {
        matcher.iter_mut().for_each(|matcher| matcher.finds_undecided = true);
    }
    let record_start = match &body.unit {
        model::Unit::Record(start) => {
            Some(Arc::new(matcher::compile_test(arena, start, options).ok_or_else(|| unsupported(start.span))?))
        }
        _ => None,
    };
    Ok(Engines { runs_automaton: runs_automaton(body, matcher.as_ref()), matcher: matcher.map(Arc::new), record_start })
}

/// The error for a body whose transducer or tables pass a limit.
pub fn too_large(limit: Limit, body: &Body, options: &Options) -> Diagnostic {
    options.limits.error(limit, body.span, &format!("the automaton of `{}`", body.name))
}

/// Where the matcher of a `find`, a `match` or a `replace` looks.
pub fn extent(body: &Body) -> Extent {
    if body.matches_whole { Extent::Whole } else { Extent::Anywhere }
}

/// Whether a stream needs an automaton beside the matcher, so as not to hold text or results back.
fn runs_automaton(body: &Body, matcher: Option<&Matcher<'_>>) -> bool {
    let Some(matcher) = matcher else { return true };
    let first = &matcher.patterns[0];
    match body.unit.kind() {
        _ if body.matches_whole || matcher.finds_undecided => false,
        Unit::Paragraph | Unit::Record | Unit::Row => false,
        _ if matcher.matches_whole => true,
        Unit::Line => first.reach.is_none(),
        Unit::Input => first.reach.is_none() || !first.barriers.is_some_and(|barriers| barriers.contains(b'\n')),
    }
}

fn has_only_templates(body: &Body) -> bool {
    body.rules().iter().all(|rule| matches!(rule.transformation, Transformation::Template(_)))
}

fn need(body: &Body, mode: Mode, matcher: Option<&Matcher<'_>>, limits: &Limits) -> Need {
    let is_small = body.rules().iter().map(|rule| rule.pattern.size).sum::<usize>() <= SMALL_PATTERN;
    let runs = runs_automaton(body, matcher);
    // The automaton of one rule can only tell that it matches nothing, and one text with a match refutes that.
    let has_match =
        || matches!((body.rules(), matcher), ([rule], Some(matcher)) if matcher.has_match_in(&example(&rule.pattern)));
    if mode == Mode::Extract || matcher.is_none() {
        Need::Required
    } else if !runs && is_small && has_only_templates(body) && has_match() {
        Need::None
    } else if looks_around(body) || body.matches_whole {
        // Look-around can take exponentially many states, and a stream can hold more text instead.
        if runs || is_small { Need::Optional(budget(limits)) } else { Need::None }
    } else if is_small || (runs && !body.each_line()) {
        Need::Required
    } else if runs {
        Need::Optional(*limits)
    } else {
        Need::None
    }
}
