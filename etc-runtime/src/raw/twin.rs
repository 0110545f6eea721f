//! Runs the `unsafe` code beside safe code that means the same, for the tests and the fuzzer.

use alloc::string::String;

use super::{Block, Text};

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
        assert_eq!((fast.within(low, high) & !fast.is(low)).bits(), (safe.within(low, high) & !safe.is(low)).bits());
        assert_eq!((fast.is(first) | fast.is(block[3])).bits(), (safe.is(first) | safe.is(block[3])).bits());
    }
    let source = String::from_utf8_lossy(bytes);
    let (mut fast, mut safe) = (Text::with_limit(usize::MAX), String::new());
    for &[operation, first, second] in bytes.as_chunks().0.iter().take(64) {
        let [start, end] = span(&source, first, second);
        match operation % 6 {
            0 => {
                fast.push_range(&source, start, end);
                safe += &source[start..end];
            }
            1 | 2 => {
                let plain = source[start..end].split(|letter| letter < ' ' || letter == '"' || letter == '\\').next();
                assert_eq!(Some(&source[start..fast.push_until_json_escape(&source, start, end)]), plain);
                safe.extend(plain);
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
                fast.retain(&[[0, start], [end, safe.len()]]);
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
