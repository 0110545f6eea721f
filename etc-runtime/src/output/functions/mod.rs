//! The built-in functions of templates.

mod case;
mod decode;
mod number;
mod specials;
mod table;

use self::number::Decimal;
use self::specials::{specials, substitute};
use self::table::{may_need_quotes, may_need_tsv_escape, needs_guard, needs_quotes, needs_tsv_escape};
use super::buffer::{Output, escape_json};
use super::flaws::Flaw;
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
    /// A CSV row of one column, which readers would misread if it were empty or `\.`.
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

    /// As [`Output::apply`], for `unquote`. It is no [`Function`], so that only the programs that call it link it.
    pub fn unquote(&mut self, mark: usize) {
        if let [b'"', .., b'"'] | [b'\'', .., b'\''] = self.as_str().as_bytes()[mark..] {
            self.take_argument(mark);
            decode::unescape(&self.scratch[1..self.scratch.len() - 1], &mut self.text);
        }
    }

    /// Replaces what was written since `mark` by what `write` writes for it. If that gives a flaw, it is counted.
    #[inline(always)]
    pub fn convert(&mut self, mark: usize, write: impl FnOnce(&str, &mut Output) -> Option<Flaw>) {
        self.take_argument(mark);
        let argument = core::mem::take(&mut self.scratch);
        self.convert_text(&argument, write);
        self.scratch = argument;
    }

    /// As [`Output::convert`], for an argument that is at hand, which spares two copies of it.
    #[inline(always)]
    pub fn convert_text(&mut self, argument: &str, write: impl FnOnce(&str, &mut Output) -> Option<Flaw>) {
        write(argument, self).inspect(|&flaw| self.flaws.add_unless_absent(flaw, argument));
    }

    fn apply_in_full(&mut self, function: Function, mark: usize) {
        if !in_place(function, &mut self.text.as_mut_str()[mark..]) {
            self.take_argument(mark);
            write(function, self);
            if function == Function::Json {
                self.mend_json(mark);
            }
        }
    }

    /// Moves what was written since `mark` to the scratch buffer.
    #[inline(always)]
    fn take_argument(&mut self, mark: usize) {
        self.scratch.clear();
        self.scratch.push_str(&self.text.as_str()[mark..]);
        self.text.truncate(mark);
    }
}

/// Whether a look at one block shows that the function leaves the text from `mark` on as it is.
#[inline(always)]
fn plainly_keeps(function: Function, text: &Text, mark: usize) -> bool {
    match function {
        Function::Csv | Function::Cell | Function::GuardedCsv => {
            !text.may_have(mark, may_need_quotes) && !needs_guard(function, &text.as_str()[mark..])
        }
        Function::Tsv | Function::GuardedTsv => {
            !text.may_have(mark, may_need_tsv_escape) && !needs_guard(function, &text.as_str()[mark..])
        }
        Function::Number | Function::NumberOrNothing => number::is_plain_integer(text, mark),
        Function::Unescape => !text.may_have(mark, decode::backslash),
        Function::UrlDecode => !text.may_have(mark, decode::percent),
        Function::FormDecode => !text.may_have(mark, decode::percent_or_plus),
        Function::QuoteIfEmpty => !matches!(&text.as_str()[mark..], "" | "\\."),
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
        Function::Csv | Function::Cell | Function::GuardedCsv => {
            !needs_quotes(argument) && !needs_guard(function, argument)
        }
        Function::Tsv | Function::GuardedTsv => !needs_tsv_escape(argument) && !needs_guard(function, argument),
        Function::Number | Function::NumberOrNothing => Decimal::parse(argument).is_some_and(|number| number.is_json()),
        Function::Unescape => !decode::has_escape(argument, decode::backslash, b"\\"),
        Function::UrlDecode => !decode::has_escape(argument, decode::percent, b"%"),
        Function::FormDecode => !decode::has_escape(argument, decode::percent_or_plus, b"%+"),
        Function::Html => specials(argument, may_have_entity, entity).next().is_none(),
        Function::Trim => argument.trim().len() == argument.len(),
    }
}

/// Writes the function's value for the argument in the scratch buffer.
fn write(function: Function, output: &mut Output) {
    let Output { text: out, scratch: argument, cases: [upper, lower], flaws, .. } = output;
    if needs_guard(function, argument) {
        flaws.add(Flaw::Guard);
        argument.insert(0, '\'');
    }
    match function {
        Function::Json => {
            out.push("\"");
            escape_json(out, argument, 0, argument.len());
            out.push("\"");
        }
        Function::Csv | Function::Cell | Function::GuardedCsv => table::write_csv(argument, out),
        Function::Tsv | Function::GuardedTsv => table::write_tsv(argument, out),
        Function::Number | Function::NumberOrNothing => match Decimal::parse(argument) {
            Some(number) => number.write(out),
            None => {
                flaws.add_unless_absent(Flaw::Number, argument);
                out.push(if function == Function::Number { "null" } else { "" });
            }
        },
        Function::Unescape => decode::unescape(argument, out),
        Function::UrlDecode => decode::url(argument, out),
        Function::FormDecode => decode::form(argument, out),
        Function::QuoteIfEmpty => out.push(if argument.is_empty() { r#""""# } else { r#""\.""# }),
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
