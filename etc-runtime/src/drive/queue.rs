//! Takes the decided results off a scan's queue, as paths, as tuples or as a count.

use crate::ecsa::enumerate::{Enumerator, Step};
use crate::ecsa::relabels::Relabels;
use crate::ecsa::{self, EMPTY};
use crate::render::tuple::{Spans, Tuple};
use crate::scan::cursor::Cursor;
use crate::scan::search;
use crate::tables::{Actions, Markers, Mode, Tables};

/// A scan, and how far its results have been taken.
#[derive(Default)]
pub struct Queue {
    pub cursor: Cursor,
    pub enumerator: Enumerator,
    /// Records that start before this position are decided.
    pub horizon: usize,
    /// Where in the cursor's records the next one starts.
    taken: usize,
    /// The length of a record.
    width: usize,
    spans: Spans,
}

impl Queue {
    pub fn reset(&mut self, tables: &Tables<'_>) {
        self.cursor.reset(tables);
        self.enumerator.stop();
        (self.horizon, self.taken, self.width) = (0, 0, 2 + tables.tags());
        if let Actions::Markers(markers) = &tables.actions {
            self.spans.reset(markers);
        }
    }

    /// Forgets the records that have been taken.
    pub fn drop_taken(&mut self) {
        self.cursor.records.drain(..self.taken);
        self.taken = 0;
    }

    /// The next decided path, last step first, and what its relabels stand for.
    #[inline]
    pub fn next_path(&mut self) -> Option<(&[Step], &Relabels)> {
        if !self.enumerator.has_next() {
            let ([action, node], [_, end]) = self.next_record(self.width)?;
            self.enumerator.start(node, action as u32, end);
        }
        let path = self.enumerator.next(&mut self.cursor.ecsa);
        Some((path, &self.cursor.ecsa.relabels))
    }

    /// The next decided tuple.
    #[inline(always)]
    pub fn next_tuple<'text>(
        &mut self,
        tables: &Tables<'_>,
        markers: &Markers<'_>,
        text: &'text str,
    ) -> Option<Tuple<'text, '_>> {
        let width = 2 + tables.tags();
        if self.enumerator.has_next() {
            self.read_next_path(markers);
        } else {
            let ([action, node], [_, end]) = self.next_record(width)?;
            // With tags for all variables, the record is the tuple.
            if node != EMPTY || width != 2 + markers.singles + markers.lists {
                self.read_first_path(markers, node, action as u32, end);
            }
        }
        let record = &self.cursor.records[self.taken - width..][..width];
        let mut whole = record[1];
        if markers.whole && tables.mode == Mode::Extract {
            whole[1] = line_end(tables, text.as_bytes(), whole[1]);
        }
        Some(Tuple {
            text,
            rule: if tables.mode != Mode::Extract { markers.sets[record[0][0]].rule } else { 0 },
            whole,
            singles: if width > 2 { &record[2..] } else { &self.spans.singles },
            lists: &self.spans.lists,
        })
    }

    /// Takes all decided results, and gives their number; `None` if it does not fit.
    pub fn count(&mut self) -> Option<u128> {
        let mut total = Some(0);
        while let Some(([_, node], _)) = self.next_record(self.width) {
            total = ecsa::add(total, self.cursor.ecsa.count(node));
        }
        total
    }

    #[inline(never)]
    fn read_first_path(&mut self, markers: &Markers<'_>, node: usize, action: u32, end: usize) {
        if let Some(path) = self.cursor.ecsa.only_path(node, action, end) {
            self.enumerator.work += self.spans.read(markers, path);
            return;
        }
        self.enumerator.start(node, action, end);
        self.read_next_path(markers);
    }

    #[inline(never)]
    fn read_next_path(&mut self, markers: &Markers<'_>) {
        let path = self.enumerator.next(&mut self.cursor.ecsa);
        self.spans.read(markers, path.iter().map(|step| (step.action, step.position)));
    }

    #[inline(always)]
    fn next_record(&mut self, width: usize) -> Option<([usize; 2], [usize; 2])> {
        let &[head, span] = self.cursor.records.get(self.taken..)?.first_chunk()?;
        if span[0] >= self.horizon {
            return None;
        }
        self.taken += width;
        Some((head, span))
    }
}

/// The end of the line or document that goes on at `at`, all of which is in `text`.
fn line_end(tables: &Tables<'_>, text: &[u8], at: usize) -> usize {
    match tables.each_line.then(|| search::find_byte(text, at, b'\n')).flatten() {
        Some(feed) if feed > at && text[feed - 1] == b'\r' => feed - 1,
        Some(feed) => feed,
        None => text.len(),
    }
}
