//! Decides which engines a body gets.
//!
//! | Body | Matcher | Automaton |
//! |---|---|---|
//! | `match`; `find` on records or paragraphs | yes | no: a document is held until it is whole |
//! | `find` and `replace` whose matches are short and lie within a line | yes | no: a stream holds only a match's length |
//! | other `find` and `replace`; `extract` with at most one result | yes | for text that a stream would hold too long |
//! | other `extract`, a `dsst`, an `nsst`, a fused chain | no | yes |
//!
//! The runtime's `automata::choose` then picks the way to run an automaton's tables, piece by piece.

use etc_runtime::v2::Unit;

use super::linear::budget;
use super::recognise::Recogniser;
use crate::automata::examples::{Ambiguity, ambiguity};
use crate::backtrack::{Extent, Matcher};
use crate::model::{Body, Mode, Pattern, PatternKind, Transformation};
use crate::options::Limits;

/// A body up to this size gets its automaton in any case, since that can tell that a rule never matches.
const SMALL_PATTERN: usize = 600;

/// How much a body depends on its automaton.
pub enum Need {
    /// Passing a limit is an error.
    Required,
    /// It is built if it fits these limits.
    Optional(Limits),
    None,
}

/// Where the matcher of a `find`, a `match` or a `replace` looks.
pub fn extent(body: &Body) -> Extent {
    if body.matches_whole { Extent::Whole } else { Extent::Anywhere }
}

/// Whether an `extract` can have a matcher, which gives one tuple for a template or for `loops`.
pub fn has_one_tuple(body: &Body, recogniser: &Recogniser) -> bool {
    !matches!(body.rules()[0].transformation, Transformation::Dsst(_))
        && ambiguity(&recogniser.automaton, &recogniser.nfa.alphabet) == Ambiguity::AtMostOne
}

/// Whether a stream needs an automaton beside the matcher, so as not to hold text or results back.
pub fn runs_automaton(body: &Body, matcher: Option<&Matcher<'_>>) -> bool {
    let Some(matcher) = matcher else { return true };
    let first = &matcher.patterns[0];
    match body.unit.kind() {
        _ if body.matches_whole => false,
        Unit::Paragraph | Unit::Record => false,
        _ if matcher.matches_whole => true,
        Unit::Line => first.reach.is_none(),
        Unit::Input => first.reach.is_none() || !first.barriers.is_some_and(|barriers| barriers.contains(b'\n')),
    }
}

pub fn need(body: &Body, mode: Mode, matcher: Option<&Matcher<'_>>, limits: &Limits) -> Need {
    let is_small = body.rules().iter().map(|rule| rule.pattern.size).sum::<usize>() <= SMALL_PATTERN;
    let runs = runs_automaton(body, matcher);
    if mode == Mode::Extract || matcher.is_none() {
        Need::Required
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

/// Whether a body has look-around or an atomic group.
pub fn looks_around(body: &Body) -> bool {
    fn has(pattern: &Pattern) -> bool {
        matches!(pattern.kind, PatternKind::Around(..) | PatternKind::Atomic(_))
            || pattern.kind.parts().iter().any(|part| has(part))
    }
    body.rules().iter().any(|rule| has(&rule.pattern))
}
