//! What a filter says about an input once it has read it.

use super::worker::Outcome;
use crate::runtime::internal::Tally;
use crate::runtime::v4::{Flaw, Mode, Outline, Unit};

pub const CRLF: &str = "its lines end in CRLF, and this program reads each CR as text of the line; write `each line;`, \
                        or `\\r?\\n` for a line ending and `(?mR)` for `.`, `^` and `$`";

pub const NO_UNIT: &str = "--strict and --rejects see this `find` only as a whole input, and miss the text that it passes \
                           over; write `each line;`, or add a rule such as `reject r\".+\\n?\";`";

const CR_ALONE: &str = "its lines seem to end in CR alone; only LF and CRLF end a line here, so convert it first, as with \
                        `tr '\\r' '\\n'`";

/// The words before and after the count of one kind of flaw.
struct Wording {
    flaw: Flaw,
    before: &'static str,
    noun: &'static str,
    advice: &'static str,
}

const WORDINGS: [Wording; 5] = [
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
];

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

/// The notes on the text of an input and on its values. `watched` is the stage whose documents are counted.
pub fn of_text(outcome: &Outcome, watched: &Outline<'_>) -> Vec<String> {
    let (tally, mut notes) = (&outcome.tally, Vec::new());
    let lines = tally.end.line + u64::from(tally.end.column > 0);
    if !outcome.is_cut_short && tally.has_cr_line_endings() {
        notes.push(CR_ALONE.to_string());
    }
    if !outcome.is_cut_short && watched.unit == Unit::Record && lines > 1 && !tally.has_record_start {
        notes.push(format!(
            "no line starts a record, so the {lines} lines from line 1 on are one; check the pattern of `each record`"
        ));
    }
    for Wording { flaw, before, noun, advice } in &WORDINGS {
        let line = tally.flaws.first_lines[*flaw as usize];
        match tally.flaws.counts[*flaw as usize] {
            0 => {}
            1 => notes.push(format!("{before} 1 {noun}, on line {line}{advice}")),
            count => notes.push(format!("{before} {count} {noun}s, the first on line {line}{advice}")),
        }
    }
    notes
}

/// The note on the documents without a result. It has no place if nobody will read it.
pub fn of_misses(outcome: &Outcome, watched: &Outline<'_>) -> Option<String> {
    let Tally { documents, misses, first_miss, .. } = &outcome.tally;
    let (unit, first) = (watched.unit.name(), first_miss.as_ref().map_or(String::new(), ToString::to_string));
    match misses {
        _ if outcome.is_cut_short || !watched.reports_misses => None,
        0 => None,
        _ if watched.unit == Unit::Input => Some(format!("no result: {first}")),
        1 => Some(format!("1 of {documents} {unit}{} gave no result: {first}", if *documents == 1 { "" } else { "s" })),
        _ => Some(format!("{misses} of {documents} {unit}s gave no result; the first is {first}")),
    }
}
