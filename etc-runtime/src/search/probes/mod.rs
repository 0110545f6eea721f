//! Looks for the places where a match can be, by testing some of the bytes that it must have.

#[cfg(test)]
mod tests;
pub mod wide;

use self::wide::Probing;
use super::bytes::{END, Picks, Window, find_byte, first_picked, peek};
use super::masks::Search;
use crate::raw::{self, SPAN};

/// A text of up to this many bytes is over before wider instructions have paid for choosing them.
const SHORT_TEXT: usize = 256;

/// They are chosen once so many bytes have had no fit, or this many at the start of a longer text, which may have none at all.
const NEAR: usize = 96;

/// Fewer positions than this are quicker to test one by one than to copy for a wide search.
const FEW: usize = 6;

/// Tests of the bytes at some distances from a position. Probes may repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Probes {
    Bytes([(u8, u8); 4]),
    Ranges(RangeProbes),
    /// A byte has the bits that the first table gives its low half and the second its high half, and all four
    /// bytes must share a bit. The ranges stand in where the processor cannot look that up fast.
    Buckets(BucketProbes, Option<RangeProbes>),
    /// This many bytes in a row, from 1 to 32, each lie in one of the ranges.
    Run(u8, [[u8; 2]; 4]),
}

/// Each is a distance, and two tables.
pub type BucketProbes = [(u8, [[u8; 16]; 2]); 4];

/// Each is a distance, and two ranges of which one holds the byte there.
pub type RangeProbes = [(u8, [[u8; 2]; 2]); 4];

