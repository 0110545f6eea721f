//! Runs the `unsafe` code beside safe code that means the same, for the tests and the fuzzer.

use alloc::string::String;

use super::stack::{INLINE, Overflow, Room, SmallStack};
use super::utf8::ValidGroups;
use super::{Block, Pen, Text, inner_bytes};
use super::{Group, Job, SPAN, baseline, widest};

// On targets without vector code, this is the other `Block` too.
#[allow(clippy::duplicate_mod)]
#[path = "portable.rs"]
mod portable;

/// Panics if the two differ on any operation that `bytes` spell.
pub fn compare(bytes: &[u8]) {
    if let Some((block, &[first, second, ..])) = bytes.split_first_chunk() {
        let (fast, safe) = (Block::new(block), portable::Block::new(block));
        let (low, high) = (first.min(second), first.max(second).min(first.min(second).saturating_add(254)));
        assert_eq!(fast.bits(), safe.bits());
        let mask = |holds: bool| if holds { 0xFF } else { 0 };
        assert_eq!(
            (fast.within(low, high) & !fast.is(low)).bytes(),
            block.map(|byte| mask(low < byte && byte <= high))
        );
        assert_eq!((fast & fast.is(block[3])).bytes(), (safe & safe.is(block[3])).bytes());
        assert_eq!((fast.is(first) | fast.is(block[3])).bits(), (safe.is(first) | safe.is(block[3])).bits());
        assert_eq!(
            fast.add_lanes(Block::new(&[first; 16])).bytes(),
            safe.add_lanes(portable::Block::new(&[first; 16])).bytes()
        );
        let (at, size) = (usize::from(first), usize::from(second));
        assert_eq!(inner_bytes(bytes, at, size), bytes.get(at..=at + size).map(|found| &found[..size]));
        let tables = [*block, block.map(|byte| byte ^ first)];
        let [shift, bound] = &tables;
        assert_eq!(fast.exceeds(shift, bound).bits(), safe.exceeds(shift, bound).bits());
        assert_eq!(
            fast.look_up(&tables).bytes(),
            block.map(|byte| shift[usize::from(byte & 15)] & bound[usize::from(byte >> 4)])
        );
    }
    if let Some(group) = bytes.last_chunk() {
        widest(CompareGroup(group));
        baseline(CompareGroup(group));
    }
    assert_eq!(widest(ValidGroups(bytes)), baseline(ValidGroups(bytes)));
    for overflow in [Overflow::Spill(|_| {}), Overflow::Forget(&usize::MAX)] {
        let mut room = Room::EMPTY;
        let (mut fast, mut safe) = (SmallStack::new(&mut room, overflow), alloc::vec::Vec::new());
        for &byte in bytes {
            if byte % 4 == 0 {
                assert_eq!(fast.pop(), safe.pop());
                continue;
            }
            if let (Overflow::Forget(&mark), INLINE) = (overflow, safe.len()) {
                safe.splice(..=INLINE / 2, [mark]);
            }
            fast.push(|| usize::from(byte));
            safe.push(usize::from(byte));
        }
        safe.iter().rev().for_each(|&item| assert_eq!(fast.pop(), Some(item)));
    }
    let source = String::from_utf8_lossy(bytes);
    let (mut fast, mut safe) = (Text::with_limit(usize::MAX), String::new());
    for &[operation, first, second] in bytes.as_chunks().0.iter().take(64) {
        let [start, end] = span(&source, first, second);
        match operation % 6 {
            0 => {
                fast.push_range(&source, start, end);
                safe += &source[start..end];
                for letter in source[end..].chars().take(2) {
                    fast.push_char(letter);
                    safe.push(letter);
                }
            }
            1 | 2 => {
                let mut pen = Pen::new(&mut fast);
                let plain = source[start..end].split(|letter| letter < ' ' || letter == '"' || letter == '\\').next();
                assert_eq!(Some(&source[start..pen.copy_until_json_escape(&source, start, end)]), plain);
                safe.extend(plain);
                let piece = &source[start..end];
                pen.push(piece);
                pen.copy(&source, start, end);
                safe += &piece.repeat(2);
            }
            3 => {
                let raw = &bytes[usize::from(first % 8).min(bytes.len())..];
                let valid = raw.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                fast.spare(raw.len()).expect("there is no limit").copy_from_slice(raw);
                assert_eq!(fast.commit(raw.len()), &raw[valid.len()..]);
                safe += valid;
            }
            4 => {
                let [start, end] = span(&safe, first, second);
                fast.retain(&[0..start, end..safe.len()]);
                safe.replace_range(start..end, "");
            }
            _ => {
                let [length, _] = span(&safe, first, second);
                fast.truncate(length);
                safe.truncate(length);
                fast.as_mut_str().make_ascii_uppercase();
                safe.make_ascii_uppercase();
            }
        }
        assert_eq!(fast.as_str().as_bytes(), safe.as_bytes());
    }
}

