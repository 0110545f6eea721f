//! Takes source text and gives its syntax tree, whose depth is within the nesting limit.

pub mod ast;
mod expected;
mod grammar;
pub mod lexical;
mod output;
mod pairs;
mod tree;

use pest::Parser;
use pest::error::InputLocation;

use self::grammar::{Grammar, Rule};
use crate::support::diagnostic::Diagnostic;
use crate::support::options::Limits;

pub fn parse(source: &str, limits: &Limits) -> Result<Vec<ast::Item>, Diagnostic> {
    let lexed = lexical::lex(source, limits)?;
    let pairs = Grammar::parse(Rule::source, &lexed.code).map_err(|error| expected::describe(&error, &lexed.code))?;
    tree::Builder { limits, docs: &lexed.docs }.items(pairs)
}

/// The offset of the first token that the grammar does not allow, if there is one.
pub fn stuck_at(source: &str, limits: &Limits) -> Option<usize> {
    let lexed = lexical::lex(source, limits).ok()?;
    let error = limits.with_stack(|| Grammar::parse(Rule::source, &lexed.code).err())?;
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    Some(at)
}
