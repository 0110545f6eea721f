//! The pipeline from source to stages, and the choices on the way. [`compile`] and [`Planner::body`] list every pass.

mod chain;
mod crlf;
mod engines;
pub mod linear;
pub mod parser;
pub mod recognise;
pub mod report;
mod rounds;
pub mod stage;
mod warnings;

use std::rc::Rc;
use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v2 as rt;
use rustc_hash::FxHashMap;

use self::engines::Need;
use self::linear::Linear;
use self::recognise::Recogniser;
use self::stage::{Engines, Planned};
use crate::backtrack::{self, Extent};
use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::model::{Body, Form, Mode, Program, Unit};
use crate::options::Options;
use crate::render::Stage;
use crate::slots::Slots;
use crate::{check, syntax};

/// What comes of a source.
pub struct Compilation<'t> {
    /// The programs in their order, or none after an error.
    pub plans: Vec<Plan<'t>>,
    /// Errors and warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

/// A program, ready to run or to be printed as Rust.
pub struct Plan<'t> {
    pub(crate) program: Program,
    pub(crate) stages: Vec<Link<'t>>,
    /// The stage that gives the tuples of a lone `extract`, `find` or `match`.
    pub(crate) tuples: Option<Arc<Stage<'t>>>,
    pub(crate) options: Options,
}

/// A stage in its place in a program.
pub(crate) struct Link<'t> {
    pub planned: Rc<Planned<'t>>,
    /// Why it is not fused with the next, if there is a next.
    pub why_chained: Option<String>,
}

/// A body, and what every use of it starts from.
pub(crate) struct Analysis {
    pub body: Rc<Body>,
    pub source: Source,
}

pub(crate) enum Source {
    Rules(Box<Recogniser>),
    Nsst(Box<Linear>),
    /// The body has rules, and runs without their automaton.
    Unbuilt,
}

impl<'t> Plan<'t> {
    pub fn name(&self) -> &str {
        &self.program.name
    }

    pub fn stages(&self) -> Vec<&dyn rt::Runnable> {
        self.result_stages().map(|stage| stage as &dyn rt::Runnable).collect()
    }

    pub(crate) fn result_stages(&self) -> impl Iterator<Item = &Stage<'t>> {
        self.stages.iter().map(|link| &*link.planned.stage)
    }

    /// For each stage, its automaton if it has one.
    pub fn automata(&self) -> Vec<Option<&dyn rt::Automaton>> {
        self.result_stages()
            .map(|stage| stage.automaton.as_ref().map(|automaton| automaton as &dyn rt::Automaton))
            .collect()
    }

    /// The bodies that it runs, in order.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Analysis> {
        self.stages.iter().flat_map(|link| &link.planned.parts).map(|part| &**part)
    }

    /// The stage that gives the tuples of a lone `extract`, `find` or `match`.
    pub fn tuples(&self) -> Option<&dyn rt::Runnable> {
        self.tuples.as_deref().map(|stage| stage as &dyn rt::Runnable)
    }
}

pub fn compile<'t>(arena: &'t Bump, source: &str, options: &Options) -> Compilation<'t> {
    options.limits.with_stack(|| {
        let mut diagnostics = Vec::new();
        let items = syntax::parse(source, &options.limits).map_err(|error| diagnostics.push(error)).ok();
        let programs = items.and_then(|items| check::check(source, &items, &options.limits, &mut diagnostics));
        let mut planner = Planner { arena, options, diagnostics, bodies: FxHashMap::default() };
        let plans: Vec<Option<Plan<'t>>> =
            programs.into_iter().flatten().map(|program| planner.program(program)).collect();
        let mut diagnostics = planner.diagnostics;
        let has_errors = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        diagnostics.retain(|diagnostic| !has_errors || diagnostic.severity == Severity::Error);
        diagnostics.sort();
        diagnostics.dedup();
        Compilation { plans: plans.into_iter().flatten().filter(|_| !has_errors).collect(), diagnostics }
    })
}

struct Planner<'a, 't> {
    arena: &'t Bump,
    options: &'a Options,
    diagnostics: Vec<Diagnostic>,
    /// The stage for each body so far, which keeps that body alive; none after an error in it.
    bodies: FxHashMap<*const Body, Rc<Planned<'t>>>,
}

