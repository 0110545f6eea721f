//! Looks for the places where a match can be, by testing some of the bytes that it must have.

use super::bytes::{END, Picks, Window, find_byte, first_picked};
use super::masks::Search;
use crate::raw::{self, Group, Job, SPAN};

/// A text of up to this many bytes is over before wider instructions have paid for choosing them.
const SHORT_TEXT: usize = 256;

/// Fewer positions than this are quicker to test one by one than to copy for a wide search.
const FEW: usize = 6;

/// The first two probes are the rarest, and pass over text alone. After they have fitted in vain, this many groups get
/// all four at once, so that text in which they are common costs few mispredicted branches.
const WARY_GROUPS: usize = 32;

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
        match *self {
            Probes::Bytes(_) | Probes::Ranges(_) => self.near_fit(text, at),
            // A few attempts in vain cost less than copying a short text for a wide search.
            Probes::Buckets(_, Some(ranges)) if text.len() < SPAN + self.reach() => {
                Probes::Ranges(ranges).fit_by_blocks(text, at)
            }
            _ => self.next_fit(seen, text, at),
        }
    }

    /// As [`Probes::first_fit`], with a wide search alone, which suits probes that are no constants.
    #[inline(always)]
    pub(crate) fn next_fit(&self, seen: &mut Search, text: &[u8], at: usize) -> Option<usize> {
        seen.known(at).or_else(|| self.later_fit(seen, text, at, self.end(text).filter(|&end| at < end)?))
    }

    /// Starts a wide search only if no fit is near.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn near_fit(&self, text: &[u8], at: usize) -> Option<usize> {
        let end = self.end(text).filter(|&end| at < end)?;
        let near = end.min(at + SHORT_TEXT);
        let found = match self.lone_byte() {
            Some((distance, byte)) => find_byte(&text[distance..distance + near], at, byte),
            None => self.fit_by_blocks(&text[..near + self.reach()], at),
        };
        if found.is_none() && near < end { self.later_fit(&mut { Search::NEW }, text, near, end) } else { found }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fit_by_blocks(&self, text: &[u8], at: usize) -> Option<usize> {
        let (end, found) = (self.end(text)?, first_picked(text, at, self.reach(), self));
        found.map_or_else(|rest| (rest..end).find(|&at| self.fits(&text[at..])), Some)
    }

    /// The position before which a fit must lie.
    #[inline(always)]
    fn end(&self, text: &[u8]) -> Option<usize> {
        // Buckets for matches of under four bytes have probes past the end of the shortest.
        let reach = self.reach();
        if matches!(self, Probes::Buckets(..)) && reach < 4 { Some(text.len()) } else { text.len().checked_sub(reach) }
    }

    #[inline(never)]
    fn later_fit(&self, seen: &mut Search, text: &[u8], at: usize, end: usize) -> Option<usize> {
        let next = |seen: &mut Search, text: &[u8]| seen.next(at, |at| Probing { probes: self, text, at }.fill());
        let reach = self.reach();
        // A short text has no room for a wide search, but a copy has.
        let at = if text.len() < SPAN + reach && end - at >= FEW {
            let mut padded = [END; 2 * SPAN];
            padded[..text.len()].copy_from_slice(text);
            next(&mut { Search::NEW }, &padded[..SPAN + reach])
        } else {
            let stop = next(seen, text);
            if seen.known(stop) == Some(stop) && !matches!(self, Probes::Buckets(_, None)) {
                return Some(stop);
            }
            stop
        };
        (at..end).find(|&at| self.fits(&text[at..]))
    }

    /// The distance and the value, if all four probes test one byte.
    #[inline(always)]
    fn lone_byte(&self) -> Option<(usize, u8)> {
        let Probes::Bytes([first, second, third, fourth]) = *self else { return None };
        (first == second && first == third && first == fourth).then_some((first.0.into(), first.1))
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fits(&self, text: &[u8]) -> bool {
        let byte = |distance: u8| text[usize::from(distance)];
        match self {
            Probes::Bytes(probes) => probes.iter().all(|&(distance, wanted)| byte(distance) == wanted),
            Probes::Ranges(probes) => probes
                .iter()
                .all(|&(distance, ranges)| ranges.iter().any(|&[low, high]| (low..=high).contains(&byte(distance)))),
            Probes::Buckets(probes, _) => {
                let buckets = |(distance, [low, high]): &(u8, [[u8; 16]; 2])| {
                    let byte = text.get(usize::from(*distance));
                    byte.map_or(u8::MAX, |byte| low[usize::from(byte & 15)] & high[usize::from(byte >> 4)])
                };
                probes.iter().fold(u8::MAX, |left, probe| left & buckets(probe)) != 0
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

/// A search for the next positions, from `at` on, among which one fits the probes.
#[derive(Clone, Copy)]
pub struct Probing<'a> {
    pub probes: &'a Probes,
    pub text: &'a [u8],
    pub at: usize,
}

impl Probing<'_> {
    /// The first such positions, or the last that the text has room for. [`Search::NEW`] if `at` is past those.
    #[inline(always)]
    pub fn fill(self) -> Search {
        raw::widest(self).unwrap_or(Search::NEW)
    }

    #[inline(always)]
    fn by<G: Group, T: Test>(self, probes: &[(u8, T); 4]) -> Option<Search> {
        let Probing { text, at, .. } = self;
        let distances = [probes[0].0, probes[1].0, probes[2].0, probes[3].0].map(usize::from);
        let reach = distances[0].max(distances[1]).max(distances[2]).max(distances[3]);
        let last = text.len().checked_sub(SPAN + reach).filter(|last| at < last + SPAN)?;
        let mut base = at.min(last);
        loop {
            let count = (last - base) / SPAN + 1;
            let groups = |distance: usize| &text[base + distance..].as_chunks::<SPAN>().0[..count];
            let (first, second) = (groups(distances[0]), groups(distances[1]));
            let (third, fourth) = (groups(distances[2]), groups(distances[3]));
            let mut index = 0;
            while index < count {
                let wary_until = count.min(index + WARY_GROUPS);
                while index < wary_until {
                    let fits = both::<G, T>(&probes[..2], &first[index], &second[index]);
                    let stops = T::verdict(fits.and(both(&probes[2..], &third[index], &fourth[index])));
                    if stops.any() {
                        return Some(Search::new(base + index * SPAN, stops.bits()));
                    }
                    index += 1;
                }
                while index < count && !T::verdict(both::<G, T>(&probes[..2], &first[index], &second[index])).any() {
                    index += 1;
                }
            }
            if base + (count - 1) * SPAN == last {
                return Some(Search::new(last, 0));
            }
            base = last;
        }
    }

    #[inline(always)]
    fn by_lone_byte<G: Group>(self, distance: usize, byte: u8) -> Option<Search> {
        let (at, text) = (self.at, self.text.get(distance..)?);
        let last = text.len().checked_sub(SPAN).filter(|last| at < last + SPAN)?;
        for (index, group) in text[at..].as_chunks().0.iter().enumerate() {
            let stops = G::new(group).is(byte);
            if stops.any() {
                return Some(Search::new(at + index * SPAN, stops.bits()));
            }
        }
        Some(Search::new(last, G::new(text.last_chunk()?).is(byte).bits()))
    }

    #[inline(always)]
    fn by_run<G: Group>(self, length: u8, ranges: &[[u8; 2]; 4]) -> Option<Search> {
        let (Probing { text, at, .. }, reach) = (self, usize::from(length) - 1);
        let last = text.len().checked_sub(SPAN + reach).filter(|last| at < last + SPAN)?;
        let mut base = at.min(last);
        loop {
            // A group decides all but its last `reach` positions.
            let mut stops = runs::<G>(&text[base..], length, ranges);
            if stops != 0 || base == last {
                stops |= runs::<G>(&text[base + reach..], length, ranges) << reach;
                return Some(Search::new(base, stops));
            }
            base = last.min(base + SPAN - reach);
        }
    }
}

/// What two probes leave, each of its own group of bytes.
#[inline(always)]
fn both<G: Group, T: Test>(probes: &[(u8, T)], first: &[u8; SPAN], second: &[u8; SPAN]) -> G {
    probes[0].1.test(G::new(first)).and(probes[1].1.test(G::new(second)))
}

/// The positions in the first group of `text` at which `length` bytes of the ranges start and end within the group.
#[inline(always)]
fn runs<G: Group>(text: &[u8], length: u8, [first, second, third, fourth]: &[[u8; 2]; 4]) -> u64 {
    let bytes = G::new(&text.as_chunks().0[0]);
    let members = bytes.within(first[0], first[1]).or(bytes.within(second[0], second[1]));
    let mut starts = members.or(bytes.within(third[0], third[1])).or(bytes.within(fourth[0], fourth[1])).bits();
    let mut known = 1;
    while known < length {
        let shift = known.min(length - known);
        (starts, known) = (starts & starts >> shift, known + shift);
    }
    starts
}

impl Job for Probing<'_> {
    type Output = Option<Search>;

    #[inline(always)]
    fn run<G: Group>(self) -> Option<Search> {
        match self.probes {
            Probes::Bytes(bytes) => match self.probes.lone_byte() {
                Some((distance, byte)) => self.by_lone_byte::<G>(distance, byte),
                None => self.by::<G, _>(bytes),
            },
            Probes::Buckets(buckets, _) if G::LOOKS_UP_FAST => self.by::<G, _>(buckets),
            Probes::Ranges(ranges) | Probes::Buckets(_, Some(ranges)) => self.by::<G, _>(ranges),
            Probes::Run(length, ranges) => self.by_run::<G>(*length, ranges),
            Probes::Buckets(_, None) => Some(Search::new(self.at, u64::MAX)).filter(|_| self.at < self.text.len()),
        }
    }
}

/// What one probe asks of a byte.
trait Test {
    fn test<G: Group>(&self, bytes: G) -> G;

    /// Which positions fit, given the bits that all tests have left.
    #[inline(always)]
    fn verdict<G: Group>(left: G) -> G {
        left
    }
}

impl Test for u8 {
    #[inline(always)]
    fn test<G: Group>(&self, bytes: G) -> G {
        bytes.is(*self)
    }
}

impl Test for [[u8; 2]; 2] {
    #[inline(always)]
    fn test<G: Group>(&self, bytes: G) -> G {
        bytes.within(self[0][0], self[0][1]).or(bytes.within(self[1][0], self[1][1]))
    }
}

impl Test for [[u8; 16]; 2] {
    #[inline(always)]
    fn test<G: Group>(&self, bytes: G) -> G {
        bytes.look_up(self)
    }

    #[inline(always)]
    fn verdict<G: Group>(left: G) -> G {
        left.is(0).is(0)
    }
}

#[cfg(test)]
mod tests;
