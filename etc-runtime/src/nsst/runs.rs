//! The runs of a simulation, in order of priority.

use alloc::vec::Vec;

use crate::ecsa::EMPTY;
use crate::output::tuple::UNSET;

#[derive(Clone, Copy)]
pub struct Run {
    pub state: u32,
    pub node: usize,
    /// Where its match starts, under `find` and `replace`.
    pub start: usize,
}

impl Run {
    pub const fn fresh(state: u32) -> Run {
        Run { state, node: EMPTY, start: UNSET }
    }
}

#[derive(Default)]
pub struct Runs {
    pub live: Vec<Run>,
    pub next: Vec<Run>,
    pub places: Places,
}

/// For each state, where it would be in a list that is being made. An entry counts only if that list agrees, so none
/// has to be cleared.
#[derive(Default)]
pub struct Places(Vec<u32>);

impl Places {
    #[inline(always)]
    pub fn of(&mut self, state: u32) -> &mut u32 {
        if state as usize >= self.0.len() {
            self.grow(state as usize);
        }
        &mut self.0[state as usize]
    }

    #[cold]
    fn grow(&mut self, state: usize) {
        self.0.resize(2 * state + 16, 0);
    }
}
