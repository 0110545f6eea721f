//! What has been built of a pattern's DFA, for all threads.
//!
//! It is one table of cells, each of which is written once, so readers take no lock. The table starts with a cell for each
//! byte, which has the column of an ASCII character. Then comes one for each first byte of a longer character, with the
//! place of 64 cells for its next byte, and so on. A state is the place of its row, which has a cell for each column. Its
//! key stands before the row, backwards.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU32};

use super::LazyDfa;
use super::nfa::Nfa;
use super::record::Record;
pub use super::subsets::{IDLE, MATCHED};
use super::subsets::{Subsets, Target};
use crate::matcher::steps::Step;
use crate::raw::shared::{Latest, TryLock};
use crate::search::units::Units;

/// A cell that has not been written. As a column, it has no cell that ever is.
pub const UNKNOWN: u32 = 0;
/// The column for the end of the text, and for its start.
pub const BORDER: u32 = 1;

const FLAGS: u32 = MATCHED | IDLE;

/// The state without a row, from which no match can come. It too can have the flag of a match.
pub const DEAD: u32 = 4;

/// The place of the cells for the first bytes of longer characters.
pub const LEADS: u32 = 256;
/// The cell with the column of a byte that is no part of a valid character.
pub const INVALID: usize = 320;
/// The cell that has the place of a row with the states in which a backward search starts, by the character after it.
pub const BACKWARD_STARTS: usize = 321;
/// The place of such a row for forward searches, by the character before. All states with a row are greater.
pub const FORWARD_STARTS: u32 = 322;

/// The table grows fourfold up to 4 MiB. The earlier ones may still have readers, and add a third to that.
const FIRST_CELLS: usize = 1 << 10;
const MOST_CELLS: usize = 1 << 20;

/// The DFA cannot go on: its cache is full, or another thread is writing to it, or the pattern has no NFA.
pub struct Stuck;

/// Which transition is wanted at a position.
#[derive(Clone, Copy)]
pub enum Turn {
    StartForward,
    Forward,
    StartBackward,
    Backward,
}

/// It serves one pattern, and takes no memory until that needs its DFA.
pub struct Cache {
    /// The steps of a pattern that has them packed.
    pub(super) steps: Latest<Vec<Step<'static>>>,
    nfa: Latest<Nfa>,
    cells: Latest<Box<[AtomicU32]>>,
    writer: TryLock<Option<Box<Writer>>>,
    is_closed: AtomicBool,
    pub(crate) record: Record,
    /// How many cells the table may have fewer than usual.
    fewer_cells: usize,
}

/// What only the thread with the lock needs.
#[derive(Default)]
struct Writer {
    used: usize,
    row_length: usize,
    /// For each column after `BORDER`, whether it is for ASCII, and which tests its characters pass.
    columns: Vec<Vec<bool>>,
    /// A hash table of the states by their keys, and their number.
    index: Vec<u32>,
    states: usize,
}

impl Default for Cache {
    fn default() -> Cache {
        Cache::new()
    }
}

impl Cache {
    /// An empty cache.
    pub const fn new() -> Cache {
        Cache::with_cells(MOST_CELLS)
    }

    /// A smaller one, for tests.
    pub const fn with_cells(cells: usize) -> Cache {
        Cache {
            steps: Latest::new(),
            nfa: Latest::new(),
            cells: Latest::new(),
            writer: TryLock::new(None),
            is_closed: AtomicBool::new(false),
            record: Record::new(),
            fewer_cells: MOST_CELLS.saturating_sub(cells),
        }
    }

    /// The newest table. A state has the same place in all later ones.
    #[inline(always)]
    pub(crate) fn cells(&self) -> &[AtomicU32] {
        self.cells.get().map_or(&[], |cells| cells)
    }

    pub(super) fn nfa(&self) -> Result<&Nfa, Stuck> {
        self.nfa.get().ok_or(Stuck)
    }

