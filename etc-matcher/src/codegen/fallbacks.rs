//! Finds the choices that need no stack.
//!
//! In `if\b|\w+`, every failure within the first branch goes back to the one choice, and after that branch nothing can
//! fail. Such a choice keeps its position in a local, and a failure is a plain jump.

use std::collections::{BTreeMap, BTreeSet};

use etc_runtime::v4::{Save, Step};

use crate::matcher::flow;

/// Going back over at most this many characters a step is not worth counting.
const SHORT_READ: u32 = 64;

/// Each failure repeats the code that unsets variables, so a branch may have only this many.
const MOST_UNSETS: usize = 4;

/// What a failure does in the first branch of a fork.
pub struct Fallback {
    /// The step at which the second branch starts.
    pub other: u32,
    /// The variables that the first branch may have set.
    pub unsets: BTreeSet<u16>,
    /// Whether the first branch can read so much that going back must cost fuel.
    pub costs_fuel: bool,
}

pub struct Fallbacks {
    /// By the step of the fork.
    pub of_forks: BTreeMap<usize, Fallback>,
    /// For each step, the fork that its failure goes back to, if that is known.
    pub forks: Vec<Option<usize>>,
}

pub fn find(steps: &[Step<'_>]) -> Fallbacks {
    let choices = Vec::from_iter(steps.iter().map(|&step| flow::is_choice(step)));
    let is_choice = |index: usize| choices[index];
    let (cannot_fail, mut entries) = (cannot_fail(steps), vec![0; steps.len()]);
    (0..steps.len()).flat_map(|index| successors(steps, index)).chain([0]).for_each(|next| entries[next] += 1);
    let mut found = Fallbacks { of_forks: BTreeMap::new(), forks: vec![None; steps.len()] };
    // Inner forks come later in the list, and so are decided first.
    for fork in (0..steps.len()).rev().filter(|&index| is_choice(index)) {
        let is_open = |index: usize| is_choice(index) && !found.of_forks.contains_key(&index);
        let Some((branch, fallback)) = first_branch(steps, fork, &cannot_fail, &entries, is_open) else { continue };
        branch.into_iter().for_each(|index| _ = found.forks[index].get_or_insert(fork));
        found.of_forks.insert(fork, fallback);
    }
    found
}

/// The steps after a fork from which a failure is still possible, unless one of them uses the stack or can be reached
/// in another way than through the fork.
fn first_branch(
    steps: &[Step<'_>],
    fork: usize,
    cannot_fail: &[bool],
    entries: &[usize],
    is_open_choice: impl Fn(usize) -> bool,
) -> Option<(BTreeSet<usize>, Fallback)> {
    let Step::Fork(_, _, other) = steps[fork] else { return None };
    let mut fallback = Fallback { other, unsets: BTreeSet::new(), costs_fuel: false };
    let (mut branch, mut waiting, mut arrivals) = (BTreeSet::new(), vec![fork + 1], 0);
    while let Some(index) = waiting.pop() {
        arrivals += usize::from(!cannot_fail[index]);
        if cannot_fail[index] || !branch.insert(index) {
            continue;
        }
        match steps[index] {
            Step::Greedy(..)
            | Step::Lazy(..)
            | Step::Enter(..)
            | Step::Leave(_)
            | Step::Save(Save::Append(_) | Save::Reopen(_) | Save::Reclose(_)) => {
                return None;
            }
            Step::Fork(..) if is_open_choice(index) => return None,
            Step::Save(Save::OpenOptional(slot)) => _ = fallback.unsets.insert(slot),
            Step::Take(_, count) | Step::Run(_, count) => fallback.costs_fuel |= count > SHORT_READ,
            Step::Field(..) => fallback.costs_fuel = true,
            _ => {}
        }
        fallback.costs_fuel |= successors(steps, index).any(|next| next <= index);
        waiting.extend(successors(steps, index));
    }
    let is_closed = arrivals == branch.iter().map(|&index| entries[index]).sum::<usize>();
    (is_closed && fallback.unsets.len() <= MOST_UNSETS).then_some((branch, fallback))
}

/// For each step, whether an attempt that gets there is sure to end in a match.
fn cannot_fail(steps: &[Step<'_>]) -> Vec<bool> {
    let mut is_sure = vec![false; steps.len()];
    // The second round takes in the jumps back to the head of a loop.
    for index in (0..steps.len()).rev().cycle().take(2 * steps.len()) {
        is_sure[index] = match steps[index] {
            Step::Match(_) => true,
            Step::Run(..) | Step::Field(..) | Step::Save(_) => is_sure[index + 1],
            Step::Fork(_, _, target) | Step::Jump(target) => is_sure[target as usize],
            _ => false,
        };
    }
    is_sure
}

fn successors<'a>(steps: &[Step<'a>], index: usize) -> impl Iterator<Item = usize> + 'a {
    let goes_on = !matches!(steps[index], Step::Match(_) | Step::Jump(_) | Step::Switch(..));
    goes_on.then_some(index + 1).into_iter().chain(flow::targets(steps[index]))
}
