//! The parts of a stage's outline that do not depend on its engines.

use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v4::Outline;

use crate::front::model::{Body, Conversion, Form, Function, Item, Mode, Rule};
use crate::front::slots::Slots;

/// `bodies` are one, or those that are fused.
pub fn of_bodies<'t>(arena: &'t Bump, bodies: &[&Arc<Body>], slots: &Slots) -> Outline<'t> {
    let body = bodies[0];
    let of_rules = |test: fn(&Rule) -> bool| -> &'t [bool] {
        if body.rules().iter().any(test) { arena.alloc_slice_fill_iter(body.rules().iter().map(test)) } else { &[] }
    };
    let variables = body.lone_rule().filter(|_| bodies.len() == 1).into_iter().flat_map(|(index, rule)| {
        rule.variables
            .iter()
            .zip(&slots.of_rules[index])
            .map(|(variable, &slot)| (&*arena.alloc_str(&variable.name), slot))
    });
    Outline {
        unit: body.unit.kind(),
        skips: of_rules(|rule| rule.is_skip),
        rejects: of_rules(|rule| rule.is_reject),
        variables: arena.alloc_slice_copy(&variables.collect::<Vec<_>>()),
        uses_line: body.has_item(|item| matches!(item, Item::Line(_))),
        uses_newline: body.has_item(|item| matches!(item, Item::Newline(_))),
        may_write_feeds: body.each_line()
            && matches!(body.form, Form::Rules(Mode::Replace, _))
            && may_write_feeds(body),
        header: bodies[bodies.len() - 1].header.as_deref().map(|header| &*arena.alloc_str(header)),
        ..Outline::PLAIN
    }
}

/// Whether a template can write an LF that is neither in its document nor from `newline()`.
fn may_write_feeds(body: &Body) -> bool {
    body.has_item(|item| match item {
        Item::Text(text) | Item::For { join: text, .. } => text.contains('\n'),
        Item::Function(function, ..) => {
            matches!(function, Function::Unescape | Function::UrlDecode | Function::FormDecode)
        }
        Item::Convert(conversion, ..) => {
            !matches!(conversion, Conversion::Pick(_) | Conversion::Time(..) | Conversion::Pseudonym(_))
        }
        Item::Call(..) => true,
        _ => false,
    })
}
