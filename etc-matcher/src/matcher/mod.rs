//! Takes patterns and gives the steps of the backtracking matcher, with all that can be known of them in advance.
//!
//! 1. `tree` reduces a pattern to a few kinds of node, and `runs` and `empty_loops` rewrite some so that they make
//!    fewer choices.
//! 2. `graph` lays those out as operations, with branches that start alike sharing their start.
//! 3. `firsts` finds what can come next at each operation.
//! 4. `steps` uses that to rule out every choice and every step back that cannot succeed, and `fields` finds the
//!    runs that can share a search.
//! 5. `starts` finds what to search for before an attempt, and `keywords` which rules or `branches` to try.
//!    Both spell out words with `literals`.
//!
//! `pattern` takes one pattern through these, and `flow` answers questions about the finished steps.

mod branches;
mod classes;
mod empty_loops;
mod fields;
mod firsts;
pub mod flow;
mod graph;
mod interpreted;
mod keywords;
mod lets;
mod literals;
mod lookahead;
mod pattern;
mod pool;
mod runs;
mod starts;
mod steps;
mod tree;

use bumpalo::Bump;
use etc_runtime::v4 as rt;

pub use self::keywords::KeywordTable;
pub use self::pattern::Compiled;
use self::pattern::Extras;
use self::pool::Pool;
pub use self::pool::Sources;
pub use self::tree::Extent;
use self::tree::{Node, Translator};
use crate::pattern::Pattern;
use crate::slots::{BareRule, Rule, Slot, Slots};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Optimisations, Options};

/// A list of fewer rules is quicker to try one by one than to search for keywords.
const LEAST_RULES_FOR_KEYWORDS: usize = 6;

pub struct Matcher<'t> {
    /// For a matcher of whole documents, one for each rule, to be tried in order. Else one for all rules.
    pub patterns: Vec<Compiled<'t>>,
    pub matches_whole: bool,
    pub can_be_empty: bool,
    /// Whether it takes the tokens of a derived type with `skip` rules.
    pub is_lexer: bool,
    /// Whether a stream finds the undecided text by its pattern, in place of an automaton.
    pub finds_undecided: bool,
    pub keywords: Option<KeywordTable<'t>>,
    pub singles: usize,
    pub lists: usize,
    /// The name of a variable for each slot.
    pub names: Vec<String>,
    /// For each pattern, what a note on a miss says of it.
    pub origins: Vec<Origin>,
    /// The matcher that explains a miss in its place, if the rules have `lets`.
    pub explainer: Option<Box<Matcher<'t>>>,
    /// What a message calls a document.
    pub unit: rt::Unit,
    pub units: rt::Units,
    pub sources: Sources,
}

#[derive(Clone, Default)]
pub struct Origin {
    /// The name of the variable in each slot.
    pub variables: Vec<String>,
    pub line: Option<u32>,
}

impl Matcher<'_> {
    /// Whether every match starts where the text does.
    pub fn is_anchored(&self) -> bool {
        self.matches_whole || self.patterns[0].pattern.starts.is_anchored
    }

    /// Whether the first of its patterns has a match in a text.
    pub fn has_match_in(&self, text: &str) -> bool {
        let mut spans = etc_runtime::internal::Spans::new(self.singles, 0);
        let mut slots = etc_runtime::internal::Storage::slots(&mut spans).for_test();
        self.patterns[0].find(text.as_bytes(), 0, &mut Default::default(), &mut slots).is_some()
    }
}

/// `None` for the few patterns that only the automata can run; see `Translator::is_supported`.
pub fn compile<'t>(
    arena: &'t Bump,
    rules: &[impl Rule],
    slots: &Slots,
    extent: Extent,
    unit: rt::Unit,
    options: &Options,
) -> Option<Matcher<'t>> {
    let matcher = of_rules(arena, rules, slots, extent, unit, options)?;
    let optimisations = Optimisations { floor: false, prefilters: false, clues: false, ..options.optimisations };
    let explainer = matcher.is_anchored().then(|| lets::as_variables(rules)).flatten().and_then(|rules| {
        of_rules(arena, &rules, &Slots::new(&rules), extent, unit, &Options { optimisations, ..*options })
    });
    Some(Matcher { explainer: explainer.map(Box::new), ..matcher })
}

