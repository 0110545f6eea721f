//! A lazy DFA: its states are built from a pattern's steps when a text first needs them. It takes one look-up for each
//! character, whatever the pattern, so no search has to be slower than this.
//!
//! Forward, a state lists the nodes of the [`nfa`] that are alive, in the order in which backtracking would try them, and
//! drops those behind a match. That gives the end of the first match. Backward from there, a state is the set of nodes that
//! can still get to that end. That gives the start.
//!
//! The groups then need no search. The invariant of the [`walk`] is that its node is in the backward set of its position, so
//! at each choice it takes the first branch that is in the set, and never has to go back. Take `(a|ab)(c|bd)` on `abd`. The
//! backward set at offset 1 has the `b` of `bd`, so the branch `a` can still get to the end, and the first group is `a`.
//! On `abc` that set has only the `b` of `ab`, so the walk takes the second branch at once.

pub mod cache;
mod nfa;
pub mod record;
mod subsets;
pub mod walk;

use alloc::vec::Vec;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Acquire;

use self::cache::{
    BACKWARD_STARTS, BORDER, Cache, FORWARD_STARTS, IDLE, INVALID, LEADS, MATCHED, Stuck, Turn, UNKNOWN, key,
};
use self::subsets::RULE;
use super::interface::Wanted;
use super::starts::{Next, Starts};
use super::steps::{Pattern, Step};
use crate::search::units::Units;

/// The DFA of a set reads at least this many bytes before the search for a landmark goes on, which takes as long to resume.
const LEAST_READ: usize = 4;

/// Which way the DFA reads a text that it gets before any attempt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Forward,
    /// Every match ends where the text does, so the DFA always comes first, and reads from there.
    Backward,
    /// Forward, and past each match, to tell which rules have one.
    EveryRule,
}

/// A pattern with the cache of its DFA.
#[derive(Clone, Copy)]
pub struct LazyDfa<'a> {
    pub(super) pattern: &'a Pattern<'a>,
    pub(super) cache: &'a Cache,
    pub(super) reading: Reading,
    units: Units,
    /// What gives the steps, if the pattern's own table lacks them.
    unpack: Option<fn() -> Vec<Step<'static>>>,
}

/// What a forward search has come to.
pub(super) struct Scan {
    /// The end of the first match.
    pub end: Result<Option<usize>, Stuck>,
    /// How far it has read. Without a match, none starts before this, which is past the text if none starts at all.
    pub reached: usize,
}

/// A state at a position of a text.
struct Reader<'a> {
    dfa: &'a LazyDfa<'a>,
    cells: &'a [AtomicU32],
    text: &'a [u8],
    at: usize,
    state: u32,
}

impl<'a> LazyDfa<'a> {
    pub const fn new(pattern: &'a Pattern<'a>, cache: &'a Cache, reading: Reading) -> LazyDfa<'a> {
        LazyDfa { pattern, cache, reading, units: Units::Characters, unpack: None }
    }

    /// The same for a text in these units.
    pub const fn among(self, units: Units) -> LazyDfa<'a> {
        LazyDfa { units, ..self }
    }

