//! The ready patterns, `std::NAME`.

use std::rc::Rc;

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::model::Pattern;
use crate::syntax::ast::Name;

impl Checker<'_> {
    pub(super) fn ready_pattern(&mut self, name: &Name) -> Option<Rc<Pattern>> {
        self.fail(Diagnostic::unknown(name.span, "ready pattern", &name.text, [].into_iter()))
    }
}
