//! The parts of a stage's outline that do not depend on its engines.

use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v3::Outline;

use crate::model::{Body, Item};
use crate::slots::Slots;

/// `bodies` are one, or those that are fused.
pub fn of_bodies<'t>(arena: &'t Bump, bodies: &[&Arc<Body>], slots: &Slots) -> Outline<'t> {
    let body = bodies[0];
    let mut uses_line = false;
    body.rules()
        .iter()
        .for_each(|rule| Item::walk(rule.items(), &mut |item| uses_line |= matches!(item, Item::Line(_))));
    let skips: Vec<bool> = body.rules().iter().map(|rule| rule.is_skip).collect();
    let variables = body.lone_rule().filter(|_| bodies.len() == 1).into_iter().flat_map(|(index, rule)| {
        rule.variables
            .iter()
            .zip(&slots.of_rules[index])
            .map(|(variable, &slot)| (&*arena.alloc_str(&variable.name), slot))
    });
    Outline {
        unit: body.unit.kind(),
        skips: if skips.contains(&true) { arena.alloc_slice_copy(&skips) } else { &[] },
        variables: arena.alloc_slice_copy(&variables.collect::<Vec<_>>()),
        uses_line,
        header: bodies[bodies.len() - 1].header.as_deref().map(|header| &*arena.alloc_str(header)),
        ..Outline::PLAIN
    }
}
