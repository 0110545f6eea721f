//! Checks the calls of `first`, `last`, `unquote`, `time` and `parse_json`.

use super::{Captures, Checker, time_format};
use crate::front::model::{Conversion, Item, Pick, Role, TimeFormat};
use crate::front::syntax::ast::Piece;
use crate::support::diagnostic::{Diagnostic, Span};

/// Each as it is before its place and its further arguments are known.
pub const CONVERSIONS: [Conversion; 5] = [
    Conversion::Pick(Pick::First),
    Conversion::Pick(Pick::Last),
    Conversion::Unquote,
    Conversion::Time(Vec::new(), Role::Text),
    Conversion::ParseJson(Role::Text),
];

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

    /// Gives a call the arguments after its first, which only `time` has.
    pub(super) fn with_formats(
        &mut self,
        mut call: Item,
        further: &[(Vec<Piece>, Span)],
        captures: Captures<'_>,
    ) -> Option<Item> {
        match (&mut call, further) {
            (_, []) => {}
            (Item::Convert(Conversion::Time(formats, _), ..), _) => {
                *formats = self.all(further, |checker, (pieces, span)| checker.format(pieces, *span, captures))?;
            }
            (_, [(_, second), ..]) => {
                let error = Diagnostic::error(*second, "only `time` takes more than one argument");
                return self.fail(error.help("the parts of a template stand side by side, without commas"));
            }
        }
        Some(call)
    }

    fn format(&mut self, pieces: &[Piece], span: Span, captures: Captures<'_>) -> Option<TimeFormat> {
        let items = self.template(pieces, captures, &[])?;
        let texts = items.iter().map(|item| if let Item::Text(text) = item { Some(text.as_str()) } else { None });
        let Some(written) = texts.collect::<Option<String>>() else {
            let error =
                Diagnostic::error(span, "a format is compiled with the program, so it cannot depend on the input");
            return self.fail(error.help("write a string, or the name of a `let` that is one"));
        };
        self.report(time_format::parse(&written, span))
    }
}
