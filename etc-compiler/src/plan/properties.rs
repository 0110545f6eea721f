//! What the choice of engines wants to know of a body's patterns.

use crate::front::model::{Body, Form, Item, Mode, Pattern, PatternKind, Rule};
use crate::matcher::Matcher;
use crate::support::probes;

/// Barriers that make up this share of usual text come every few lines.
const LEAST_SHARE_OF_BARRIERS: f64 = 0.01;

/// Whether a matcher can stream about as fast and in as little memory as an automaton would. The runtime looks for
/// undecided text slowly, so it must have little to look at: what follows the last barrier, or one anchored attempt.
pub fn streams_alone(body: &Body, matcher: &Matcher<'_>) -> bool {
    let barriers = matcher.patterns[0].barriers.map(|barriers| matcher.sources.of_bytes(barriers));
    let has_little = match barriers {
        Some(barriers) => barriers.contains(b'\n') || probes::share(&barriers) > LEAST_SHARE_OF_BARRIERS,
        None => matcher.is_anchored() && !body.each_line(),
    };
    let shows_all = |rule: &Rule| {
        let (mut shows_match, mut shown) = (matches!(body.form, Form::Rules(Mode::Replace, _)), Vec::new());
        Item::walk(rule.items(), &mut |item| match item {
            Item::Whole => shows_match = true,
            Item::Spans(variable, _) => shown.push(&*rule.variables[*variable].name),
            _ => {}
        });
        shows_match || !has_gap(&rule.pattern, &shown, body.each_line(), false)
    };
    has_little && !looks_around(body) && body.rules().iter().all(shows_all)
}

/// Whether a pattern can pass over nearly any text, up to the size of a document, outside the variables that are `shown`.
fn has_gap(pattern: &Pattern, shown: &[&str], each_line: bool, is_in_loop: bool) -> bool {
    match &pattern.kind {
        PatternKind::Anything => true,
        PatternKind::Class(set) => is_in_loop && set.is_broad() && (each_line || set.contains('\n')),
        PatternKind::Capture(name, _) if shown.contains(&&**name) => false,
        PatternKind::Repeat(part, count) => has_gap(part, shown, each_line, is_in_loop || count.max.is_none()),
        other => other.parts().iter().any(|part| has_gap(part, shown, each_line, is_in_loop)),
    }
}

/// A short text that a pattern is likely to match. Assertions can make the guess wrong.
pub fn example(pattern: &Pattern) -> String {
    match &pattern.kind {
        PatternKind::Text(text) => text.replace('\n', ""),
        PatternKind::Class(set) => String::from_iter(set.example().filter(|&character| character != '\n')),
        PatternKind::Choice(parts) => parts.first().map(|first| example(first)).unwrap_or_default(),
        PatternKind::Repeat(part, count) => example(part).repeat(count.min),
        PatternKind::Around(..) => String::new(),
        other => other.parts().iter().map(|part| example(part)).collect(),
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
