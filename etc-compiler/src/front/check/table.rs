//! Spells `csv { … }` and `tsv { … }` out as ordinary templates, and finds a body's row of column names.

use indexmap::IndexMap;

use super::template::{Lone, applied, constant, lone_variable, outer_of_some, two_names};
use super::{Captures, Checker};
use crate::front::model::{Conversion, Function, Item, Role, Rule, Shape, Variable};
use crate::front::syntax::ast::{self, Name, Piece, Table, Value};
use crate::support::diagnostic::{Diagnostic, Span};

impl Checker<'_> {
    /// The row of column names, if a rule writes a table. Reports each rule that does not write the same table.
    pub(super) fn header(&mut self, rules: &[ast::Rule], checked: &[Rule]) -> Option<String> {
        let names = |table: &Table, rule: &Rule| {
            Vec::from_iter(columns(table, &rule.variables).into_iter().map(|column| column.0.text))
        };
        let (first, of_first) =
            rules.iter().zip(checked).find_map(|(rule, checked)| Some((table_of(rule)?, checked)))?;
        let columns = names(first, of_first);
        for (rule, checked) in rules.iter().zip(checked).filter(|(rule, _)| rule.kind.gives_results()) {
            let (span, message) = match table_of(rule) {
                None => (rule.span, format!("this rule does not write `{}`, and another does", keyword(first))),
                Some(table) if table.is_csv != first.is_csv => (
                    table.span,
                    format!("this rule writes `{}`, and another writes `{}`", keyword(table), keyword(first)),
                ),
                Some(table) if names(table, checked) != columns => {
                    (table.span, "this table has other columns than the first".to_string())
                }
                Some(_) => continue,
            };
            self.diagnostics.push(Diagnostic::error(span, message).related(first.span, "the first table").help(
                "all rows share one header, so every rule with a result writes the same columns in the same order; \
                 `name: \"\"` leaves a column empty",
            ));
        }
        let header = columns.iter().map(|name| applied(escape(first), name)).collect::<Vec<_>>().join(separator(first));
        Some(if first.is_csv { applied(Function::QuoteIfEmpty, &header) } else { header })
    }

    pub(super) fn row(&mut self, table: &Table, captures: Captures<'_>, loops: &[usize]) -> Option<Vec<Item>> {
        let written = columns(table, captures.variables);
        if written.is_empty() {
            let error = Diagnostic::error(table.span, "this table has no columns");
            return self.fail(error.help(format!("list them, as in `{} {{ name, size }}`", keyword(table))));
        }
        let mut names = IndexMap::new();
        let columns = self.all(&written, |checker, (name, value)| {
            checker.first_use("column", name, &mut names).and(checker.column(value, table, captures, loops))
        })?;
        let row = columns.join(&Item::Text(separator(table).to_string()));
        // Readers of CSV pass over an empty line.
        let can_be_blank = table.is_csv && columns.len() == 1;
        Some(if can_be_blank { vec![Item::Function(Function::QuoteIfEmpty, table.span, row)] } else { row })
    }

    fn column(&mut self, value: &Value, table: &Table, captures: Captures<'_>, loops: &[usize]) -> Option<Vec<Item>> {
        match value {
            Value::Template(pieces) => self.template_column(pieces, table, captures, loops),
            Value::If { variable, then, otherwise } => {
                let (variable, then) =
                    (self.variable(variable, captures.variables), self.column(then, table, captures, loops));
                let otherwise =
                    otherwise.as_ref().map_or(Some(Vec::new()), |value| self.column(value, table, captures, loops));
                Some(vec![Item::If { variable: variable?, then: then?, otherwise: otherwise? }])
            }
            Value::Array(name, _) => {
                self.fail(Diagnostic::error(name.span, "a column cannot hold an array").help(joining(&name.text)))
            }
            Value::Object(_, span) => {
                self.fail(Diagnostic::error(*span, "a column cannot hold an object").help("give each member a column"))
            }
        }
    }

    fn template_column(
        &mut self,
        pieces: &[Piece],
        table: &Table,
        captures: Captures<'_>,
        loops: &[usize],
    ) -> Option<Vec<Item>> {
        if let Some(word) = constant(pieces, captures.variables) {
            return Some(if word == "null" { Vec::new() } else { vec![Item::Text(word.to_string())] });
        }
        let mut items = self.template(pieces, captures, loops)?;
        let lone = lone_variable(&items, captures.variables, loops);
        let is_bare = matches!(items[..], [Item::Spans(..)]);
        match &mut items[..] {
            // A number or a time needs neither escapes nor a guard.
            [Item::Function(function @ Function::Number, ..)] => *function = Function::NumberOrNothing,
            [Item::Convert(Conversion::Time(_, role), ..)] => *role = Role::Column,
            [Item::Line(_)] => {}
            _ => items = vec![Item::Function(escape(table), table.span, items)],
        }
        let Some(Lone { variable, span, shape }) = lone else { return Some(items) };
        let name = &captures.variables[variable].name;
        match shape {
            Shape::Many => {
                let message = format!("`{name}` can have several spans, and a column cannot hold an array");
                let help = outer_of_some(variable, captures.variables, loops).map(|outer| two_names(name, outer));
                self.fail(Diagnostic::error(span, message).help(help.unwrap_or_else(|| joining(name))))
            }
            // A call could make something of the empty text.
            Shape::Optional if !is_bare => Some(vec![Item::If { variable, then: items, otherwise: Vec::new() }]),
            _ => Some(items),
        }
    }
}

/// A key or a column for each variable, all of which stand at the output's keyword.
pub fn of_variables(variables: &[Variable], span: Span) -> impl Iterator<Item = (Name, Value)> {
    let names = variables.iter().map(move |variable| Name { text: variable.name.to_string(), span });
    names.map(|name| (name.clone(), Value::Template(vec![Piece::Variable(name)])))
}

fn columns(table: &Table, variables: &[Variable]) -> Vec<(Name, Value)> {
    table.columns.clone().unwrap_or_else(|| of_variables(variables, table.span).collect())
}

fn table_of(rule: &ast::Rule) -> Option<&Table> {
    if let Some(ast::Transformation::Table(table)) = &rule.transformation { Some(table) } else { None }
}

/// The function that makes text a column of this table.
fn escape(table: &Table) -> Function {
    match (table.is_csv, table.is_verbatim) {
        (true, true) => Function::Csv,
        (true, false) => Function::GuardedCsv,
        (false, true) => Function::Tsv,
        (false, false) => Function::GuardedTsv,
    }
}

fn keyword(table: &Table) -> &'static str {
    if table.is_csv { "csv" } else { "tsv" }
}

fn separator(table: &Table) -> &'static str {
    if table.is_csv { "," } else { "\t" }
}

fn joining(variable: &str) -> String {
    format!(
        "pick one span with `first({variable})` or `last({variable})`, put a separator between them with `for {variable} \
         join \"|\" {{ {variable} }}`, or write a row for each with `for {variable} {{ … }}` around the table"
    )
}
