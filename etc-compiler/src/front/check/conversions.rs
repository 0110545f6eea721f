//! Checks the calls of the functions that no transducer can stand for, such as `first` and `time`.

use super::{Captures, Checker, time_format};
use crate::front::model::{Conversion, Item, Pick, Role};
use crate::front::syntax::ast::Piece;
use crate::support::diagnostic::{Diagnostic, Span};

/// Each as it is before its place and its further arguments are known.
pub const CONVERSIONS: [Conversion; 7] = [
    Conversion::Pick(Pick::First),
    Conversion::Pick(Pick::Last),
    Conversion::Unquote,
    Conversion::CsvDecode,
    Conversion::Time(Vec::new(), Role::Text),
    Conversion::ParseJson(None, Role::Text),
    Conversion::Pseudonym(None),
];

/// An argument after the first, and where it stands.
type Argument = (Vec<Piece>, Span);

impl Checker<'_> {
    pub(super) fn conversion(&mut self, conversion: Conversion, span: Span, mut argument: Vec<Item>) -> Option<Item> {
        match (&conversion, &argument[..]) {
            // That has at most one span already.
            (Conversion::Pick(_), [Item::Convert(Conversion::Pick(_), ..)]) => argument.pop(),
            (Conversion::Pick(_), items) if !matches!(items, [Item::Spans(..)]) => {
                let name = conversion.name();
                let error = Diagnostic::error(span, format!("`{name}` takes one variable"));
                self.fail(error.help(format!("put calls and other text around it, as in `upper({name}(x))`")))
            }
            _ => Some(Item::Convert(conversion, span, argument)),
        }
    }

    /// Gives a call the arguments after its first.
    pub(super) fn with_further(
        &mut self,
        mut call: Item,
        further: &[Argument],
        captures: Captures<'_>,
    ) -> Option<Item> {
        match (&mut call, further) {
            (Item::Convert(Conversion::Time(formats, _), ..), _) => {
                self.all(further, |checker, argument| {
                    let written = checker.constant_text("a format", argument, captures)?;
                    let format = checker.report(time_format::parse(&written, argument.1))?;
                    checker.diagnostics.extend(time_format::warning(&format, formats, argument.1));
                    formats.push(format);
                    Some(())
                })?;
            }
            (Item::Convert(Conversion::ParseJson(pointer, _), ..), [argument]) => {
                let written = self.constant_text("a pointer", argument, captures)?;
                *pointer = Some(self.report(keys_of_pointer(&written, argument.1))?);
            }
            (Item::Convert(Conversion::Pseudonym(key), ..), [argument]) => {
                let written = self.constant_text("a key", argument, captures)?;
                if written.is_empty() {
                    let error = Diagnostic::error(argument.1, "this key is empty, so anyone could undo the pseudonyms");
                    return self.fail(error.help("give it a long, random text, with `--set` or in a file for `use`"));
                }
                *key = Some(Box::new((etc_runtime::v4::Pseudonyms::new(&written), written)));
            }
            (Item::Convert(Conversion::Pseudonym(_), span, _), []) => {
                let error = Diagnostic::error(*span, "`pseudonym` needs a key");
                return self.fail(error.help("write `pseudonym(x, key)`, after `let key = \"…\";`"));
            }
            (
                Item::Convert(conversion @ (Conversion::ParseJson(..) | Conversion::Pseudonym(_)), ..),
                [_, third, ..],
            ) => {
                return self.fail(Diagnostic::error(third.1, format!("`{}` has no third argument", conversion.name())));
            }
            (_, []) => {}
            (_, [(_, second), ..]) => {
                let message = "only `time`, `parse_json` and `pseudonym` take more than one argument";
                let error = Diagnostic::error(*second, message);
                return self.fail(error.help("the parts of a template stand side by side, without commas"));
            }
        }
        Some(call)
    }

    fn constant_text(&mut self, what: &str, (pieces, span): &Argument, captures: Captures<'_>) -> Option<String> {
        let items = self.template(pieces, captures, &[])?;
        let texts = items.iter().map(|item| if let Item::Text(text) = item { Some(text.as_str()) } else { None });
        texts.collect::<Option<String>>().or_else(|| {
            let message = format!("{what} is compiled with the program, so it cannot depend on the input");
            self.fail(Diagnostic::error(*span, message).help("write a string, or the name of a `let` that is one"))
        })
    }
}

/// The keys and indexes of a JSON Pointer (RFC 6901).
fn keys_of_pointer(written: &str, span: Span) -> Result<Vec<String>, Diagnostic> {
    if !written.is_empty() && !written.starts_with('/') {
        let keys = written.trim_start_matches('$').split(['.', '[', ']', '/']).filter(|key| !key.is_empty());
        let pointer = String::from_iter(keys.flat_map(|key| ["/", key]));
        let error = Diagnostic::error(span, "a JSON Pointer has a `/` before each key or index");
        return Err(error.help(format!("write {pointer:?}")));
    } else if written.split('~').skip(1).any(|after| !after.starts_with(['0', '1'])) {
        let error = Diagnostic::error(span, "in a JSON Pointer, a `~` starts an escape");
        return Err(error.help("write `~0` for a `~` in a key, and `~1` for a `/`"));
    }
    Ok(written.split('/').skip(1).map(|key| key.replace("~1", "/").replace("~0", "~")).collect())
}
