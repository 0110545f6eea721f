//! Numbers lists of states in the order in which they come, and gives each a row with a cell for each class.

use alloc::vec::Vec;

/// A cell that is not worked out yet.
pub const UNKNOWN: u32 = u32::MAX - 1;

const VACANT: (u32, u32) = (0, u32::MAX);

#[derive(Default)]
pub struct Lists {
    pub cells: Vec<u32>,
    pub width: usize,
    /// All lists, one after the other, and where each ends.
    states: Vec<u32>,
    ends: Vec<u32>,
    /// The hash and the number of each list, by open addressing. At most half of it is in use.
    index: Vec<(u32, u32)>,
}

impl Lists {
    pub fn new(width: usize) -> Lists {
        Lists { width, ..Lists::default() }
    }

    /// Forgets all lists, and keeps the allocations.
    pub fn clear(&mut self) {
        self.cells.clear();
        self.states.clear();
        self.ends.clear();
        self.index.fill(VACANT);
    }

    #[inline]
    pub fn memory(&self) -> usize {
        4 * (self.cells.len() + self.states.len()) + 28 * self.ends.len()
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[u32] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.states[start as usize..self.ends[number] as usize]
    }

    /// The number of a list, which is added if it is new.
    pub fn number(&mut self, list: &[u32]) -> u32 {
        if 2 * self.ends.len() >= self.index.len() {
            let larger = alloc::vec![VACANT; (2 * self.index.len()).max(16)];
            for entry in core::mem::replace(&mut self.index, larger).into_iter().filter(|&entry| entry != VACANT) {
                let place = self.place(entry.0, |_| false);
                self.index[place] = entry;
            }
        }
        let hash = list.iter().fold(0, |hash: u32, &state| (hash.rotate_left(13) ^ state).wrapping_mul(0x9E37_79B1));
        let place = self.place(hash, |number| self.get(number as usize) == list);
        if self.index[place] == VACANT {
            self.index[place] = (hash, self.ends.len() as u32);
            self.states.extend_from_slice(list);
            self.ends.push(self.states.len() as u32);
            self.cells.resize(self.cells.len() + self.width, UNKNOWN);
        }
        self.index[place].1
    }

    /// Where in the index the wanted list with this hash is, or would go.
    #[inline(always)]
    fn place(&self, hash: u32, is_wanted: impl Fn(u32) -> bool) -> usize {
        let mut place = ((u64::from(hash) * self.index.len() as u64) >> 32) as usize;
        while self.index[place] != VACANT && !(self.index[place].0 == hash && is_wanted(self.index[place].1)) {
            place = (place + 1) & (self.index.len() - 1);
        }
        place
    }
}
