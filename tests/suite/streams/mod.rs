//! Input that comes in pieces: what is held, and when results are written.

mod clues;
mod streaming;
