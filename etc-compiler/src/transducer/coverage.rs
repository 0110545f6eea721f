//! Warns of the parts of a user's transducer that nothing reaches, and of tuples that a `dsst` rejects.

use std::collections::BTreeSet;

use super::written::Dsst;
use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::{Automaton, Edge};
use crate::automata::examples::{shortest_run, spell};
use crate::automata::markers::MarkerSet;
use crate::front::model::{Label, Side, Transducer, Variable};
use crate::support::diagnostic::Diagnostic;
use crate::support::options::{Limit, Limits};

pub fn of_dsst(
    dfa: &Automaton<MarkerSet>,
    alphabet: &Alphabet,
    dsst: &Dsst<'_>,
    variables: &[Variable],
    limits: &Limits,
) -> Result<Vec<Diagnostic>, Limit> {
    let transducer = dsst.transducer;
    let mut fired = BTreeSet::new();
    // The tuples that are rejected. `None` is the transducer once it is stuck.
    let rejected =
        Automaton::explore(dfa.end, (0, Some(transducer.starts[0].target)), limits, |&(tuple_state, state), out| {
            for edge in &dfa.state(tuple_state).edges {
                let mut fire = |state: Option<usize>, fits: &dyn Fn(&Label) -> bool| {
                    let (rule, jump) = dsst.rule(state?, fits)?;
                    fired.insert((state?, rule));
                    Some(jump.target)
                };
                let markers = dfa.action(edge);
                let mut state = dsst
                    .letters(markers)
                    .fold(state, |state, marker| fire(state, &|label| label.markers.contains(&marker)));
                if edge.class != dfa.end {
                    state = fire(state, &|label| label.characters.contains(alphabet.member(edge.class)));
                } else if state.is_some_and(|state| !transducer.states[state].accepts.is_empty()) {
                    continue;
                }
                out.follow(edge, markers, |target| (target, state));
            }
            Ok(())
        })?;
    let mut warnings = unreached(transducer, &fired);
    if let Some(run) = shortest_run(&rejected) {
        let message = format!(
            "this `dsst` rejects some tuples, such as {}",
            describe(&rejected, &run, alphabet, dsst, variables)
        );
        let help = "they give no result; a state needs a rule for each letter that it can meet, and `accept` if the text can end there";
        warnings.push(Diagnostic::warning(transducer.span, message).help(help));
    }
    Ok(warnings)
}

pub fn of_nsst(transducer: &Transducer) -> Vec<Diagnostic> {
    let (mut fired, mut seen) = (BTreeSet::new(), BTreeSet::new());
    let mut stack: Vec<usize> = transducer.starts.iter().map(|start| start.target).collect();
    while let Some(state) = stack.pop() {
        if seen.insert(state) {
            for (index, (label, jump)) in transducer.states[state].rules.iter().enumerate() {
                if !label.characters.ranges().is_empty() {
                    fired.insert((state, index));
                    stack.push(jump.target);
                }
            }
        }
    }
    unreached(transducer, &fired)
}

/// `fired` has the state and the index of each rule that can fire.
fn unreached(transducer: &Transducer, fired: &BTreeSet<(usize, usize)>) -> Vec<Diagnostic> {
    let jumps = fired.iter().map(|&(state, rule)| &transducer.states[state].rules[rule].1);
    let reached: BTreeSet<usize> = jumps.chain(&transducer.starts).map(|jump| jump.target).collect();
    let mut warnings = Vec::new();
    for (index, state) in transducer.states.iter().enumerate() {
        if !reached.contains(&index) {
            warnings.push(Diagnostic::warning(state.span, format!("the state `{}` is never reached", state.name)));
            continue;
        }
        for (_, (label, _)) in state.rules.iter().enumerate().filter(|(rule, _)| !fired.contains(&(index, *rule))) {
            let warning = Diagnostic::warning(label.span, "this rule is never reached");
            warnings.push(warning.help("no such letter comes in this state, or an earlier rule takes it"));
        }
    }
    warnings
}

/// `x = 1..2 in "abc"`.
fn describe(
    automaton: &Automaton<MarkerSet>,
    run: &[Edge],
    alphabet: &Alphabet,
    dsst: &Dsst<'_>,
    variables: &[Variable],
) -> String {
    let document = spell(alphabet, run.iter().map(|edge| edge.class));
    let (mut opened, mut spans) = (vec![0; variables.len()], Vec::new());
    for (edge, at) in run.iter().zip(document.char_indices().map(|(at, _)| at).chain([document.len()])) {
        for (variable, side) in dsst.letters(automaton.action(edge)) {
            match side {
                Side::Open => opened[variable] = at,
                Side::Close => spans.push(format!("{} = {}..{at}", variables[variable].name, opened[variable])),
            }
        }
    }
    format!("{} in {document:?}", if spans.is_empty() { "the one with no spans".to_string() } else { spans.join(", ") })
}
