//! Puts scanning and rendering together: one stage over one document, and stages one after another.

pub mod chain;
pub mod queue;
mod reclaim;
pub mod session;
pub mod watch;