    /// Works out a transition of `state` at `at`, and gives its target. To start, no state is needed.
    #[cold]
    #[inline(never)]
    pub(super) fn learn(
        &self,
        dfa: &LazyDfa<'_>,
        turn: Turn,
        state: u32,
        text: &[u8],
        at: usize,
    ) -> Result<u32, Stuck> {
        if self.nfa.get().is_none() {
            self.write(
                |writer| if writer.is_none() { self.open(dfa).map(|opened| *writer = Some(opened)) } else { Some(()) },
            )?;
        }
        let subsets = Subsets { nfa: self.nfa()?, dfa, text };
        let read = match turn {
            Turn::Forward | Turn::StartBackward => Some(at).filter(|&at| at < text.len()),
            Turn::Backward | Turn::StartForward => (at > 0).then(|| dfa.units.before(text, at)),
        };
        // What an assertion about Unicode sees after an invalid byte depends on more than that byte.
        let looks_at_unicode = || subsets.nfa.looks.iter().any(|test| test.splits_past_ascii(dfa.steps()));
        if read.is_some_and(|read| dfa.units.is_invalid(text, read)) && looks_at_unicode() {
            return Err(Stuck);
        }
        self.write(|writer| writer.as_mut()?.transition(self, subsets, turn, state, (at, read)))
    }

    /// Does some work under the lock. Once that has found no room, the cache stays as it is.
    fn write<T>(&self, work: impl FnOnce(&mut Option<Box<Writer>>) -> Option<T>) -> Result<T, Stuck> {
        let outcome = if self.is_closed.load(Relaxed) { None } else { self.writer.with(work) };
        if let Some(None) = outcome {
            self.is_closed.store(true, Relaxed);
        }
        outcome.flatten().ok_or(Stuck)
    }

    /// Makes the NFA, the first table, and the columns of the units of one byte.
    fn open(&self, dfa: &LazyDfa<'_>) -> Option<Box<Writer>> {
        let steps = dfa.steps();
        let nfa = self.nfa.set(Nfa::new(steps)?);
        let mut writer = Box::new(Writer { row_length: usize::MAX, index: vec![UNKNOWN; 64], ..Writer::default() });
        writer.reserve(self, FORWARD_STARTS as usize)?;
        for byte in 0..=if dfa.units == Units::Bytes { 0xFF } else { 0x7F } {
            writer.column(self, Subsets { nfa, dfa, text: &[byte] }, 0)?;
        }
        // Classes seldom cut across each other, so each adds about one column for the other characters.
        let splits = nfa.tests.iter().filter(|test| test.splits_past_ascii(steps)).count();
        let others = (1 + (1 << splits.min(16))).min(splits + splits / 4 + 12);
        writer.row_length = BORDER as usize + 1 + writer.columns.len() + others;
        let rows = writer.reserve(self, 2 * writer.row_length)?;
        self.cells()[BACKWARD_STARTS].store((rows + writer.row_length) as u32, Release);
        Some(writer)
    }
}

/// The word of a state's key with this index.
#[inline(always)]
pub fn key_word(cells: &[AtomicU32], state: u32, index: usize) -> u32 {
    cells[state as usize - 2 - index].load(Relaxed)
}

pub fn key(cells: &[AtomicU32], state: u32) -> impl DoubleEndedIterator<Item = u32> + '_ {
    (0..cells[state as usize - 1].load(Relaxed) as usize).map(move |index| key_word(cells, state, index))
}

/// Each method gives `None` if there is no room.
impl Writer {
    /// `read` is where the character of the transition starts, unless that is a border.
    fn transition(
        &mut self,
        cache: &Cache,
        subsets: Subsets<'_>,
        turn: Turn,
        state: u32,
        (at, read): (usize, Option<usize>),
    ) -> Option<u32> {
        let column = read.map_or(Some(BORDER), |at| self.column(cache, subsets, at))?;
        let row = match turn {
            Turn::StartForward => FORWARD_STARTS,
            Turn::StartBackward => cache.cells()[BACKWARD_STARTS].load(Acquire),
            Turn::Forward | Turn::Backward => state,
        };
        let (cell, own_key) = ((row + column) as usize, || key(cache.cells(), state).collect::<Vec<u32>>());
        let known = cache.cells()[cell].load(Acquire);
        let target = match turn {
            _ if known != UNKNOWN => return Some(known),
            Turn::StartForward => subsets.first_forward(at),
            Turn::Forward => subsets.forward(&own_key(), at),
            Turn::StartBackward => subsets.first_backward(at, column),
            Turn::Backward => subsets.backward(&own_key(), at, column),
        };
        let target = match target {
            Target::Dead(flags) => DEAD | flags,
            Target::State(key) => self.state(cache, &key)?,
        };
        cache.cells()[cell].store(target, Release);
        Some(target)
    }

