//! Lists the lines of some kilobytes at a time, which spares a mispredicted branch for each. Where most lines have no
//! match, it searches across them for a clue, and lists only those that have it.

use alloc::vec::Vec;

use super::clues::Clues;
use crate::raw::{self, Group, Job, SPAN};
use crate::search::masks::Search;
use crate::search::probes::Probes;
use crate::search::probes::wide::ByAny;

/// How many groups of bytes are listed at a time. They and their results then stay in the first-level cache.
const GROUPS: usize = 128;

pub struct Line {
    pub start: usize,
    /// Where its line ending starts.
    pub end: usize,
    /// The lines before it.
    pub number: u64,
}

pub struct LineList<'a> {
    lines: Vec<Line>,
    /// How many of them have been handed to the engine.
    taken: usize,
    /// Where the line after the last of those starts, as long as the list is of use.
    resume: Option<usize>,
    /// The first line that has been neither listed nor ruled out.
    pub next_start: usize,
    pub next_number: u64,
    /// No line feed lies between `next_start` and this.
    searched: usize,
    clues: Clues<'a>,
    /// How many lines have lacked a clue, in all.
    pub ruled_out: u64,
}

impl<'a> LineList<'a> {
    pub fn new(clues: &'a [Probes]) -> LineList<'a> {
        let (lines, clues) = (Vec::new(), Clues::new(clues));
        LineList { lines, taken: 0, resume: None, next_start: 0, next_number: 0, searched: 0, clues, ruled_out: 0 }
    }

    /// Gives up all positions, since the text is about to move.
    pub fn forget(&mut self) {
        self.resume = None;
    }

    /// Goes to the line at `start`, which has `number` lines before it.
    pub fn go_to(&mut self, start: usize, number: u64) {
        if self.resume.take() != Some(start) {
            self.lines.clear();
            (self.taken, self.next_start, self.next_number, self.searched) = (0, start, number, start);
        }
    }

    #[inline(always)]
    pub fn pending(&self) -> &[Line] {
        &self.lines[self.taken..]
    }

    /// Keeps the pending lines after the one at `index`, which ends before `next`.
    pub fn pause(&mut self, index: usize, next: usize) {
        (self.taken, self.resume) = (self.taken + index + 1, Some(next));
    }

    /// Lists the next lines, unless less than a group of text is left. `misses` counts those of the input so far.
    pub fn refill(&mut self, text: &[u8], misses: u64, may_rule_out: bool) -> bool {
        let groups = text[self.searched..].as_chunks().0;
        let groups = &groups[..groups.len().min(GROUPS)];
        if groups.is_empty() {
            return false;
        }
        let mut feeds = [(0, 0); GROUPS];
        let count = raw::widest(FindFeeds { groups, start: self.searched, feeds: &mut feeds });
        self.searched += groups.len() * SPAN;
        let (text, first) = (&text[..self.searched], self.next_number);
        self.lines.clear();
        self.taken = 0;
        if let Some(clue) = self.clues.choose(first, misses, self.ruled_out).filter(|_| may_rule_out && count > 0) {
            let mut seen = Search::NEW;
            let mut next_fit = |from: usize| clue.next_fit(ByAny, &mut seen, text, from).unwrap_or(usize::MAX);
            let mut fit = next_fit(self.next_start);
            self.list(text, &feeds[..count], |feed| {
                let has_clue = fit <= feed;
                fit = if has_clue { next_fit(feed + 1) } else { fit };
                has_clue
            });
            self.ruled_out += self.next_number - first - self.lines.len() as u64;
        } else {
            self.list(text, &feeds[..count], |_| true);
        }
        true
    }

    /// Goes over the lines that end at `feeds`, and lists those for whose line feed `is_wanted` holds.
    #[inline(always)]
    fn list(&mut self, text: &[u8], feeds: &[Feeds], mut is_wanted: impl FnMut(usize) -> bool) {
        let (mut start, mut number) = (self.next_start, self.next_number);
        for &(base, mut bits) in feeds {
            while bits != 0 {
                let feed = base + bits.trailing_zeros() as usize;
                if is_wanted(feed) {
                    let end = feed - usize::from(text.get(feed.wrapping_sub(1)) == Some(&b'\r') && feed > start);
                    self.lines.push(Line { start, end, number });
                }
                (start, number, bits) = (feed + 1, number + 1, bits & (bits - 1));
            }
        }
        (self.next_start, self.next_number) = (start, number);
    }
}

/// Where a group starts, and a bit for each of its line feeds.
type Feeds = (usize, u64);

/// Notes the groups that have a line feed, and gives their number.
struct FindFeeds<'a> {
    groups: &'a [[u8; SPAN]],
    start: usize,
    feeds: &'a mut [Feeds; GROUPS],
}

impl Job for FindFeeds<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<G: Group>(self) -> usize {
        let (mut count, mut base) = (0, self.start);
        for group in self.groups {
            let bits = G::new(group).is(b'\n').bits();
            self.feeds[count % GROUPS] = (base, bits);
            (count, base) = (count + usize::from(bits != 0), base + SPAN);
        }
        count
    }
}
