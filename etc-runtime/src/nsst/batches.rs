//! Takes the matches that have waited for a look-ahead, which the tables call a batch, apart into the ordinary entries of the queue.
//!
//! While the look-ahead of a match is open, the matches that would follow it cannot be queued, since others
//! would follow if it failed. So a run holds them in its path, and gives that as one entry when it has won.

use super::cursor::{Cursor, Queued};
use super::tables::{Actions, MarkerSet, Tables};
use crate::ecsa::EMPTY;
use crate::ecsa::enumerate::{Enumerator, Step};

/// Splits the batches that start before `horizon`, which nothing can withdraw any more.
#[inline]
pub fn split(tables: &Tables<'_>, cursor: &mut Cursor, horizon: usize) {
    let Actions::Markers(markers) = &tables.actions else { return };
    let has_batches = markers.sets.last().is_some_and(|set| set.rule & MarkerSet::BATCH != 0);
    if has_batches && cursor.queued.first().is_some_and(|first| first.start < horizon) {
        split_queued(markers.sets, cursor, horizon);
    }
}

/// Tables with batches have no tags, so only the entries themselves need to move.
#[inline(never)]
fn split_queued(sets: &[MarkerSet<'_>], cursor: &mut Cursor, horizon: usize) {
    let Cursor { queued, ecsa, .. } = cursor;
    let mut enumerator = Enumerator::default();
    for entry in core::mem::take(queued) {
        let mut start = entry.start;
        if start >= horizon || sets[entry.action as usize].rule & MarkerSet::BATCH == 0 {
            queued.push(entry);
            continue;
        }
        // Ordered runs are never united, so the entry has one path.
        enumerator.start(entry.node, entry.action, entry.end);
        let mut node = EMPTY;
        for &Step { action, position: at, .. } in enumerator.next(ecsa).iter().rev() {
            let MarkerSet { markers, rule: flags, .. } = sets[action as usize];
            if flags & MarkerSet::ENDS != 0 {
                let start = if flags & MarkerSet::IS_EMPTY != 0 { at } else { start };
                queued.push(Queued { action: flags % MarkerSet::BEGINS, node, start, end: at });
                node = EMPTY;
            }
            if flags & MarkerSet::BEGINS != 0 {
                start = at;
            }
            if !markers.is_empty() {
                node = ecsa.extend(node, action, at);
            }
        }
    }
}
