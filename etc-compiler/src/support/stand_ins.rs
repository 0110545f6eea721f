//! Under `etc run --keep-invalid`, characters of private use stand for the bytes that are not UTF-8.

use std::ops::RangeInclusive;

use etc_runtime::v4::Output;

/// They stand for the bytes from 0x80 to 0xFF.
pub const STAND_INS: RangeInclusive<char> = '\u{10FE80}'..='\u{10FEFF}';

/// Turns the stand-ins since `mark` into U+FFFD, since JSON cannot hold their bytes.
pub fn mend_json(out: &mut Output, mark: usize) {
    if !out.as_str()[mark..].is_ascii() {
        out.convert(mark, |json, out| {
            json.chars().for_each(|one| out.letter(if STAND_INS.contains(&one) { 0xFFFD } else { one.into() }));
            None
        });
    }
}
