//! One stage of a program, as everything outside its engine sees it.

use crate::output::buffer::Output;
use crate::output::scratch::Scratch;
use crate::output::tuple::Tuple;
use crate::search::bytes::Bytes;

/// What turns tuples into results.
pub trait Stage: Sync {
    fn outline(&self) -> &Outline<'_>;

    /// Writes the result for a tuple. Stages that fill registers have no tuples.
    fn write(&self, _tuple: &Tuple<'_, '_>, _out: &mut Output, _scratch: &mut Scratch) {}

    /// Under [`Unit::Record`], whether a line is the first of a record.
    fn starts_record(&self, _line: &[u8]) -> bool {
        false
    }

    /// What is told of each match and each document, for `etc debug`. Documents are then held until they are whole.
    #[inline(always)]
    fn listener(&self) -> Option<&dyn Listener> {
        None
    }
}

pub trait Listener {
    /// A rule has matched. A `skip`, a `reject` and a match without rows have written nothing.
    fn hear_match(&self, tuple: &Tuple<'_, '_>, heard: Heard<'_>);

    /// A document is done with. A transducer has no tuples, so only this tells what it has written.
    fn hear_document(&self, is_miss: bool, heard: Heard<'_>);
}

/// As much of a document as has come.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    /// The text that is held. It can go on past the document, which lets short pieces be copied as whole blocks.
    pub buffer: &'a str,
    pub start: usize,
    pub end: usize,
    pub is_complete: bool,
}

/// A document, where it comes from, and what has just been written for it.
pub struct Heard<'a> {
    pub document: Document<'a>,
    /// The name of its input, which only the first stage of a chain knows.
    pub file: &'a str,
    pub first_line: u64,
    pub written: Option<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Every run counts.
    Extract,
    /// The first run wins.
    Find,
    /// As `Find`, and the text between matches is copied to the one result.
    Replace,
}

/// What a stage takes as one document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Input,
    Line,
    Paragraph,
    Record,
    /// A row of CSV.
    Row,
}

impl Unit {
    /// What messages call one document.
    pub fn name(self) -> &'static str {
        ["input", "line", "paragraph", "record", "row"][self as usize]
    }
}

/// Generated code ends its value with `..Outline::PLAIN`, so that fields can be added.
#[derive(Clone, Copy)]
pub struct Outline<'t> {
    pub mode: Mode,
    pub unit: Unit,
    /// Whether a document has at most one match, which is all of it.
    pub matches_whole: bool,
    /// Whether its matcher should keep a long undecided text from the automaton. That would need many times the memory
    /// for lists of spans or for look-around, and the matcher makes no result late.
    pub keeps_dense_lists: bool,
    /// Whether every document is meant to match, so that those that do not are worth a note.
    pub reports_misses: bool,
    /// For each rule, whether it is a `skip` or a `reject`. Empty if none is.
    pub skips: &'t [bool],
    /// For each rule, whether it is a `reject`. Empty if none is.
    pub rejects: &'t [bool],
    /// The name and slot of each variable, in order, if its tuples can be printed.
    pub variables: &'t [(&'t str, u16)],
    /// Whether a template calls `line()`.
    pub uses_line: bool,
    /// Whether a template calls `newline()`, so that work on a line can start only once its ending has come.
    pub uses_newline: bool,
    /// Whether it replaces within lines, by a template that can write an LF of its own.
    pub may_write_feeds: bool,
    /// The row of column names.
    pub header: Option<&'t str>,
    /// ASCII characters that no attempt of its matcher reads or looks past.
    pub barriers: Option<&'t Bytes>,
    /// Whether an attempt of its matcher can look back as far as the last barrier, or without one to the document's start.
    pub looks_behind: bool,
    /// The most bytes that an attempt of its matcher looks ahead of its start, or behind it.
    pub reach: Option<u32>,
}

impl Outline<'_> {
    pub const PLAIN: Outline<'static> = Outline {
        mode: Mode::Find,
        unit: Unit::Input,
        matches_whole: false,
        keeps_dense_lists: false,
        reports_misses: false,
        skips: &[],
        rejects: &[],
        variables: &[],
        uses_line: false,
        uses_newline: false,
        may_write_feeds: false,
        header: None,
        barriers: None,
        looks_behind: false,
        reach: None,
    };

    /// Whether its matcher has decided all results by the end of their line.
    pub fn decides_by_line(&self) -> bool {
        self.unit != Unit::Input || self.barriers.is_some_and(|barriers| barriers.contains(b'\n'))
    }

    #[inline(always)]
    pub fn is_skip(&self, rule: u32) -> bool {
        self.skips.get(rule as usize) == Some(&true)
    }
}
