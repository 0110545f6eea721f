//! Where a tuple keeps the spans of each variable. All the engines of a body agree on this, so that one template serves
//! them all.

use std::collections::BTreeSet;

use crate::front::model::{Item, Rule, Shape, Transformation};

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
    pub fn new(rules: &[Rule]) -> Slots {
        let singles = |rule: &Rule| rule.variables.iter().filter(|variable| variable.shape != Shape::Many).count();
        let singles = rules.iter().map(singles).max().unwrap_or(0);
        let of_rules: Vec<Vec<Slot>> = rules.iter().map(|rule| assign(rule, singles)).collect();
        let mut is_optional = vec![false; singles];
        for (variable, &slot) in rules.iter().zip(&of_rules).flat_map(|(rule, slots)| rule.variables.iter().zip(slots))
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
    pub fn names(&self, rules: &[Rule]) -> Vec<String> {
        let mut names = vec![String::new(); self.count()];
        for (rule, slots) in rules.iter().zip(&self.of_rules).rev() {
            rule.variables
                .iter()
                .zip(slots)
                .for_each(|(variable, &slot)| names[usize::from(slot)] = variable.name.to_string());
        }
        names
    }
}

/// The variables whose spans a rule's transformation can tell.
pub fn used_variables(rule: &Rule) -> BTreeSet<usize> {
    match &rule.transformation {
        Transformation::Template(items) => Item::variables(items),
        Transformation::Dsst(_) | Transformation::Loops(_) => (0..rule.variables.len()).collect(),
    }
}

fn assign(rule: &Rule, singles: usize) -> Vec<Slot> {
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
