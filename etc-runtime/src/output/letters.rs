//! The paper's `enc`: a document with the markers of one tuple, as the letters that `loops` reads.

use super::buffer::Output;
use super::scratch::Scratch;
use super::tuple::Tuple;

/// The first letter of `enc` that is not a character. Variable `n` opens with this plus `2 * n`, and
/// closes with the letter after that.
pub const FIRST_MARKER: u32 = 0x11_0000;

impl Scratch {
    /// The letters for the variables in these slots. There are none if they would pass the limit of `out`.
    pub fn letters(&mut self, tuple: &Tuple<'_, '_>, slots: &[u16], out: &mut Output) -> &[u32] {
        let spans: usize = slots.iter().map(|&slot| tuple.spans(usize::from(slot)).len()).sum();
        let size = size_of::<u32>() * (tuple.whole[1] - tuple.whole[0]) + 2 * spans * size_of::<(usize, usize, u64)>();
        if out.text.allows(size) { self.encode(tuple, slots) } else { &[] }
    }

    /// As [`Scratch::letters`], without a limit.
    pub fn encode(&mut self, tuple: &Tuple<'_, '_>, slots: &[u16]) -> &[u32] {
        let Scratch { letters, markers, .. } = self;
        markers.clear();
        for (&slot, open) in slots.iter().zip((FIRST_MARKER..).step_by(2)) {
            for &[start, end] in tuple.spans(usize::from(slot)) {
                markers.extend([(start, markers.len(), open), (end, markers.len() + 1, open + 1)]);
            }
        }
        markers.sort_unstable();
        letters.clear();
        let mut copied = tuple.whole[0];
        for &(position, _, marker) in markers.iter() {
            letters.extend(tuple.text[copied..position].chars().map(u32::from));
            letters.push(marker);
            copied = position;
        }
        letters.extend(tuple.text[copied..tuple.whole[1]].chars().map(u32::from));
        letters
    }
}

/// Whether a letter of `enc` lies in one of these ranges, which are in order.
#[inline]
pub fn is_in(letter: u32, ranges: &[[u32; 2]]) -> bool {
    ranges.get(ranges.partition_point(|range| range[1] < letter)).is_some_and(|range| range[0] <= letter)
}
