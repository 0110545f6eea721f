//! Drops from a condition the facts that make no difference on any text.
//!
//! Under `a(?=.{0,100}z)`, each `a` adds a fact, and there would be a state for each set of them. But the
//! earliest implies the others. Two conditions are compared by a search for a text that tells them apart.

use rustc_hash::FxHashMap;

use super::automaton::Numbering;
use super::closure::{Closure, PastId, Place};
use super::conditions::{ALWAYS, Condition, NEVER};
use crate::support::options::Limit;

/// A condition on the text that follows a past.
type Situation = (Condition, PastId);

pub struct Simplifier {
    /// The simpler form of each condition, by what is given beside it.
    simplified: FxHashMap<(Situation, Condition), Condition>,
    can_hold: FxHashMap<Situation, bool>,
    /// The work that searches may still do. After that conditions stay as they are, which is never wrong.
    allowance: usize,
}

impl Simplifier {
    pub fn new(closure: &Closure<'_>) -> Simplifier {
        let allowance = closure.conditions.work_left() / 2;
        Simplifier { simplified: FxHashMap::default(), can_hold: FxHashMap::default(), allowance }
    }

    /// A condition that agrees with this one on every text after `past` that meets `given`. The same question
    /// always gets the same answer.
    pub fn simplify(
        &mut self,
        closure: &mut Closure<'_>,
        (condition, past): Situation,
        given: Condition,
    ) -> Result<Condition, Limit> {
        if condition == ALWAYS || condition == NEVER {
            return Ok(condition);
        }
        if let Some(&known) = self.simplified.get(&((condition, past), given)) {
            return Ok(known);
        }
        // Searches without `given` are smaller, and serve many states.
        let mut simpler = if given == ALWAYS { condition } else { self.simplify(closure, (condition, past), ALWAYS)? };
        for fact in closure.conditions.facts(simpler) {
            for value in [ALWAYS, NEVER] {
                if self.allowance == 0 {
                    break;
                }
                let (before, conditions) = (closure.conditions.work_left(), &mut closure.conditions);
                let without = conditions.assume(simpler, fact, value)?;
                let differs = conditions.differ(simpler, without)?;
                let matters = conditions.and(given, differs)?;
                if !self.can_hold(closure, (matters, past))? {
                    simpler = without;
                }
                self.allowance = self.allowance.saturating_sub(before - closure.conditions.work_left());
            }
        }
        self.simplified.insert(((condition, past), given), simpler);
        Ok(simpler)
    }

    /// Whether some text meets the condition. A search that runs out of work says that one does.
    fn can_hold(&mut self, closure: &mut Closure<'_>, start: Situation) -> Result<bool, Limit> {
        if let Some(known) = self.known(start) {
            return Ok(known);
        }
        let last_work = closure.conditions.work_left().saturating_sub(self.allowance);
        let (mut seen, mut parents) = (Numbering::from_iter([start]), vec![None]);
        let mut index = 0;
        while let Some(&(condition, past)) = seen.get_index(index) {
            for kind in 0..closure.nfa.kinds.len() {
                closure.conditions.spend(4)?;
                let place = Place { past, kind };
                let next = (closure.advance(condition, place)?, closure.next_past(place)?);
                let known = self.known(next);
                if known == Some(true) || closure.conditions.work_left() <= last_work {
                    let way = std::iter::successors(Some(index), |&index| parents[index]);
                    self.can_hold.extend(way.map(|index| (seen[index], true)));
                    return Ok(true);
                } else if known.is_none() && seen.insert(next) {
                    parents.push(Some(index));
                }
            }
            index += 1;
        }
        self.can_hold.extend(seen.into_iter().map(|situation| (situation, false)));
        Ok(false)
    }

    fn known(&self, situation: Situation) -> Option<bool> {
        match situation.0 {
            ALWAYS => Some(true),
            NEVER => Some(false),
            _ => self.can_hold.get(&situation).copied(),
        }
    }
}