fn of_rules<'t, R: Rule>(
    arena: &'t Bump,
    rules: &[R],
    slots: &Slots,
    extent: Extent,
    unit: rt::Unit,
    options: &Options,
) -> Option<Matcher<'t>> {
    let mut translator = Translator::new(unit == rt::Unit::Line, options.units, rules, slots);
    let trees = (0..).zip(rules).map(|(index, rule)| translator.rule(index, rule.pattern(), extent)).collect();
    let matcher = assemble(arena, translator, trees, extent != Extent::Anywhere, unit, options)?;
    let can_be_empty = rules.iter().any(|rule| rule.pattern().can_be_empty);
    let has_lines = rules.iter().any(|rule| rule.line() != rules[0].line());
    let origin = |(rule, slots): (&R, &Vec<Slot>)| {
        let mut variables = vec![String::new(); slots.iter().max().map_or(0, |&last| usize::from(last) + 1)];
        rule.variables()
            .iter()
            .zip(slots)
            .for_each(|(variable, &slot)| variables[usize::from(slot)] = variable.name.to_string());
        Origin { variables, line: rule.line().filter(|_| has_lines) }
    };
    let origins = match matcher.patterns.len() == rules.len() {
        true => rules.iter().zip(&slots.of_rules).map(origin).collect(),
        false => vec![Origin::default()],
    };
    Some(Matcher {
        origins,
        can_be_empty,
        singles: slots.singles,
        lists: slots.count() - slots.singles,
        names: slots.names(rules),
        ..matcher
    })
}

/// The matcher for the pattern of `each record`.
pub fn compile_test<'t>(arena: &'t Bump, pattern: &Pattern, options: &Options) -> Option<Matcher<'t>> {
    let slots = Slots::default();
    let mut translator = Translator::new(true, options.units, &[] as &[BareRule], &slots);
    let tree = translator.rule(0, pattern, Extent::Anywhere);
    assemble(arena, translator, vec![tree], false, rt::Unit::Line, options)
}

/// The keywords of patterns that are each searched for by themselves, unless few have any.
pub fn keywords_of<'t>(arena: &'t Bump, rules: &[BareRule], options: &Options) -> Option<KeywordTable<'t>> {
    let slots = Slots::new(rules);
    let mut translator = Translator::new(false, options.units, rules, &slots);
    let trees =
        Vec::from_iter((0..).zip(rules).map(|(index, rule)| translator.rule(index, &rule.pattern, Extent::Anywhere)));
    keywords::table(arena, &trees, &translator.classes)
}

/// For each rule, whether an earlier one has the same pattern, or among `match` rules takes every text.
pub fn shadowed_rules<R: Rule>(rules: &[R], slots: &Slots, extent: Extent, each_line: bool) -> Vec<bool> {
    let mut translator = Translator::new(each_line, rt::Units::Characters, rules, slots);
    let (mut seen, mut takes_all) = (rustc_hash::FxHashSet::default(), false);
    let is_shadowed = |(index, rule): (u32, &R)| {
        let shape = tree::shape(&translator.rule(index, rule.pattern(), extent));
        let was_taken = takes_all;
        takes_all |= extent == Extent::Whole && (shape.is_empty() || translator.takes_all(&shape));
        !seen.insert(shape) || was_taken
    };
    (0..).zip(rules).map(is_shadowed).collect()
}

fn assemble<'t>(
    arena: &'t Bump,
    translator: Translator<'_>,
    mut trees: Vec<Vec<Node>>,
    matches_whole: bool,
    unit: rt::Unit,
    options: &Options,
) -> Option<Matcher<'t>> {
    translator.is_supported.then_some(())?;
    let classes = translator.classes;
    let has_many = matches_whole && trees.len() >= LEAST_RULES_FOR_KEYWORDS && options.optimisations.prefilters;
    let keywords = has_many.then(|| keywords::table(arena, &trees, &classes)).flatten();
    if options.optimisations.runs_in_loops {
        for tree in &mut trees {
            runs::simplify(tree, &classes);
            empty_loops::rewrite(tree);
        }
    }
    if !matches_whole && trees.len() > 1 {
        trees = vec![vec![Node::Choice(trees)]];
    }
    let mut pool = Pool::new(arena, &classes, unit == rt::Unit::Line);
    let clues = unit == rt::Unit::Line && trees.len() == 1 && options.optimisations.clues;
    let extras = Extras { clues, branches: !matches_whole };
    let patterns = trees.iter().map(|tree| pattern::compile(tree, extras, &mut pool, options)).collect();
    let sources = pool.sources;
    Some(Matcher {
        patterns,
        matches_whole,
        can_be_empty: true,
        is_lexer: false,
        finds_undecided: false,
        keywords,
        singles: 0,
        lists: 0,
        names: Vec::new(),
        origins: Vec::new(),
        explainer: None,
        unit,
        units: options.units,
        sources,
    })
}

/// The error for a pattern that no matcher can run.
pub fn unsupported(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this pattern mixes look-around or an atomic group with what cannot be used with it here").help(
        "inside those, and around an atomic group, let each round of a repetition take at least one character; and take \
         atomic groups out of look-behind",
    )
}
