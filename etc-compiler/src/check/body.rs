//! Checks a body: its unit, and that its rules go together.

use std::sync::Arc;

use super::{Captures, Checker, pattern, template, variables};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Body, Form, Look, Mode, Pattern, PatternKind, Rule, Transformation, Unit};
use crate::options::Limit;
use crate::syntax::ast::{self, Name, RuleKind};

impl Checker<'_> {
    pub(super) fn body(&mut self, name: &Name, body: &ast::Body) -> Option<Body> {
        let unit = self.unit(body.unit.as_ref().map(|(unit, _)| unit));
        let (mut matches_whole, mut header) = (false, None);
        let form = match &body.form {
            ast::Form::Nsst(transducer) => Form::Nsst(self.transducer(transducer, None)?),
            ast::Form::Rules(rules) => {
                let kind = self.common_kind(rules)?;
                if let (RuleKind::Replace, Some((ast::Unit::Paragraph | ast::Unit::Record(_), span))) =
                    (kind, &body.unit)
                {
                    let error = Diagnostic::error(*span, "`replace` does not work on records or paragraphs");
                    self.diagnostics.push(
                        error.help("write `each line;`, or leave the unit out and let the pattern cross line endings"),
                    );
                }
                (matches_whole, header) = (kind == RuleKind::Match, self.header(rules));
                self.rules(kind, rules)?
            }
        };
        let depth = template::depth(&form);
        self.within(Limit::Nesting, depth, body.span, "this chain of calls")?;
        Some(Body { name: name.text.clone(), span: body.span, unit: unit?, form, matches_whole, header, depth })
    }

    fn unit(&mut self, unit: Option<&ast::Unit>) -> Option<Unit> {
        let written = match unit {
            None => return Some(Unit::Input),
            Some(ast::Unit::Line) => return Some(Unit::Line),
            Some(ast::Unit::Paragraph) => return Some(Unit::Paragraph),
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

    /// The kind of all the rules that are not `skip`s.
    fn common_kind(&mut self, rules: &[ast::Rule]) -> Option<RuleKind> {
        let mut giving = rules.iter().filter(|rule| rule.kind != RuleKind::Skip);
        let Some(first) = giving.next() else {
            let error = Diagnostic::error(rules[0].span, "this body has only `skip` rules, so it gives nothing");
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

    fn rules(&mut self, kind: RuleKind, rules: &[ast::Rule]) -> Option<Form> {
        let mut size = 0_usize;
        let rules = self.all(rules, |checker, written| {
            let pattern = checker.pattern(&written.pattern)?;
            let was_within = size <= checker.limits.get(Limit::Pattern);
            size = size.saturating_add(pattern.size);
            was_within.then_some(())?;
            checker.within(Limit::Pattern, size, written.pattern.span, "the size of the rules up to this one")?;
            checker.rule(kind, pattern, written)
        })?;
        let mode = match kind {
            RuleKind::Extract => Mode::Extract,
            RuleKind::Replace => Mode::Replace,
            _ => Mode::Find,
        };
        Some(Form::Rules(mode, rules))
    }

    /// `kind` is that of the body, which a `skip` shares.
    fn rule(&mut self, kind: RuleKind, pattern: Arc<Pattern>, written: &ast::Rule) -> Option<Rule> {
        let (span, is_skip) = (written.pattern.span, written.kind == RuleKind::Skip);
        let searches = matches!(kind, RuleKind::Find | RuleKind::Replace);
        if let Some(dots) = pattern::trailing_anything(&pattern).filter(|_| searches) {
            let error = Diagnostic::error(dots, "`..` at the end of this pattern would match nothing");
            self.diagnostics
                .push(error.help("it takes as little as it can here; for the rest of the line, write `r\".*\"`"));
        }
        self.diagnostics.extend(pattern::unordered_atomic_group(&pattern).filter(|_| kind == RuleKind::Extract));
        let variables = self.report(variables::analyse(&pattern, span, self.limits))?;
        let captures = Captures { variables: &variables, unnamed_groups: self.unnamed_groups(&written.pattern) };
        let transformation = match &written.transformation {
            None if is_skip => Transformation::Template(Vec::new()),
            None => Transformation::Template(template::default_result(&variables)),
            Some(ast::Transformation::Template(pieces)) => {
                Transformation::Template(self.template(pieces, captures, &[])?)
            }
            Some(ast::Transformation::Json(members, span)) => {
                Transformation::Template(self.json(members, *span, captures)?)
            }
            Some(ast::Transformation::Table(table)) => Transformation::Template(self.row(table, captures)?),
            Some(ast::Transformation::Dsst(dsst)) => Transformation::Dsst(self.transducer(dsst, Some(&variables))?),
            Some(ast::Transformation::Loops(loops)) => Transformation::Loops(self.loops(loops, &variables)?),
        };
        let pattern = if kind == RuleKind::Match { self.anchored(pattern, span)? } else { pattern };
        Some(Rule { pattern, span, variables, transformation, is_skip })
    }

    /// The pattern between `\A` and `\z`.
    fn anchored(&mut self, pattern: Arc<Pattern>, span: Span) -> Option<Arc<Pattern>> {
        let [start, end] = [Look::Start, Look::End].map(|look| self.measured(PatternKind::Look(look), span));
        self.measured(PatternKind::Sequence(vec![start?, pattern, end?]), span)
    }
}
