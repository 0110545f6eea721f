//! The rough cost of each thing that the simulation and the lazy scanner do, in processor cycles. They add these up, and read no
//! clock, so the same pieces of text always lead to the same choice of engine.

/// A search that passes over text.
pub const SEARCH: u64 = 20;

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
