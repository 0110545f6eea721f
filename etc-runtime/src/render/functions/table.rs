//! Fields of CSV and TSV, and the guard that keeps a spreadsheet from running one as a formula.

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
pub fn starts_as_formula(text: &str) -> bool {
    matches!(text.as_bytes().first(), Some(b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r'))
}

/// Whether a table puts `'` before this column. A number and a lone `-` are harmless, and common in logs.
#[inline(always)]
pub fn needs_guard(text: &str) -> bool {
    starts_as_formula(text) && text != "-" && Decimal::parse(text).is_none()
}

pub fn write_csv(is_guarded: bool, text: &str, out: &mut Text) {
    let quote = if needs_quotes(text) { "\"" } else { "" };
    out.push(quote);
    out.push(if is_guarded { "'" } else { "" });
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

pub fn write_tsv(is_guarded: bool, text: &str, out: &mut Text) {
    out.push(if is_guarded { "'" } else { "" });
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
