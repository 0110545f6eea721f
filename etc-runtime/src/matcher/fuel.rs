//! Bounds the work of plain backtracking, and hands over when that is used up: first to the DFA, and then to the memo.
//!
//! All the work of an attempt is either new text or text that it has gone back over. Going back costs fuel, and
//! only new text earns it, so plain backtracking takes linear time in all.
//!
//! A pattern with a DFA gets only as much fuel as makes it about as slow as that DFA. The DFA then passes over the text
//! without a match. Where it finds one, backtracking gets the pattern's own, larger amount, and after that the memo runs.

use alloc::boxed::Box;

use super::dfa::{Dfa, Reading};
use super::interface::{Failure, Match, Meter, Slots};
use super::memo::{Attempt, Memo};
use super::stack::LOST;
use super::starts::Next;
use super::steps::Pattern;

/// The fuel for taking a choice again or for a failed attempt, beside one for each byte that it lies back.
const RETRY_COST: u64 = 16;

/// What a pattern may spend before its DFA takes over: at the start, and for each byte.
const QUICK_FUEL: i64 = 2 * RETRY_COST as i64 + 8;
const QUICK_FUEL_PER_BYTE: i64 = 2;

/// How far the DFA goes on before backtracking gets another try.
const DFA_TURN: usize = 1024;

/// How far backtracking goes on after the DFA has passed over nothing.
const DENSE_TURN: usize = 64;

/// What stands behind the plain backtracking of a pattern.
pub struct Floor<'t> {
    pub dfa: &'t Dfa<'t>,
    /// `None` if plain backtracking takes linear time by itself.
    pub pattern: Option<&'t Pattern<'t>>,
    /// No match has fewer bytes than this.
    pub shortest: usize,
}

#[derive(Default)]
pub struct Fuel {
    spent: u64,
    /// The farthest position that an attempt has started at or gone back from.
    farthest: usize,
    /// The attempt at hand may go on while `spent` is less than `base`, and `per_byte` for each byte up to `farthest`.
    base: i64,
    per_byte: i64,
    /// What the DFA's turns have added to the base of the quick fuel, so that each is followed by a fresh start.
    quick_base: i64,
    /// Before the first of these, the DFA comes before any attempt. Before the second, it has found that a match may start.
    dfa_until: usize,
    stretch_end: usize,
    /// How far before `farthest` the last attempt that ran out of fuel had got.
    last_walk: usize,
    memo: Option<Box<Memo>>,
    /// Work that costs no fuel, for the tests: what the DFA and an interpreted look-behind have read, and the steps for
    /// patterns that were tried before this one.
    other_steps: u64,
    has_overflowed: bool,
}

impl Meter for Fuel {
    #[inline(always)]
    fn spend(&mut self, from: usize, to: usize) -> bool {
        self.farthest = self.farthest.max(from);
        if to != LOST {
            self.spent += RETRY_COST + from.abs_diff(to) as u64;
            if self.is_left() {
                return true;
            }
        }
        // A look-behind pays for its walk as it comes back. Here it does not, so it pays for all of it at once.
        self.last_walk = self.farthest - from;
        self.spent += self.last_walk as u64;
        false
    }

    #[inline]
    fn steps(&self) -> u64 {
        self.other_steps + self.spent + self.memo.as_ref().map_or(0, |memo| memo.steps)
    }

    #[inline(always)]
    fn has_overflowed(&self) -> bool {
        self.has_overflowed || self.memo.as_ref().is_some_and(|memo| memo.has_overflowed)
    }
}

impl Fuel {
    /// Makes it ready for another pattern.
    #[inline(always)]
    pub fn refill(&mut self) -> &mut Fuel {
        *self = Fuel { other_steps: self.steps(), has_overflowed: self.has_overflowed(), ..Fuel::default() };
        self
    }

    /// Counts a step that costs no fuel.
    #[inline(always)]
    pub fn count_step(&mut self) {
        self.other_steps += 1;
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
        self.attempt_from((pattern, 0), text, start, slots, plain)
    }

