//! The rough cost of each thing that a table engine does, in processor cycles. The engines add these up, and read no
//! clock, so the same pieces of text always lead to the same choice of engine.

/// A step of a table walk, which waits for the step before.
pub const WALK_STEP: u64 = 10;
/// A search that passes over text.
pub const SEARCH: u64 = 20;
/// What a search by a prefilter takes beyond that.
pub const PREFILTER: u64 = 50;
/// A transition with operations on registers, in a walk or a sweep.
pub const OPERATIONS: u64 = 15;
/// A byte in a sweep.
pub const SWEPT_BYTE: u64 = 2;
/// An attempt of an interpreted matcher, beyond what a sweep takes for the same match.
pub const INTERPRETED_ATTEMPT: u64 = 80;

/// A step of the simulation, and each run in it.
pub const SIMULATED_STEP: u64 = 40;
pub const SIMULATED_RUN: u64 = 15;
/// A byte over which the simulation only moves its runs, and each of those runs.
pub const SILENT_BYTE: u64 = 6;
pub const SILENT_RUN: u64 = 2;

/// A block of the lazy scanner, and each step in it.
pub const LAZY_BLOCK: u64 = 100;
pub const LAZY_STEP: u64 = 7;
/// Looking at one state in a hash bucket.
pub const LOOKUP: u64 = 40;
/// Adding a state, and each cell of its row.
pub const NEW_STATE: u64 = 100;
pub const NEW_CELL: u64 = 12;
/// Working out a transition, and each run in it.
pub const NEW_TRANSITION: u64 = 150;
pub const NEW_TRANSITION_RUN: u64 = 30;
/// Following runs back over one step, each of those runs, a lone run that only goes on, and an operation on the way.
pub const STEP_BACK: u64 = 20;
pub const RUN_BACK: u64 = 10;
pub const LONE_RUN_BACK: u64 = 6;
pub const RETRACED_OPERATION: u64 = 25;

/// What a walk or a sweep has cost.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// For getting through the text.
    pub reading: u64,
    /// For the operations on the way.
    pub operating: u64,
}
