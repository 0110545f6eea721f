//! The parser that pest generates from `grammar.pest`. After a change there, run `cargo run -p etc-grammar`.

#![allow(dead_code, clippy::all)]

pub struct Grammar;

type State<'i> = Box<pest::ParserState<'i, Rule>>;

/// Parses one part of a rule.
type Part<'i> = fn(State<'i>) -> pest::ParseResult<State<'i>>;

include!("grammar.generated");
