//! Chooses which clue to search for across lines, if any.
//!
//! Only the input can tell which part of a pattern is rare: `"GET` is in nearly every line of one log, and in no line of
//! another. So while most lines have no result, each clue is tried in turn, and one that rules out most lines stays.

use crate::search::probes::Probes;

/// How many lines a choice is judged by.
const TRIAL: u64 = 256;

/// After all clues have failed, this many lines pass before they are tried again.
const PAUSE: u64 = 64 * TRIAL;

pub struct Clues<'a> {
    all: &'a [Probes],
    /// The clue that is in use, or the one to try next.
    index: usize,
    is_in_use: bool,
    /// The lines that must have passed since `trial` began before it is judged.
    length: u64,
    trial: Counts,
}

/// The lines of an input so far, those of them without a result, and all that clues have ruled out.
#[derive(Clone, Copy, Default)]
struct Counts {
    lines: u64,
    misses: u64,
    ruled_out: u64,
}

impl<'a> Clues<'a> {
    pub fn new(all: &'a [Probes]) -> Clues<'a> {
        Clues { all, index: 0, is_in_use: false, length: TRIAL, trial: Counts::default() }
    }

    /// The clue for the next lines, given the [`Counts`] so far.
    pub fn choose(&mut self, lines: u64, misses: u64, ruled_out: u64) -> Option<&'a Probes> {
        let (now, then) = (Counts { lines, misses, ruled_out }, self.trial);
        match lines.checked_sub(then.lines).zip(misses.checked_sub(then.misses)) {
            Some((lines, _)) if lines < self.length => {}
            Some((lines, misses)) => {
                let has_failed = self.is_in_use && 2 * (ruled_out - then.ruled_out) < lines;
                self.index = (self.index + usize::from(has_failed)) % self.all.len().max(1);
                let pauses = has_failed && self.index == 0;
                self.is_in_use = !pauses && 2 * misses > lines;
                (self.trial, self.length) = (now, if pauses { PAUSE } else { TRIAL });
            }
            // A new input has begun, which is likely of the same kind.
            None => (self.trial, self.length) = (now, TRIAL),
        }
        self.all.get(self.index).filter(|_| self.is_in_use)
    }
}
