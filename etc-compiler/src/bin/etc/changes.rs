//! Finds the lines in which two texts differ, in time that is nearly linear however their lines repeat.
//!
//! Myers' algorithm takes minutes on a few megabytes in which most lines change, so it only gets short stretches. A long
//! one is split at a line that both sides have exactly once, or else in the middle of both. The changes are always
//! right, and can be more than the fewest.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, Hunk, InternedInput, Token};
use rustc_hash::FxHashMap;

/// The most lines, of both sides together, that are compared in one go.
const MOST_COMPARED: usize = 4_096;

type Lines<'a> = InternedInput<&'a [u8]>;

/// The changes, in order.
pub fn find(lines: &Lines<'_>) -> Vec<Hunk> {
    let mut changes = Vec::new();
    add_changes(lines, 0..lines.before.len(), 0..lines.after.len(), &mut changes);
    changes
}

/// Each split leaves at most three quarters of the lines on either side, which bounds the recursion.
fn add_changes(lines: &Lines<'_>, mut old: Range<usize>, mut new: Range<usize>, changes: &mut Vec<Hunk>) {
    if old.len() + new.len() <= MOST_COMPARED {
        return compare(lines, old, new, changes);
    }
    while !old.is_empty() && !new.is_empty() && lines.before[old.start] == lines.after[new.start] {
        old.start += 1;
        new.start += 1;
    }
    while !old.is_empty() && !new.is_empty() && lines.before[old.end - 1] == lines.after[new.end - 1] {
        old.end -= 1;
        new.end -= 1;
    }
    let anchor = anchor(&lines.before[old.clone()], &lines.after[new.clone()]);
    let (in_old, in_new) = anchor.unwrap_or((old.len() / 2, new.len() / 2));
    add_changes(lines, old.start..old.start + in_old, new.start..new.start + in_new, changes);
    add_changes(lines, old.start + in_old..old.end, new.start + in_new..new.end, changes);
}

/// The places of a line that each side has exactly once, near the middle of both together.
fn anchor(old: &[Token], new: &[Token]) -> Option<(usize, usize)> {
    let (in_old, in_new, total) = (only_places(old), only_places(new), old.len() + new.len());
    let shared = old.iter().filter_map(|line| in_old[line].zip(*in_new.get(line)?));
    let distance = |&(in_old, in_new): &(usize, usize)| (in_old + in_new).abs_diff(total / 2);
    shared.min_by_key(distance).filter(|nearest| distance(nearest) < total / 4)
}

/// The place of each line, or `None` if it has several.
fn only_places(side: &[Token]) -> FxHashMap<Token, Option<usize>> {
    let mut places = FxHashMap::default();
    for (index, &line) in side.iter().enumerate() {
        places.entry(line).and_modify(|place| *place = None).or_insert(Some(index));
    }
    places
}

fn compare(lines: &Lines<'_>, old: Range<usize>, new: Range<usize>, changes: &mut Vec<Hunk>) {
    // The comparison has tables with an entry for each distinct line, so it gets no lines but its own.
    let mut stretch = Lines::default();
    stretch.update_before(lines.before[old.clone()].iter().map(|&line| lines.interner[line]));
    stretch.update_after(lines.after[new.clone()].iter().map(|&line| lines.interner[line]));
    let mut diff = Diff::compute(Algorithm::Myers, &stretch);
    diff.postprocess_lines(&stretch);
    let moved = |range: Range<u32>, start: usize| range.start + start as u32..range.end + start as u32;
    changes.extend(
        diff.hunks().map(|hunk| Hunk { before: moved(hunk.before, old.start), after: moved(hunk.after, new.start) }),
    );
}
