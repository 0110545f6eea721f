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
pub mod layout;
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

use etc_compiler::internal::{Arena, Diagnostic, Options, Source, Span, compile};
use indexmap::IndexSet;

pub use self::dialect::Dialect;
use self::library::Library;
use self::parser::Parser;
use self::tree::{Definition, Rule};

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
    for (rule, source) in rules.iter().zip(&sources) {
        check_types(rule, source, &parser.definitions).map_err(|error| source.render(&error, in_colour))?;
    }
    let warnings = parser.warnings.iter().map(|warning| warning.source.render(&warning.diagnostic, in_colour));
    // A pattern is read again for each set of flags that it is named under.
    let warnings = warnings.collect::<IndexSet<_>>().into_iter().collect();
    Ok(Imported { program: print::program(&rules, &parser.definitions), warnings })
}

/// Where a field has numbers and texts, a variable within each span marks the numbers. If that is empty between two
/// spans, no program can tell which of them it marks. Only the compiler can find out whether that can happen.
fn check_types(rule: &Rule<'_>, source: &Source, definitions: &[Definition]) -> Result<(), Diagnostic> {
    let mut fields = rule.summary.fields.iter();
    let Some((field, usage)) =
        fields.find(|(_, usage)| (usage.as_number() && usage.as_text || usage.as_int_and_float()) && usage.most > 1)
    else {
        return Ok(());
    };
    let program = print::program(std::slice::from_ref(rule), definitions);
    let diagnostics = compile(&Arena::new(), &program, &Options::default()).diagnostics;
    if !diagnostics.iter().any(|diagnostic| diagnostic.message.contains("would belong to both")) {
        return Ok(());
    }
    let other = if usage.as_text { "a text" } else { "a float" };
    let message = format!(
        "`{}` is captured as {other} and, right beside that, as a number that can be empty",
        field.path.join(".")
    );
    Err(Diagnostic::error(Span::new(0, source.text.len()), message).help("give the two captures different names"))
}
