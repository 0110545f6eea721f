//! The pipeline from source to stages, and the choices on the way.
//!
//! 1. `syntax`, `check`: the programs, with every name resolved.
//! 2. [`recognise`]: for each body, its automaton over marker sets. Each tuple has one run.
//! 3. [`linear`]: for a `dsst`, an `nsst` or a template that must become one, a garbage-free NSST.
//! 4. [`chain`]: neighbours in a chain that are both such NSSTs become one.
//! 5. [`stage`]: results as early as they are sure, copies as spans, and the engine's tables.

mod chain;
pub mod linear;
pub mod recognise;
pub mod report;
pub mod stage;

use std::rc::Rc;
use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v1 as rt;
use rustc_hash::FxHashMap;

use self::linear::Linear;
use self::recognise::Recogniser;
use self::stage::Planned;
use crate::diagnostic::{Diagnostic, Severity};
use crate::model::{Body, Form, Mode, Program};
use crate::options::Options;
use crate::render::Stage;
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
    /// The stage that gives the tuples of an `extract` or `find`.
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
}

impl<'t> Plan<'t> {
    pub fn name(&self) -> &str {
        &self.program.name
    }

    pub fn stages(&self) -> Vec<&dyn rt::Stage> {
        self.stages.iter().map(|link| &*link.planned.stage as &dyn rt::Stage).collect()
    }

    /// The bodies that it runs, in order.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Analysis> {
        self.stages.iter().flat_map(|link| &link.planned.parts).map(|part| &**part)
    }

    /// The stage that gives the tuples of an `extract` or `find`.
    pub fn tuples(&self) -> Option<&dyn rt::Stage> {
        self.tuples.as_deref().map(|stage| stage as &dyn rt::Stage)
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

    fn body(&mut self, body: &Rc<Body>) -> Result<(Rc<Planned<'t>>, Option<Arc<Stage<'t>>>), Diagnostic> {
        let (arena, options) = (self.arena, self.options);
        let too_large = |limit| options.limits.error(limit, body.span, &format!("the automaton of `{}`", body.name));
        let source = match &body.form {
            Form::Rules(mode, rules) => {
                Source::Rules(Box::new(recognise::rules(*mode, rules, body, options, &mut self.diagnostics)?))
            }
            Form::Nsst(written) => Source::Nsst(Box::new(
                linear::of_nsst(written, body, options, &mut self.diagnostics).map_err(too_large)?,
            )),
        };
        let analysis = Rc::new(Analysis { body: body.clone(), source });
        let callee = |callee: &Body| self.bodies[&std::ptr::from_ref(callee)].stage.clone();
        let planned = stage::of_body(arena, &analysis, options, &callee).map_err(too_large)?;
        let mut tuples = None;
        match (&body.form, &analysis.source) {
            (Form::Rules(Mode::Replace, rules), _) => self.diagnostics.extend(stage::unreached_rules(&planned, rules)),
            (_, Source::Rules(recogniser)) => {
                tuples = Some(stage::of_tuples(arena, body, recogniser, &planned, options).map_err(too_large)?)
            }
            (_, Source::Nsst(_)) => {}
        }
        Ok((Rc::new(planned), tuples))
    }
}
