//! Takes source text and gives its syntax tree, whose depth is within the nesting limit.

pub mod ast;
mod expected;
pub mod lexical;
mod output;
mod pairs;
mod tree;

use pest::Parser;
use pest::error::InputLocation;

pub use self::pairs::offset_with_returns;
use crate::diagnostic::Diagnostic;
use crate::options::Limits;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/grammar.pest"]
struct Grammar;

pub fn parse(source: &str, limits: &Limits) -> Result<Vec<ast::Item>, Diagnostic> {
    let lexed = lexical::lex(source, limits)?;
    let pairs = Grammar::parse(Rule::source, &lexed.code).map_err(|error| expected::describe(&error, &lexed.code))?;
    tree::Builder { limits, docs: &lexed.docs }.items(pairs)
}

/// The offset of the first token that the grammar does not allow, if there is one.
pub fn stuck_at(source: &str, limits: &Limits) -> Option<usize> {
    let lexed = lexical::lex(source, limits).ok()?;
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) =
        Grammar::parse(Rule::source, &lexed.code).err()?.location;
    Some(at)
}
