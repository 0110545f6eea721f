//! Runs of one class with separators between them, as in a row of a table. One search finds the ends of all the runs in
//! 64 bytes, so that each costs a count of zeros, and does not wait for the one before.

use super::bytes::{Bytes, Window};
use super::class::Class;
use crate::raw::{LANES, SPAN};

/// What has been seen of one text.
#[derive(Clone, Copy)]
pub struct Fields {
    base: usize,
    /// The exits of the class from `base` on, less those that have been given. The end of the text is one too.
    exits: u64,
    /// The position after the last exit that was given.
    resume: usize,
}

impl Fields {
    pub const NEW: Fields = Fields { base: 0, exits: 0, resume: 0 };

    /// As [`Class::run`] without a bound. All calls have the same text and class, and that [`Class::suits_fields`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&mut self, class: &Class<'_>, text: &[u8], at: usize) -> usize {
        let mut end = self.base + self.exits.trailing_zeros() as usize;
        if self.exits == 0 || at < self.resume || end < at {
            (self.base, self.exits) = next_members(&class.exits, text, at);
            end = self.base + self.exits.trailing_zeros() as usize;
        }
        (self.exits, self.resume) = (without_first(self.exits, 1), end + 1);
        end
    }

    /// From the end of a run, moves `at` over `count` more, each after one byte that the class lacks. Says whether the
    /// text has that many.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pass(&mut self, class: &Class<'_>, text: &[u8], at: &mut usize, count: u32) -> bool {
        let mut exits = without_first(self.exits, count - 1);
        if exits == 0 {
            (self.base, exits) = later_members(&class.exits, text, self.base, count - self.exits.count_ones());
        }
        *at = if exits == 0 { text.len() } else { self.base + exits.trailing_zeros() as usize };
        (self.exits, self.resume) = (without_first(exits, 1), *at + 1);
        exits != 0
    }
}

#[inline(always)]
fn without_first(bits: u64, count: u32) -> u64 {
    (0..count).fold(bits, |bits, _| bits & bits.wrapping_sub(1))
}

/// As [`next_members`] after the 64 positions from `base` on, less the first `count - 1` members. No bit is left if the
/// text ends before.
#[inline(never)]
fn later_members(set: &Bytes, text: &[u8], mut base: usize, mut count: u32) -> (usize, u64) {
    while base + SPAN <= text.len() {
        let members;
        (base, members) = next_members(set, text, base + SPAN);
        if members.count_ones() >= count {
            return (base, without_first(members, count - 1));
        }
        count -= members.count_ones();
    }
    (base, 0)
}

/// The first 64 positions from `at` on that have a member or the end of the text: the first of them, and a bit for each.
#[inline(never)]
fn next_members(set: &Bytes, text: &[u8], mut at: usize) -> (usize, u64) {
    let Some(last) = text.len().checked_sub(LANES) else {
        return (at, text[at..].iter().rfold(1, |bits, &byte| bits << 1 | u64::from(set.contains(byte))));
    };
    loop {
        // Near the end of the text, the blocks overlap.
        let base = at.min(last);
        let part = |offset: usize| {
            let start = (base + offset).min(last);
            u64::from(set.test(Window(text).at(start)).bits()) << (start - base)
        };
        let members = (part(0) | part(LANES) | part(2 * LANES) | part(3 * LANES)) >> (at - base);
        let left = text.len() - at;
        let members = members | u64::from(left < SPAN) << (left % SPAN);
        if members != 0 {
            return (at, members);
        }
        at += SPAN;
    }
}
