//! Checks that each span of a variable belongs to one round of a `for` over the variable around it.

use super::recognise::Recogniser;
use crate::automata::markers::MarkerSet;
use crate::front::model::{Body, Item, Mode, Pattern, PatternKind, Rule};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Options};

/// A loop, and a variable inside its own whose span can be empty.
struct Doubt {
    span: Span,
    outer: usize,
    inner: usize,
}

/// The errors for empty spans that would belong to two rounds of a loop.
pub fn torn_spans(mode: Mode, rule: &Rule, body: &Body, options: &Options) -> Result<Vec<Diagnostic>, Limit> {
    let doubts = doubts(mode, rule);
    if doubts.is_empty() {
        return Ok(Vec::new());
    }
    // Rules share slots, so each needs an automaton of its own to be looked at.
    let recogniser = Recogniser::new(mode, std::slice::from_ref(rule), body.each_line(), options)?;
    let slots = &recogniser.slots[0];
    let error = |Doubt { span, outer, inner }: Doubt| {
        let is_torn = |set: &MarkerSet| set.of(slots[outer]).spans() > 1 && set.of(slots[inner]).has_empty_span;
        let (outer, inner) = (&rule.variables[outer].name, &rule.variables[inner].name);
        let message = format!("`{inner}` can be empty where two spans of `{outer}` meet, and would belong to both");
        let help = format!(
            "put a separator that cannot be left out between the spans of `{outer}`, as in `{outer}{{…}} (\",\" \
             {outer}{{…}})*`, or let `{inner}` take at least one character and be optional, as in `{inner}{{r\"\\S+\"}}?`"
        );
        recogniser
            .automaton
            .actions
            .iter()
            .flat_map(MarkerSet::parts)
            .any(is_torn)
            .then(|| Diagnostic::error(span, message).help(help))
    };
    Ok(doubts.into_iter().filter_map(error).collect())
}

fn doubts(mode: Mode, rule: &Rule) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    Item::walk(rule.items(), &mut |item| {
        let Item::For { variable: outer, span, ref body, .. } = *item else { return };
        for inner in Item::variables(body) {
            let [around, inside] = [outer, inner].map(|variable| &rule.variables[variable]);
            // A loop gives an empty span to the first round that touches it, which is right if it can only end one.
            let only_ends =
                mode != Mode::Extract && !around.can_be_empty && !can_start(&rule.pattern, &around.name, &inside.name);
            if inside.can_be_empty && inside.inside.contains_key(&outer) && !only_ends {
                doubts.push(Doubt { span, outer, inner });
            }
        }
    });
    doubts
}

/// Whether a span of `inner` can be empty at the start of one of `outer`.
fn can_start(pattern: &Pattern, outer: &str, inner: &str) -> bool {
    match &pattern.kind {
        PatternKind::Capture(name, part) if **name == *outer => is_empty_first(part, inner),
        other => other.parts().iter().any(|part| can_start(part, outer, inner)),
    }
}

fn is_empty_first(pattern: &Pattern, variable: &str) -> bool {
    match &pattern.kind {
        PatternKind::Capture(name, part) if **name == *variable => part.can_be_empty,
        PatternKind::Sequence(parts) => {
            let reading = parts.iter().position(|part| !part.can_be_empty).map_or(parts.len(), |index| index + 1);
            parts[..reading].iter().any(|part| is_empty_first(part, variable))
        }
        other => other.parts().iter().any(|part| is_empty_first(part, variable)),
    }
}
