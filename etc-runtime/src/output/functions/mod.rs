//! The built-in functions of templates.

mod escapes;
pub mod json;
mod number;
pub mod pseudonym;
mod table;
pub mod time;

use self::escapes::{BACKSLASH, HTML_SPECIALS, PERCENT, PERCENT_OR_PLUS, TSV_SPECIALS};
use self::number::{Decimal, NOT_DIGITS};
use self::table::{CSV_SPECIALS, needs_guard};
use super::buffer::{Output, escape_json};
use super::flaws::Flaw;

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
        if !plainly_keeps(function, self.as_str(), mark) {
            self.apply_in_full(function, mark);
        }
    }

    /// As [`Output::apply`], for `unquote`. It is no [`Function`], so that only the programs that call it link it.
    pub fn unquote(&mut self, mark: usize) {
        if let [b'"', .., b'"'] | [b'\'', .., b'\''] = self.as_str().as_bytes()[mark..] {
            self.take_argument(mark);
            let inside = &self.scratch[1..self.scratch.len() - 1];
            if self.scratch.starts_with('"') && inside.contains("\"\"") {
                self.flaws.add(Flaw::DoubledQuote);
            }
            escapes::unescape(inside, &mut self.text);
        }
    }

    /// The same for `csv_decode`.
    #[inline(always)]
    pub fn csv_decode(&mut self, mark: usize) {
        if let [b'"', .., b'"'] = self.as_str().as_bytes()[mark..] {
            self.take_argument(mark);
            escapes::single_quotes(&self.scratch[1..self.scratch.len() - 1], &mut self.text);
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
        match (function, &mut self.text.as_mut_str()[mark..]) {
            (Function::Upper, argument) if argument.is_ascii() => return argument.make_ascii_uppercase(),
            (Function::Lower, argument) if argument.is_ascii() => return argument.make_ascii_lowercase(),
            _ => self.take_argument(mark),
        }
        write(function, self);
        if function == Function::Json {
            self.mend_json(mark);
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

/// Whether one search shows that the function leaves the text from `mark` on as it is.
#[inline(always)]
fn plainly_keeps(function: Function, text: &str, mark: usize) -> bool {
    let argument = &text[mark..];
    let specials = match function {
        Function::Csv | Function::Cell | Function::GuardedCsv => CSV_SPECIALS,
        Function::Tsv | Function::GuardedTsv => TSV_SPECIALS,
        Function::Number | Function::NumberOrNothing if !matches!(argument.as_bytes(), [] | [b'0', _, ..]) => {
            NOT_DIGITS
        }
        Function::Unescape => BACKSLASH,
        Function::UrlDecode => PERCENT,
        Function::FormDecode => PERCENT_OR_PLUS,
        Function::Html => HTML_SPECIALS,
        Function::QuoteIfEmpty => return !matches!(argument, "" | "\\."),
        Function::DropFirstComma => return argument.is_empty(),
        Function::Trim => return argument.trim().len() == argument.len(),
        _ => return false,
    };
    specials.find(text.as_bytes(), mark) == text.len() && !needs_guard(function, argument)
}

/// Writes the function's value for the argument in the scratch buffer.
fn write(function: Function, output: &mut Output) {
    let Output { text: out, scratch: argument, flaws, .. } = output;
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
        Function::Tsv | Function::GuardedTsv => escapes::tsv(argument, out),
        Function::Number | Function::NumberOrNothing => match Decimal::parse(argument) {
            Some(number) => number.write(out),
            None => {
                flaws.add_unless_absent(Flaw::Number, argument);
                out.push(if function == Function::Number { "null" } else { "" });
            }
        },
        Function::Unescape => escapes::unescape(argument, out),
        Function::UrlDecode => escapes::url(argument, out, PERCENT),
        Function::FormDecode => escapes::url(argument, out, PERCENT_OR_PLUS),
        Function::QuoteIfEmpty => out.push(if argument.is_empty() { r#""""# } else { r#""\.""# }),
        Function::DropFirstComma => out.push(argument.strip_prefix(',').unwrap_or(argument)),
        Function::Html => escapes::html(argument, out),
        Function::Upper => argument.chars().flat_map(char::to_uppercase).for_each(|upper| out.push_char(upper)),
        Function::Lower => argument.chars().flat_map(char::to_lowercase).for_each(|lower| out.push_char(lower)),
        Function::Trim => out.push(argument.trim()),
    }
}
