//! Boolean functions of numbered facts, as binary decision diagrams: equal functions are equal numbers,
//! so a function can be part of the key of a state.

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Numbering, WORK_PER_STATE};
use crate::support::options::{Limit, Limits};

/// The most facts on one way through a diagram, which bounds the recursion over it.
const DEEPEST: u32 = 1_000;

/// The work that one new entry of a hash table counts as.
const ENTRY: usize = 25;

pub type Fact = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Condition(u32);

pub const NEVER: Condition = Condition(0);
pub const ALWAYS: Condition = Condition(1);

/// A choice between two conditions that name only facts with lower numbers than `fact`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Branch {
    fact: Fact,
    then: Condition,
    otherwise: Condition,
    depth: u32,
}

pub struct Conditions {
    /// The conditions after the two constants.
    branches: Numbering<Branch>,
    chosen: FxHashMap<[Condition; 3], Condition>,
    work_left: usize,
}

impl Conditions {
    pub fn new(limits: &Limits) -> Conditions {
        let work_left = limits.get(Limit::States).saturating_add(1).saturating_mul(WORK_PER_STATE);
        Conditions { branches: Numbering::default(), chosen: FxHashMap::default(), work_left }
    }

    /// Counts work, and fails once there has been more than the `states` limit pays for.
    pub fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.work_left = self.work_left.checked_sub(work).ok_or(Limit::States)?;
        Ok(())
    }

    pub fn work_left(&self) -> usize {
        self.work_left
    }

    /// Counts the work of remembering something of this length.
    pub fn spend_on_entry(&mut self, length: usize) -> Result<(), Limit> {
        self.spend(ENTRY + length)
    }

    pub fn fact(&mut self, fact: Fact) -> Result<Condition, Limit> {
        self.make(fact, ALWAYS, NEVER)
    }

    pub fn and(&mut self, first: Condition, second: Condition) -> Result<Condition, Limit> {
        self.choose(first, second, NEVER)
    }

    pub fn or(&mut self, first: Condition, second: Condition) -> Result<Condition, Limit> {
        self.choose(first, ALWAYS, second)
    }

    /// The condition that `first` holds and `second` does not.
    pub fn unless(&mut self, first: Condition, second: Condition) -> Result<Condition, Limit> {
        self.choose(second, NEVER, first)
    }

    /// The condition that exactly one of the two holds.
    pub fn differ(&mut self, first: Condition, second: Condition) -> Result<Condition, Limit> {
        let not_second = self.unless(ALWAYS, second)?;
        self.choose(first, not_second, second)
    }

    pub fn implies(&mut self, first: Condition, second: Condition) -> Result<bool, Limit> {
        Ok(self.unless(first, second)? == NEVER)
    }

    /// The facts that a condition depends on.
    pub fn facts(&self, condition: Condition) -> Vec<Fact> {
        let (mut facts, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![condition]);
        while let Some(condition) = stack.pop() {
            if let Some(branch) = self.branch(condition).filter(|_| seen.insert(condition)) {
                facts.push(branch.fact);
                stack.extend([branch.then, branch.otherwise]);
            }
        }
        facts.sort_unstable();
        facts.dedup();
        facts
    }

    /// The condition with one fact replaced by a value.
    pub fn assume(&mut self, condition: Condition, fact: Fact, value: Condition) -> Result<Condition, Limit> {
        self.substitute(condition, |other| (other == fact).then_some(value))
    }

    /// The condition with each fact that has a value replaced by it.
    pub fn substitute(
        &mut self,
        condition: Condition,
        value: impl Fn(Fact) -> Option<Condition>,
    ) -> Result<Condition, Limit> {
        self.rebuild(condition, &value, &mut FxHashMap::default())
    }

    /// Does the work of [`Conditions::substitute`]. `done` holds the parts that have been replaced.
    fn rebuild(
        &mut self,
        condition: Condition,
        value: &impl Fn(Fact) -> Option<Condition>,
        done: &mut FxHashMap<Condition, Condition>,
    ) -> Result<Condition, Limit> {
        let Some(branch) = self.branch(condition) else { return Ok(condition) };
        if let Some(&known) = done.get(&condition) {
            return Ok(known);
        }
        self.spend_on_entry(0)?;
        let then = self.rebuild(branch.then, value, done)?;
        let otherwise = self.rebuild(branch.otherwise, value, done)?;
        let test = value(branch.fact).map_or_else(|| self.fact(branch.fact), Ok)?;
        let result = self.choose(test, then, otherwise)?;
        done.insert(condition, result);
        Ok(result)
    }

    /// The condition that is `then` where `test` holds, and `otherwise` elsewhere.
    fn choose(&mut self, test: Condition, then: Condition, otherwise: Condition) -> Result<Condition, Limit> {
        match test {
            ALWAYS => return Ok(then),
            NEVER => return Ok(otherwise),
            _ if then == otherwise => return Ok(then),
            _ if (then, otherwise) == (ALWAYS, NEVER) => return Ok(test),
            _ => {}
        }
        let operands = [test, then, otherwise];
        if let Some(&known) = self.chosen.get(&operands) {
            return Ok(known);
        }
        self.spend_on_entry(0)?;
        let fact = operands.iter().filter_map(|&operand| self.branch(operand)).fold(0, |top, one| top.max(one.fact));
        let [test, then, otherwise] = operands.map(|operand| match self.branch(operand) {
            Some(branch) if branch.fact == fact => (branch.then, branch.otherwise),
            _ => (operand, operand),
        });
        let (if_true, if_false) =
            (self.choose(test.0, then.0, otherwise.0)?, self.choose(test.1, then.1, otherwise.1)?);
        let result = self.make(fact, if_true, if_false)?;
        self.chosen.insert(operands, result);
        Ok(result)
    }

    fn make(&mut self, fact: Fact, then: Condition, otherwise: Condition) -> Result<Condition, Limit> {
        if then == otherwise {
            return Ok(then);
        }
        let depth_of = |condition: Condition| self.branch(condition).map_or(0, |branch| branch.depth);
        let depth = 1 + depth_of(then).max(depth_of(otherwise));
        if depth > DEEPEST {
            return Err(Limit::States);
        }
        Ok(Condition(2 + self.branches.insert_full(Branch { fact, then, otherwise, depth }).0 as u32))
    }

    fn branch(&self, condition: Condition) -> Option<Branch> {
        condition.0.checked_sub(2).map(|index| self.branches[index as usize])
    }
}
