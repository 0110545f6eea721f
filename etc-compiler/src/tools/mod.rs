//! The work of `etc convert`, `etc debug` and `etc explain`.

pub mod convert;
pub mod debug;
pub mod explain;
