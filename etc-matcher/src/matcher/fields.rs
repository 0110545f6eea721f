//! Finds the runs that follow each other like the fields of a table, so that one search can serve them all.

use etc_runtime::v4::{Class, Step, UNBOUNDED};
use indexmap::IndexMap;

use super::flow::targets;

/// The shared search costs as much as three plain ones, so it takes this many pairs of neighbours, or a loop, to pay.
const LEAST_PAIRS: usize = 3;

/// How many steps can lie between two neighbours.
const FARTHEST: usize = 12;

/// The most fields that are passed at once. Each takes an instruction or two.
const LONGEST_ROW: u32 = 32;

/// Turns such runs into fields, for the class that has the most of them.
pub fn mark(steps: &mut [Step<'_>]) {
    let mut pairs: IndexMap<*const Class<'_>, Vec<[usize; 2]>> = IndexMap::new();
    for (run, step) in steps.iter().enumerate() {
        if let Step::Run(class, UNBOUNDED) = *step
            && class.suits_fields()
            && let Some(next) = neighbour(steps, run + 1, class, false, &mut { FARTHEST })
        {
            pairs.entry(class).or_default().push([run, next]);
        }
    }
    let weight = |pairs: &Vec<[usize; 2]>| -> usize {
        pairs.iter().map(|[run, next]| if next <= run { LEAST_PAIRS } else { 1 }).sum()
    };
    let best = pairs.into_values().max_by_key(weight).filter(|pairs| weight(pairs) >= LEAST_PAIRS);
    for run in best.into_iter().flatten().flatten() {
        if let Step::Run(class, _) = steps[run] {
            steps[run] = Step::Field(class, 0);
        }
    }
    count_rows(steps);
}

/// Tells each field how many come straight after it, with nothing saved and no other way in.
fn count_rows(steps: &mut [Step<'_>]) {
    let mut is_target = vec![false; steps.len()];
    steps.iter().flat_map(|&step| targets(step)).for_each(|target| is_target[target] = true);
    for index in (0..steps.len()).rev() {
        if let [Step::Field(class, ref mut more), Step::Text(separator), Step::Field(_, later), ..] = steps[index..]
            && !is_target[index + 1]
            && !is_target[index + 2]
            && later < LONGEST_ROW
            && lacks_only(class, separator)
        {
            *more = later + 1;
        }
    }
}

/// Whether a run of the class can end only before the separator, or with the text.
fn lacks_only(class: &Class<'_>, separator: &str) -> bool {
    let lacks = |byte: u8| class.next(&[byte], 0).is_none();
    class.next("é".as_bytes(), 0).is_some()
        && (0..0x80).filter(|&byte| lacks(byte)).eq(separator.bytes())
        && separator.len() == 1
}

/// The next run of `class` on a way from `step` that passes one separator, and else reads only members of the class.
fn neighbour(steps: &[Step<'_>], step: usize, class: &Class<'_>, is_apart: bool, budget: &mut usize) -> Option<usize> {
    *budget = budget.checked_sub(1)?;
    let mut go_to = |next: usize, is_apart: bool| neighbour(steps, next, class, is_apart, budget);
    match steps[step] {
        Step::Save(_) => go_to(step + 1, is_apart),
        Step::Jump(target) => go_to(target as usize, is_apart),
        Step::Fork(_, _, other) => go_to(step + 1, is_apart).or_else(|| go_to(other as usize, is_apart)),
        Step::Text(text) if !is_apart && class.run(text.as_bytes(), 1, UNBOUNDED) == text.len() => {
            go_to(step + 1, true)
        }
        Step::Take(other, _) if is_apart && std::ptr::eq(class, other) => go_to(step + 1, true),
        Step::Take(_, 1) if !is_apart => go_to(step + 1, true),
        Step::Run(other, UNBOUNDED) if is_apart && std::ptr::eq(class, other) => Some(step),
        _ => None,
    }
}
