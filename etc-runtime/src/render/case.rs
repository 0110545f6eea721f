//! Case mapping past ASCII. The standard library searches its tables for each character, and text has few
//! different ones, so the answers are remembered.

use alloc::vec::Vec;

use crate::raw::Text;

/// No two characters of one or two bytes share a slot.
const SLOTS: usize = 2_048;

/// One mapping of characters.
#[derive(Default)]
pub struct Case {
    /// At its code point modulo [`SLOTS`], a character that maps to exactly one.
    known: Vec<[char; 2]>,
}

impl Case {
    /// `map` is the same in every call, and maps NUL to itself.
    pub fn write<I>(&mut self, text: &str, out: &mut Text, map: impl Fn(char) -> I)
    where
        I: ExactSizeIterator<Item = char>,
    {
        self.known.resize(SLOTS, ['\0'; 2]);
        let known = &mut self.known[..SLOTS];
        for character in text.chars() {
            let slot = &mut known[character as usize % SLOTS];
            if slot[0] == character {
                out.push_char(slot[1]);
                continue;
            }
            let all = map(character);
            let is_single = all.len() == 1;
            for mapped in all {
                out.push_char(mapped);
                if is_single {
                    *slot = [character, mapped];
                }
            }
        }
    }
}
