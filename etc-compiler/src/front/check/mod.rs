//! Takes the syntax tree and gives checked programs, with every error that it can find on the way.

mod attributes;
mod body;
mod conversions;
mod group_references;
mod json;
mod loops;
mod pattern;
mod plain_text;
mod ready;
mod table;
mod template;
mod time_format;
mod transducer;
mod variables;

use std::sync::Arc;

use etc_matcher::regex::Leaves;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

pub use self::attributes::invalid_attributes;
pub use self::pattern::trailing_anything;
use crate::front::model::{Body, Pattern, PatternKind, Program, Variable};
use crate::front::sources::{Constant, Sources};
use crate::front::syntax::ast::{self, Name};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Limits};

/// The programs, if there is no error. Errors and warnings go to `diagnostics`.
pub fn check(
    sources: &Sources,
    items: &[ast::Item],
    limits: &Limits,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<Program>> {
    let source = sources.joined();
    let mut checker = Checker::new(&source, limits, diagnostics);
    checker.line_ends = source[..=sources.main().text.len()].match_indices('\n').map(|(end, _)| end).collect();
    for item in items {
        match item {
            ast::Item::Use(_) => unreachable!("the items of its file stand in its place"),
            ast::Item::Let(name, pattern) => {
                let given = sources.constants.iter().rfind(|constant| constant.name == name.text);
                checker.define_pattern(name, pattern, given.map(|constant| constant.text.as_str()));
            }
            ast::Item::Program(program) => checker.define_program(program, sources.is_imported(program.name.span)),
        }
    }
    sources.constants.iter().for_each(|constant| checker.require_constant(constant));
    if checker.programs.values().all(|(span, _)| sources.is_imported(*span)) {
        let end = sources.main().text.trim_end().len();
        let error = Diagnostic::error(Span::new(end, end), "the source has no program");
        checker.diagnostics.push(error.help("add a body, such as `find r\"\\d+\";`"));
    }
    if checker.diagnostics.iter().any(Diagnostic::is_error) {
        return None;
    }
    let is_unused = |known: &Let| !known.is_used && !sources.is_imported(known.span);
    for (name, unused) in checker.lets.iter().filter(|(name, known)| is_unused(known) && !name.starts_with('_')) {
        let warning = Diagnostic::warning(unused.span, format!("the pattern `{name}` is never used"));
        checker.diagnostics.push(warning.help(format!("remove it, or call it `_{name}`")));
    }
    checker.programs.into_values().map(|(_, program)| program).collect()
}

struct Let {
    span: Span,
    /// `None` after an error in it.
    pattern: Option<Arc<Pattern>>,
    /// Its text, if its pattern is one plain string.
    constant: Option<String>,
    is_used: bool,
    /// The number of groups without a name in its regexes.
    unnamed_groups: usize,
}

/// What a rule's output can refer to.
#[derive(Clone, Copy)]
struct Captures<'a> {
    variables: &'a [Variable],
    /// The number of groups without a name in the rule's regexes. They capture nothing, but users may think so.
    unnamed_groups: usize,
}

/// Its methods give `None` for a part with an error, which has then been reported.
struct Checker<'a> {
    source: &'a str,
    /// Where each line of the program's own file ends.
    line_ends: Vec<usize>,
    limits: &'a Limits,
    diagnostics: &'a mut Vec<Diagnostic>,
    lets: IndexMap<String, Let>,
    programs: IndexMap<String, (Span, Option<Program>)>,
    leaves: Leaves,
    /// The span of each regex group without a name, by the span of the pattern inside it.
    plain_groups: FxHashMap<Span, Span>,
    /// The patterns `std::NAME`, once one has been used.
    ready: IndexMap<String, Arc<Pattern>>,
    /// The names that several programs have, each under a `cfg`.
    shared_names: Vec<String>,
}

