//! From the rules of a body to their automaton over marker sets, with the checks that need one.

use std::sync::OnceLock;

use crate::automata::automaton::Automaton;
use crate::automata::examples::{Ambiguity, ambiguity_of_tuples};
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

/// A DFA is built ahead if it has no more states than this, and a few more for each node of its pattern.
const SPARE_STATES: usize = 2_000;
const STATES_PER_NODE: usize = 4;

pub struct Recogniser {
    pub nfa: Nfa,
    /// The normalised DFA or NFA under `extract`, else the ordered automaton.
    pub automaton: Automaton<MarkerSet>,
    /// Whether a tuple can have several runs in that, so that the runtime must make its subsets.
    pub is_nfa: bool,
    ambiguity: OnceLock<Ambiguity>,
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
        Mode::Extract if body.rules()[0].has_dsst() => {
            "put a variable around the text that a count after `..` starts from"
        }
        Mode::Extract => "use `find` or `match`, or write smaller counts, above all inside look-around",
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
    /// One that can run. That of an `extract` without a `dsst` is an NFA if the DFA would be large.
    pub fn new(mode: Mode, rules: &[Rule], each_line: bool, options: &Options) -> Result<Recogniser, Limit> {
        Recogniser::build(mode, rules, each_line, !rules[0].has_dsst(), options)
    }

    /// One that is never an NFA, for a transducer or a picture.
    pub fn whole(mode: Mode, rules: &[Rule], each_line: bool, options: &Options) -> Result<Recogniser, Limit> {
        Recogniser::build(mode, rules, each_line, false, options)
    }

    /// How many tuples one document has under `extract`.
    pub fn ambiguity(&self) -> &Ambiguity {
        self.ambiguity.get_or_init(|| ambiguity_of_tuples(&self.automaton, &self.nfa.alphabet))
    }

    fn build(
        mode: Mode,
        rules: &[Rule],
        each_line: bool,
        may_be_nfa: bool,
        options: &Options,
    ) -> Result<Recogniser, Limit> {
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
        let limits = &options.limits;
        let budget =
            if options.optimisations.subsets_ahead { SPARE_STATES + STATES_PER_NODE * nfa.nodes.len() } else { 0 };
        let (mut automaton, is_nfa) = match mode {
            Mode::Extract if may_be_nfa => match dfa::determinise(&nfa, &limits.with_states(budget)) {
                // With look-around, it can be the NFA that is the larger.
                Err(Limit::States) => match dfa::normalise(&nfa, limits) {
                    Ok(automaton) => (automaton, true),
                    Err(_) => (dfa::determinise(&nfa, limits)?, false),
                },
                ahead => (ahead?, false),
            },
            Mode::Extract => (dfa::determinise(&nfa, limits)?, false),
            Mode::Find | Mode::Replace => (ordered::build(&nfa, limits)?, false),
        };
        if options.optimisations.minimise {
            automaton = minimise(automaton, mode != Mode::Extract);
        }
        Ok(Recogniser { nfa, automaton, is_nfa, ambiguity: OnceLock::new(), slots, singles })
    }
}
