//! The answer of a set of patterns.

use alloc::vec::{self, Vec};
use core::iter::{Copied, Enumerate, FusedIterator};
use core::slice;

/// Which patterns of a set have a match. Iterating gives their indexes, in rising order.
#[derive(Clone, Debug)]
pub struct SetMatches(pub(crate) Vec<bool>);

#[allow(clippy::len_without_is_empty)]
impl SetMatches {
    /// Whether any pattern has a match.
    pub fn matched_any(&self) -> bool {
        self.0.contains(&true)
    }

    /// Whether every pattern has a match.
    pub fn matched_all(&self) -> bool {
        !self.0.contains(&false)
    }

    /// Whether the pattern at this index has a match.
    ///
    /// # Panics
    ///
    /// If the set has no such pattern.
    pub fn matched(&self, index: usize) -> bool {
        self.0[index]
    }

    /// The number of patterns in the set, with or without a match.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The indexes of the patterns that have a match.
    pub fn iter(&self) -> SetMatchesIter<'_> {
        SetMatchesIter(self.0.iter().copied().enumerate())
    }
}

impl IntoIterator for SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIntoIter;

    fn into_iter(self) -> SetMatchesIntoIter {
        SetMatchesIntoIter(self.0.into_iter().enumerate())
    }
}

impl<'a> IntoIterator for &'a SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIter<'a>;

    fn into_iter(self) -> SetMatchesIter<'a> {
        self.iter()
    }
}

/// The iterator of [`SetMatches::iter`].
#[derive(Clone, Debug)]
pub struct SetMatchesIter<'a>(Enumerate<Copied<slice::Iter<'a, bool>>>);

/// The same for a [`SetMatches`] that is given up.
#[derive(Debug)]
pub struct SetMatchesIntoIter(Enumerate<vec::IntoIter<bool>>);

macro_rules! indexes_of_matches {
    ($($iterator:ty),*) => {$(
        impl Iterator for $iterator {
            type Item = usize;

            fn next(&mut self) -> Option<usize> {
                self.0.find(|&(_, has_match)| has_match).map(|(index, _)| index)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, self.0.size_hint().1)
            }
        }

        impl DoubleEndedIterator for $iterator {
            fn next_back(&mut self) -> Option<usize> {
                self.0.rfind(|&(_, has_match)| has_match).map(|(index, _)| index)
            }
        }

        impl FusedIterator for $iterator {}
    )*};
}

indexes_of_matches!(SetMatchesIter<'_>, SetMatchesIntoIter);
