//! Where a tuple keeps the spans of each variable. All the engines of a body agree on this, so that one template serves
//! them all.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::pattern::{Pattern, Shape, Variable};

/// What slots and matchers need to know of a rule.
pub trait Rule {
    fn pattern(&self) -> &Arc<Pattern>;

    fn variables(&self) -> &[Variable];

    /// The line that a note on a miss names it by.
    fn line(&self) -> Option<u32>;

    /// The variables whose spans its transformation can tell.
    fn used_variables(&self) -> BTreeSet<usize>;
}

/// A rule without a transformation.
pub struct BareRule {
    pub pattern: Arc<Pattern>,
    pub variables: Vec<Variable>,
    pub line: Option<u32>,
}

impl Rule for BareRule {
    fn pattern(&self) -> &Arc<Pattern> {
        &self.pattern
    }

    fn variables(&self) -> &[Variable] {
        &self.variables
    }

    fn line(&self) -> Option<u32> {
        self.line
    }

    fn used_variables(&self) -> BTreeSet<usize> {
        BTreeSet::new()
    }
}

/// The place of a variable's spans. The rules of a body share slots.
pub type Slot = u16;

#[derive(Clone, Default)]
pub struct Slots {
    /// For each rule, the slot of each variable: first those with at most one span, then the others that its
    /// transformation uses, then the rest.
    pub of_rules: Vec<Vec<Slot>>,
    /// The number of slots of the first kind.
    pub singles: usize,
    /// For each of those, whether a match of some rule can leave it without a span.
    pub is_optional: Vec<bool>,
}

impl Slots {
    pub fn new<R: Rule>(rules: &[R]) -> Slots {
        let singles = |rule: &R| rule.variables().iter().filter(|variable| variable.shape != Shape::Many).count();
        let singles = rules.iter().map(singles).max().unwrap_or(0);
        let of_rules: Vec<Vec<Slot>> = rules.iter().map(|rule| assign(rule, singles)).collect();
        let mut is_optional = vec![false; singles];
        for (variable, &slot) in
            rules.iter().zip(&of_rules).flat_map(|(rule, slots)| rule.variables().iter().zip(slots))
        {
            if variable.shape == Shape::Optional {
                is_optional[usize::from(slot)] = true;
            }
        }
        Slots { of_rules, singles, is_optional }
    }

    pub fn count(&self) -> usize {
        self.of_rules.iter().flatten().map(|&slot| usize::from(slot) + 1).max().unwrap_or(0).max(self.singles)
    }

    /// For each slot, the name of a variable that is kept there: that of the first rule to use it.
    pub fn names(&self, rules: &[impl Rule]) -> Vec<String> {
        let mut names = vec![String::new(); self.count()];
        for (rule, slots) in rules.iter().zip(&self.of_rules).rev() {
            rule.variables()
                .iter()
                .zip(slots)
                .for_each(|(variable, &slot)| names[usize::from(slot)] = variable.name.to_string());
        }
        names
    }
}

fn assign(rule: &impl Rule, singles: usize) -> Vec<Slot> {
    let used = rule.used_variables();
    let is_many = |variable: usize| rule.variables()[variable].shape == Shape::Many;
    let mut next = [0, singles, singles + used.iter().filter(|&&variable| is_many(variable)).count()];
    let slot = |variable: usize| {
        let kind = if is_many(variable) { 1 + usize::from(!used.contains(&variable)) } else { 0 };
        next[kind] += 1;
        next[kind] as Slot - 1
    };
    (0..rule.variables().len()).map(slot).collect()
}
