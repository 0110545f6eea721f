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
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Limits};

/// `offset` is where the source starts among all that have been read, which its spans count in.
pub fn parse(source: &str, offset: usize, limits: &Limits) -> Result<Vec<ast::Item>, Diagnostic> {
    let size = offset + source.len();
    let too_long = |limit| limits.error(limit, Span::default(), &format!("a source of {size} bytes"));
    limits.check(Limit::Source, size).map_err(too_long)?;
    let placed = |error: Diagnostic| {
        let span = Span::new(offset + error.span.start, offset + error.span.end);
        Diagnostic { span, ..lexical::with_help_on_quotes(error, source) }
    };
    let mut lexed = lexical::lex(source, limits).map_err(placed)?;
    lexed.docs.iter_mut().for_each(|doc| doc.0 += offset);
    let parsed = Grammar::parse(Rule::source, &lexed.code);
    let node = parsed.map_err(|error| placed(expected::describe(&error, &lexed.code)))?.next();
    let source = pairs::Pair { node: node.expect("the grammar's first rule has matched"), offset };
    tree::Builder { limits, docs: &lexed.docs }.items(source)
}

/// The offset of the first token that the grammar does not allow, if there is one.
pub fn stuck_at(source: &str, limits: &Limits) -> Option<usize> {
    let lexed = lexical::lex(source, limits).ok()?;
    let error = limits.with_stack(|| Grammar::parse(Rule::source, &lexed.code).err())?;
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    Some(at)
}
