//! Tuples: the spans of each variable, read from the markers on a path.

use alloc::vec::Vec;

use crate::span::Span;

/// The offset of a marker that has not been read.
pub const UNSET: usize = usize::MAX;

/// One tuple. A span is its start and end in `text`.
#[derive(Clone, Copy)]
pub struct Tuple<'text, 'a> {
    /// The text that is still held, or its end from the start of the document on.
    pub text: &'text str,
    /// Which rule matched.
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

    /// As [`Tuple::single`], for a variable that every match has.
    #[inline(always)]
    pub fn required(&self, index: usize) -> &'a [[usize; 2]] {
        core::slice::from_ref(&self.singles[index])
    }

    /// The spans of the variable in a slot after those, counted from the first such slot.
    #[inline(always)]
    pub fn list(&self, index: usize) -> &'a [[usize; 2]] {
        self.lists[index].as_chunks().0
    }

    /// The number of slots. An automaton leaves the last ones out if no result shows them.
    pub fn slots(&self) -> usize {
        self.singles.len() + self.lists.len()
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
        let [start, end] = self.singles[index];
        // No text reaches `UNSET`.
        self.text.get(start..end).map(|text| Span { start, text })
    }

    /// The field of `Captures` for any other variable.
    #[inline]
    pub fn many(&self, index: usize) -> Vec<Span<'text>> {
        self.list(index).iter().map(|&span| Span::new(self.text, span)).collect()
    }

    /// The text of the match.
    #[inline(always)]
    pub fn matched(&self) -> Span<'text> {
        Span::new(self.text, self.whole)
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

/// Room for the spans of one tuple.
#[derive(Default)]
pub struct Spans {
    pub singles: Vec<[usize; 2]>,
    /// Starts and ends in turn, which is the order in which a variable's markers come.
    pub lists: Vec<Vec<usize>>,
}

impl Spans {
    pub fn new(singles: usize, lists: usize) -> Spans {
        Spans { singles: alloc::vec![[UNSET; 2]; singles], lists: alloc::vec![Vec::new(); lists] }
    }

    /// Takes the spans of a tuple, with each position changed by `moved`.
    pub(crate) fn copy(&mut self, tuple: &Tuple<'_, '_>, moved: impl Fn(usize) -> usize) {
        self.singles.clear();
        self.singles.extend(tuple.singles.iter().map(|span| if span[0] == UNSET { *span } else { span.map(&moved) }));
        self.lists.resize_with(tuple.lists.len(), Vec::new);
        for (own, list) in self.lists.iter_mut().zip(tuple.lists) {
            own.clear();
            own.extend(list.iter().map(|&position| moved(position)));
        }
    }
}
