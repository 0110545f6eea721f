//! The count of documents without a result, and the note on the first of them.

use alloc::string::String;
use core::fmt;

use crate::engine::place::Place;
use crate::output::flaws::{Flaw, Flaws};

/// What `stream` has seen and done.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    results: u64,
    tally: Tally,
}

impl Summary {
    pub(crate) fn new(results: u64, tally: Tally) -> Summary {
        Summary { results, tally }
    }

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
}

impl Tally {
    pub fn has_cr_line_endings(&self) -> bool {
        self.end.line <= 1 && self.returns > self.end.line
    }

    /// Adds the tally of the lines that follow.
    pub fn add_later(&mut self, later: Tally) {
        let lines = self.end.line;
        let moved = |miss: Miss| Miss { line: miss.line + lines, stop_line: miss.stop_line + lines, ..miss };
        self.first_miss = self.first_miss.take().or(later.first_miss.map(moved));
        self.returns += if lines == 0 { later.returns } else { 0 };
        self.has_record_start |= later.has_record_start;
        self.flaws.merge(&later.flaws, lines);
        self.documents += later.documents;
        self.misses += later.misses;
        self.end = self.end.plus(later.end);
    }
}

/// The place where the last run died on a line, record or document without a match.
///
/// It displays as `line 3, column 7: expected a digit, found 'x'`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Miss {
    pub(crate) line: u64,
    /// The line of `column`, which in a record can be a later one.
    pub(crate) stop_line: u64,
    pub(crate) column: u64,
    pub(crate) cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Nothing is expected where the pattern need not match all of the document.
    Mismatch {
        expected: Option<String>,
        found: String,
        variable: Option<String>,
        rule_line: Option<u32>,
    },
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
            Cause::Mismatch { expected: Some(expected), .. } if expected.is_empty() => Ok(()),
            Cause::Mismatch { expected: Some(expected), found, variable, rule_line } => {
                if stop_line != line {
                    write!(formatter, ", which goes on to line {stop_line}")?;
                }
                write!(formatter, ", column {column}: expected {expected}, found {found}")?;
                variable.iter().try_for_each(|variable| write!(formatter, ", in `{variable}`"))?;
                rule_line.iter().try_for_each(|line| write!(formatter, ", in the rule on line {line}"))
            }
            Cause::Mismatch { found, .. } => write!(formatter, ": no match up to {found}"),
            Cause::LaterStage => write!(formatter, ": it matches, but a later stage gives nothing for it"),
            Cause::Rejected => write!(formatter, ": a `reject` rule matches it"),
        }
    }
}
