//! UTF-8 validation that stays fast on text that is not ASCII. `Text` is sound only if this is right.

use super::{Block, LANES};

/// The length of the longest prefix of `bytes` that is valid UTF-8.
pub fn valid_prefix(bytes: &[u8]) -> usize {
    let checked = valid_groups(bytes);
    match core::str::from_utf8(&bytes[checked..]) {
        Ok(_) => bytes.len(),
        Err(error) => checked + error.valid_up_to(),
    }
}

/// The length of a valid prefix, found 64 bytes at a time with one bit for each byte.
fn valid_groups(bytes: &[u8]) -> usize {
    let mut at = 0;
    while let Some(group) = bytes[at..].first_chunk::<64>() {
        let lanes = group.as_chunks::<LANES>().0;
        let blocks = [Block::new(&lanes[0]), Block::new(&lanes[1]), Block::new(&lanes[2]), Block::new(&lanes[3])];
        if (blocks[0] | blocks[1] | blocks[2] | blocks[3]).bits() == 0 {
            at += 64;
            continue;
        }
        let mask = |low: u8, high: u8| {
            blocks.iter().rev().fold(0, |mask, block| mask << LANES | u64::from(block.within(low, high).bits()))
        };
        let (tails, leads) = (mask(0x80, 0xBF), mask(0xC2, 0xF4));
        let mut wanted = leads << 1;
        let mut wrong = mask(0x80, 0xFF) & !(tails | leads);
        // The leads whose characters run past the group. The next group starts at the first.
        let mut cut = leads & 1 << 63;
        let long = mask(0xE0, 0xF4);
        if long != 0 {
            let four = mask(0xF0, 0xF4);
            wanted |= long << 2 | four << 3;
            cut |= long & 3 << 62 | four & 7 << 61;
            // Overlong forms, surrogates, and code points past U+10FFFF.
            let (below_90, below_a0) = (mask(0x80, 0x8F), mask(0x80, 0x9F));
            wrong |= mask(0xE0, 0xE0) << 1 & below_a0 | mask(0xED, 0xED) << 1 & !below_a0;
            wrong |= mask(0xF0, 0xF0) << 1 & below_90 | mask(0xF4, 0xF4) << 1 & !below_90;
        }
        if wrong != 0 || wanted != tails {
            break;
        }
        at += cut.trailing_zeros() as usize;
    }
    at
}
