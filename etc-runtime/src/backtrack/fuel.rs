//! Bounds the work of plain backtracking, and hands over to the memoised kind when that is used up.
//!
//! All the work of an attempt is either new text or text that it has gone back over. Going back costs fuel, and
//! only new text earns it, so plain backtracking takes linear time in all.

use alloc::boxed::Box;

use super::matcher::{Failure, Match, Meter, Slots};
use super::memo::Memo;
use super::steps::Pattern;
use crate::search::masks::Search;

/// The fuel for taking a choice again, beside one for each byte that it lies back.
const RETRY_COST: u64 = 4;

#[derive(Default)]
pub struct Fuel {
    spent: u64,
    /// The farthest position that an attempt has gone back from.
    farthest: usize,
    /// The pattern's `fuel` and `fuel_per_byte`.
    base: u32,
    per_byte: u32,
    /// Whether the fuel has run out, and plain backtracking has not started again since.
    is_out: bool,
    memo: Option<Box<Memo>>,
    /// What the interpreter's search for a landmark has seen. It belongs to one text and one pattern, as fuel does.
    pub(super) seen: Search,
    pub(super) attempts: u64,
    /// The steps for patterns that were tried before this one.
    earlier_steps: u64,
}

impl Meter for Fuel {
    #[inline(always)]
    fn spend(&mut self, from: usize, to: usize) -> bool {
        self.farthest = self.farthest.max(from);
        self.spent += RETRY_COST + from.abs_diff(to) as u64;
        self.is_out = !self.is_left();
        !self.is_out
    }

    #[inline]
    fn steps(&self) -> u64 {
        self.earlier_steps + self.spent + self.memo.as_ref().map_or(0, |memo| memo.steps)
    }

    #[inline(always)]
    fn attempts(&self) -> u64 {
        self.attempts
    }
}

impl Fuel {
    /// Makes it ready for another pattern.
    #[inline(always)]
    pub fn refill(&mut self) -> &mut Fuel {
        *self = Fuel { earlier_steps: self.steps(), ..Fuel::default() };
        self
    }

    /// The match that starts at `start`, by `plain` if the fuel lasts.
    #[inline(always)]
    pub fn attempt(
        &mut self,
        pattern: &Pattern<'_>,
        text: &[u8],
        start: usize,
        slots: &mut Slots<'_>,
        plain: impl FnOnce(&mut Fuel, &mut Slots<'_>) -> Result<Match, Failure>,
    ) -> Option<Match> {
        (self.base, self.per_byte) = (pattern.fuel, pattern.fuel_per_byte);
        if pattern.fuel > 0 && (!self.is_out || self.recovers(start)) {
            match plain(self, slots) {
                Ok(found) => return Some(found),
                Err(Failure::At(end)) if self.spend(end, start) => return None,
                Err(_) => {}
            }
        }
        // The call gets copies, and the match is put together again, so that all else can stay in registers.
        let mut memo = self.memo.take();
        let found = memoised(&mut memo, pattern, text, start, &mut slots.detached());
        self.memo = memo;
        found.map(|Match { end, rule, .. }| Match { start, end, rule })
    }

    /// What is memoised is known to be hard, so plain backtracking starts again only after it.
    #[inline(always)]
    fn recovers(&mut self, start: usize) -> bool {
        self.farthest = self.farthest.max(start);
        self.is_out = !self.is_left() || self.memo.as_ref().is_some_and(|memo| start <= memo.farthest);
        !self.is_out
    }

    #[inline(always)]
    fn is_left(&self) -> bool {
        self.spent < u64::from(self.base) + u64::from(self.per_byte) * self.farthest as u64
    }
}

#[cold]
#[inline(never)]
fn memoised(
    memo: &mut Option<Box<Memo>>,
    pattern: &Pattern<'_>,
    text: &[u8],
    start: usize,
    slots: &mut Slots<'_>,
) -> Option<Match> {
    memo.get_or_insert_with(Box::default).attempt(pattern.steps, text, start, slots, &mut ())
}
