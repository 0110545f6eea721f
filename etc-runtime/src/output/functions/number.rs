//! Decimal numbers as JSON writes them. They stay text, so no digit is ever rounded.

use crate::raw::Text;
use crate::search::bytes::Bytes;

pub const NOT_DIGITS: &Bytes = &Bytes::of(b"\0-/:-\xFF");

/// The parts of a decimal number, as they are written.
pub struct Decimal<'a> {
    /// `+`, `-` or nothing.
    sign: &'a str,
    whole: &'a str,
    /// With its point, which may have no digit after it.
    fraction: &'a str,
    /// With its `e` or `E`.
    exponent: &'a str,
}

impl<'a> Decimal<'a> {
    pub fn parse(text: &'a str) -> Option<Decimal<'a>> {
        let (sign, rest) = text.split_at(usize::from(text.starts_with(['+', '-'])));
        let (whole, rest) = rest.split_at(digits(rest));
        let (fraction, exponent) = rest.split_at(rest.strip_prefix('.').map_or(0, |after| 1 + digits(after)));
        let has_digit = !whole.is_empty() || fraction.len() > 1;
        (has_digit && (exponent.is_empty() || is_exponent(exponent))).then_some(Decimal {
            sign,
            whole,
            fraction,
            exponent,
        })
    }

    pub fn write(&self, out: &mut Text) {
        let whole = self.whole.trim_start_matches('0');
        out.push(if self.sign == "-" { "-" } else { "" });
        out.push(if whole.is_empty() { "0" } else { whole });
        out.push(if self.fraction == "." { "" } else { self.fraction });
        out.push(self.exponent);
    }
}

fn is_exponent(text: &str) -> bool {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return false };
    let power = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    !power.is_empty() && digits(power) == power.len()
}

/// The number of ASCII digits that `text` starts with.
fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}
