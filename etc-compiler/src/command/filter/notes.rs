//! What a filter says about an input once it has read it.

use super::worker::Outcome;
use crate::runtime::internal::Tally;
use crate::runtime::v4::{Flaw, Mode, Outline, Unit};

const CRLF: &str = "its lines end in CRLF, and this program reads each CR as text of the line; write `each line;`, \
                        or `\\r?\\n` for a line ending and `(?mR)` for `.`, `^` and `$`";

pub const NO_UNIT: &str = "--strict and --rejects see this `find` only as a whole input, and miss the text that it passes \
                           over; write `each line;`, or add a rule such as `reject r\".+\\n?\";`";

pub const NUL: &str = "has a NUL, so it may not be text, and the program changes it";

pub const CR_ALONE: &str = "its lines seem to end in CR alone; only LF and CRLF end a line here, so convert it first, as with \
                        `tr '\\r' '\\n'`";

/// The words before and after the count of one kind of flaw.
pub struct Wording {
    pub flaw: Flaw,
    before: &'static str,
    noun: &'static str,
    advice: &'static str,
}

pub const WORDINGS: [Wording; 7] = [
    Wording { flaw: Flaw::Rejected, before: "`reject` took", noun: "part", advice: "" },
    Wording { flaw: Flaw::Number, before: "`number` could not take", noun: "value", advice: "" },
    Wording { flaw: Flaw::Time, before: "`time` could not take", noun: "value", advice: "" },
    Wording { flaw: Flaw::Json, before: "`parse_json` found broken JSON in", noun: "value", advice: "" },
    Wording {
        flaw: Flaw::Guard,
        before: "the guard against spreadsheet formulas put a `'` before",
        noun: "cell",
        advice: "; `csv verbatim { … }` and `tsv verbatim { … }` leave cells as they are",
    },
    Wording {
        flaw: Flaw::BareFeed,
        before: "a replacement put an LF without a CR into",
        noun: "CRLF line",
        advice: "; `newline()` gives the line's own ending",
    },
    Wording {
        flaw: Flaw::DoubledQuote,
        before: "`unquote` has left `\"\"` as it is in",
        noun: "value",
        advice: "; for a field of CSV, write `csv_decode`",
    },
];

impl Wording {
    /// The note on these flaws, if there are any. `of_file` follows the number of the first line.
    pub fn note(&self, tally: &Tally, of_file: &str) -> Option<String> {
        let Wording { flaw, before, noun, advice } = self;
        let line = tally.flaws.first_lines[*flaw as usize];
        let value = tally.flaws.first_values.get(*flaw as usize).and_then(Option::as_ref);
        let advice = value.map_or(advice.to_string(), |value| format!(": {value:?}"));
        match tally.flaws.counts[*flaw as usize] {
            0 => None,
            1 => Some(format!("{before} 1 {noun}, on line {line}{of_file}{advice}")),
            count => Some(format!("{before} {count} {noun}s, the first on line {line}{of_file}{advice}")),
        }
    }
}

/// Whether `--strict` and `--rejects` have nothing to go by but the input as a whole.
pub fn has_no_unit(watched: &Outline<'_>) -> bool {
    watched.mode == Mode::Find && watched.unit == Unit::Input && !watched.matches_whole && watched.rejects.is_empty()
}

/// What `--strict` stops at, if anything.
pub fn first_failure(tally: &Tally) -> Option<String> {
    let rejected = tally.flaws.first_lines[Flaw::Rejected as usize];
    match &tally.first_miss {
        Some(miss) if rejected == 0 || miss.line() < rejected => Some(miss.to_string()),
        _ => (rejected > 0).then(|| format!("line {rejected}: a `reject` rule matches there")),
    }
}

/// The notes on how an input is cut into lines and records, each kind in its own place. `watched` is the stage whose
/// documents are counted.
pub fn of_layout(outcome: &Outcome, watched: &Outline<'_>) -> [Option<String>; 3] {
    let (tally, is_whole) = (&outcome.tally, !outcome.is_cut_short);
    let lines = tally.end.line + u64::from(tally.end.column > 0);
    let is_one_record = is_whole && watched.unit == Unit::Record && lines > 1 && !tally.has_record_start;
    let advice = "check the pattern of `each record`";
    [
        outcome.misreads_crlf.then(|| CRLF.to_string()),
        (is_whole && tally.has_cr_line_endings()).then(|| CR_ALONE.to_string()),
        is_one_record
            .then(|| format!("no line starts a record, so the {lines} lines from line 1 on are one; {advice}")),
    ]
}

/// The notes on the text of an input and on its values.
pub fn of_text(outcome: &Outcome, watched: &Outline<'_>) -> Vec<String> {
    let of_flaws = WORDINGS.iter().map(|wording| wording.note(&outcome.tally, ""));
    IntoIterator::into_iter(of_layout(outcome, watched)).chain(of_flaws).flatten().collect()
}

/// The note on the documents without a result. It has no place if nobody will read it. `file` comes before that place.
pub fn of_misses(outcome: &Outcome, watched: &Outline<'_>, file: &str) -> Option<String> {
    let Tally { documents, misses, first_miss, .. } = &outcome.tally;
    let (unit, first) =
        (watched.unit.name(), first_miss.as_ref().map_or(String::new(), |miss| format!("{file}{miss}")));
    match misses {
        _ if outcome.is_cut_short || !watched.reports_misses => None,
        0 => None,
        _ if watched.unit == Unit::Input && file.is_empty() => Some(format!("no result: {first}")),
        1 => Some(format!("1 of {documents} {unit}{} gave no result: {first}", if *documents == 1 { "" } else { "s" })),
        _ => Some(format!("{misses} of {documents} {unit}s gave no result; the first is {first}")),
    }
}
