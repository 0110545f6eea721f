//! The choices that an attempt can go back to, and the steps that make them. Nothing here recurses.

use alloc::vec::Vec;

use super::interface::{Meter, Slots};
use super::steps::{Save, Scope, Sequel, Undo};
use crate::raw::Block;
use crate::raw::stack::{Overflow, Room, SmallStack};
use crate::search::bytes::{Bytes, Picks, Window, first_picked, peek};
use crate::search::class::{Class, UNBOUNDED};

/// The most choices that a bounded stack keeps on the heap. Few attempts go back farther, and the memo takes those over.
const MOST_SPILLED: usize = 4096;

/// The position of a choice that has been dropped. No fuel is enough to go back to it.
pub(super) const LOST: usize = usize::MAX;

/// What stands for the choices that have been dropped.
const DROPPED: Choice = Choice { step: 0, kind: Kind::Lost, at: LOST, bound: 0 };

/// A step that has another way, and where that way starts.
#[derive(Clone, Copy, PartialEq)]
pub struct Choice {
    pub step: u32,
    kind: Kind,
    pub at: usize,
    /// For a run, the position past which it cannot go on giving back or taking.
    pub bound: usize,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Kind {
    Retry,
    /// It stands for older choices that have been dropped.
    Lost,
    /// The start of a negative look-around, which goes on once all within it has failed, or of any other scope.
    NotAround,
    Scope,
    /// An [`Undo`], whose fields are `step` and `at`.
    Restore,
    Shorten,
}

pub struct Stack<'a>(SmallStack<'a, Choice>);

impl<'a> Stack<'a> {
    #[inline(always)]
    pub fn new(room: &'a mut Room<Choice>) -> Stack<'a> {
        Stack(SmallStack::new(room, Overflow::Spill(|_| {})))
    }

    /// A stack for a pattern that never has more than 128 entries on it, which takes less code.
    #[inline(always)]
    pub fn shallow(room: &'a mut Room<Choice>) -> Stack<'a> {
        Stack(SmallStack::new(room, Overflow::Never))
    }

    /// A stack that keeps only its latest choices, for a pattern with a DFA, which is quicker than going back farther.
    #[inline(always)]
    pub fn forgetful(room: &'a mut Room<Choice>) -> Stack<'a> {
        Stack(SmallStack::new(room, Overflow::Forget(&DROPPED)))
    }

    /// A stack that drops its older choices much later, for any other pattern that has fuel.
    #[inline(always)]
    pub fn bounded(room: &'a mut Room<Choice>) -> Stack<'a> {
        Stack(SmallStack::new(
            room,
            Overflow::Spill(|spilled| {
                if spilled.len() > MOST_SPILLED {
                    spilled.drain(..MOST_SPILLED / 2);
                    spilled[0] = DROPPED;
                }
            }),
        ))
    }

    /// Notes that `step` has another way from `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, step: u32, at: usize) {
        self.0.push(|| Choice { step, kind: Kind::Retry, at, bound: 0 });
    }

    /// Drops all choices, once the attempt is sure to match without them.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes back all that was done since the latest choice, and gives that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self, slots: &mut Slots<'_>) -> Option<Choice> {
        loop {
            let choice = self.0.pop()?;
            // A test of its own is quicker than a table of jumps for all kinds.
            if choice.kind <= Kind::NotAround {
                return Some(choice);
            }
            match choice.kind {
                Kind::Restore => Undo::Restore(choice.step, choice.at).apply(slots),
                Kind::Shorten if !slots.lists.is_empty() => Undo::Shorten(choice.step).apply(slots),
                _ => {}
            }
        }
    }

    /// With no choice to go back to, a failure ends the attempt, and the next one starts with empty slots.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn save(&mut self, save: Save, slots: &mut Slots<'_>, at: usize) {
        match save.apply(slots, at).filter(|_| !self.0.is_empty()) {
            Some(Undo::Restore(step, at)) => self.0.push(|| Choice { step, kind: Kind::Restore, at, bound: 0 }),
            Some(Undo::Shorten(step)) => self.0.push(|| Choice { step, kind: Kind::Shorten, at, bound: 0 }),
            None => {}
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, step: u32, scope: Scope, at: usize) {
        let kind = if scope == Scope::NotAround { Kind::NotAround } else { Kind::Scope };
        self.0.push(|| Choice { step, kind, at, bound: 0 });
    }

    /// Drops the choices of the innermost scope, and gives the position at which it was entered.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leave(&mut self) -> usize {
        let mut undos = Vec::new();
        while let Some(choice) = self.0.pop() {
            match choice.kind {
                Kind::Retry => {}
                Kind::Restore | Kind::Shorten => undos.push(choice),
                Kind::Lost => {
                    self.0.push(|| choice);
                    return LOST;
                }
                Kind::Scope | Kind::NotAround => {
                    // The saves within the scope must still be undone if the attempt goes back to an earlier choice.
                    while let Some(undo) = undos.pop().filter(|_| !self.0.is_empty()) {
                        self.0.push(|| undo);
                    }
                    return choice.at;
                }
            }
        }
        unreachable!("a scope is entered before it is left")
    }

    /// Moves `at` back towards `bound` until one of `sequel` comes, for the greedy run of `step`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn give_back(
        &mut self,
        step: u32,
        sequel: &Bytes,
        text: &[u8],
        at: &mut usize,
        bound: usize,
        meter: &mut impl Meter,
    ) -> bool {
        if !sequel.contains(peek(text, *at)) {
            let Some(found) = sequel.find_last(text, bound, *at) else { return false };
            // If this takes the last of the fuel, the next failure or attempt finds that out.
            meter.spend(*at, found);
            *at = found;
        }
        self.push_run(step, *at, bound);
        true
    }

