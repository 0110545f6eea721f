//! Fields of CSV and TSV, and the guard that keeps a spreadsheet from running one as a formula.

use super::Function;
use super::number::Decimal;
use super::specials::{specials, substitute};
use crate::raw::{Block, Text};

#[inline(always)]
pub fn may_need_quotes(block: Block) -> Block {
    block.is(b',') | block.is(b'"') | block.within(b'\n', b'\r')
}

pub fn needs_quotes(text: &str) -> bool {
    let is_special = |byte: u8| matches!(byte, b',' | b'"' | b'\r' | b'\n').then_some(());
    specials(text, may_need_quotes, is_special).next().is_some()
}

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
    let quote = if needs_quotes(text) { "\"" } else { "" };
    out.push(quote);
    substitute(text, out, |block| block.is(b'"'), |byte| (byte == b'"').then_some("\"\""));
    out.push(quote);
}

#[inline(always)]
pub fn may_need_tsv_escape(block: Block) -> Block {
    block.is(b'\\') | block.within(b'\t', b'\r')
}

pub fn needs_tsv_escape(text: &str) -> bool {
    specials(text, may_need_tsv_escape, tsv_escape).next().is_some()
}

pub fn write_tsv(text: &str, out: &mut Text) {
    substitute(text, out, may_need_tsv_escape, tsv_escape);
}

fn tsv_escape(byte: u8) -> Option<&'static str> {
    match byte {
        b'\t' => Some("\\t"),
        b'\n' => Some("\\n"),
        b'\r' => Some("\\r"),
        b'\\' => Some("\\\\"),
        _ => None,
    }
}
