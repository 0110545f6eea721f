//! Counts what a run could not take as it was, so that nothing is lost silently.
//!
//! A function that meets a bad value does not know its line. It only counts the value, and the stream adds the line
//! once the result is written.

use alloc::string::String;

const KINDS: usize = 7;

/// How many characters of a bad value are kept, to be shown.
const MOST_SHOWN: usize = 60;

/// Something that is worth a note after the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// `number`, `time` or `parse_json` could not take a value.
    Number,
    Time,
    Json,
    /// A cell got a `'` before it.
    Guard,
    /// A `reject` among `find` rules had a match.
    Rejected,
    /// A `replace` put an LF without a CR into a line that ends with CRLF.
    BareFeed,
    /// `unquote` got a text with `""` in it, which in CSV stands for one quote.
    DoubledQuote,
}

/// The count and the first line of each [`Flaw`], in the order of its variants.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flaws {
    pub counts: [u64; KINDS],
    /// Lines count from 1, and 0 stands for none.
    pub first_lines: [u64; KINDS],
    /// The start of the first value that `number` could not take, and the same for `time`.
    pub first_values: [Option<String>; 2],
    /// Whether [`Flaws::place`] is due.
    pub(crate) needs_line: bool,
}

impl Flaws {
    pub(crate) fn add(&mut self, flaw: Flaw) {
        self.needs_line |= self.counts[flaw as usize] == 0;
        self.counts[flaw as usize] += 1;
    }

    /// Counts a value that a function could not take. Logs write nothing or `-` for a value that they do not have.
    #[cold]
    pub(crate) fn add_unless_absent(&mut self, flaw: Flaw, value: &str) {
        if !matches!(value, "" | "-") {
            self.add(flaw);
            if let Some(first @ None) = self.first_values.get_mut(flaw as usize) {
                *first =
                    Some(value.chars().take(MOST_SHOWN).chain(value.chars().nth(MOST_SHOWN).map(|_| '…')).collect());
            }
        }
    }

    /// Gives a line to the kinds of flaw that have just been met for the first time.
    pub(crate) fn place(&mut self, line: u64) {
        if core::mem::take(&mut self.needs_line) {
            let new = self.first_lines.iter_mut().zip(self.counts).filter(|(first, count)| **first == 0 && *count > 0);
            new.for_each(|(first, _)| *first = line);
        }
    }

    /// Adds other flaws, whose line numbers leave out `earlier_lines`.
    pub fn merge(&mut self, other: &Flaws, earlier_lines: u64) {
        for (kind, first) in self.first_lines.iter_mut().enumerate() {
            self.counts[kind] += other.counts[kind];
            let line = earlier_lines + other.first_lines[kind];
            if line > earlier_lines && (*first == 0 || line < *first) {
                *first = line;
                self.first_values
                    .iter_mut()
                    .zip(&other.first_values)
                    .skip(kind)
                    .take(1)
                    .for_each(|(own, value)| own.clone_from(value));
            }
        }
    }
}
