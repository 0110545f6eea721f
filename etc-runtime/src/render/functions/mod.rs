//! The built-in functions of templates.

mod case;
mod decode;
mod number;
mod specials;
mod table;

use self::number::Decimal;
use self::specials::{specials, substitute};
use self::table::{
    may_need_quotes, may_need_tsv_escape, needs_guard, needs_quotes, needs_tsv_escape, starts_as_formula,
};
use super::output::{KnownCases, Output, escape_json};
use crate::raw::{Block, Text};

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
    Number,
    Unescape,
    UrlDecode,
    FormDecode,
    /// A column of `csv { … }`.
    GuardedCsv,
    /// A column of `tsv { … }`.
    GuardedTsv,
    /// A column of `tsv verbatim { … }`.
    Tsv,
    /// `number` as a column, where `null` is empty.
    NumberOrNothing,
    /// A CSV row of one column.
    QuoteIfEmpty,
    /// The members of a JSON object, each of which was written after a comma.
    DropFirstComma,
}

impl Function {
    /// The name by which a program calls it, or the keyword of the output that it is a part of.
    pub fn name(self) -> &'static str {
        match self {
            Function::Json | Function::DropFirstComma => "json",
            Function::Csv | Function::GuardedCsv | Function::QuoteIfEmpty => "csv",
            Function::Tsv | Function::GuardedTsv => "tsv",
            Function::Cell => "cell",
            Function::Html => "html",
            Function::Upper => "upper",
            Function::Lower => "lower",
            Function::Trim => "trim",
            Function::Number | Function::NumberOrNothing => "number",
            Function::Unescape => "unescape",
            Function::UrlDecode => "url_decode",
            Function::FormDecode => "form_decode",
        }
    }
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
            if function == Function::Json {
                self.mend_json(mark);
            }
        }
    }
}

/// Whether a look at one block shows that the function leaves the text from `mark` on as it is.
#[inline(always)]
fn plainly_keeps(function: Function, text: &Text, mark: usize) -> bool {
    match function {
        Function::Csv => !text.may_have(mark, may_need_quotes),
        Function::Cell => !text.may_have(mark, may_need_quotes) && !starts_as_formula(&text.as_str()[mark..]),
        Function::GuardedCsv => !text.may_have(mark, may_need_quotes) && !needs_guard(&text.as_str()[mark..]),
        Function::Tsv => !text.may_have(mark, may_need_tsv_escape),
        Function::GuardedTsv => !text.may_have(mark, may_need_tsv_escape) && !needs_guard(&text.as_str()[mark..]),
        Function::Number | Function::NumberOrNothing => number::is_plain_integer(text, mark),
        Function::Unescape => !text.may_have(mark, decode::backslash),
        Function::UrlDecode => !text.may_have(mark, decode::percent),
        Function::FormDecode => !text.may_have(mark, decode::percent_or_plus),
        Function::QuoteIfEmpty => text.len() > mark,
        Function::DropFirstComma => text.len() == mark,
        Function::Html => !text.may_have(mark, may_have_entity),
        Function::Json | Function::Upper | Function::Lower | Function::Trim => false,
    }
}

/// Turns the argument into the function's value, if that takes no change in length. Says whether it did.
#[inline]
fn in_place(function: Function, argument: &mut str) -> bool {
    match function {
        Function::Json | Function::QuoteIfEmpty | Function::DropFirstComma => false,
        Function::Upper => argument.is_ascii().then(|| argument.make_ascii_uppercase()).is_some(),
        Function::Lower => argument.is_ascii().then(|| argument.make_ascii_lowercase()).is_some(),
        Function::Csv => !needs_quotes(argument),
        Function::Cell => !needs_quotes(argument) && !starts_as_formula(argument),
        Function::GuardedCsv => !needs_quotes(argument) && !needs_guard(argument),
        Function::Tsv => !needs_tsv_escape(argument),
        Function::GuardedTsv => !needs_tsv_escape(argument) && !needs_guard(argument),
        Function::Number | Function::NumberOrNothing => Decimal::parse(argument).is_some_and(|number| number.is_json()),
        Function::Unescape => !decode::has_escape(argument, decode::backslash, b"\\"),
        Function::UrlDecode => !decode::has_escape(argument, decode::percent, b"%"),
        Function::FormDecode => !decode::has_escape(argument, decode::percent_or_plus, b"%+"),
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
        Function::Csv => table::write_csv(false, argument, out),
        Function::Cell => table::write_csv(starts_as_formula(argument), argument, out),
        Function::GuardedCsv => table::write_csv(needs_guard(argument), argument, out),
        Function::Tsv => table::write_tsv(false, argument, out),
        Function::GuardedTsv => table::write_tsv(needs_guard(argument), argument, out),
        Function::Number | Function::NumberOrNothing => match Decimal::parse(argument) {
            Some(number) => number.write(out),
            None => out.push(if function == Function::Number { "null" } else { "" }),
        },
        Function::Unescape => decode::unescape(argument, out),
        Function::UrlDecode => decode::url(argument, out),
        Function::FormDecode => decode::form(argument, out),
        Function::QuoteIfEmpty => out.push(if argument.is_empty() { "\"\"" } else { argument }),
        Function::DropFirstComma => out.push(argument.strip_prefix(',').unwrap_or(argument)),
        Function::Html => substitute(argument, out, may_have_entity, entity),
        Function::Upper => case::write(upper, argument, out, char::to_uppercase),
        Function::Lower => case::write(lower, argument, out, char::to_lowercase),
        Function::Trim => out.push(argument.trim()),
    }
}

#[inline(always)]
fn may_have_entity(block: Block) -> Block {
    block.is(b'"') | block.within(b'&', b'\'') | block.is(b'<') | block.is(b'>')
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