impl<'a> Checker<'a> {
    fn new(source: &'a str, limits: &'a Limits, diagnostics: &'a mut Vec<Diagnostic>) -> Checker<'a> {
        Checker {
            source,
            line_ends: Vec::new(),
            limits,
            diagnostics,
            lets: IndexMap::new(),
            programs: IndexMap::new(),
            leaves: Leaves::default(),
            plain_groups: FxHashMap::default(),
            ready: IndexMap::new(),
            shared_names: Vec::new(),
        }
    }

    /// `given` replaces the pattern, if that is one plain string.
    fn define_pattern(&mut self, name: &Name, written: &ast::Pattern, given: Option<&str>) {
        let constant = match &written.kind {
            ast::PatternKind::Text(text) => Some(given.unwrap_or(text).to_string()),
            _ => None,
        };
        let unnamed_groups = self.unnamed_groups(written);
        let mut pattern = match given.and(constant.clone()) {
            Some(text) => self.measured(PatternKind::Text(text), written.span),
            None => self.pattern(written),
        };
        // A `let` that only stands for another shares its pattern, and so its name.
        if let Some(own) = pattern.as_mut().and_then(Arc::get_mut) {
            own.name = Some(name.text.as_str().into());
        }
        if ["open", "close"].contains(&name.text.as_str()) {
            self.diagnostics.push(reserved(name, "pattern"));
        } else if let Some(earlier) = self.lets.get(&name.text) {
            self.diagnostics.push(twice(name, "pattern", earlier.span));
        } else {
            self.lets
                .insert(name.text.clone(), Let { span: name.span, pattern, constant, is_used: false, unnamed_groups });
        }
    }

    fn require_constant(&mut self, Constant { name, .. }: &Constant) {
        let error = match self.lets.get(name) {
            Some(Let { constant: Some(_), .. }) => return,
            Some(known) => Diagnostic::error(known.span, format!("`{name}` is not one plain string")),
            None => {
                let constants = self.lets.iter().filter(|(_, known)| known.constant.is_some());
                Diagnostic::unknown(Span::default(), "constant", name, constants.map(|(name, _)| name.as_str()))
            }
        };
        let error =
            Diagnostic { message: format!("--set: {}", crate::support::paths::printable(&error.message)), ..error };
        self.diagnostics.push(error.or_help("it replaces the string of a `let` such as `let year = \"2025\";`"));
    }

    fn define_program(&mut self, program: &ast::Program, is_imported: bool) {
        let name = &program.name;
        let bodies = match &program.definition {
            ast::Definition::Body(body) => self.body(name, body).map(|body| vec![Arc::new(body)]),
            ast::Definition::Chain(stages) => self.chain(name, stages),
        };
        let written = program.preamble.map(|span| format!("{}\n", &self.source[span.start..span.end]));
        let preamble = written.unwrap_or_else(|| if program.is_bare { "pub" } else { "" }.to_string());
        let has_cfg = attributes::arguments(&preamble, "cfg").next().is_some();
        // A macro can warn only by this lint.
        let allows_warnings = attributes::arguments(&preamble, "allow").any(|lint| lint == "deprecated");
        let mut key = name.text.clone();
        match self.programs.get(&name.text) {
            Some((_, earlier)) if has_cfg && earlier.as_ref().is_none_or(|earlier| earlier.has_cfg) => {
                self.shared_names.push(name.text.clone());
                key += &format!(" {}", self.shared_names.len());
            }
            Some(&(earlier, _)) => return self.diagnostics.push(twice(name, "program", earlier)),
            None => {}
        }
        let checked = bodies.map(|bodies| Program {
            name: name.text.clone(),
            span: name.span,
            preamble,
            has_cfg,
            quiet_within: allows_warnings.then_some(program.span),
            is_imported,
            docs: program.docs.clone(),
            bodies,
        });
        self.programs.insert(key, (name.span, checked));
    }

    /// Fails if several programs have this name, since only rustc knows which of them exists.
    fn require_one(&mut self, name: &Name) -> Option<()> {
        if !self.shared_names.contains(&name.text) {
            return Some(());
        }
        let error = Diagnostic::error(name.span, format!("several programs are named `{}`", name.text));
        self.fail(error.help("programs that share a name under `cfg` cannot be called or chained"))
    }

    fn chain(&mut self, name: &Name, written: &[Name]) -> Option<Vec<Arc<Body>>> {
        let mut length = 0;
        self.all(written, Checker::require_one)?;
        let stages = self.all(written, |checker, stage| match checker.programs.get(&stage.text) {
            Some((_, program)) => {
                let bodies = &program.as_ref()?.bodies;
                length += bodies.len();
                Some(if length <= checker.limits.get(Limit::Nesting) { bodies.clone() } else { Vec::new() })
            }
            None => {
                let error = Diagnostic::unknown(
                    stage.span,
                    "program",
                    &stage.text,
                    checker.programs.keys().map(String::as_str),
                );
                checker.fail(error.or_help("a program is defined before it is used"))
            }
        })?;
        self.within(Limit::Nesting, length, name.span, "the number of stages in this chain")?;
        for (stage, bodies) in written.iter().zip(&stages).skip(1) {
            self.without_places(stage, bodies, "comes after another stage")?;
        }
        Some(stages.concat())
    }

    fn variable(&mut self, name: &Name, variables: &[Variable]) -> Option<usize> {
        let names = || variables.iter().map(|variable| &*variable.name);
        names().position(|known| known == name.text).or_else(|| {
            let error = Diagnostic::unknown(name.span, "variable", &name.text, names());
            self.fail(error.or_help(format!("capture it in the pattern, as in `{}{{…}}`", name.text)))
        })
    }

    /// Numbers the names that a list declares.
    fn declare<'n>(&mut self, kind: &str, names: impl IntoIterator<Item = &'n Name>) -> IndexMap<&'n str, Span> {
        let mut declared = IndexMap::new();
        for name in names {
            if let Some(&earlier) = declared.get(name.text.as_str()) {
                self.diagnostics.push(twice(name, kind, earlier));
            } else {
                declared.insert(name.text.as_str(), name.span);
            }
        }
        declared
    }

    fn resolve(&mut self, kind: &str, name: &Name, declared: &IndexMap<&str, Span>) -> Option<usize> {
        let unknown = || Diagnostic::unknown(name.span, kind, &name.text, declared.keys().copied());
        self.report(declared.get_index_of(name.text.as_str()).ok_or_else(unknown))
    }

    /// Checks every one of `parts`, also after an error.
    fn all<'p, P, T>(
        &mut self,
        parts: &'p [P],
        mut check: impl FnMut(&mut Self, &'p P) -> Option<T>,
    ) -> Option<Vec<T>> {
        let checked: Vec<Option<T>> = parts.iter().map(|part| check(self, part)).collect();
        checked.into_iter().collect()
    }

    fn within(&mut self, limit: Limit, amount: usize, span: Span, what: &str) -> Option<()> {
        self.report(self.limits.check(limit, amount).map_err(|limit| self.limits.error(limit, span, what)))
    }

    fn report<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.diagnostics.push(error)).ok()
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(Err(error))
    }
}

fn twice(name: &Name, kind: &str, earlier: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("the {kind} `{}` is defined twice", name.text))
        .related(earlier, "first defined here")
}

fn reserved(name: &Name, kind: &str) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is reserved, and cannot name a {kind}", name.text))
}