    /// The column of the character at `at`.
    fn column(&mut self, cache: &Cache, Subsets { nfa, dfa, text }: Subsets<'_>, at: usize) -> Option<u32> {
        let (steps, length) = (dfa.steps(), dfa.units.width(text, at));
        let mut cell = match length {
            _ if dfa.units.is_invalid(text, at) => INVALID,
            1 => text[at].into(),
            _ => LEADS as usize + usize::from(text[at] & 0x3F),
        };
        for tail in &text[at + 1..at + length] {
            if cache.cells()[cell].load(Acquire) == UNKNOWN {
                let place = self.reserve(cache, 64)?;
                cache.cells()[cell].store(place as u32, Release);
            }
            cell = cache.cells()[cell].load(Acquire) as usize + usize::from(tail & 0x3F);
        }
        let cell = &cache.cells()[cell];
        if cell.load(Acquire) == UNKNOWN {
            let mut passed = vec![text[at].is_ascii()];
            passed.extend(nfa.tests.iter().map(|test| test.passes(steps, text, at)));
            let number = self.columns.iter().take_while(|other| **other != passed).count();
            let column = Some(BORDER as usize + 1 + number).filter(|&column| column < self.row_length)?;
            if number == self.columns.len() {
                self.columns.push(passed);
            }
            cell.store(column as u32, Release);
        }
        Some(cell.load(Acquire))
    }

    /// The state with this key, which is added if it is new.
    fn state(&mut self, cache: &Cache, wanted: &[u32]) -> Option<u32> {
        let slot = self.slot(cache.cells(), wanted);
        if self.index[slot] != UNKNOWN {
            return Some(self.index[slot]);
        }
        let after_key = wanted.len() + 1 + self.reserve(cache, wanted.len() + 1 + FLAGS as usize + self.row_length)?;
        let (state, cells) = (after_key + (wanted[0].wrapping_sub(after_key as u32) & FLAGS) as usize, cache.cells());
        cells[state - 1].store(wanted.len() as u32, Relaxed);
        cells[..state - 1].iter().rev().zip(wanted).for_each(|(cell, &word)| cell.store(word, Relaxed));
        self.index[slot] = state as u32;
        self.states += 1;
        if 2 * self.states > self.index.len() {
            let old = core::mem::replace(&mut self.index, vec![UNKNOWN; (4 * self.states).next_power_of_two()]);
            for &state in old.iter().filter(|&&state| state != UNKNOWN) {
                let slot = self.slot(cells, &key(cells, state).collect::<Vec<u32>>());
                self.index[slot] = state;
            }
        }
        Some(state as u32)
    }

    /// Where the index has the state with this key, or would have it.
    fn slot(&self, cells: &[AtomicU32], wanted: &[u32]) -> usize {
        let hash = wanted
            .iter()
            .fold(0, |hash: u64, &word| (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let mut slot = (hash >> 40) as usize % self.index.len();
        while self.index[slot] != UNKNOWN && !key(cells, self.index[slot]).eq(wanted.iter().copied()) {
            slot = (slot + 1) % self.index.len();
        }
        slot
    }

    /// The place of so many new cells.
    fn reserve(&mut self, cache: &Cache, count: usize) -> Option<usize> {
        let (place, old) = (self.used, cache.cells());
        self.used = Some(place + count).filter(|used| used + cache.fewer_cells <= MOST_CELLS)?;
        if self.used > old.len() {
            let mut length = FIRST_CELLS;
            while length < self.used {
                length *= 4;
            }
            let copy = |index: usize| AtomicU32::new(old.get(index).map_or(UNKNOWN, |cell| cell.load(Relaxed)));
            cache.cells.set((0..length).map(copy).collect());
        }
        Some(place)
    }
}