impl<'t> Planner<'_, 't> {
    /// `None` if the program, or one that it uses, has an error.
    fn program(&mut self, program: Program) -> Option<Plan<'t>> {
        let [body] = &program.bodies[..] else {
            let stages: Option<Vec<_>> =
                program.bodies.iter().map(|body| self.bodies.get(&Rc::as_ptr(body)).cloned()).collect();
            let stages = chain::fuse(self.arena, &stages?, self.options);
            return Some(Plan { program, stages, tuples: None, options: *self.options });
        };
        body.callees().into_iter().all(|callee| self.bodies.contains_key(&std::ptr::from_ref(callee))).then_some(())?;
        let outcome = self.body(body);
        let (planned, tuples) = outcome.map_err(|error| self.diagnostics.push(error)).ok()?;
        self.bodies.insert(Rc::as_ptr(body), planned.clone());
        Some(Plan { program, stages: vec![Link { planned, why_chained: None }], tuples, options: *self.options })
    }

    /// The stage for the results of a body, and the one for its tuples if it has any.
    fn body(&mut self, body: &Rc<Body>) -> Result<(Rc<Planned<'t>>, Option<Arc<Stage<'t>>>), Diagnostic> {
        let (arena, options, unit) = (self.arena, self.options, body.unit.kind());
        let too_large = |limit| options.limits.error(limit, body.span, &format!("the automaton of `{}`", body.name));
        let (slots, mut matcher) = (Slots::new(body.rules()), None);
        let compile_matcher = |extent| {
            let is_wanted = options.optimisations.backtrack;
            is_wanted.then(|| backtrack::compile(arena, body.rules(), &slots, extent, unit, options)).flatten()
        };
        let source = match body.form {
            // 1. An `nsst` is freed of garbage, and is then ready for its tables.
            Form::Nsst(ref written) => Source::Nsst(Box::new(
                linear::of_nsst(written, body, options, &mut self.diagnostics).map_err(too_large)?,
            )),
            Form::Rules(mode, ref rules) => {
                let too_large = |limit| recognise::too_large(limit, mode, body, options);
                // 2. Rules with an order get a backtracking matcher.
                if mode != Mode::Extract {
                    matcher = compile_matcher(engines::extent(body));
                }
                // 3. The rules become an automaton over sets of markers, as far as one is needed.
                let build = |limits| Recogniser::new(mode, rules, body.each_line(), &Options { limits, ..*options });
                let recogniser = match engines::need(body, mode, matcher.as_ref(), &options.limits) {
                    Need::Required => Some(build(options.limits).map_err(too_large)?),
                    Need::Optional(limits) => build(limits).ok(),
                    Need::None => None,
                };
                // 4. That automaton tells whether an `extract` has at most one tuple, and so can have a matcher too.
                if mode == Mode::Extract && recogniser.as_ref().is_some_and(|built| engines::has_one_tuple(body, built))
                {
                    matcher = compile_matcher(Extent::Unambiguous);
                }
                for rule in rules {
                    self.diagnostics.extend(rounds::torn_spans(mode, rule, body, options).map_err(too_large)?);
                }
                self.diagnostics.extend(
                    recogniser
                        .iter()
                        .map(|built| recognise::warnings(body, built, options))
                        .next()
                        .transpose()?
                        .into_iter()
                        .flatten(),
                );
                recogniser.map_or(Source::Unbuilt, |built| Source::Rules(Box::new(built)))
            }
        };
        let record_start = match &body.unit {
            Unit::Record(pattern) => {
                Some(backtrack::compile_test(arena, pattern, options).ok_or_else(|| unsupported(pattern.span))?)
            }
            _ => None,
        };
        // 5. The automaton, joined with a `dsst` or a template where that takes a transducer, becomes tables.
        let runs_automaton = engines::runs_automaton(body, matcher.as_ref());
        let engines =
            Engines { matcher: matcher.map(Arc::new), record_start: record_start.map(Arc::new), runs_automaton };
        let analysis = Rc::new(Analysis { body: body.clone(), source });
        let callee = |callee: &Body| self.bodies[&std::ptr::from_ref(callee)].stage.clone();
        let planned = stage::of_body(arena, &analysis, &slots, &engines, options, &callee).map_err(too_large)?;
        let tuples = stage::of_tuples(arena, &planned, &slots, &engines, options).map_err(too_large)?;
        if body.rules().len() > 1 {
            let tables = stage::tables_for_warnings(arena, &planned, options);
            self.diagnostics.extend(warnings::unreached_rules(body, &slots, tables.as_ref()));
        }
        Ok((Rc::new(planned), tuples))
    }
}

/// A body with rules as an automaton alone, to be shown.
pub(crate) fn as_automaton<'t>(arena: &'t Bump, body: &Rc<Body>, options: &Options) -> Result<Planned<'t>, Diagnostic> {
    let Form::Rules(mode, rules) = &body.form else { unreachable!("an `nsst` always runs as an automaton") };
    let planned = Recogniser::new(*mode, rules, body.each_line(), options).and_then(|recogniser| {
        stage::without_template(
            arena,
            Analysis { body: body.clone(), source: Source::Rules(Box::new(recogniser)) },
            options,
        )
    });
    planned.map_err(|limit| recognise::too_large(limit, *mode, body, options))
}

/// The error for a pattern that must have a matcher, and can have none.
pub(crate) fn unsupported(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this pattern mixes look-around or an atomic group with what cannot be used with it here").help(
        "inside those, and around an atomic group, let each round of a repetition take at least one character; and take \
         atomic groups out of look-behind",
    )
}