impl Probes {
    /// The first position from `at` on at which the probes may fit. It can lie inside a character. A wide search is slow
    /// to start, so `seen` keeps what it has found of the positions after its first fit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn first_fit(&self, seen: &mut Search, text: &[u8], at: usize) -> Option<usize> {
        let is_short = text.len() < SPAN + self.reach();
        let near = match *self {
            Probes::Bytes(_) | Probes::Ranges(_) => self,
            // A few attempts in vain cost less than copying a short text for a wide search.
            Probes::Run(..) if text.len() < SPAN => return Some(at).filter(|at| at + self.reach() < text.len()),
            Probes::Buckets(_, Some(ranges)) if is_short => &Probes::Ranges(ranges),
            _ => return self.next_fit(seen, text, at),
        };
        // A wide search starts only if no fit is near.
        let end = near.end(text).filter(|&end| at < end)?;
        let far = if at == 0 && end > SHORT_TEXT { NEAR } else { end.min(at + SHORT_TEXT) };
        let picked = match *near {
            Probes::Bytes([(distance, byte), second, ..]) if second == (distance, byte) => {
                find_byte(&text[distance.into()..usize::from(distance) + far], at, byte).ok_or(far)
            }
            _ => first_picked(&text[..far + near.reach()], at, near.reach(), near),
        };
        match picked {
            Ok(fit) => Some(fit),
            Err(_) if far < end => self.later_fit(&mut { Search::NEW }, text, far, end, self.reach()),
            // What is left is a text that is shorter than a block, or nothing.
            Err(mut rest) => {
                while rest < end && !near.fits_all(text, rest) {
                    rest += 1;
                }
                (rest < end).then_some(rest)
            }
        }
    }

    /// As [`Probes::first_fit`], with a wide search alone, which suits probes that are no constants.
    #[inline(always)]
    pub(crate) fn next_fit(&self, seen: &mut Search, text: &[u8], at: usize) -> Option<usize> {
        let end = self.end(text).filter(|&end| at < end)?;
        seen.known(at).or_else(|| self.later_fit(seen, text, at, end, self.reach())).filter(|&fit| fit < end)
    }

    /// The position before which a fit must lie.
    #[inline(always)]
    fn end(&self, text: &[u8]) -> Option<usize> {
        // Buckets for matches of under four bytes have probes past the end of the shortest.
        let reach = self.reach();
        if matches!(self, Probes::Buckets(..)) && reach < 4 { Some(text.len()) } else { text.len().checked_sub(reach) }
    }

    /// `reach` is that of the probes, which a caller with constants knows for free.
    #[inline(never)]
    fn later_fit(&self, seen: &mut Search, text: &[u8], at: usize, end: usize, reach: usize) -> Option<usize> {
        let next = |seen: &mut Search, text: &[u8]| {
            seen.next(
                at,
                |at| if at + reach < text.len() { Probing { probes: self, text, at }.fill() } else { Search::NEW },
            )
        };
        // A short text has no room for a wide search, but a copy has.
        let at = if text.len() < SPAN + reach && end - at >= FEW {
            let mut padded = [END; 2 * SPAN];
            padded[..text.len()].copy_from_slice(text);
            next(seen, &padded[..SPAN + reach])
        } else {
            let stop = next(seen, text);
            if seen.known(stop) == Some(stop) && !matches!(self, Probes::Buckets(_, None)) {
                return Some(stop);
            }
            stop
        };
        (at..end).find(|&at| self.fits(&text[at..]))
    }

    /// The distances and the bytes of the first two probes that test for one value within `reach`, which is the quickest test.
    #[inline(always)]
    pub fn values(&self, reach: usize) -> [Option<(u8, u8)>; 2] {
        match self {
            Probes::Bytes(probes) => [Some(probes[0]), Some(probes[1])],
            Probes::Ranges(probes) | Probes::Buckets(_, Some(probes)) => {
                let is_value =
                    |probe: &&(u8, [[u8; 2]; 2])| probe.1[0][0] == probe.1[1][1] && usize::from(probe.0) <= reach;
                let mut values = probes.iter().filter(is_value).map(|probe| (probe.0, probe.1[0][0]));
                [values.next(), values.next()]
            }
            _ => [None; 2],
        }
    }

    /// The greatest distance.
    #[inline(always)]
    fn reach(&self) -> usize {
        let [first, second, third, fourth] = match self {
            Probes::Bytes(probes) => [probes[0].0, probes[1].0, probes[2].0, probes[3].0],
            Probes::Ranges(probes) => [probes[0].0, probes[1].0, probes[2].0, probes[3].0],
            Probes::Buckets(probes, ranges) => {
                let of = |index: usize| ranges.as_ref().map_or(0, |ranges| ranges[index].0).max(probes[index].0);
                [of(0), of(1), of(2), of(3)]
            }
            Probes::Run(length, _) => [length - 1; 4],
        };
        usize::from(first.max(second).max(third).max(fourth))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn test(&self, window: Window<'_>, probe: usize) -> raw::Block {
        match self {
            Probes::Bytes(probes) => window.at(probes[probe].0.into()).is(probes[probe].1),
            Probes::Ranges(probes) => {
                let (bytes, [first, second]) = (window.at(probes[probe].0.into()), probes[probe].1);
                bytes.within(first[0], first[1]) | bytes.within(second[0], second[1])
            }
            Probes::Buckets(..) | Probes::Run(..) => unreachable!("these need a whole group"),
        }
    }

    /// Whether probes for bytes or ranges fit at `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fits_all(&self, text: &[u8], at: usize) -> bool {
        self.fits_one(0, text, at)
            && self.fits_one(1, text, at)
            && self.fits_one(2, text, at)
            && self.fits_one(3, text, at)
    }

    /// Whether one of the probes for bytes or ranges fits at `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fits_one(&self, probe: usize, text: &[u8], at: usize) -> bool {
        let byte = |distance: u8| peek(text, at + usize::from(distance));
        match self {
            Probes::Bytes(probes) => byte(probes[probe].0) == probes[probe].1,
            Probes::Ranges(probes) => {
                let (byte, [first, second]) = (byte(probes[probe].0), probes[probe].1);
                (first[0] <= byte && byte <= first[1]) || (second[0] <= byte && byte <= second[1])
            }
            Probes::Buckets(..) | Probes::Run(..) => unreachable!("these need a whole group"),
        }
    }

    fn fits(&self, text: &[u8]) -> bool {
        let byte = |distance: u8| text[usize::from(distance)];
        match self {
            Probes::Bytes(_) | Probes::Ranges(_) => self.fits_all(text, 0),
            Probes::Buckets(probes, _) => {
                let buckets = |(distance, [low, high]): &(u8, [[u8; 16]; 2])| {
                    let byte = text.get(usize::from(*distance));
                    byte.map_or(u8::MAX, |byte| low[usize::from(byte & 15)] & high[usize::from(byte >> 4)])
                };
                probes
                    .iter()
                    .try_fold(u8::MAX, |left, probe| Some(left & buckets(probe)).filter(|&left| left != 0))
                    .is_some()
            }
            Probes::Run(length, ranges) => {
                (0..*length).all(|distance| ranges.iter().any(|&[low, high]| (low..=high).contains(&byte(distance))))
            }
        }
    }
}

impl Picks for &Probes {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn picks(self, window: Window<'_>) -> raw::Block {
        self.test(window, 0) & self.test(window, 1) & self.test(window, 2) & self.test(window, 3)
    }
}
