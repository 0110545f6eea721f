//! Input that comes in pieces: what is held, and when results are written.

mod clues;
mod debugging;
mod rows;
mod streaming;
