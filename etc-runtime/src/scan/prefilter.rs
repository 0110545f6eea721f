//! Passes over text in which no match can start.

use super::cursor::Cursor;
use super::probe::Probing;
use super::search::{Search, is_line_ending, settle};
use crate::tables::{Inner, Prefilter, Probes};

/// What it costs to find a fit of the inner probes, as a number of bytes that the scan could have read.
const TOLL: usize = 16;

/// What one prefilter has seen of one text.
#[derive(Clone, Copy)]
pub struct Finder {
    starts: Search,
    inners: Search,
    /// The inner probes rule out no start before this, so no text is walked back over twice.
    open_until: usize,
    /// The bytes that the inner probes have passed over, less their tolls. When it runs out, as on a text
    /// in which most lines match, they rest until the next piece.
    credit: usize,
    /// Whether a line in which the inner probes do not fit can stay unread. The first line without a result
    /// cannot, if the note on it is to say how far the pattern got.
    passes_lines: bool,
}

impl Finder {
    #[inline]
    pub fn new(cursor: &Cursor) -> Finder {
        let passes_lines = !cursor.explains_death || cursor.first_death.is_some();
        Finder { starts: Search::NEW, inners: Search::NEW, open_until: 0, credit: 16 * TOLL, passes_lines }
    }

    /// Goes from `from` towards the first position at which a match can start or a line can end, and
    /// stops between two characters.
    #[inline(always)]
    pub fn seek(&mut self, prefilter: &Prefilter, each_line: bool, text: &[u8], from: usize) -> usize {
        let next_start = |starts: &mut Search, at: usize| {
            prefilter.start.as_ref().map_or(at, |probes| next(starts, probes, each_line, text, at))
        };
        let mut at = next_start(&mut self.starts, from);
        if let Some(inner) = &prefilter.inner {
            while at >= self.open_until {
                let earliest = self.earliest_start(inner, each_line, text, at);
                match (self.credit + (earliest - at)).checked_sub(TOLL) {
                    Some(credit) => self.credit = credit,
                    None => self.open_until = usize::MAX,
                }
                at = next_start(&mut self.starts, earliest);
            }
        }
        settle(text, from, at, prefilter.back_up)
    }

    /// The earliest start, from `at` on, of a match that goes through the next fit of the inner probes.
    /// A match through a later fit cannot start earlier.
    #[inline(never)]
    fn earliest_start(&mut self, inner: &Inner, each_line: bool, text: &[u8], at: usize) -> usize {
        let fit = next(&mut self.inners, &inner.probes, each_line, text, at);
        self.open_until = fit + 1;
        if each_line && self.passes_lines && is_line_ending(text, fit) {
            return fit;
        }
        let farthest = at.max(fit.saturating_sub(inner.farthest as usize));
        let Some(lead) = &inner.lead else { return farthest };
        let is_foreign = |&byte: &u8| lead[usize::from(byte / 64)] >> (byte % 64) & 1 == 0;
        farthest + text[farthest..fit].iter().rposition(is_foreign).map_or(0, |foreign| foreign + 1)
    }
}

#[inline(always)]
fn next(search: &mut Search, probes: &Probes, each_line: bool, text: &[u8], at: usize) -> usize {
    search.next(at, |at| Probing { probes, each_line, text, at }.fill())
}
