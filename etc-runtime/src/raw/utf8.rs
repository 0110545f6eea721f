//! UTF-8 validation that stays fast on text that is not ASCII. `Text` is sound only if this is right.

use super::{Group, Job, SPAN, widest};

/// The length of the longest prefix of `bytes` that is valid UTF-8.
pub fn valid_prefix(bytes: &[u8]) -> usize {
    let checked = widest(ValidGroups(bytes));
    match core::str::from_utf8(&bytes[checked..]) {
        Ok(_) => bytes.len(),
        Err(error) => checked + error.valid_up_to(),
    }
}

/// The bytes as text, if they are valid. This is several times as fast as `from_utf8`.
#[inline(always)]
pub fn as_text(bytes: &[u8]) -> Option<&str> {
    // SAFETY: ASCII is valid UTF-8, and so is the whole of a valid prefix.
    (bytes.is_ascii() || valid_prefix(bytes) == bytes.len()).then(|| unsafe { core::str::from_utf8_unchecked(bytes) })
}

/// Gives the length of a valid prefix, found a group at a time with one bit for each byte.
#[derive(Clone, Copy)]
pub struct ValidGroups<'a>(pub &'a [u8]);

impl Job for ValidGroups<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<G: Group>(self) -> usize {
        let mut rest = self.0;
        while let Some(group) = rest.first_chunk() {
            let group = G::new(group);
            let length = if group.any() { whole_characters(group) } else { Some(SPAN) };
            let Some(length) = length else { break };
            rest = &rest[length..];
        }
        self.0.len() - rest.len()
    }
}

/// The length of the characters that end within a group; `None` if it is not valid.
#[inline(always)]
fn whole_characters<G: Group>(group: G) -> Option<usize> {
    let (tails, leads) = (group.within(0x80, 0xBF).bits(), group.within(0xC2, 0xF4).bits());
    let mut wanted = leads << 1;
    let mut wrong = group.bits() & !(tails | leads);
    // The leads whose characters run past the group.
    let mut cut = leads & 1 << 63;
    let long = group.within(0xE0, 0xF4).bits();
    if long != 0 {
        let four = group.within(0xF0, 0xF4).bits();
        wanted |= long << 2 | four << 3;
        cut |= long & 3 << 62 | four & 7 << 61;
        // Overlong forms, surrogates, and code points past U+10FFFF.
        let (below_90, below_a0) = (group.within(0x80, 0x8F).bits(), group.within(0x80, 0x9F).bits());
        wrong |= group.is(0xE0).bits() << 1 & below_a0 | group.is(0xED).bits() << 1 & !below_a0;
        wrong |= group.is(0xF0).bits() << 1 & below_90 | group.is(0xF4).bits() << 1 & !below_90;
    }
    (wrong == 0 && wanted == tails).then_some(cut.trailing_zeros() as usize)
}
