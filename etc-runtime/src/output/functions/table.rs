//! Fields of CSV, and the guard that keeps a spreadsheet from running one as a formula.

use super::number::Decimal;
use super::{Function, escapes};
use crate::raw::Text;
use crate::search::bytes::Bytes;

/// A field with one of these needs quotes.
pub const CSV_SPECIALS: &Bytes = &Bytes::of(b",\"\r\n");

#[inline(always)]
fn starts_as_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '\t', '\r', '\n', '＝', '＋', '－', '＠'])
}

/// Whether the function puts `'` before this text. In a table, a number and a lone `-` are harmless, and common in logs.
#[inline(always)]
pub fn needs_guard(function: Function, text: &str) -> bool {
    match function {
        Function::Cell => starts_as_formula(text),
        // TSV leaves quotes as they are, and a spreadsheet takes them off.
        Function::GuardedTsv if text.starts_with('"') => starts_as_formula(text.trim_start_matches('"')),
        Function::GuardedCsv | Function::GuardedTsv => {
            starts_as_formula(text) && text != "-" && Decimal::parse(text).is_none()
        }
        _ => false,
    }
}

pub fn write_csv(text: &str, out: &mut Text) {
    let quote = if CSV_SPECIALS.find(text.as_bytes(), 0) < text.len() { "\"" } else { "" };
    out.push(quote);
    escapes::encode(text, out, &const { Bytes::of(b"\"") }, |_| "\"\"");
    out.push(quote);
}
