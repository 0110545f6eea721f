//! The parser that pest generates from `grammar.pest`. After a change there, run `cargo run -p etc-grammar`.

#![allow(dead_code, clippy::all)]

pub struct Grammar;

include!("grammar.generated");