struct CompareGroup<'a>(&'a [u8; SPAN]);

impl Job for CompareGroup<'_> {
    type Output = ();

    fn run<G: Group>(self) {
        let (bytes, group) = (self.0, G::new(self.0));
        let bits =
            |fits: &dyn Fn(u8) -> bool| bytes.iter().rev().fold(0, |bits, &byte| bits << 1 | u64::from(fits(byte)));
        let (low, high) = (bytes[0].min(bytes[1]).max(1), bytes[0].max(bytes[1]).max(1));
        let tables = [bytes.as_chunks().0[1], bytes.as_chunks().0[2]];
        let looked_up = |byte: u8| tables[0][usize::from(byte & 15)] & tables[1][usize::from(byte >> 4)];
        assert_eq!((group.bits(), group.any()), (bits(&|byte| !byte.is_ascii()), !bytes.is_ascii()));
        assert_eq!(group.within(low, high).bits(), bits(&|byte| (low..=high).contains(&byte)));
        assert_eq!(group.is(low).or(group.is(high)).bits(), bits(&|byte| byte == low || byte == high));
        assert_eq!(group.within(low, high).and(group).bits(), bits(&|byte| (low.max(0x80)..=high).contains(&byte)));
        assert_eq!(group.look_up(&tables).is(looked_up(low)).bits(), bits(&|byte| looked_up(byte) == looked_up(low)));
    }
}

fn span(text: &str, start: u8, length: u8) -> [usize; 2] {
    let start = usize::from(start) * text.len() / 255;
    [start, start + usize::from(length) / 2].map(|at| (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    /// Mostly valid text, with the sequences at the borders of UTF-8.
    const PIECES: &[&[u8]] = &[
        b"abcdefgh",
        b"\"",
        b"\\",
        b"\n",
        b"\xC2\x80",
        b"\xDF\xBF",
        b"\xE0\xA0\x80",
        b"\xED\x9F\xBF",
        b"\xEF\xBF\xBF",
        b"\xF0\x90\x80\x80",
        b"\xF4\x8F\xBF\xBF",
        b"\x80",
        b"\xC1\xBF",
        b"\xC2",
        b"\xE0\x9F\xBF",
        b"\xED\xA0\x80",
        b"\xE1\x80",
        b"\xF0\x8F\xBF\xBF",
        b"\xF4\x90\x80\x80",
        b"\xF1\x80\x80",
        b"\xF5\x80\x80\x80",
        b"\xFF",
    ];
    const VALID: usize = 11;

    #[test]
    fn unsafe_code_agrees_with_safe_code() {
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..2_000 {
            let mut bytes = Vec::new();
            for _ in 0..random.usize(..120) {
                let choices = [PIECES.len(), 1, VALID][random.usize(..40).div_ceil(20)];
                bytes.extend(PIECES[random.usize(..choices)]);
                bytes.extend(random.bool().then(|| random.u8(b'#'..=b'Z')));
            }
            super::compare(&bytes);
        }
    }
}
