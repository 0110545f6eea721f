//! From the rules of a body to their automaton over marker sets, with the checks that need one.

use std::collections::BTreeSet;

use crate::automata::automaton::Automaton;
use crate::automata::markers::{MarkerSet, Slot};
use crate::automata::minimise::minimise;
use crate::automata::nfa::Nfa;
use crate::automata::{dfa, ordered};
use crate::diagnostic::Diagnostic;
use crate::model::{Body, Item, Mode, Rule, Shape, Transformation};
use crate::options::{Limit, Options};
use crate::transducer::coverage;
use crate::transducer::written::{self, Dsst};

pub struct Recogniser {
    pub nfa: Nfa,
    /// The normalised DFA under `extract`, else the ordered automaton.
    pub automaton: Automaton<MarkerSet>,
    /// For each rule, the slot of each variable: first those with at most one span, then the others
    /// that its transformation uses, then the rest.
    pub slots: Vec<Vec<Slot>>,
    /// The number of slots of the first kind.
    pub singles: usize,
}

pub fn rules(
    mode: Mode,
    rules: &[Rule],
    body: &Body,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Recogniser, Diagnostic> {
    let too_large = |limit| {
        let span = if let [only] = rules { only.span } else { body.span };
        options.limits.error(
            limit,
            span,
            if rules.len() == 1 { "the automaton of this pattern" } else { "the automaton of these rules" },
        )
    };
    let recogniser = Recogniser::new(mode, rules, body.each_line(), options).map_err(too_large)?;
    for rule in rules {
        match &rule.transformation {
            Transformation::Template(items) if rules.len() == 1 => {
                diagnostics.extend(torn_spans(items, rule, &recogniser))
            }
            // Rules share slots, so each needs an automaton of its own to be looked at.
            Transformation::Template(items) if !narrowings(items, rule).is_empty() => {
                let alone =
                    Recogniser::new(mode, std::slice::from_ref(rule), body.each_line(), options).map_err(too_large)?;
                diagnostics.extend(torn_spans(items, rule, &alone));
            }
            Transformation::Dsst(transducer) if !recogniser.automaton.is_empty() => {
                let (dsst, alphabet) = (Dsst { transducer, slots: &recogniser.slots[0] }, &recogniser.nfa.alphabet);
                let warnings =
                    coverage::of_dsst(&recogniser.automaton, alphabet, &dsst, &rule.variables, &options.limits);
                diagnostics.extend(
                    warnings.map_err(|limit| {
                        options.limits.error(limit, transducer.span, "this `dsst` with its pattern")
                    })?,
                );
            }
            _ => {}
        }
    }
    if let (true, [only]) = (recogniser.automaton.is_empty(), rules) {
        let warning = Diagnostic::warning(only.span, "this pattern matches nothing");
        diagnostics.push(if body.each_line() {
            warning.help("under `each line`, the line ending is not part of the line")
        } else {
            warning
        });
    }
    Ok(recogniser)
}

impl Recogniser {
    fn new(mode: Mode, rules: &[Rule], each_line: bool, options: &Options) -> Result<Recogniser, Limit> {
        let singles = rules
            .iter()
            .map(|rule| rule.variables.iter().filter(|variable| variable.shape != Shape::Many).count())
            .max()
            .unwrap_or(0);
        let slots: Vec<Vec<Slot>> = rules.iter().map(|rule| assign_slots(rule, singles)).collect();
        let by_name = |(rule, slots): (&'_ Rule, &Vec<Slot>)| {
            rule.variables.iter().map(|variable| variable.name.clone()).zip(slots.iter().copied()).collect()
        };
        let patterns: Vec<_> = rules.iter().zip(&slots).map(|pair| (&*pair.0.pattern, by_name(pair))).collect();
        let labels = match &rules[0].transformation {
            Transformation::Dsst(transducer) => written::labels(transducer),
            Transformation::Template(_) | Transformation::Loops(_) => Vec::new(),
        };
        let nfa = Nfa::new(mode, &patterns, &labels, each_line, options.optimisations.prefixes)?;
        let mut automaton = if mode == Mode::Extract {
            dfa::determinise(&nfa, &options.limits)?
        } else {
            ordered::build(&nfa, &options.limits)?
        };
        if options.optimisations.minimise {
            automaton = minimise(automaton, mode != Mode::Extract);
        }
        Ok(Recogniser { nfa, automaton, slots, singles })
    }
}

/// The variables whose spans a rule's transformation can tell.
pub fn used_variables(rule: &Rule) -> BTreeSet<usize> {
    match &rule.transformation {
        Transformation::Template(items) => Item::variables(items),
        Transformation::Dsst(_) | Transformation::Loops(_) => (0..rule.variables.len()).collect(),
    }
}

fn assign_slots(rule: &Rule, singles: usize) -> Vec<Slot> {
    let used = used_variables(rule);
    let is_many = |variable: usize| rule.variables[variable].shape == Shape::Many;
    let mut next = [0, singles, singles + used.iter().filter(|&&variable| is_many(variable)).count()];
    let slot = |variable: usize| {
        let kind = if is_many(variable) { 1 + usize::from(!used.contains(&variable)) } else { 0 };
        next[kind] += 1;
        next[kind] as Slot - 1
    };
    (0..rule.variables.len()).map(slot).collect()
}

/// Each loop of a template, with each variable that it narrows.
fn narrowings<'a>(items: &'a [Item], rule: &Rule) -> Vec<(&'a Item, usize)> {
    let mut pairs = Vec::new();
    Item::walk(items, &mut |item| {
        if let Item::For { variable, body, .. } = item {
            let inner =
                Item::variables(body).into_iter().filter(|&inner| rule.variables[inner].inside.contains_key(variable));
            pairs.extend(inner.map(|inner| (item, inner)));
        }
    });
    pairs
}

/// The errors for empty spans that would belong to two rounds of a loop.
fn torn_spans(items: &[Item], rule: &Rule, recogniser: &Recogniser) -> Vec<Diagnostic> {
    let slots = &recogniser.slots[0];
    let error = |(item, inner): (&Item, usize)| {
        let Item::For { variable, span, .. } = *item else { return None };
        let is_torn = |set: &MarkerSet| set.of(slots[variable]).spans() > 1 && set.of(slots[inner]).has_empty_span;
        let (outer, inner) = (&rule.variables[variable].name, &rule.variables[inner].name);
        recogniser.automaton.actions.iter().any(is_torn).then(|| {
            Diagnostic::error(
                span,
                format!("`{inner}` can be empty where two spans of `{outer}` meet, and would belong to both"),
            )
            .help(format!("move the separator out of `{outer}`, as in `({outer}{{…}} \"\\n\")*`"))
        })
    };
    narrowings(items, rule).into_iter().filter_map(error).collect()
}
