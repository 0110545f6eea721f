//! A DFA without captures, which tells with one look-up for each character where a pattern has a match. It is the floor
//! under the matcher's speed: when backtracking goes badly, this reads the text, and the matcher only its matches.
//!
//! Assertions look at the next character, so the DFA learns of a match one character late.

use crate::search::bytes::{character_start, width};
use crate::search::class::{Class, decode};

/// No match can come.
pub const DEAD: u16 = 0;
/// A match has ended. Only a forward DFA has this, since a backward one looks for the longest.
pub const ACCEPTED: u16 = 1;
/// The state at the start of the text, or for a backward DFA at its end.
pub const FIRST: u16 = 2;
/// Its transition on a character gives the state in which to start after that character.
pub const RESTART: u16 = 3;

/// The column for the end of the text, or for a backward DFA for its start.
pub const BORDER: u8 = 0;

/// How many bytes a forward search reads before it thinks of giving the text back to the matcher and its prefilter.
const BLOCK: usize = 2048;

/// What a DFA has to say of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Forward,
    /// Every match ends where the text does, so the DFA reads from there.
    Backward,
}

/// Generated code spells this out, so its fields are frozen.
pub struct Dfa<'t> {
    pub reading: Reading,
    pub states: u16,
    /// The states up to this one are *marked*. Forward, no attempt that has started earlier is alive in them. Backward, a
    /// match starts after the character that has led to them.
    pub last_marked: u16,
    /// For each column and then each state, the next state in two bytes, lowest first.
    pub transitions: &'t [u8],
    /// The column of each ASCII character.
    pub ascii: &'t [u8; 128],
    /// The column of any other character, by the number of `bounds` up to it, and below that a bit for each of `classes`.
    pub others: &'t [u8],
    pub bounds: &'t [char],
    pub classes: &'t [&'t Class<'t>],
}

/// No match starts before `start`. If `end` is greater, one may start before that.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub start: usize,
    pub end: usize,
    /// How many bytes have been read to find that out.
    pub work: usize,
}

impl Dfa<'_> {
    /// Whether a match starts at `from` or later.
    #[inline(never)]
    pub fn accepts(&self, text: &[u8], from: usize) -> bool {
        if self.reading == Reading::Backward {
            return self.last_stretch(text, from).end > 0;
        }
        let (state, _) = self.read(self.state_at(text, from), text, from, text.len(), |_, _| {});
        self.next(state, BORDER) == ACCEPTED
    }

    /// The stretch in which the first match from `from` on starts, or after some text without a match, an empty one.
    #[inline(never)]
    pub fn next_stretch(&self, text: &[u8], from: usize) -> Stretch {
        if self.reading == Reading::Backward {
            return self.last_stretch(text, from);
        }
        let (mut state, mut at, mut start) = (self.state_at(text, from), from, from);
        while state > ACCEPTED && at < text.len() {
            if start > from && at - start < BLOCK / 2 {
                return Stretch { start, end: 0, work: at - from };
            }
            let note =
                |state: u16, at: usize| start = core::hint::select_unpredictable(state <= self.last_marked, at, start);
            (state, at) = self.read(state, text, at, text.len().min(at + BLOCK), note);
        }
        match self.next(state, BORDER) {
            ACCEPTED => Stretch { start, end: at + 1, work: at - from },
            _ => Stretch { start: text.len() + 1, end: 0, work: at - from },
        }
    }

    /// Reads forward up to `until`, or until the outcome is known, and shows `note` each other state and its position.
    #[inline(always)]
    fn read(
        &self,
        mut state: u16,
        text: &[u8],
        mut at: usize,
        until: usize,
        mut note: impl FnMut(u16, usize),
    ) -> (u16, usize) {
        let part = &text[..until];
        while let Some(&byte) = part.get(at) {
            let (column, length) = self.column(text, at, byte);
            state = self.next(state, column);
            if state <= ACCEPTED {
                break;
            }
            at += length;
            note(state, at);
        }
        (state, at)
    }

    /// The stretch from the leftmost start of a match on, for a backward DFA.
    fn last_stretch(&self, text: &[u8], from: usize) -> Stretch {
        let (mut state, mut at, mut start) = (FIRST, text.len(), None);
        while state != DEAD && at >= from {
            let before = character_start(text, 0, at.saturating_sub(1));
            state = self.next(state, if at == 0 { BORDER } else { self.column(text, before, text[before]).0 });
            if state != DEAD && state <= self.last_marked {
                start = Some(at);
            }
            if at == 0 {
                break;
            }
            at = before;
        }
        Stretch { start: start.unwrap_or(text.len() + 1), end: start.map_or(0, |_| usize::MAX), work: text.len() - at }
    }

    #[inline(always)]
    fn state_at(&self, text: &[u8], at: usize) -> u16 {
        if at == 0 {
            return FIRST;
        }
        let before = character_start(text, 0, at - 1);
        self.next(RESTART, self.column(text, before, text[before]).0)
    }

    /// Slicing by the column first leaves one load between a state and the next.
    #[inline(always)]
    fn next(&self, state: u16, column: u8) -> u16 {
        let cells = &self.transitions.as_chunks().0[usize::from(column) * usize::from(self.states)..];
        u16::from_le_bytes(cells[usize::from(state)])
    }

    /// The column and the length of the character at `at`, which starts with `byte`.
    #[inline(always)]
    fn column(&self, text: &[u8], at: usize, byte: u8) -> (u8, usize) {
        match self.ascii.get(usize::from(byte)) {
            Some(&column) => (column, 1),
            None => (self.other_column(text, at), width(byte)),
        }
    }

    #[inline(never)]
    fn other_column(&self, text: &[u8], at: usize) -> u8 {
        let point = if self.bounds.is_empty() { 0 } else { decode(text, at) };
        let range = self.bounds.partition_point(|&bound| u32::from(bound) <= point);
        self.others
            [self.classes.iter().fold(range, |index, class| 2 * index + usize::from(class.next(text, at).is_some()))]
    }
}
