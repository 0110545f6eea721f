//! From the rules of a body to their automaton over marker sets, with the checks that need one.

use crate::automata::automaton::Automaton;
use crate::automata::markers::MarkerSet;
use crate::automata::minimise::minimise;
use crate::automata::nfa::Nfa;
use crate::automata::{dfa, ordered};
use crate::front::model::{Body, Mode, Rule, Transformation};
use crate::front::slots::{Slot, Slots};
use crate::support::diagnostic::Diagnostic;
use crate::support::options::{Limit, Options};
use crate::transducer::coverage;
use crate::transducer::written::{self, Dsst};

pub struct Recogniser {
    pub nfa: Nfa,
    /// The normalised DFA under `extract`, else the ordered automaton.
    pub automaton: Automaton<MarkerSet>,
    /// For each rule, the slot of each variable.
    pub slots: Vec<Vec<Slot>>,
    /// The number of slots for variables with at most one span.
    pub singles: usize,
}

/// The error for a body whose automaton passes a limit.
pub fn too_large(limit: Limit, mode: Mode, body: &Body, options: &Options) -> Diagnostic {
    let (span, what) = match body.rules() {
        [only] => (only.span, "the automaton of this pattern"),
        _ => (body.span, "the automaton of these rules"),
    };
    let advice = match mode {
        _ if limit != Limit::States => return options.limits.error(limit, span, what),
        Mode::Extract => "use `find` or `match`, or put a variable around the text that a count after `..` starts from",
        _ if body.each_line() || body.matches_whole => "write `+` or `*` in place of large counts",
        _ => "write `+` or `*` in place of large counts, or if no match crosses a line, start with `each line;`",
    };
    options.limits.error_with_advice(limit, span, what, advice)
}

/// The warnings about a lone rule that its automaton shows.
pub fn warnings(body: &Body, recogniser: &Recogniser, options: &Options) -> Result<Vec<Diagnostic>, Diagnostic> {
    let [rule] = body.rules() else { return Ok(Vec::new()) };
    if recogniser.automaton.is_empty() {
        let warning = Diagnostic::warning(rule.span, "this pattern matches nothing");
        let help = "under `each line`, the line ending is not part of the line";
        return Ok(vec![if body.each_line() { warning.help(help) } else { warning }]);
    }
    let Transformation::Dsst(transducer) = &rule.transformation else { return Ok(Vec::new()) };
    let (dsst, alphabet) = (Dsst { transducer, slots: &recogniser.slots[0] }, &recogniser.nfa.alphabet);
    let warnings = coverage::of_dsst(&recogniser.automaton, alphabet, &dsst, &rule.variables, &options.limits);
    warnings.map_err(|limit| options.limits.error(limit, transducer.span, "this `dsst` with its pattern"))
}

impl Recogniser {
    pub fn new(mode: Mode, rules: &[Rule], each_line: bool, options: &Options) -> Result<Recogniser, Limit> {
        let Slots { of_rules: slots, singles, .. } = Slots::new(rules);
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
