//! Tuples: the spans of each variable, read from the markers on a path.

use alloc::vec::Vec;

use crate::span::Span;
use crate::tables::{Marker, Markers, UNSET};

/// The first letter of `enc` that is not a character. Variable `n` opens with this plus `2 * n`, and
/// closes with the letter after that.
pub const FIRST_MARKER: u32 = 0x11_0000;

/// One tuple. A span is its start and end in `text`.
#[derive(Clone, Copy)]
pub struct Tuple<'text, 'a> {
    /// The part of the document that is still held.
    pub text: &'text str,
    /// Which `replace` rule matched.
    pub rule: u32,
    pub(crate) whole: [usize; 2],
    pub(crate) singles: &'a [[usize; 2]],
    pub(crate) lists: &'a [Vec<usize>],
}

impl<'text, 'a> Tuple<'text, 'a> {
    /// The span of the match, alone in a slice.
    #[inline(always)]
    pub fn whole(&self) -> &[[usize; 2]] {
        core::slice::from_ref(&self.whole)
    }

    /// The span, if any, of the variable in a slot for those with at most one.
    #[inline(always)]
    pub fn single(&self, index: usize) -> &'a [[usize; 2]] {
        let span = &self.singles[index];
        if span[0] == UNSET { &[] } else { core::slice::from_ref(span) }
    }

    /// The spans of the variable in a slot after those, counted from the first such slot.
    #[inline(always)]
    pub fn list(&self, index: usize) -> &'a [[usize; 2]] {
        self.lists[index].as_chunks().0
    }

    /// The spans of the variable in any slot.
    #[inline]
    pub fn spans(&self, slot: usize) -> &'a [[usize; 2]] {
        match slot.checked_sub(self.singles.len()) {
            None => self.single(slot),
            Some(index) => self.list(index),
        }
    }

    /// The field of `Captures` for a variable with exactly one span.
    #[inline(always)]
    pub fn one(&self, index: usize) -> Span<'text> {
        Span::new(self.text, self.singles[index])
    }

    /// The field of `Captures` for a variable with at most one span.
    #[inline(always)]
    pub fn optional(&self, index: usize) -> Option<Span<'text>> {
        self.single(index).first().map(|&span| Span::new(self.text, span))
    }

    /// The field of `Captures` for any other variable.
    #[inline]
    pub fn many(&self, index: usize) -> Vec<Span<'text>> {
        self.list(index).iter().map(|&span| Span::new(self.text, span)).collect()
    }

    /// Writes the paper's `enc` of the tuple to `letters`, for the variables in these slots.
    pub(crate) fn encode(&self, slots: &[u16], letters: &mut Vec<u32>, markers: &mut Vec<(usize, usize, u32)>) {
        markers.clear();
        for (&slot, open) in slots.iter().zip((FIRST_MARKER..).step_by(2)) {
            for &[start, end] in self.spans(usize::from(slot)) {
                markers.extend([(start, markers.len(), open), (end, markers.len() + 1, open + 1)]);
            }
        }
        markers.sort_unstable();
        letters.clear();
        let mut copied = self.whole[0];
        for &(position, _, marker) in markers.iter() {
            letters.extend(self.text[copied..position].chars().map(u32::from));
            letters.push(marker);
            copied = position;
        }
        letters.extend(self.text[copied..self.whole[1]].chars().map(u32::from));
    }
}

/// Takes the spans that lie within `outer` off the front of `spans`, with those that start before it.
/// Called for each of a variable's spans in order, it takes linear time in all.
#[inline]
pub fn take_within<'a>(spans: &mut &'a [[usize; 2]], outer: &[usize; 2]) -> &'a [[usize; 2]] {
    let before = spans.iter().take_while(|span| span[0] < outer[0]).count();
    let inside = spans[before..].iter().take_while(|span| span[1] <= outer[1]).count();
    let (taken, rest) = spans[before..].split_at(inside);
    *spans = rest;
    taken
}

/// Whether a letter of `enc` lies in one of these ranges, which are in order.
#[inline]
pub fn is_in(letter: u32, ranges: &[[u32; 2]]) -> bool {
    ranges.get(ranges.partition_point(|range| range[1] < letter)).is_some_and(|range| range[0] <= letter)
}

/// Room for the spans of one tuple.
#[derive(Default)]
pub(crate) struct Spans {
    pub singles: Vec<[usize; 2]>,
    /// Starts and ends in turn, which is the order in which a variable's markers come.
    pub lists: Vec<Vec<usize>>,
}

impl Spans {
    pub fn reset(&mut self, markers: &Markers<'_>) {
        self.singles.resize(markers.singles, [UNSET; 2]);
        self.lists.resize_with(markers.lists, Vec::new);
    }

    /// Reads the markers of a path from its actions and their positions, last first. Gives its length.
    #[inline(always)]
    pub fn read(&mut self, markers: &Markers<'_>, path: impl Iterator<Item = (u32, usize)>) -> u64 {
        let (singles, lists, mut length) = (&mut self.singles[..], &mut self.lists[..], 0);
        singles.fill([UNSET; 2]);
        lists.iter_mut().for_each(Vec::clear);
        for (action, position) in path {
            // The markers of one set stand at one position, so their order does not matter.
            for &marker in markers.sets[action as usize].markers {
                let (Marker::Open(slot) | Marker::Close(slot)) = marker;
                match lists.get_mut(usize::from(slot).wrapping_sub(singles.len())) {
                    Some(list) => list.push(position),
                    None => singles[usize::from(slot)][usize::from(matches!(marker, Marker::Close(_)))] = position,
                }
            }
            length += 1;
        }
        lists.iter_mut().for_each(|list| list.reverse());
        length
    }
}
