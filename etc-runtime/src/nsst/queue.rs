//! Takes the decided results off a scan's queue, as paths, as tuples or as a count.

use alloc::vec::Vec;

use super::cursor::{Cursor, Queued};
use super::spelling::Path;
use super::tables::{Actions, Assigning, Assignments, Marker, Markers, Tables};
use crate::ecsa::enumerate::Enumerator;
use crate::ecsa::{EMPTY, Node, add_counts};
use crate::engine::stage::Mode;
use crate::output::tuple::{Spans, Tuple, UNSET};

/// A scan, and how far its results have been taken.
pub struct Queue {
    pub cursor: Cursor,
    pub enumerator: Enumerator,
    /// Results whose match starts before this position are decided.
    pub horizon: usize,
    /// How many of the cursor's queued entries have been taken.
    taken: usize,
    spans: Spans,
}

impl Queue {
    #[inline]
    pub fn new(tables: &Tables<'_>, memory_limit: usize) -> Queue {
        let spans = match &tables.actions {
            Actions::Markers(markers) => Spans::new(markers.singles, markers.lists),
            Actions::Assignments(_) => Spans::default(),
        };
        Queue {
            cursor: Cursor::new(tables, memory_limit),
            enumerator: Enumerator::default(),
            horizon: 0,
            taken: 0,
            spans,
        }
    }

    #[inline]
    pub fn begin(&mut self, start: usize) {
        self.cursor.begin(start);
        self.enumerator.stop();
        (self.horizon, self.taken) = (0, 0);
    }

    /// Forgets the entries that have been taken.
    #[inline]
    pub fn drop_taken(&mut self, tables: &Tables<'_>) {
        if self.taken > 0 {
            self.cursor.queued.drain(..self.taken);
            self.cursor.tags.drain(..core::mem::take(&mut self.taken) * tables.tags());
        }
    }

    /// Moves the enumerator to the next decided path, and says whether that is the last in the queue.
    #[inline(always)]
    pub fn next_path(&mut self) -> Option<bool> {
        if !self.enumerator.has_next() {
            let Queued { action, node, end, .. } = self.next_queued()?;
            self.enumerator.start(node, action, end);
        }
        self.enumerator.next(&mut self.cursor.ecsa);
        Some(!self.enumerator.has_next() && self.taken == self.cursor.queued.len())
    }

    /// The path that the enumerator is at.
    #[inline(always)]
    pub fn path<'a>(
        &'a self,
        assignments: &'a Assignments<'a>,
        assigning: Option<&'a Assigning<'a>>,
        document: &'a str,
    ) -> Path<'a> {
        Path { steps: &self.enumerator.path, relabels: &self.cursor.ecsa.relabels, assignments, assigning, document }
    }

    /// The next decided tuple, of a document that ends at `end` as far as it has come.
    #[inline(always)]
    pub fn next_tuple<'text>(
        &mut self,
        tables: &Tables<'_>,
        markers: &Markers<'_>,
        text: &'text str,
        end: usize,
    ) -> Option<Tuple<'text, '_>> {
        let tags = tables.tags();
        let queued = if self.enumerator.has_next() {
            self.read_next_path(markers);
            self.cursor.queued[self.taken - 1]
        } else {
            let queued = self.next_queued()?;
            // With tags for all variables, the tags are the tuple.
            if queued.node != EMPTY || tags != markers.singles + markers.lists {
                self.read_first_path(markers, queued);
            }
            queued
        };
        let is_ordered = tables.mode != Mode::Extract;
        Some(Tuple {
            text,
            rule: if is_ordered { markers.sets[queued.action as usize].rule } else { 0 },
            whole: [queued.start, if is_ordered { queued.end } else { end }],
            singles: if tags > 0 { &self.cursor.tags[(self.taken - 1) * tags..][..tags] } else { &self.spans.singles },
            lists: &self.spans.lists,
        })
    }

    /// Takes all decided results, and gives their number; `None` if it does not fit.
    pub fn count(&mut self) -> Option<u128> {
        let mut total = Some(0);
        while let Some(queued) = self.next_queued() {
            total = add_counts(total, self.cursor.ecsa.count(queued.node));
        }
        total
    }

    /// Most entries have one path. That is read straight from the nodes, since a copy would double what a span takes.
    #[inline(never)]
    fn read_first_path(&mut self, markers: &Markers<'_>, Queued { action, mut node, end, .. }: Queued) {
        let (first, ecsa) = (node, &self.cursor.ecsa);
        let mut steps = 1;
        let earlier = core::iter::from_fn(|| {
            let Node::Step { action, position, child } = ecsa.node(node) else { return None };
            (node, steps) = (child, steps + 1);
            Some((action, position))
        });
        self.spans.read(markers, core::iter::once((action, end)).chain(earlier));
        self.enumerator.work += steps;
        if node != EMPTY {
            self.enumerator.start(first, action, end);
            self.read_next_path(markers);
        }
    }

    #[inline(never)]
    fn read_next_path(&mut self, markers: &Markers<'_>) {
        let path = self.enumerator.next(&mut self.cursor.ecsa);
        self.spans.read(markers, path.iter().map(|step| (step.action, step.position)));
    }

    #[inline(always)]
    fn next_queued(&mut self) -> Option<Queued> {
        let queued = *self.cursor.queued.get(self.taken).filter(|queued| queued.start < self.horizon)?;
        self.taken += 1;
        Some(queued)
    }
}

impl Spans {
    /// Reads the markers of a path from the action and the position of each step, the last first.
    #[inline(always)]
    fn read(&mut self, markers: &Markers<'_>, path: impl Iterator<Item = (u32, usize)>) {
        let (singles, lists) = (&mut self.singles[..], &mut self.lists[..]);
        singles.fill([UNSET; 2]);
        lists.iter_mut().for_each(Vec::clear);
        path.for_each(|(action, position)| {
            // The markers of one set stand at one position, so their order does not matter.
            for &marker in markers.sets[action as usize].markers {
                let (Marker::Open(slot) | Marker::Close(slot)) = marker;
                match lists.get_mut(usize::from(slot).wrapping_sub(singles.len())) {
                    Some(list) => list.push(position),
                    None => singles[usize::from(slot)][usize::from(matches!(marker, Marker::Close(_)))] = position,
                }
            }
        });
        lists.iter_mut().for_each(|list| list.reverse());
    }
}
