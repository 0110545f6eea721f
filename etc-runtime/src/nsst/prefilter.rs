//! Passes over text in which no match can start.

use super::tables::{Inner, Prefilter};
use crate::search::bytes::character_start;
use crate::search::masks::Search;
use crate::search::probes::Probes;
use crate::search::probes::wide::Probing;

/// What it costs to find a fit of the inner probes, as a number of bytes that the scan could have read.
const TOLL: usize = 16;

/// What one prefilter has seen of one text.
#[derive(Clone, Copy)]
pub struct Finder {
    starts: Search,
    inners: Search,
    /// The inner probes rule out no start before this, so no text is walked back over twice.
    open_until: usize,
    /// The bytes that the inner probes have passed over, less their tolls. When this runs out, as on a text
    /// that is full of matches, the inner probes are not used for the rest of the piece.
    credit: usize,
}

impl Finder {
    pub const NEW: Finder = Finder { starts: Search::NEW, inners: Search::NEW, open_until: 0, credit: 16 * TOLL };

    /// Goes from `from` towards the first position at which a match can start, and stops between two characters.
    #[inline(always)]
    pub fn next_start(&mut self, prefilter: &Prefilter, text: &[u8], from: usize) -> usize {
        let next_start = |starts: &mut Search, at: usize| {
            prefilter.start.as_ref().map_or(at, |probes| next(starts, probes, text, at))
        };
        let mut at = next_start(&mut self.starts, from);
        if let Some(inner) = &prefilter.inner {
            while at >= self.open_until {
                let earliest = self.earliest_start(inner, text, at);
                match (self.credit + (earliest - at)).checked_sub(TOLL) {
                    Some(credit) => self.credit = credit,
                    None => self.open_until = usize::MAX,
                }
                at = next_start(&mut self.starts, earliest);
            }
        }
        at = character_start(text, from, at);
        if prefilter.back_up && at > from { character_start(text, from, at - 1) } else { at }
    }

    /// The earliest start, from `at` on, of a match that goes through the next fit of the inner probes.
    /// A match through a later fit cannot start earlier.
    #[inline(never)]
    fn earliest_start(&mut self, inner: &Inner, text: &[u8], at: usize) -> usize {
        let fit = next(&mut self.inners, &inner.probes, text, at);
        self.open_until = fit + 1;
        let farthest = at.max(fit.saturating_sub(inner.farthest as usize));
        let Some(lead) = &inner.lead else { return farthest };
        let is_foreign = |&byte: &u8| lead[usize::from(byte / 64)] >> (byte % 64) & 1 == 0;
        farthest + text[farthest..fit].iter().rposition(is_foreign).map_or(0, |foreign| foreign + 1)
    }
}

#[inline(always)]
fn next(search: &mut Search, probes: &Probes, text: &[u8], at: usize) -> usize {
    search.next(at, |at| Probing { probes, text, at }.fill())
}
