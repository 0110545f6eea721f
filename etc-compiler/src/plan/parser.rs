//! The pipeline for `#[derive(Parse)]`: one list of rules gets a matcher of whole texts, and one that searches.

use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v4::Unit;

use super::engines::{self, unsupported};
use super::warnings;
use crate::front::check;
use crate::front::model::{Body, Form, Pattern, PatternKind, Repetition, Rule};
use crate::front::slots::Slots;
use crate::front::sources::Sources;
use crate::matcher::{self, Extent, Matcher};
use crate::support::diagnostic::{Diagnostic, Severity, Span};
use crate::support::options::{Optimisations, Options};

pub struct Parser<'t> {
    /// The rules that give a value.
    pub rules: Vec<Rule>,
    pub slots: Slots,
    /// The matcher of `parse`, for those rules.
    pub whole: Matcher<'t>,
    /// The matcher of `find_iter`, in which the `skip` rules come before them.
    pub search: Matcher<'t>,
    /// Whether a pattern ends in `..`, which takes nothing in a search.
    pub has_open_end: bool,
    /// Whether `find_iter` may pass a space without asking the matcher.
    pub skips_any_space: bool,
}

/// `source` has `let`s, then `skip` rules, then `match` rules. The result is `None` after an error.
pub fn compile<'t>(
    arena: &'t Bump,
    source: &str,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Parser<'t>> {
    let mut sources = Sources::of_text(source);
    let items = sources.parse(&options.limits).map_err(|error| diagnostics.push(error)).ok()?;
    let body = check::check(&sources, &items, &options.limits, diagnostics)?.pop()?.bodies.pop()?;
    let mut body = Arc::into_inner(body)?;
    let (skips, rules): (Vec<Rule>, Vec<Rule>) = take_rules(&mut body).into_iter().partition(|rule| rule.is_skip);
    let (skip_count, slots) = (skips.len(), Slots::new(&rules));
    let open_end = skips.iter().chain(&rules).find_map(|rule| check::trailing_anything(&rule.pattern.kind.parts()[1]));
    let errors = lexer_errors(&skips, open_end);
    if !errors.is_empty() {
        diagnostics.extend(errors);
        return None;
    }
    let whole = matcher(arena, &rules, Extent::Whole, options).map_err(|error| diagnostics.push(error)).ok()?;
    // A lexer is for searching. Any other type can be for either use, and gets only the warnings that hold for both.
    let mut of_whole = Vec::new();
    let rules = if skip_count == 0 { warn(&body, rules, &whole, options, &mut of_whole) } else { rules };
    let unanchored = |rule: Rule| Rule { pattern: rule.pattern.kind.parts()[1].clone(), ..rule };
    let rules: Vec<Rule> = skips.into_iter().chain(rules).map(unanchored).collect();
    body.matches_whole = false;
    // A lexer's attempts all succeed, so a DFA would have nothing to pass over.
    let floor = options.optimisations.floor && skip_count == 0;
    let of_search = Options { optimisations: Optimisations { floor, ..options.optimisations }, ..*options };
    let search = matcher(arena, &rules, Extent::Anywhere, &of_search).map_err(|error| diagnostics.push(error)).ok()?;
    let search = Matcher { is_lexer: skip_count > 0, ..search };
    let (mut of_search, may_warn) = (Vec::new(), skip_count > 0 || !of_whole.is_empty());
    let mut rules = if may_warn { warn(&body, rules, &search, options, &mut of_search) } else { rules };
    diagnostics.extend(of_search.into_iter().filter(|warning| skip_count > 0 || of_whole.contains(warning)));
    let skips_any_space = skip_count > 0 && !search.can_be_empty && can_pass_space(&rules[0].pattern);
    rules.drain(..skip_count);
    Some(Parser { rules, slots, whole, search, has_open_end: open_end.is_some(), skips_any_space })
}

/// Whether the first `skip` takes any space, and then ends or goes on just as it would if it started after the space.
fn can_pass_space(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Text(text) => text == " ",
        PatternKind::Class(set) => set.contains(' '),
        PatternKind::Choice(parts) => parts.first().is_some_and(|first| can_pass_space(first)),
        PatternKind::Sequence(parts) => matches!(&parts[..], [only] if can_pass_space(only)),
        PatternKind::Repeat(part, Repetition { min: 1, max: None, .. }) => can_pass_space(part),
        _ => false,
    }
}

/// The mistakes that only a type with `skip` rules can have.
fn lexer_errors(skips: &[Rule], open_end: Option<Span>) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for skip in skips {
        if let Some(variable) = skip.variables.first() {
            let error = Diagnostic::error(skip.span, format!("`skip` has no field for `{}`", variable.name));
            errors.push(error.help("leave out the name"));
        } else if skip.pattern.can_be_empty {
            let error = Diagnostic::error(skip.span, "this `skip` can match no text, and then wins over every token");
            errors.push(error.help("let it take at least one character, with `+` in place of `*`"));
        }
    }
    if let Some(dots) = open_end.filter(|_| !skips.is_empty()) {
        let error = Diagnostic::error(dots, "`..` at the end of a token would match nothing");
        errors.push(error.help("it takes as little as it can here; for the rest of the line, write `r\".*\"`"));
    }
    errors
}

fn matcher<'t>(arena: &'t Bump, rules: &[Rule], extent: Extent, options: &Options) -> Result<Matcher<'t>, Diagnostic> {
    let compile = |rules| matcher::compile(arena, rules, &Slots::new(rules), extent, Unit::Input, options);
    compile(rules).ok_or_else(|| {
        let guilty = rules.chunks(1).find(|rule| compile(rule).is_none()).unwrap_or(rules);
        unsupported(guilty[0].span)
    })
}

/// Adds the warnings that a program with these rules would get, and hands the rules back. No automaton runs here, so it
/// is no error if one is too large.
fn warn(
    body: &Body,
    rules: Vec<Rule>,
    matcher: &Matcher<'_>,
    options: &Options,
    all: &mut Vec<Diagnostic>,
) -> Vec<Rule> {
    let form = Form::Rules(crate::front::model::Mode::Find, rules);
    let body =
        Arc::new(Body { name: String::new(), unit: crate::front::model::Unit::Input, form, header: None, ..*body });
    let options = Options { limits: super::linear::budget(&options.limits), ..*options };
    let mut found = Vec::new();
    if let Ok(analysis) = engines::automaton(&body, Some(matcher), &options, &mut found) {
        found.extend(warnings::unreached_rules(&analysis, &Slots::new(body.rules()), None, &options));
    }
    all.extend(found.into_iter().filter(|diagnostic| diagnostic.severity == Severity::Warning));
    take_rules(&mut Arc::into_inner(body).expect("the analysis that shared the body has been dropped"))
}

fn take_rules(body: &mut Body) -> Vec<Rule> {
    if let Form::Rules(_, rules) = &mut body.form { std::mem::take(rules) } else { Vec::new() }
}
