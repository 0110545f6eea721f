//! Resolves `loops`, the for-transducer.

use etc_runtime::internal::FIRST_MARKER;
use indexmap::IndexMap;

use super::{Checker, twice};
use crate::front::model::{Bound, Condition, Loops, Side, Statement, Variable};
use crate::front::syntax::ast::{self, Name};
use crate::support::diagnostic::{Diagnostic, Span};

struct Scope<'a> {
    variables: &'a [Variable],
    flags: IndexMap<&'a str, Span>,
    /// The positions of the loops around, outermost first.
    positions: IndexMap<&'a str, Span>,
}

impl Checker<'_> {
    pub(super) fn loops(&mut self, loops: &ast::Loops, variables: &[Variable]) -> Option<Loops> {
        let mut scope = Scope { variables, flags: self.declare("flag", &loops.flags), positions: IndexMap::new() };
        let statements = self.statements(&loops.statements, &mut scope)?;
        Some(Loops { span: loops.span, flags: scope.flags.keys().map(|name| name.to_string()).collect(), statements })
    }

    fn statements<'a>(&mut self, statements: &'a [ast::Statement], scope: &mut Scope<'a>) -> Option<Vec<Statement>> {
        self.all(statements, |checker, statement| {
            Some(match statement {
                ast::Statement::For { position, is_reversed, low, high, body } => {
                    let (low, high) = (checker.bound(low, scope), checker.bound(high, scope));
                    let name = position.text.as_str();
                    if let Some(&earlier) = scope.positions.get(name).or(scope.flags.get(name)) {
                        return checker.fail(twice(position, "name", earlier));
                    }
                    scope.positions.insert(name, position.span);
                    let body = checker.statements(body, scope);
                    scope.positions.pop();
                    Statement::For {
                        name: name.to_string(),
                        is_reversed: *is_reversed,
                        low: low?,
                        high: high?,
                        body: body?,
                    }
                }
                ast::Statement::If { condition, then, otherwise } => {
                    let condition = checker.condition(condition, scope);
                    let (then, otherwise) = (checker.statements(then, scope), checker.statements(otherwise, scope));
                    Statement::If { condition: condition?, then: then?, otherwise: otherwise? }
                }
                ast::Statement::Set(flag, value) => {
                    Statement::Set(checker.resolve("flag", flag, &scope.flags)?, *value)
                }
                ast::Statement::Write(ast::Symbol::Text(text)) => Statement::WriteText(text.clone()),
                ast::Statement::Write(ast::Symbol::Name(name)) => {
                    Statement::WritePosition(checker.position(name, scope)?)
                }
            })
        })
    }

    fn bound(&mut self, name: &Name, scope: &Scope<'_>) -> Option<Bound> {
        match name.text.as_str() {
            text if scope.positions.contains_key(text) => self.position(name, scope).map(Bound::Position),
            "first" => Some(Bound::First),
            "last" => Some(Bound::Last),
            text => {
                let known = scope.positions.keys().copied().chain(["first", "last"]);
                self.fail(Diagnostic::unknown(name.span, "position", text, known))
            }
        }
    }

    fn position(&mut self, name: &Name, scope: &Scope<'_>) -> Option<usize> {
        let text = name.text.as_str();
        if ["first", "last"].contains(&text) && !scope.positions.contains_key(text) {
            let error = Diagnostic::error(name.span, format!("`{text}` stands only as a bound of a loop"));
            return self.fail(error.help(format!("name that position with `for i in {text}..={text} {{ … }}`")));
        }
        self.resolve("position", name, &scope.positions)
    }

    fn condition(&mut self, condition: &ast::Condition, scope: &Scope<'_>) -> Option<Condition> {
        let all = |checker: &mut Self, parts: &[ast::Condition]| {
            checker.all(parts, |checker, part| checker.condition(part, scope))
        };
        Some(match condition {
            ast::Condition::Flag(name) => Condition::Flag(self.resolve("flag", name, &scope.flags)?),
            ast::Condition::Is(name, label) => {
                let (position, label) = (self.position(name, scope), self.label(label, Some(scope.variables))?);
                let characters = label.characters.ranges().iter().map(|&(low, high)| [low.into(), high.into()]);
                let markers = label
                    .markers
                    .iter()
                    .map(|&(variable, side)| [FIRST_MARKER + 2 * variable as u32 + u32::from(side == Side::Close); 2]);
                Condition::Is(position?, characters.chain(markers).collect())
            }
            ast::Condition::AtMost(low, high) => {
                let (low, high) = (self.position(low, scope), self.position(high, scope));
                Condition::AtMost(low?, high?)
            }
            ast::Condition::Not(inner) => Condition::Not(Box::new(self.condition(inner, scope)?)),
            ast::Condition::All(parts) => Condition::All(all(self, parts)?),
            ast::Condition::Any(parts) => Condition::Any(all(self, parts)?),
        })
    }
}
