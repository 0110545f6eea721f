//! Keeps plain backtracking to linear time, and hands the text to the lazy DFA or to the memo when it would take longer.
//!
//! Each step of backtracking reads either text that no attempt has reached yet, or text that it has gone back over. The first
//! kind is linear by itself. The second kind is paid for with *fuel*: going back over n bytes costs n and a little more.
//!
//! The invariant is `spent < base + per_byte * farthest`, where `farthest` is the farthest position that any attempt has
//! reached. It is tested whenever the matcher goes back, so only new text earns fuel, and all attempts together take time
//! that is linear in the text.
//!
//! Take `.*.*=` on 1,000 bytes without a `=`. The first `.*` reaches the end, which earns 1,000 times `per_byte`. Then it
//! gives back one byte, two, three and so on, and each time the second `.*` reads them again. After some dozen rounds the
//! fuel is spent, where the whole search would take half a million steps, and the DFA reads the text once.
//!
//! A pattern with a DFA earns about what that DFA would cost, so a call never takes much longer than the better of the two.
//! In generated code it also pays for each round of a loop, since the DFA is faster where those read only a character or two.
//! The DFA keeps the text for a *turn*, and then backtracking gets another try, since most texts are hard only in places.

use alloc::boxed::Box;

use super::dfa::cache::Stuck;
use super::dfa::walk::Walk;
use super::dfa::{LazyDfa, Reading};
use super::interface::{Failure, Match, Meter, Slots, Wanted};
use super::memo::{Attempt, Memo};
use super::stack::LOST;
use super::starts::{Next, SHORT_TEXT};
use super::steps::Pattern;

/// The fuel for taking a choice again or for a failed attempt, beside one for each byte that it lies back.
const RETRY_COST: i64 = 16;

/// The fuel for one round of a loop.
const ROUND_COST: i64 = 6;

/// The DFA takes this many more times as long over a match whose groups are wanted, so the text of such an attempt earns
/// as much more.
const COST_OF_GROUPS: i64 = 3;

/// Setting up the walk that finds groups takes about this many times as long as starting the DFA.
const COST_OF_WALK: i64 = 12;

/// The DFA takes as long to make its first states as to read this many bytes, and it allocates. So a pattern that is seldom
/// called, and on short texts, does without.
const COST_OF_BUILDING: i64 = 1024;

/// Where the DFA cannot go on, backtracking gets this many times its fuel for some bytes, since the memo is so much slower.
const COST_OF_MEMO: i64 = 32;
const LEAST_BYTES_WITHOUT_DFA: usize = 1024;

/// How far the DFA goes on before backtracking gets another try. That doubles for as long as the tries go badly.
const SHORTEST_TURN: usize = 32;
const LONGEST_TURN: usize = 1 << 16;

/// The DFA can read far past a match, and again past the next one. It may do so by this many bytes for each match, and
/// beyond that this many times over the text.
const FREE_OVERSHOOT: usize = 64;
const MOST_OVERSHOOTS: usize = 4;

#[derive(Default)]
pub struct Fuel {
    spent: i64,
    /// The farthest position that an attempt has started at, gone back from, or started a round at.
    farthest: usize,
    /// The attempt at hand may go on while `spent` is less than `base`, and `per_byte` for each byte up to `farthest`.
    base: i64,
    per_byte: i64,
    /// What is added to the pattern's own base.
    credit: i64,
    /// The text before this is known to be hard, so no plain attempt starts there.
    hard_until: usize,
    /// The length of the DFA's last turn.
    turn: usize,
    reserve: Option<Box<Reserve>>,
    /// Work that costs no fuel, for the tests: what the DFA and an interpreted look-behind have read, and the steps for
    /// patterns that were tried before this one.
    other_steps: u64,
    /// Whether the DFA has had its look at the text before any attempt.
    has_asked: bool,
    has_overflowed: bool,
}

/// What few texts need.
#[derive(Default)]
struct Reserve {
    memo: Memo,
    walk: Walk,
    /// Before this position, the memo takes over in place of the DFA.
    memo_until: usize,
    overshoot: usize,
}

impl Meter for Fuel {
    #[inline(always)]
    fn spend(&mut self, from: usize, to: usize) -> bool {
        self.farthest = self.farthest.max(from);
        if to != LOST {
            self.spent += RETRY_COST + from.abs_diff(to) as i64;
            if self.is_left() {
                return true;
            }
        }
        // A look-behind pays for its walk as it comes back. Here it does not, so it pays for all of it at once.
        self.spent += (self.farthest - from) as i64;
        false
    }

