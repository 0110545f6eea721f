//! Passes over the lines that lack a clue: a part of the pattern that every match has.
//!
//! Only the input can tell which part of a pattern is rare: `"GET` is in nearly every line of one log, and in no line of
//! another. So while most lines have no result, each clue is tried in turn, and one that rules out most lines stays.

use alloc::vec::Vec;

use crate::engine::place::count_line_feeds;
use crate::search::bytes::Bytes;
use crate::search::masks::Search;
use crate::search::probes::Probes;

/// How many lines a choice is judged by.
const TRIAL: u64 = 256;

/// After all clues have failed, this many lines pass before they are tried again.
const PAUSE: u64 = 64 * TRIAL;

const LINE_FEED: &Bytes = &Bytes::of(b"\n");

#[derive(Default)]
pub struct Clues {
    all: Vec<Probes>,
    /// The clue that is in use, or the one to try next.
    index: usize,
    is_in_use: bool,
    /// How many lines have lacked a clue, in all.
    pub ruled_out: u64,
    /// When the last choice was made: the lines of the input, those of them without a result, and `ruled_out`.
    trial: [u64; 3],
    /// The line at which that choice is judged.
    due: u64,
}

impl Clues {
    pub fn new(all: &[Probes]) -> Clues {
        Clues { all: all.to_vec(), due: TRIAL, ..Clues::default() }
    }

    /// Goes to a new input. That is likely of the same kind, but its first miss must be seen, for the note.
    pub fn restart(&mut self) {
        (self.is_in_use, self.trial, self.due) = (false, [0, 0, self.ruled_out], TRIAL / 16);
    }

    #[inline(always)]
    pub fn is_due(&self, lines: u64) -> bool {
        lines >= self.due
    }

    /// Chooses the clue for the next lines, given how many the input has had, and how many of them were misses.
    pub fn choose(&mut self, lines: u64, misses: u64, may_rule_out: bool) {
        let [earlier_lines, earlier_misses, earlier_ruled_out] = self.trial;
        let has_failed = self.is_in_use && 2 * (self.ruled_out - earlier_ruled_out) < lines - earlier_lines;
        self.index = (self.index + usize::from(has_failed)) % self.all.len().max(1);
        let pauses = has_failed && self.index == 0;
        self.is_in_use = may_rule_out && !pauses && 2 * (misses - earlier_misses) > lines - earlier_lines;
        (self.trial, self.due) = ([lines, misses, self.ruled_out], lines + if pauses { PAUSE } else { TRIAL });
    }

    /// Moves the start and the number of a line on to the first that may have the clue in use, or that is not whole.
    #[inline(always)]
    pub fn pass_lines(&mut self, seen: &mut Search, text: &[u8], start: &mut usize, number: &mut u64) {
        let Some(clue) = self.all.get(self.index).filter(|_| self.is_in_use) else { return };
        let fit = clue.next_fit(seen, text, *start).unwrap_or(text.len());
        if let Some(feed) = LINE_FEED.find_last(text, *start, fit) {
            let lines = count_line_feeds(&text[*start..=feed]);
            (*start, *number, self.ruled_out) = (feed + 1, *number + lines, self.ruled_out + lines);
        }
    }
}
