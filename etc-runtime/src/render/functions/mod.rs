//! The built-in functions of templates.

mod case;

use super::output::{KnownCases, Output, escape_json};
use crate::raw::{Block, SPAN, Text};
use crate::search::masks::Search;

/// A built-in function of templates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    Json,
    Csv,
    Cell,
    Html,
    Upper,
    Lower,
    Trim,
}

impl Output {
    /// Replaces what was written since `mark` by the function's value for it.
    #[inline(always)]
    pub fn apply(&mut self, function: Function, mark: usize) {
        if !plainly_keeps(function, &self.text, mark) {
            self.apply_in_full(function, mark);
        }
    }

    fn apply_in_full(&mut self, function: Function, mark: usize) {
        if !in_place(function, &mut self.text.as_mut_str()[mark..]) {
            self.scratch.clear();
            self.scratch.push_str(&self.text.as_str()[mark..]);
            self.text.truncate(mark);
            write(function, &self.scratch, &mut self.text, &mut self.cases);
        }
    }
}

/// Whether a look at one block shows that the function leaves the text from `mark` on as it is.
#[inline(always)]
fn plainly_keeps(function: Function, text: &Text, mark: usize) -> bool {
    match function {
        Function::Csv => !text.may_have(mark, may_need_quotes),
        Function::Cell => !text.may_have(mark, may_need_quotes) && !is_formula(&text.as_str()[mark..]),
        Function::Html => !text.may_have(mark, may_have_entity),
        Function::Json | Function::Upper | Function::Lower | Function::Trim => false,
    }
}

/// Turns the argument into the function's value, if that takes no change in length. Says whether it did.
#[inline]
fn in_place(function: Function, argument: &mut str) -> bool {
    match function {
        Function::Json => false,
        Function::Upper => argument.is_ascii().then(|| argument.make_ascii_uppercase()).is_some(),
        Function::Lower => argument.is_ascii().then(|| argument.make_ascii_lowercase()).is_some(),
        Function::Csv => !needs_quotes(argument),
        Function::Cell => !needs_quotes(argument) && !is_formula(argument),
        Function::Html => specials(argument, may_have_entity, entity).next().is_none(),
        Function::Trim => argument.trim().len() == argument.len(),
    }
}

fn write(function: Function, argument: &str, out: &mut Text, [upper, lower]: &mut [KnownCases; 2]) {
    match function {
        Function::Json => {
            out.push("\"");
            escape_json(out, argument, 0, argument.len());
            out.push("\"");
        }
        Function::Csv => field("", argument, out),
        Function::Cell => field(if is_formula(argument) { "'" } else { "" }, argument, out),
        Function::Html => substitute(argument, out, may_have_entity, entity),
        Function::Upper => case::write(upper, argument, out, char::to_uppercase),
        Function::Lower => case::write(lower, argument, out, char::to_lowercase),
        Function::Trim => out.push(argument.trim()),
    }
}

fn needs_quotes(text: &str) -> bool {
    let is_special = |byte: u8| matches!(byte, b',' | b'"' | b'\r' | b'\n').then_some(());
    specials(text, may_need_quotes, is_special).next().is_some()
}

#[inline(always)]
fn may_need_quotes(block: Block) -> Block {
    block.is(b',') | block.is(b'"') | block.within(b'\n', b'\r')
}

#[inline(always)]
fn may_have_entity(block: Block) -> Block {
    block.is(b'"') | block.within(b'&', b'\'') | block.is(b'<') | block.is(b'>')
}

fn is_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '\t', '\r'])
}

fn field(prefix: &str, text: &str, out: &mut Text) {
    let quote = if needs_quotes(text) { "\"" } else { "" };
    out.push(quote);
    out.push(prefix);
    substitute(text, out, |block| block.is(b'"'), |byte| (byte == b'"').then_some("\"\""));
    out.push(quote);
}

fn entity(byte: u8) -> Option<&'static str> {
    match byte {
        b'&' => Some("&amp;"),
        b'<' => Some("&lt;"),
        b'>' => Some("&gt;"),
        b'"' => Some("&quot;"),
        b'\'' => Some("&#39;"),
        _ => None,
    }
}

/// Writes `text` with some ASCII characters replaced.
fn substitute(text: &str, out: &mut Text, picks: impl Picks, replacement: impl Fn(u8) -> Option<&'static str>) {
    let mut copied = 0;
    for (at, replacement) in specials(text, picks, replacement) {
        out.push_range(text, copied, at);
        out.push(replacement);
        copied = at + 1;
    }
    out.push_range(text, copied, text.len());
}

trait Picks: Fn(Block) -> Block + Copy {}
impl<F: Fn(Block) -> Block + Copy> Picks for F {}

/// The place and the value of each byte that has one. `picks` picks at least those bytes, and only ASCII.
#[inline(always)]
fn specials<'a, T>(
    text: &'a str,
    picks: impl Picks + 'a,
    value: impl Fn(u8) -> Option<T> + 'a,
) -> impl Iterator<Item = (usize, T)> + 'a {
    let (bytes, mut search, mut at) = (text.as_bytes(), Search::NEW, 0);
    core::iter::from_fn(move || {
        loop {
            if bytes.len() >= SPAN {
                at = search.skip(bytes, at, move |window| picks(window.at(0)));
            }
            let found = value(*bytes.get(at)?);
            at += 1;
            if let Some(found) = found {
                return Some((at - 1, found));
            }
        }
    })
}