    /// The same for one branch of a pattern, which starts with the step `entry`.
    #[inline(always)]
    pub fn attempt_from(
        &mut self,
        (pattern, entry): (&Pattern<'_>, u32),
        text: &[u8],
        start: usize,
        slots: &mut Slots<'_>,
        plain: impl FnOnce(&mut Fuel, &mut Slots<'_>) -> Result<Match, Failure>,
    ) -> Option<Match> {
        let outcome = if self.take_full_fuel(pattern, start) { plain(self, slots) } else { Err(Failure::OutOfFuel) };
        self.settle(outcome, start).unwrap_or_else(|| {
            self.memoised(Attempt { steps: pattern.steps, entry, text, start }, &mut slots.detached())
        })
    }

    /// As [`Fuel::attempt`] for a pattern with a DFA, which can also say where to go on.
    #[inline(always)]
    pub fn attempt_above(
        &mut self,
        floor: &Floor<'_>,
        text: &[u8],
        start: usize,
        slots: &mut Slots<'_>,
        plain: impl FnOnce(&[u8], usize, &mut Fuel, &mut Slots<'_>) -> Result<Match, Failure>,
    ) -> Next {
        if text.len() - start < floor.shortest {
            return Next::GoTo(text.len() + 1);
        }
        let is_in_stretch = start < self.stretch_end;
        let may_backtrack = match floor.pattern {
            Some(pattern) if is_in_stretch => self.take_full_fuel(pattern, start),
            None if is_in_stretch => self.take_fuel(i64::MAX, 0, start),
            _ => {
                // The quick fuel is never more than the pattern's own.
                let (most, most_per_byte) =
                    floor.pattern.map_or((u32::MAX, u32::MAX), |one| (one.fuel, one.fuel_per_byte));
                let (fuel, per_byte) = (QUICK_FUEL.min(most.into()), QUICK_FUEL_PER_BYTE.min(most_per_byte.into()));
                let is_due = floor.dfa.reading == Reading::Forward && fuel > 0 && start >= self.dfa_until;
                is_due && self.take_fuel(self.quick_base + fuel, per_byte, start)
            }
        };
        let outcome = if may_backtrack { plain(text, start, self, slots) } else { Err(Failure::OutOfFuel) };
        self.settle(outcome, start)
            .map_or_else(|| self.fall_back(floor, text, start, &mut slots.detached()), Next::from)
    }

    /// Goes on without fuel: by the memo where the DFA has seen a match, and else by the DFA.
    #[inline(never)]
    fn fall_back(&mut self, floor: &Floor<'_>, text: &[u8], start: usize, slots: &mut Slots<'_>) -> Next {
        if let Some(Pattern { steps, .. }) = floor.pattern.filter(|_| start < self.stretch_end) {
            return self.memoised(Attempt { steps, entry: 0, text, start }, slots).into();
        }
        let stretch = floor.dfa.next_stretch(text, start);
        if start >= self.dfa_until {
            // An attempt that has read far ahead or far back must not do so again and again.
            self.dfa_until = self.farthest.max(start + DFA_TURN.max(self.last_walk));
        }
        self.farthest = self.farthest.max(stretch.start);
        self.quick_base = self.spent as i64 - QUICK_FUEL_PER_BYTE * self.farthest.max(self.dfa_until) as i64;
        // Where one match follows another, the DFA has nothing to pass over, and is not asked again at once.
        self.stretch_end = if stretch.start == start { stretch.end.max(start + DENSE_TURN) } else { stretch.end };
        self.other_steps += stretch.work as u64;
        Next::GoTo(stretch.start)
    }

    /// Sets the pattern's own fuel, and says whether plain backtracking may start. Text that the memo has been through is
    /// known to be hard, so it may not start there.
    #[inline(always)]
    fn take_full_fuel(&mut self, pattern: &Pattern<'_>, start: usize) -> bool {
        pattern.fuel > 0
            && self.take_fuel(pattern.fuel.into(), pattern.fuel_per_byte.into(), start)
            && self.memo.as_ref().is_none_or(|memo| start > memo.farthest)
    }

    #[inline(always)]
    fn take_fuel(&mut self, base: i64, per_byte: i64, start: usize) -> bool {
        (self.base, self.per_byte) = (base, per_byte);
        self.farthest = self.farthest.max(start);
        self.is_left()
    }

    /// Pays for an attempt that has failed, and gives its match; `None` if the fuel has not lasted.
    #[inline(always)]
    fn settle(&mut self, outcome: Result<Match, Failure>, start: usize) -> Option<Option<Match>> {
        match outcome {
            Ok(found) => Some(Some(found)),
            Err(Failure::At(end)) => {
                self.spend(end, start);
                Some(None)
            }
            Err(Failure::OutOfFuel) => None,
        }
    }

    #[cold]
    #[inline(never)]
    fn memoised(&mut self, attempt: Attempt<'_>, slots: &mut Slots<'_>) -> Option<Match> {
        self.memo.get_or_insert_with(Box::default).attempt(attempt, slots, &mut ())
    }

    #[inline(always)]
    fn is_left(&self) -> bool {
        (self.spent as i64) < self.base + self.per_byte * self.farthest as i64
    }
}
