//! The buffer that templates write into.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::flaws::Flaws;
use crate::raw::{self, Short, Text};

/// What one case mapping is known to make of some characters.
pub type KnownCases = Vec<[char; 2]>;

/// The characters of private use that stand for the bytes from 0x80 to 0xFF under `etc run --keep-invalid`.
pub const STAND_INS: core::ops::RangeInclusive<char> = '\u{10FE80}'..='\u{10FEFF}';

/// Results, as they are written.
pub struct Output {
    pub(crate) text: Text,
    /// The argument of the function being applied.
    pub(super) scratch: String,
    pub(super) cases: [KnownCases; 2],
    /// Whether [`STAND_INS`] stand for bytes, and not for themselves.
    pub(crate) has_stand_ins: bool,
    /// They outlast [`Output::clear`].
    pub(crate) flaws: Flaws,
}

impl Output {
    #[inline]
    pub fn with_limit(limit: usize) -> Output {
        Output {
            text: Text::with_limit(limit),
            scratch: String::new(),
            cases: Default::default(),
            has_stand_ins: false,
            flaws: Flaws::default(),
        }
    }

    #[inline(always)]
    pub fn as_str(&self) -> &str {
        self.text.as_str()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.text.clear();
    }

    /// Whether the memory limit has been passed, so that loops can stop.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.text.overflowed()
    }

    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        self.text.push(text);
    }

    /// A quicker way to write several pieces in a row, whose spans are those of `text`.
    #[inline(always)]
    pub fn pen<'a>(&'a mut self, text: &'a str) -> Pen<'a> {
        Pen(raw::Pen::new(&mut self.text, text))
    }

    #[inline(always)]
    pub fn copy(&mut self, text: &str, spans: &[[usize; 2]]) {
        self.pen(text).copy(spans);
    }

    #[inline(always)]
    pub fn copy_json(&mut self, text: &str, spans: &[[usize; 2]]) {
        self.pen(text).copy_json(spans);
    }

    /// Whether JSON that is written needs [`Output::mend_json`].
    #[inline(always)]
    pub fn has_stand_ins(&self) -> bool {
        self.has_stand_ins
    }

    /// Turns the stand-ins since `mark` into U+FFFD, since JSON cannot hold their bytes.
    #[inline(always)]
    pub fn mend_json(&mut self, mark: usize) {
        #[cold]
        fn mend(text: &mut Text, mark: usize) {
            let written = String::from(&text.as_str()[mark..]);
            text.truncate(mark);
            written.chars().for_each(|one| text.push_char(if STAND_INS.contains(&one) { '\u{FFFD}' } else { one }));
        }
        if self.has_stand_ins && !self.as_str()[mark..].is_ascii() {
            mend(&mut self.text, mark);
        }
    }

    /// Writes a letter of `enc`, if it is a character.
    #[inline]
    pub fn letter(&mut self, letter: u32) {
        if let Some(character) = char::from_u32(letter) {
            self.text.push_char(character);
        }
    }

    /// The place where a function's argument is about to be written.
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.text.len()
    }
}

/// Writes to an [`Output`], which has all that was written once this is dropped.
pub struct Pen<'a>(raw::Pen<'a>);

impl Pen<'_> {
    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        self.0.push(text);
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn push_short(&mut self, text: &Short) {
        self.0.push_short(text);
    }

    /// Writes the text of `spans`.
    #[inline(always)]
    pub fn copy(&mut self, spans: &[[usize; 2]]) {
        for &[start, end] in spans {
            self.0.copy(start, end);
        }
    }

    /// Writes the text of `spans` as the inside of a JSON string.
    #[inline(always)]
    pub fn copy_json(&mut self, spans: &[[usize; 2]]) {
        for &[start, end] in spans {
            let plain = self.0.copy_until_json_escape(start, end);
            if plain < end {
                self.0.with_text(|out, text| escape_json(out, text, plain, end));
            }
        }
    }
}

impl fmt::Write for Output {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text);
        Ok(())
    }
}

/// Writes `text[start..end]` as the inside of a JSON string.
#[inline(never)]
pub fn escape_json(out: &mut Text, text: &str, mut start: usize, end: usize) {
    loop {
        start = raw::Pen::new(out, text).copy_until_json_escape(start, end);
        if start == end {
            return;
        }
        match text.as_bytes()[start] {
            b'"' => out.push("\\\""),
            b'\\' => out.push("\\\\"),
            b'\n' => out.push("\\n"),
            b'\r' => out.push("\\r"),
            b'\t' => out.push("\\t"),
            0x08 => out.push("\\b"),
            0x0C => out.push("\\f"),
            control => {
                out.push(if control < 0x10 { "\\u000" } else { "\\u001" });
                out.push(&"0123456789abcdef"[usize::from(control & 0xF)..][..1]);
            }
        }
        start += 1;
    }
}
