//! Looks for the places where a match can be, by testing four of the bytes that it must have.

use super::bytes::{Window, first_picked};
use super::masks::Search;
use crate::raw::{self, Group, Job, SPAN};

/// A text of up to this many bytes is over before wider instructions have paid for choosing them.
const SHORT_TEXT: usize = 256;

/// Tests of the bytes at four distances from a position. Probes may repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Probes {
    Bytes([(u8, u8); 4]),
    Ranges(RangeProbes),
    /// A byte has the bits that the first table gives its low half and the second its high half, and all four
    /// bytes must share a bit. The ranges stand in where the processor cannot look that up fast.
    Buckets(BucketProbes, Option<RangeProbes>),
}

/// Each is a distance, and two tables.
pub type BucketProbes = [(u8, [[u8; 16]; 2]); 4];

/// Each is a distance, and two ranges of which one holds the byte there.
pub type RangeProbes = [(u8, [[u8; 2]; 2]); 4];

impl Probes {
    /// The first position from `at` on at which the probes may fit. It can lie inside a character.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first_fit(&self, text: &[u8], mut at: usize) -> Option<usize> {
        let reach = self.reach();
        // Buckets for matches of under four bytes have probes past the end of the shortest.
        let is_buckets = matches!(self, Probes::Buckets(..));
        let end = if is_buckets && reach < 4 { text.len() } else { text.len().checked_sub(reach)? };
        if !is_buckets {
            let near = &text[..text.len().min(at + SHORT_TEXT + reach)];
            match first_picked(near, at, reach, |window| {
                self.test(window, 0) & self.test(window, 1) & self.test(window, 2) & self.test(window, 3)
            }) {
                Ok(fit) => return Some(fit),
                Err(rest) => at = rest,
            }
        }
        if at < end { self.later_fit(text, at, end) } else { None }
    }

    #[inline(never)]
    fn later_fit(&self, text: &[u8], at: usize, end: usize) -> Option<usize> {
        let at = { Search::NEW }.next(at, |at| Probing { probes: self, text, at }.fill());
        (at..end).find(|&at| self.fits(&text[at..]))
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
        };
        usize::from(first.max(second).max(third).max(fourth))
    }

    #[inline(always)]
    fn test(&self, window: Window<'_>, probe: usize) -> raw::Block {
        match self {
            Probes::Bytes(probes) => window.at(probes[probe].0.into()).is(probes[probe].1),
            Probes::Ranges(probes) => {
                let (bytes, [first, second]) = (window.at(probes[probe].0.into()), probes[probe].1);
                bytes.within(first[0], first[1]) | bytes.within(second[0], second[1])
            }
            Probes::Buckets(..) => unreachable!("buckets need wider instructions"),
        }
    }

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
        }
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
            for index in 0..count {
                let fits = probes[0].1.test(G::new(&first[index])).and(probes[1].1.test(G::new(&second[index])));
                let fits = fits.and(probes[2].1.test(G::new(&third[index])));
                let stops = T::verdict(fits.and(probes[3].1.test(G::new(&fourth[index]))));
                if stops.any() {
                    return Some(Search::new(base + index * SPAN, stops.bits()));
                }
            }
            if base + (count - 1) * SPAN == last {
                return Some(Search::new(last, 0));
            }
            base = last;
        }
    }
}

impl Job for Probing<'_> {
    type Output = Option<Search>;

    #[inline(always)]
    fn run<G: Group>(self) -> Option<Search> {
        match self.probes {
            Probes::Bytes(bytes) => self.by::<G, _>(bytes),
            Probes::Buckets(buckets, _) if G::LOOKS_UP_FAST => self.by::<G, _>(buckets),
            Probes::Ranges(ranges) | Probes::Buckets(_, Some(ranges)) => self.by::<G, _>(ranges),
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