    #[inline]
    fn steps(&self) -> u64 {
        self.other_steps + self.spent as u64 + self.reserve.as_ref().map_or(0, |reserve| reserve.memo.steps)
    }

    #[inline(always)]
    fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }
}

impl Fuel {
    /// Makes it ready for another pattern.
    #[inline(always)]
    pub fn refill(&mut self) -> &mut Fuel {
        *self = Fuel { other_steps: self.steps(), has_overflowed: self.has_overflowed, ..Fuel::default() };
        self
    }

    /// Pays for a round of a loop that starts at `at`, and says whether the attempt may go on.
    #[inline(always)]
    pub fn spend_round(&mut self, at: usize) -> bool {
        (self.spent, self.farthest) = (self.spent + ROUND_COST, self.farthest.max(at));
        self.is_left()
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
        let may_start = pattern.fuel > 0 && self.take_fuel(pattern.fuel.into(), pattern.fuel_per_byte.into(), start);
        let outcome = if may_start { plain(self, slots) } else { Err(Failure::OutOfFuel) };
        self.settle(outcome, start).unwrap_or_else(|| {
            self.memoised(Attempt { steps: pattern.steps, entry, text, start }, &mut slots.detached())
        })
    }

    /// As [`Fuel::attempt`] for a pattern with a DFA, which can also find a later match, or say where to go on.
    #[inline(always)]
    pub fn attempt_or_scan(
        &mut self,
        dfa: &LazyDfa<'_>,
        text: &[u8],
        start: usize,
        slots: &mut Slots<'_>,
        plain: impl FnOnce(&[u8], usize, &mut Fuel, &mut Slots<'_>) -> Result<Match, Failure>,
    ) -> Next {
        let asks = !self.has_asked && (dfa.reading == Reading::Backward || dfa.cache.record.has_notes(slots.wanted()));
        let (base, per_byte) = (i64::from(dfa.pattern.fuel), i64::from(dfa.pattern.fuel_per_byte));
        // The DFA can stop at the first sign of a match, so for a mere answer on a short text it is soon the better way.
        let (base, per_byte) =
            if slots.wants_ends || text.len() > SHORT_TEXT { (base, per_byte) } else { (base / 2, per_byte / 2) };
        let more = if slots.wants_groups() { COST_OF_GROUPS * per_byte } else { 0 };
        let may_start =
            !asks && base > 0 && self.take_fuel(base + self.credit - more * start as i64, per_byte + more, start);
        let outcome = if may_start { plain(text, start, self, slots) } else { Err(Failure::OutOfFuel) };
        match self.settle(outcome, start) {
            Some(Some(found)) => {
                self.credit += more * (found.end - start) as i64;
                Next::Found(found)
            }
            Some(None) => Next::Failed,
            None => {
                let take_over = if asks { Fuel::ask } else { Fuel::scan };
                take_over(self, dfa, text, start, &mut slots.detached())
            }
        }
    }

    /// Gives the text to the DFA before any attempt, if that has paid for this pattern.
    #[inline(never)]
    fn ask(&mut self, dfa: &LazyDfa<'_>, text: &[u8], from: usize, slots: &mut Slots<'_>) -> Next {
        self.has_asked = true;
        let (wanted, is_short) = (slots.wanted(), text.len() <= SHORT_TEXT || dfa.pattern.starts.is_anchored);
        let start = match wanted {
            _ if dfa.reading == Reading::Backward => {
                dfa.start(text, [from, text.len()], slots.wants_ends, |_, _| self.count_step())
            }
            _ if !dfa.cache.record.note_call(wanted) => return Next::GoTo(from),
            Wanted::Groups if dfa.pattern.fuel == 0 => return self.scan(dfa, text, from, slots),
            Wanted::Answer | Wanted::Groups if is_short => {
                dfa.accepts(text, from).map(|is_found| is_found.then_some(from))
            }
            Wanted::Groups => return Next::GoTo(from),
            Wanted::Answer | Wanted::Ends => return self.scan(dfa, text, from, slots),
        };
        match start {
            Ok(Some(start)) if wanted == Wanted::Answer => Next::Found(Match { start, end: text.len(), rule: 0 }),
            Ok(Some(start)) => match dfa.only_rule().filter(|_| wanted == Wanted::Ends) {
                Some(rule) => Next::Found(Match { start, end: text.len(), rule }),
                None => {
                    // Now that there is a match, the DFA would also have to set up a walk.
                    self.credit += COST_OF_WALK * i64::from(dfa.pattern.fuel);
                    Next::GoTo(start)
                }
            },
            Ok(None) => Next::GoTo(text.len() + 1),
            Err(Stuck) => Next::GoTo(from),
        }
    }

    /// Goes on without fuel.
    #[inline(never)]
    fn scan(&mut self, dfa: &LazyDfa<'_>, text: &[u8], start: usize, slots: &mut Slots<'_>) -> Next {
        let (fuel, per_byte) = (i64::from(dfa.pattern.fuel), i64::from(dfa.pattern.fuel_per_byte));
        if self.reserve.as_ref().is_some_and(|reserve| start < reserve.memo_until) {
            return self.memoised(Attempt { steps: dfa.steps(), entry: 0, text, start }, slots).into();
        }
        let is_first = self.turn == 0;
        if is_first && dfa.cache.cells().is_empty() && !dfa.cache.record.is_hard(slots.wanted()) {
            dfa.cache.record.note_overrun(slots.wanted());
            (self.credit, self.turn) = (self.credit + COST_OF_BUILDING * per_byte, 1);
            return Next::GoTo(start);
        }
        if start >= self.hard_until {
            let is_near = start < self.hard_until + self.turn;
            self.turn = if is_near { (2 * self.turn).clamp(SHORTEST_TURN, LONGEST_TURN) } else { SHORTEST_TURN };
            self.hard_until = start + self.turn;
        }
        let scan = dfa.scan(text, start, self.hard_until, slots.wants_ends);
        self.other_steps += (scan.reached - start) as u64;
        self.farthest = self.farthest.max(scan.reached.min(text.len()));
        // Backtracking gets a fresh start after each turn.
        self.credit = self.spent - per_byte * self.farthest.max(self.hard_until) as i64;
        if is_first && scan.end.is_ok() {
            dfa.cache.record.note_overrun(slots.wanted());
        }
        match scan.end {
            Ok(None) => {
                self.hard_until = self.hard_until.max(scan.reached);
                return Next::GoTo(scan.reached);
            }
            Ok(Some(end)) if !slots.wants_ends => return Next::Found(Match { start, end, rule: 0 }),
            Ok(Some(end)) if self.may_overshoot(end, scan.reached) => {
                let reserve = &mut self.reserve;
                let found =
                    dfa.complete(text, [start, end], slots, || &mut reserve.get_or_insert_with(Box::default).walk);
                if let Ok(found) = found {
                    return Next::Found(found);
                }
            }
            _ => {}
        }
        let until = scan.reached.max(start + LEAST_BYTES_WITHOUT_DFA);
        self.reserve.get_or_insert_with(Box::default).memo_until = until;
        self.credit += COST_OF_MEMO * (fuel + per_byte * (until - start) as i64);
        self.hard_until = start;
        Next::GoTo(start)
    }

    /// Counts what the DFA has read past the end of a match, and says whether the time in all is still linear.
    fn may_overshoot(&mut self, end: usize, reached: usize) -> bool {
        reached - end <= FREE_OVERSHOOT || {
            let reserve = self.reserve.get_or_insert_with(Box::default);
            reserve.overshoot += reached - end;
            reserve.overshoot / MOST_OVERSHOOTS <= reached
        }
    }

    /// Sets the fuel of an attempt, and says whether plain backtracking may start.
    #[inline(always)]
    pub(crate) fn take_fuel(&mut self, base: i64, per_byte: i64, start: usize) -> bool {
        (self.base, self.per_byte) = (base, per_byte);
        self.farthest = self.farthest.max(start);
        self.is_left() && start >= self.hard_until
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

    /// Later attempts that can get to choices that this one has tried are memoised too.
    #[cold]
    #[inline(never)]
    fn memoised(&mut self, attempt: Attempt<'_>, slots: &mut Slots<'_>) -> Option<Match> {
        let Reserve { memo, memo_until, .. } = &mut **self.reserve.get_or_insert_with(Box::default);
        let found = memo.attempt(attempt, slots, &mut ());
        self.hard_until = memo.farthest.saturating_add(1);
        *memo_until = self.hard_until.max(*memo_until);
        self.has_overflowed |= memo.has_overflowed;
        found
    }

    #[inline(always)]
    fn is_left(&self) -> bool {
        self.spent < self.base + self.per_byte * self.farthest as i64
    }
}