    /// The same for a pattern whose steps are [packed](super::packed).
    pub const fn with_steps(self, unpack: fn() -> Vec<Step<'static>>) -> LazyDfa<'a> {
        LazyDfa { unpack: Some(unpack), ..self }
    }

    #[inline(never)]
    pub(super) fn steps(&self) -> &[Step<'a>] {
        let steps = &self.cache.steps;
        self.unpack.map_or(self.pattern.steps, |unpack| steps.get().unwrap_or_else(|| steps.set(unpack())))
    }

    /// Shows `found` each rule with a match from `from` on, perhaps several times, for as long as it wants more. Says whether
    /// the DFA has got that far. With constant `starts`, the search between its turns is quicker to start.
    #[inline(always)]
    pub fn each_rule(&self, starts: &Starts<'_>, text: &[u8], from: usize, found: &mut dyn FnMut(u32) -> bool) -> bool {
        let mut is_stuck = false;
        let attempt = |start: usize| {
            let until = if starts.landmark.is_some() { start + LEAST_READ } else { usize::MAX };
            let next = self.rules_from(text, [start, until], found);
            is_stuck = next.is_err();
            Next::GoTo(next.unwrap_or(text.len() + 1))
        };
        starts.first_match(0, text, from, attempt);
        !is_stuck
    }

    /// The same for the matches that start from `from` on, and before the position that it gives. Past `until`, it stops at
    /// the first place where no attempt is alive.
    #[inline(never)]
    fn rules_from(
        &self,
        text: &[u8],
        [from, until]: [usize; 2],
        found: &mut dyn FnMut(u32) -> bool,
    ) -> Result<usize, Stuck> {
        let (mut reader, mut last) = (self.reader(text, from), UNKNOWN);
        reader.turn(Turn::StartForward, reader.column_before().0)?;
        reader.read_on(|state, at| match state & MATCHED {
            0 => at < until || state & IDLE == 0,
            _ if core::mem::replace(&mut last, state) == state => true,
            _ => key(self.cache.cells(), state).rev().take_while(|&word| word >= RULE).all(|word| found(word - RULE)),
        })?;
        Ok(if reader.state & IDLE != 0 { reader.at } else { text.len() + 1 })
    }

    /// Whether a text has a match, if the DFA is the quickest way to tell. One that reads backwards always is. Any other is for
    /// a text of fewer bytes than `always` once there have been a few, and than `if_hard` once backtracking has gone badly.
    #[inline(always)]
    pub fn answer(&self, text: &[u8], always: usize, if_hard: usize) -> Option<bool> {
        let record = &self.cache.record;
        let is_quickest = || {
            (text.len() < always && record.is_called_often())
                || (text.len() < if_hard && record.is_hard(Wanted::Answer))
        };
        match self.reading {
            Reading::Forward if is_quickest() => self.accepts(text, 0).ok(),
            Reading::Forward | Reading::EveryRule => None,
            Reading::Backward => self.accepts_at_end(text).ok(),
        }
    }

    #[inline(never)]
    fn accepts_at_end(&self, text: &[u8]) -> Result<bool, Stuck> {
        self.start(text, [0, text.len()], false, |_, _| {}).map(|start| start.is_some())
    }

    #[inline(always)]
    fn reader(&'a self, text: &'a [u8], at: usize) -> Reader<'a> {
        Reader { dfa: self, cells: self.cache.cells(), text, at, state: FORWARD_STARTS }
    }

    /// Whether a match starts at `from` or later.
    #[inline(never)]
    pub(super) fn accepts(&self, text: &[u8], from: usize) -> Result<bool, Stuck> {
        let mut reader = self.reader(text, from);
        reader.turn(Turn::StartForward, reader.column_before().0)?;
        reader.read_on(|state, _| state & MATCHED == 0)?;
        Ok(reader.state & MATCHED != 0)
    }

    /// Searches from `from` on. Past `until`, it stops at the first place where no attempt is alive. Unless the end of the
    /// match is wanted, it gives that of any way to match.
    #[inline(never)]
    pub(super) fn scan(&self, text: &[u8], from: usize, until: usize, wants_end: bool) -> Scan {
        let (mut reader, mut end) = (self.reader(text, from), usize::MAX);
        let goes_on = |state: u32, at: usize| {
            if state & MATCHED != 0 {
                end = at;
                return wants_end;
            }
            at < until || state & IDLE == 0
        };
        let outcome = reader.turn(Turn::StartForward, reader.column_before().0).and_then(|()| reader.read_on(goes_on));
        let end = if reader.is_dead() && reader.state & MATCHED != 0 { reader.at } else { end };
        let is_over = outcome.is_ok() && reader.is_dead() && end == usize::MAX;
        Scan {
            end: outcome.map(|()| Some(end).filter(|&end| end != usize::MAX)),
            reached: if is_over { text.len() + 1 } else { reader.at },
        }
    }

    /// The leftmost start, from `from` on, of a match that ends at `end`; or unless that is wanted, any start. `note` sees the
    /// state at each position.
    #[inline(always)]
    pub(super) fn start(
        &self,
        text: &[u8],
        [from, end]: [usize; 2],
        wants_leftmost: bool,
        mut note: impl FnMut(u32, usize),
    ) -> Result<Option<usize>, Stuck> {
        let (mut reader, mut start) = (self.reader(text, end), None);
        // Until the table has the row of the starts, no cell must be taken for one of it.
        reader.state = load(reader.cells, BACKWARD_STARTS);
        reader.cells = if reader.state == UNKNOWN { &[] } else { reader.cells };
        reader.turn(Turn::StartBackward, reader.column().0)?;
        loop {
            note(reader.state, reader.at);
            // As in `read_on`, this loop takes only the simplest transitions.
            if let (Some(columns), mut rest) = (reader.cells.first_chunk(), text.get(from..reader.at).unwrap_or(&[])) {
                while let [earlier @ .., byte] = rest {
                    let next = reader.next(columns, *byte);
                    if next < FORWARD_STARTS || (next & MATCHED != 0 && !wants_leftmost) {
                        break;
                    }
                    start = if next & MATCHED != 0 { Some(reader.at) } else { start };
                    (reader.state, reader.at, rest) = (next, reader.at - 1, earlier);
                    note(next, reader.at);
                }
            }
            let (column, length) = reader.column_before();
            reader.turn(Turn::Backward, column)?;
            if reader.state & MATCHED != 0 {
                start = Some(reader.at);
                if !wants_leftmost {
                    return Ok(start);
                }
            }
            if reader.is_dead() || reader.at < from + length {
                return Ok(start);
            }
            reader.at -= length;
        }
    }
}

