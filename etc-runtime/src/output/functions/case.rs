//! Case mapping past ASCII. The standard library searches its tables for each character, and text has few
//! different ones, so the answers are remembered.

use crate::output::buffer::KnownCases;
use crate::raw::Text;

/// No two characters of one or two bytes share a slot.
const SLOTS: usize = 2_048;

/// Writes `text` with each character mapped. `map` is the same in every call with `known`, and maps NUL to itself.
/// A character that maps to exactly one is remembered at its code point modulo [`SLOTS`].
pub fn write<I>(known: &mut KnownCases, text: &str, out: &mut Text, map: impl Fn(char) -> I)
where
    I: ExactSizeIterator<Item = char>,
{
    known.resize(SLOTS, ['\0'; 2]);
    let known = &mut known[..SLOTS];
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
