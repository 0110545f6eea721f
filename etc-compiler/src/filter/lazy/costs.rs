//! The rough cost of each thing that the lazy scanner does, in processor cycles. It adds these up, and reads no
//! clock, so the same pieces of text always lead to the same choice.

/// A search that passes over text.
pub const SEARCH: u64 = 20;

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
