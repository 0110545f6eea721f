//! The ready patterns.
