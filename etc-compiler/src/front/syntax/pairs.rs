//! Finds the parts of the parser's pairs, and reads their names and literals.

use rustc_literal_escaper::{EscapeError, unescape_char, unescape_str};

use super::ast::Name;
use super::grammar::Rule;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::words::offset_with_returns;

pub type Built<T> = Result<T, Diagnostic>;

/// A node of the parser's tree, in a file whose text starts at `offset` among all sources.
#[derive(Clone)]
pub struct Pair<'a> {
    pub node: pest::iterators::Pair<'a, Rule>,
    pub offset: usize,
}

impl<'a> Pair<'a> {
    pub fn as_rule(&self) -> Rule {
        self.node.as_rule()
    }

    pub fn as_str(&self) -> &'a str {
        self.node.as_str()
    }

    pub fn into_inner(self) -> impl Iterator<Item = Pair<'a>> {
        self.node.into_inner().map(move |node| Pair { node, offset: self.offset })
    }
}

pub const TEXTS: &[Rule] = &[Rule::string, Rule::raw_string, Rule::character];

/// The value of a literal.
pub fn text(pair: &Pair<'_>) -> Built<String> {
    let inside = inside_quotes(pair);
    let written = &pair.node.get_input()[inside.start - pair.offset..inside.end - pair.offset];
    let normalised = written.replace("\r\n", "\n");
    let (mut value, mut fault) = (String::new(), None);
    match pair.as_rule() {
        Rule::raw_string => value = normalised,
        Rule::character => match unescape_char(&normalised) {
            Ok(character) => value.push(character),
            Err(error) => fault = Some((span(pair), error)),
        },
        _ => unescape_str(&normalised, |range, outcome| match outcome {
            Ok(character) => value.push(character),
            Err(error) if error.is_fatal() && fault.is_none() => {
                let place = |offset: usize| inside.start + offset_with_returns(written, offset);
                fault = Some((Span::new(place(range.start), place(range.end)), error));
            }
            Err(_) => {}
        }),
    }
    match fault {
        None => Ok(value),
        Some((at, EscapeError::ZeroChars | EscapeError::MoreThanOneChar)) => {
            Err(Diagnostic::error(at, "single quotes hold exactly one character").help("text goes in double quotes"))
        }
        Some((at, EscapeError::EscapeOnlyChar)) => Err(Diagnostic::error(at, "this character must be escaped here")),
        Some((at, _)) => Err(Diagnostic::error(at, "this is not one of Rust's escapes")
            .help("`\"…\"` is plain text; a regex is a raw string, as in `r\"\\d+\"`")),
    }
}

pub fn inside_quotes(literal: &Pair<'_>) -> Span {
    let whole = span(literal);
    let opening = literal.as_str().find(['"', '\'']).map_or(0, |quote| quote + 1);
    Span::new(whole.start + opening, whole.end - opening.max(2) + 1)
}

/// The span of a pair, without the blanks that a repetition in its rule has passed over.
pub fn span(pair: &Pair<'_>) -> Span {
    let start = pair.offset + pair.node.as_span().start();
    Span::new(start, start + pair.as_str().trim_end().len())
}

/// The span of the word that a pair starts with.
pub fn keyword(pair: &Pair<'_>) -> Span {
    let start = pair.offset + pair.node.as_span().start();
    Span::new(start, start + super::lexical::name_length(pair.as_str()))
}

pub fn name(pair: &Pair<'_>) -> Name {
    Name { text: pair.as_str().trim_start_matches("r#").to_string(), span: span(pair) }
}

pub fn names(parent: &Pair<'_>) -> Vec<Name> {
    parts_of(parent, &[Rule::name]).map(|pair| name(&pair)).collect()
}

pub fn nth_name(parent: &Pair<'_>, index: usize) -> Name {
    name(&parts_of(parent, &[Rule::name]).nth(index).expect("the grammar has a name here"))
}

pub fn parts_of<'a>(parent: &Pair<'a>, rules: &[Rule]) -> impl Iterator<Item = Pair<'a>> {
    parent.clone().into_inner().filter(|pair| rules.contains(&pair.as_rule()))
}

pub fn find<'a>(parent: &Pair<'a>, rules: &[Rule]) -> Option<Pair<'a>> {
    parts_of(parent, rules).next()
}

pub fn has(parent: &Pair<'_>, rule: Rule) -> bool {
    find(parent, &[rule]).is_some()
}

pub fn part<'a>(parent: &Pair<'a>, rule: Rule) -> Pair<'a> {
    find(parent, &[rule]).expect("the grammar has this part here")
}

pub fn each<T>(parent: &Pair<'_>, rules: &[Rule], build: impl Fn(&Pair<'_>) -> Built<T>) -> Built<Vec<T>> {
    parts_of(parent, rules).map(|pair| build(&pair)).collect()
}
