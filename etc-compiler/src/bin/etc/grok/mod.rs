//! `etc import grok`: takes grok expressions and pattern files, and gives the source of an ET program.
//!
//! `library` reads the pattern files. `parser` reads Onigmo's syntax into the `tree`, with `leaves`, `classes`,
//! `escapes` and `repetitions` for its parts. `fields` gives each grok field a variable and a place in the JSON
//! object. `print` writes the program, with `regex` for its literals and `layout` for its lines.

mod classes;
mod cursor;
mod escapes;
mod fields;
mod layout;
mod leaves;
mod library;
mod parser;
mod print;
mod regex;
mod repetitions;
mod tree;

use std::path::PathBuf;

use etc_compiler::internal::Source;

use self::library::Library;
use self::parser::Parser;

/// An error is a whole message.
pub fn import(expressions: &[String], pattern_paths: &[PathBuf], in_colour: bool) -> Result<String, String> {
    let library = Library::read(pattern_paths)?;
    let source =
        |(index, text): (usize, &String)| Source { name: format!("expression {}", index + 1), text: text.clone() };
    let sources: Vec<Source> = expressions.iter().enumerate().map(source).collect();
    let mut parser = Parser::new(&library);
    let rules = sources.iter().map(|source| parser.expression(source)).collect::<Result<Vec<_>, _>>();
    let rules = rules.map_err(|error| error.source.render(&error.diagnostic, in_colour))?;
    Ok(print::program(&rules, &parser.into_definitions()))
}
