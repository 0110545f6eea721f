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
    /// For each state, where in `next` it would be. An entry counts only if `next` agrees.
    pub places: Vec<u32>,
}
