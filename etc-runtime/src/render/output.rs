//! The buffer that templates write into.

use alloc::string::String;
use core::fmt;

use super::case::Case;
use super::functions;
use crate::raw::Text;
use crate::tables::Function;

/// Results, as they are written.
pub struct Output {
    pub(crate) text: Text,
    /// The argument of the function being applied.
    scratch: String,
    cases: [Case; 2],
}

impl Output {
    pub fn with_limit(limit: usize) -> Output {
        Output { text: Text::with_limit(limit), scratch: String::new(), cases: Default::default() }
    }

    #[inline(always)]
    pub fn as_str(&self) -> &str {
        self.text.as_str()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.text.truncate(0);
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

    /// Writes the text of `spans`.
    #[inline(always)]
    pub fn copy(&mut self, text: &str, spans: &[[usize; 2]]) {
        for &[start, end] in spans {
            self.text.push_range(text, start, end);
        }
    }

    /// Writes the text of `spans` as the inside of a JSON string.
    #[inline(always)]
    pub fn copy_json(&mut self, text: &str, spans: &[[usize; 2]]) {
        for &[start, end] in spans {
            let plain = self.text.push_until_json_escape(text, start, end);
            if plain < end {
                functions::escape_json(&mut self.text, text, plain, end);
            }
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

    /// Replaces what was written since `mark` by the function's value for it.
    #[inline(always)]
    pub fn apply(&mut self, function: Function, mark: usize) {
        if !functions::plainly_keeps(function, &self.text, mark) {
            self.apply_in_full(function, mark);
        }
    }

    fn apply_in_full(&mut self, function: Function, mark: usize) {
        if !functions::in_place(function, &mut self.text.as_mut_str()[mark..]) {
            self.scratch.clear();
            self.scratch.push_str(&self.text.as_str()[mark..]);
            self.text.truncate(mark);
            functions::write(function, &self.scratch, &mut self.text, &mut self.cases);
        }
    }
}

impl fmt::Write for Output {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text);
        Ok(())
    }
}
