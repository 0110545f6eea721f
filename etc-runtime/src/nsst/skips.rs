//! The searches by which a scanner's table passes over text that would leave a state as it is.

use super::tables::Skip;
use crate::raw::{self, Group, Job, SPAN};
use crate::search::bytes::character_start;
use crate::search::masks::{Search, around};

impl Search {
    /// The search that a table describes, unless that is a prefilter.
    #[inline(always)]
    pub(crate) fn by_table(&mut self, how: &Skip<'_>, text: &[u8], from: usize) -> usize {
        let at = self.next(from, |at| Search::fill_by_table(how, text, at));
        if let Skip::UntilPair(..) = how { character_start(text, from, at) } else { at }
    }

    #[inline(always)]
    fn fill_by_table(how: &Skip<'_>, text: &[u8], at: usize) -> Search {
        let reach = usize::from(matches!(how, Skip::UntilPair(..)));
        let Some((base, bytes)) = around(text, at, reach) else { return Search::NEW };
        Search::new(base, raw::widest(Stops(how, bytes)))
    }
}

/// Gives the stops among the first positions of some bytes.
struct Stops<'a>(&'a Skip<'a>, &'a [u8]);

impl Job for Stops<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<G: Group>(self) -> u64 {
        let (Some(here), Some(next)) = (self.1.first_chunk(), self.1.last_chunk()) else { return u64::MAX };
        let here = G::new(here);
        match *self.0 {
            Skip::No | Skip::Prefilter(_) => u64::MAX,
            Skip::Until(ranges) => any_of(here, ranges).bits(),
            Skip::While(ranges) => !any_of(here, ranges).bits(),
            Skip::UntilPair(ranges, first, seconds) => {
                any_of(here, ranges).or(here.is(first).and(any_of(G::new(next), seconds))).bits()
            }
        }
    }
}

#[inline(always)]
fn any_of<G: Group>(bytes: G, ranges: &[[u8; 2]]) -> G {
    let mut any = G::new(&[0; SPAN]);
    for &[low, high] in ranges {
        any = any.or(bytes.within(low, high));
    }
    any
}
