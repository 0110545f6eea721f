//! Looks for the places where a prefilter's probes fit.

use super::search::Search;
use crate::raw::{self, Group, Job, SPAN};
use crate::tables::Probes;

/// A search for the next positions, from `at` on, among which one fits the probes or may end a line.
#[derive(Clone, Copy)]
pub struct Probing<'a> {
    pub probes: &'a Probes,
    pub each_line: bool,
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
            let (here, first, second) = (groups(0), groups(distances[0]), groups(distances[1]));
            let (third, fourth) = (groups(distances[2]), groups(distances[3]));
            for index in 0..count {
                let fits = probes[0].1.test(G::new(&first[index])).and(probes[1].1.test(G::new(&second[index])));
                let fits = fits.and(probes[2].1.test(G::new(&third[index])));
                let mut stops = T::verdict(fits.and(probes[3].1.test(G::new(&fourth[index]))));
                if self.each_line {
                    stops = stops.or(G::new(&here[index]).within(b'\n', b'\r'));
                }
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
