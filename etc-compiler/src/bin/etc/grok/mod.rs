//! `etc import grok`: takes grok expressions and pattern files, and gives the source of an ET program.
//!
//! `library` reads the pattern files, and `dialect` finds the regex in an expression. `parser` reads Onigmo's syntax into
//! the `tree`, with `leaves`, `classes`, `escapes`, `repetitions` and `names` for its parts. `fields` gives each grok
//! field a variable and a place in the JSON object, with `numbers` for its type. `print` writes the program, with
//! `regex` for its literals and `layout` for its lines.

mod classes;
mod cursor;
mod dialect;
mod escapes;
mod fields;
mod layout;
mod leaves;
mod library;
mod names;
mod numbers;
mod parser;
mod print;
mod regex;
mod repetitions;
mod tree;

use std::path::PathBuf;

use etc_compiler::internal::Source;
use indexmap::IndexSet;

pub use self::dialect::Dialect;
use self::library::Library;
use self::parser::Parser;

pub struct Imported {
    pub program: String,
    pub warnings: Vec<String>,
}

/// An error or a warning is a whole message.
pub fn import(
    expressions: &[String],
    pattern_paths: &[PathBuf],
    dialect: Dialect,
    in_colour: bool,
) -> Result<Imported, String> {
    let library = Library::read(pattern_paths)?;
    let source =
        |(index, text): (usize, &String)| Source { name: format!("expression {}", index + 1), text: text.clone() };
    let sources: Vec<Source> = expressions.iter().enumerate().map(source).collect();
    let mut parser = Parser::new(&library);
    let rules = sources.iter().map(|source| parser.expression(source, dialect)).collect::<Result<Vec<_>, _>>();
    let rules = rules.map_err(|error| error.source.render(&error.diagnostic, in_colour))?;
    let warnings = parser.warnings.iter().map(|warning| warning.source.render(&warning.diagnostic, in_colour));
    // A pattern is read again for each set of flags that it is named under.
    let warnings = warnings.collect::<IndexSet<_>>().into_iter().collect();
    Ok(Imported { program: print::program(&rules, &parser.definitions), warnings })
}
