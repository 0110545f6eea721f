//! Searches for probes a group of 64 bytes at a time.

use super::Probes;
use crate::raw::{self, Group, Job, SPAN};
use crate::search::masks::Search;

/// The first two probes are the rarest, and pass over text alone. After they have fitted in vain, this many groups get
/// all four at once, so that text in which they are common costs few mispredicted branches.
const WARY_GROUPS: usize = 32;

/// A probe for one byte is quicker still. It goes on alone for as long as it passes over this many groups at a time, and
/// gets another try after so many more.
const LEAST_GROUPS_ALONE: usize = 16;
const GROUPS_BETWEEN_TRIES: usize = 64;

/// A search for the next positions, from `at` on, among which one fits the probes.
#[derive(Clone, Copy)]
pub struct Probing<'a> {
    pub probes: &'a Probes,
    pub text: &'a [u8],
    pub at: usize,
}

impl Probing<'_> {
    /// The first such positions, or the last that the text has room for. [`Search::NEW`] if `at` is past those.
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
        let lone = self.probes.rarest_byte().filter(|lone| usize::from(lone.0) <= reach);
        loop {
            let count = (last - base) / SPAN + 1;
            let groups = |distance: usize| &text[base + distance..].as_chunks::<SPAN>().0[..count];
            let (first, second) = (groups(distances[0]), groups(distances[1]));
            let (third, fourth) = (groups(distances[2]), groups(distances[3]));
            let mut index = 0;
            while index < count {
                let passed =
                    lone.map_or(0, |(distance, byte)| groups_without::<G>(&groups(distance.into())[index..], byte));
                index += passed;
                let is_rare = passed >= LEAST_GROUPS_ALONE;
                let wary_until = count.min(index + if is_rare { 1 } else { WARY_GROUPS });
                while index < wary_until {
                    let fits = both::<G, T>(&probes[..2], &first[index], &second[index]);
                    let stops = T::verdict(fits.and(both(&probes[2..], &third[index], &fourth[index])));
                    if stops.any() {
                        return Some(Search::new(base + index * SPAN, stops.bits()));
                    }
                    index += 1;
                }
                let until = count.min(if is_rare {
                    index
                } else if lone.is_some() {
                    index + GROUPS_BETWEEN_TRIES
                } else {
                    count
                });
                while index < until && !T::verdict(both::<G, T>(&probes[..2], &first[index], &second[index])).any() {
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

/// How many groups in a row lack a byte.
#[inline(always)]
fn groups_without<G: Group>(groups: &[[u8; SPAN]], byte: u8) -> usize {
    let mut count = 0;
    // Two in one round halve the branches.
    for [first, second] in groups.as_chunks().0 {
        if G::new(first).is(byte).or(G::new(second).is(byte)).any() {
            break;
        }
        count += 2;
    }
    count + usize::from(count < groups.len() && !G::new(&groups[count]).is(byte).any())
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
            Probes::Bytes(bytes) => self.by::<G, _>(bytes),
            Probes::Buckets(buckets, _) if G::LOOKS_UP_FAST => self.by::<G, _>(buckets),
            Probes::Buckets(_, None) => (self.at < self.text.len()).then_some(Search::new(self.at, u64::MAX)),
            Probes::Ranges(ranges) | Probes::Buckets(_, Some(ranges)) => self.by::<G, _>(ranges),
            Probes::Run(length, ranges) => self.by_run::<G>(*length, ranges),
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