    /// Notes that the greedy run of `step` can give back more, unless it is at its `bound`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_run(&mut self, step: u32, at: usize, bound: usize) {
        if at > bound {
            self.0.push(|| Choice { step, kind: Kind::Retry, at: at - 1, bound });
        }
    }

    /// Moves `at` over `class` towards `bound` until `sequel` can start, for the lazy run of `step`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_more(
        &mut self,
        step: u32,
        class: &Class<'_>,
        sequel: &Sequel<'_>,
        text: &[u8],
        at: &mut usize,
        bound: usize,
    ) -> bool {
        let (reach, stops) = (sequel.later.map_or(0, |later| usize::from(later.0)), LazyStops { class, sequel });
        let searched = if bound == usize::MAX { text } else { &text[..text.len().min(bound + reach + 16)] };
        loop {
            let (Ok(stop) | Err(stop)) = first_picked(searched, *at, reach, stops);
            *at = stop.min(bound);
            // A search can stop inside a character that it has passed the start of, which is thus a member. No sequel
            // starts there, so a run that takes every character goes on by bytes.
            let is_free = (class.is_any && bound == usize::MAX) || !class.can_end(text, *at);
            let next = if is_free {
                (*at < text.len()).then_some(*at + 1)
            } else {
                class.next(text, *at).filter(|_| *at < bound)
            };
            if sequel.first.contains(peek(text, *at)) {
                if let Some(next) = next {
                    self.0.push(|| Choice { step, kind: Kind::Retry, at: next, bound });
                }
                return true;
            }
            let Some(next) = next else { return false };
            *at = next;
        }
    }
}

/// Picks the places where the sequel of a lazy run can start, and those where the run may have to end.
#[derive(Clone, Copy)]
struct LazyStops<'a> {
    class: &'a Class<'a>,
    sequel: &'a Sequel<'a>,
}

impl Picks for LazyStops<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn picks(self, window: Window<'_>) -> Block {
        let mut stops = self.sequel.first.picks(window);
        if let Some((distance, later)) = self.sequel.later {
            stops = stops & later.test(window.at(distance.into()));
        }
        if self.class.is_any { stops } else { stops | self.class.exits.picks(window) }
    }
}

/// The position past which a lazy run that starts at `at` cannot go.
#[inline(always)]
pub fn lazy_bound(class: &Class<'_>, text: &[u8], at: usize, most: u32) -> usize {
    if most == UNBOUNDED { usize::MAX } else { class.run(text, at, most) }
}
