//! Checks a body: its unit, and that its rules go together.

use std::sync::Arc;

use super::{Captures, Checker, pattern, table, template, variables};
use crate::front::model::{Body, Form, Item, Look, Mode, Pattern, PatternKind, Rule, Transformation, Unit};
use crate::front::syntax::ast::{self, Name, RuleKind};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::Limit;

impl Checker<'_> {
    pub(super) fn body(&mut self, name: &Name, body: &ast::Body) -> Option<Body> {
        let unit = self.unit(body.unit.as_ref().map(|(unit, _)| unit));
        let (mut matches_whole, mut header) = (false, None);
        let form = match &body.form {
            ast::Form::Nsst(transducer) => Form::Nsst(self.transducer(transducer, None)?),
            ast::Form::Rules(rules) => {
                let kind = self.common_kind(rules)?;
                if let (RuleKind::Replace, Some((ast::Unit::Paragraph | ast::Unit::Record(_) | ast::Unit::Row, span))) =
                    (kind, &body.unit)
                {
                    let error =
                        Diagnostic::error(*span, "`replace` does not work on records or paragraphs, or on rows");
                    self.diagnostics.push(
                        error.help("write `each line;`, or leave the unit out and let the pattern cross line endings"),
                    );
                }
                let checked = self.rules(kind, rules)?;
                (matches_whole, header) = (kind == RuleKind::Match, self.header(rules, &checked));
                let mode = match kind {
                    RuleKind::Extract => Mode::Extract,
                    RuleKind::Replace => Mode::Replace,
                    _ => Mode::Find,
                };
                Form::Rules(mode, checked)
            }
        };
        if !matches!(body.unit, Some((ast::Unit::Line, _))) {
            self.without_newlines(&form)?;
        }
        let depth = template::depth(&form);
        self.within(Limit::Nesting, depth, body.span, "this chain of calls")?;
        Some(Body { name: name.text.clone(), span: body.span, unit: unit?, form, matches_whole, header, depth })
    }

    fn unit(&mut self, unit: Option<&ast::Unit>) -> Option<Unit> {
        let written = match unit {
            None => return Some(Unit::Input),
            Some(ast::Unit::Line) => return Some(Unit::Line),
            Some(ast::Unit::Paragraph) => return Some(Unit::Paragraph),
            Some(ast::Unit::Row) => return Some(Unit::Row),
            Some(ast::Unit::Record(start)) => start,
        };
        let start = self.pattern(written)?;
        if let Some(variable) = self.report(variables::analyse(&start, written.span, self.limits))?.first() {
            let message = format!("the start of a record cannot capture `{}`", variable.name);
            let help =
                "this pattern only tells where records start; the rules see the first line too, so capture it there";
            return self.fail(Diagnostic::error(written.span, message).help(help));
        }
        let parts = vec![self.measured(PatternKind::Look(Look::Start), written.span)?, start];
        self.measured(PatternKind::Sequence(parts), written.span).map(Unit::Record)
    }

    /// The kind of all the rules that give results.
    fn common_kind(&mut self, rules: &[ast::Rule]) -> Option<RuleKind> {
        let mut giving = rules.iter().filter(|rule| rule.kind.gives_results());
        let Some(first) = giving.next() else {
            let has_reject = rules.iter().any(|rule| rule.kind == RuleKind::Reject);
            let kinds = if has_reject { "`reject` or `skip`" } else { "`skip`" };
            let error =
                Diagnostic::error(rules[0].span, format!("this body has only {kinds} rules, so it gives nothing"));
            return self.fail(
                error.help("add a `find`, `match` or `replace` rule; `match ..;` gives all that is not skipped"),
            );
        };
        let Some(other) = giving.find(|rule| rule.kind != first.kind) else { return Some(first.kind) };
        let [first_word, other_word] = [first, other].map(|rule| &self.source[rule.span.start..rule.span.end]);
        let error = Diagnostic::error(other.span, format!("a `{other_word}` rule cannot follow a `{first_word}` rule"));
        self.fail(
            error
                .related(first.span, "the first rule")
                .help("the rules of a body are of one kind; to run one body on the results of another, chain programs with `then`"),
        )
    }

    fn rules(&mut self, kind: RuleKind, rules: &[ast::Rule]) -> Option<Vec<Rule>> {
        let row_loop = rules.iter().find_map(|rule| rule.rows.first()).map(|variable| variable.span);
        let mut size = 0_usize;
        self.all(rules, |checker, written| {
            let pattern = checker.pattern(&written.pattern)?;
            let was_within = size <= checker.limits.get(Limit::Pattern);
            size = size.saturating_add(pattern.size);
            was_within.then_some(())?;
            checker.within(Limit::Pattern, size, written.pattern.span, "the size of the rules up to this one")?;
            checker.rule(kind, pattern, written, row_loop)
        })
    }

    /// `kind` is that of the body, which a `skip` shares. `row_loop` is the body's first `for` around an output.
    fn rule(
        &mut self,
        kind: RuleKind,
        pattern: Arc<Pattern>,
        written: &ast::Rule,
        row_loop: Option<Span>,
    ) -> Option<Rule> {
        let (span, is_skip, is_reject) =
            (written.pattern.span, !written.kind.gives_results(), written.kind == RuleKind::Reject);
        if is_reject && kind == RuleKind::Replace {
            let error = Diagnostic::error(written.span, "`reject` cannot stand among `replace` rules");
            self.diagnostics
                .push(error.help("`replace` keeps all the text that it does not change; `skip` protects a match"));
        }
        let searches = matches!(kind, RuleKind::Find | RuleKind::Replace);
        if let Some(dots) = pattern::trailing_anything(&pattern).filter(|_| searches) {
            let error = Diagnostic::error(dots, "`..` at the end of this pattern would match nothing");
            self.diagnostics
                .push(error.help("it takes as little as it can here; for the rest of the line, write `r\".*\"`"));
        }
        self.diagnostics.extend(pattern::unordered_atomic_group(&pattern).filter(|_| kind == RuleKind::Extract));
        let variables = self.report(variables::analyse(&pattern, span, self.limits))?;
        let captures = Captures { variables: &variables, unnamed_groups: self.unnamed_groups(&written.pattern) };
        let loops = self.all(&written.rows, |checker, name| checker.variable(name, &variables))?;
        let mut transformation = self.transformation(written, captures, &loops)?;
        if let (Transformation::Template(items), Some(row_loop), false) = (&mut transformation, row_loop, is_skip) {
            // If one rule of a body has rows, each ends its own results.
            items.push(Item::EndRow(row_loop));
            for (name, &variable) in written.rows.iter().zip(&loops).rev() {
                *items =
                    vec![Item::For { variable, span: name.span, join: String::new(), body: std::mem::take(items) }];
            }
        }
        let plain_group = self.plain_group(&pattern);
        let pattern = if kind == RuleKind::Match { self.anchored(pattern, span)? } else { pattern };
        let line = self.line_ends.partition_point(|&end| end < span.start);
        let line = (line < self.line_ends.len()).then_some(line as u32 + 1);
        Some(Rule { pattern, span, line, variables, transformation, is_skip, is_reject, plain_group })
    }

    /// `loops` has the variable of each `for` around the output, from the outermost.
    fn transformation(&mut self, rule: &ast::Rule, captures: Captures<'_>, loops: &[usize]) -> Option<Transformation> {
        let variables = captures.variables;
        Some(Transformation::Template(match &rule.transformation {
            None if rule.kind == RuleKind::Skip => Vec::new(),
            None if rule.kind == RuleKind::Reject => vec![Item::Whole],
            None => template::default_result(variables),
            Some(ast::Transformation::Template(pieces)) => self.template(pieces, captures, loops)?,
            Some(ast::Transformation::Json(Some(members), span)) => self.json(members, *span, captures, loops)?,
            Some(ast::Transformation::Json(None, span)) => {
                let members = table::of_variables(variables, *span).map(|(key, value)| ast::Member::Fixed(key, value));
                self.json(&Vec::from_iter(members), *span, captures, loops)?
            }
            Some(ast::Transformation::Table(table)) => self.row(table, captures, loops)?,
            Some(ast::Transformation::Dsst(dsst)) => {
                return self.transducer(dsst, Some(variables)).map(Transformation::Dsst);
            }
            Some(ast::Transformation::Loops(written)) => {
                return self.loops(written, variables).map(Transformation::Loops);
            }
        }))
    }

    /// The pattern between `\A` and `\z`.
    fn anchored(&mut self, pattern: Arc<Pattern>, span: Span) -> Option<Arc<Pattern>> {
        let [start, end] = [Look::Start, Look::End].map(|look| self.measured(PatternKind::Look(look), span));
        self.measured(PatternKind::Sequence(vec![start?, pattern, end?]), span)
    }
}