#[inline(always)]
fn load(cells: &[AtomicU32], index: usize) -> u32 {
    cells.get(index).map_or(UNKNOWN, |cell| cell.load(Acquire))
}

impl Reader<'_> {
    #[inline(always)]
    fn is_dead(&self) -> bool {
        self.state < FORWARD_STARTS
    }

    /// Reads forward until the state is dead, or for as long as it `goes_on` with each state and the position of the
    /// character that has led to it.
    #[inline(always)]
    fn read_on(&mut self, mut goes_on: impl FnMut(u32, usize) -> bool) -> Result<(), Stuck> {
        loop {
            if let Some(columns) = self.cells.first_chunk::<256>() {
                while let Some(&byte) = self.text.get(self.at) {
                    let next = self.next(columns, byte);
                    if next < FORWARD_STARTS {
                        break;
                    }
                    (self.state, self.at) = (next, self.at + 1);
                    if !goes_on(next, self.at - 1) {
                        return Ok(());
                    }
                }
            }
            // The loop above takes only units of one byte, and only transitions that are known and lead on.
            let (column, length) = self.column();
            self.turn(Turn::Forward, column)?;
            if self.is_dead() {
                return Ok(());
            }
            self.at += length;
            if !goes_on(self.state, self.at - length) {
                return Ok(());
            }
        }
    }

    /// The state after a unit of one byte. The column goes into the address first, so that each state waits for the one
    /// before only by a load.
    #[inline(always)]
    fn next(&self, columns: &[AtomicU32; 256], byte: u8) -> u32 {
        let column = self.cells.get(columns[usize::from(byte)].load(Acquire) as usize..);
        column.map_or(UNKNOWN, |column| load(column, self.state as usize))
    }

    /// Takes a transition.
    #[inline(always)]
    fn turn(&mut self, turn: Turn, column: u32) -> Result<(), Stuck> {
        let state = self.state;
        self.state = load(self.cells, (state + column) as usize);
        if self.state == UNKNOWN {
            self.state = self.dfa.cache.learn(self.dfa, turn, state, self.text, self.at)?;
            self.cells = self.dfa.cache.cells();
        }
        Ok(())
    }

    /// The column and the length of the next character.
    #[inline(always)]
    fn column(&self) -> (u32, usize) {
        self.column_at(self.at)
    }

    /// The same for the character before.
    #[inline(always)]
    fn column_before(&self) -> (u32, usize) {
        match self.text.get(self.at.wrapping_sub(1)) {
            Some(&byte @ 0..=0x7F) => (load(self.cells, byte.into()), 1),
            Some(_) => self.column_at(self.dfa.units.before(self.text, self.at)),
            None => (BORDER, 0),
        }
    }

    #[inline(always)]
    fn column_at(&self, at: usize) -> (u32, usize) {
        let Some(&lead) = self.text.get(at) else { return (BORDER, 0) };
        let next = |place: u32, distance: usize| match place {
            UNKNOWN => UNKNOWN,
            _ => load(self.cells, place as usize + usize::from(self.text[at + distance] & 0x3F)),
        };
        match lead {
            0..=0x7F => (load(self.cells, lead.into()), 1),
            _ if self.dfa.units == Units::Bytes => (load(self.cells, lead.into()), 1),
            _ if self.dfa.units.is_invalid(self.text, at) => (load(self.cells, INVALID), 1),
            0x80..=0xDF => (next(next(LEADS, 0), 1), 2),
            0xE0..=0xEF => (next(next(next(LEADS, 0), 1), 2), 3),
            _ => (next(next(next(next(LEADS, 0), 1), 2), 3), 4),
        }
    }
}
