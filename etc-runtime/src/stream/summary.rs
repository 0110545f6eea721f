//! The count of documents without a result, and the note on the first of them.

use alloc::string::String;
use core::fmt;

use crate::engine::Mismatch;
use crate::engine::place::Place;
use crate::output::flaws::{Flaw, Flaws};

/// What `stream` has seen and done.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub(crate) results: u64,
    pub(crate) tally: Tally,
}

impl Summary {
    /// The number of results written.
    #[must_use]
    pub fn results(&self) -> u64 {
        self.results
    }

    /// The number of lines, records or paragraphs read; without such a unit 1, for the input.
    #[must_use]
    pub fn lines(&self) -> u64 {
        self.tally.documents
    }

    /// How many of those had no match.
    #[must_use]
    pub fn unmatched_lines(&self) -> u64 {
        self.tally.misses
    }

    /// Where and why the first of them failed.
    #[must_use]
    pub fn first_miss(&self) -> Option<&Miss> {
        self.tally.first_miss.as_ref()
    }

    /// How many matches the `reject` rules of a `find` had. A line that one rejects under `match` is unmatched.
    #[must_use]
    pub fn rejected_matches(&self) -> u64 {
        self.tally.flaws.counts[Flaw::Rejected as usize]
    }

    /// How many values `number`, `time` and `parse_json` could not take.
    #[must_use]
    pub fn bad_values(&self) -> u64 {
        self.tally.flaws.counts[..=Flaw::Json as usize].iter().sum()
    }

    /// Whether the input seems to end its lines with CR alone, which does not end a line here.
    #[must_use]
    pub fn has_cr_line_endings(&self) -> bool {
        self.tally.has_cr_line_endings()
    }
}

/// What a stage has made of its documents.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub documents: u64,
    pub misses: u64,
    pub first_miss: Option<Miss>,
    /// The end of the text that has been read.
    pub end: Place,
    /// The CRs before the first LF.
    pub returns: u64,
    pub has_record_start: bool,
    /// Those of all stages.
    pub flaws: Flaws,
    pub replacements: u64,
}

impl Tally {
    pub fn has_cr_line_endings(&self) -> bool {
        self.end.line <= 1 && self.returns > self.end.line
    }
}

/// The place where the last run died on a line, record or document without a match.
///
/// It displays as `line 3, column 7: expected a digit, found 'x'`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Miss {
    #[doc(hidden)]
    pub line: u64,
    /// The line of `column`, which in a record can be a later one.
    #[doc(hidden)]
    pub stop_line: u64,
    pub(crate) column: u64,
    pub(crate) cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// What was expected, and what was found. The place in the buffer is left out, since it depends on the reads.
    Mismatch(Mismatch, String),
    /// What a search has got to, where the pattern need not match all of the document.
    NoMatch(String),
    LaterStage,
    Rejected,
}

impl Miss {
    /// The line, from 1. A record goes by its first line.
    #[must_use]
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The column, in characters from 1.
    #[must_use]
    pub fn column(&self) -> u64 {
        self.column
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Miss { line, stop_line, column, cause } = self;
        write!(formatter, "line {line}")?;
        match cause {
            // Explaining the miss would have cost too much.
            Cause::Mismatch(mismatch, _) if mismatch.expected.is_empty() => Ok(()),
            Cause::Mismatch(Mismatch { expected, variable, rule_line, .. }, found) => {
                if stop_line != line {
                    write!(formatter, ", which goes on to line {stop_line}")?;
                }
                write!(formatter, ", column {column}: expected {expected}, found {found}")?;
                variable.iter().try_for_each(|variable| write!(formatter, ", in `{variable}`"))?;
                rule_line.iter().try_for_each(|line| write!(formatter, ", in the rule on line {line}"))
            }
            Cause::NoMatch(found) => write!(formatter, ": no match up to {found}"),
            Cause::LaterStage => write!(formatter, ": it matches, but a later stage gives nothing for it"),
            Cause::Rejected => write!(formatter, ": a `reject` rule matches it"),
        }
    }
}
