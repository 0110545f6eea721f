//! The pipeline from source to stages, and the choices on the way. [`passes`] shows all of it.

mod analysis;
mod chain;
mod engines;
pub mod linear;
mod outline;
pub mod parser;
mod program;
pub mod properties;
pub mod recognise;
pub mod render;
mod rounds;
pub mod stage;
mod warnings;

use std::ptr;
use std::sync::Arc;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

#[cfg(feature = "tools")]
pub(crate) use self::analysis::{Analysis, Source};
use self::program::Link;
pub use self::program::{Arena, Plan};
use self::stage::Planned;
use crate::front::check;
use crate::front::model::{Body, Program};
use crate::front::slots::Slots;
use crate::front::sources::Sources;
use crate::support::diagnostic::Diagnostic;
use crate::support::options::Options;
use crate::support::sort;

/// More errors or warnings than this would bury the first.
const MOST_SHOWN: usize = 20;

/// What comes of a source.
pub struct Compilation<'t> {
    /// The programs in their order, or none after an error.
    pub plans: Vec<Plan<'t>>,
    /// Those that a `use` has brought in, which get no module.
    pub imported: Vec<Plan<'t>>,
    /// Errors and warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

impl Compilation<'_> {
    /// The warnings as text, or the errors as one message.
    pub fn messages(&self, sources: &Sources, in_colour: bool) -> Result<Vec<String>, String> {
        let (shown, rest) = self.diagnostics.split_at(self.diagnostics.len().min(MOST_SHOWN));
        let more = (!rest.is_empty()).then(|| format!("note: and {} more", rest.len()));
        let messages: Vec<String> = shown.iter().map(|one| sources.render(one, in_colour)).chain(more).collect();
        if self.plans.is_empty() { Err(messages.join("\n\n")) } else { Ok(messages) }
    }
}

/// Compiles a source that uses no other file.
pub fn compile<'t>(arena: &'t Arena, source: &str, options: &Options) -> Compilation<'t> {
    compile_sources(arena, &mut Sources::of_text(source), options)
}

/// Adds the files that the source uses to `sources`.
pub fn compile_sources<'t>(arena: &'t Arena, sources: &mut Sources, options: &Options) -> Compilation<'t> {
    let allocator = arena.allocator();
    let mut diagnostics = Vec::new();
    let found = &mut diagnostics;
    let mut plans = options.limits.with_stack(move || passes(allocator, sources, options, found).unwrap_or_default());
    diagnostics.extend(plans.iter().filter_map(|plan| check::invalid_attributes(&plan.program)));
    if diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.retain(Diagnostic::is_error);
        // Dropping a plan recurses as deep as its patterns nest.
        options.limits.with_stack(|| plans.clear());
    }
    for quiet in plans.iter().filter_map(|plan| plan.program.quiet_within) {
        diagnostics.retain(|warning| !(quiet.start..quiet.end).contains(&warning.span.start));
    }
    sort::by(&mut diagnostics, Ord::cmp);
    diagnostics.dedup();
    let (imported, plans) = plans.into_iter().partition(|plan| plan.program.is_imported);
    Compilation { plans, imported, diagnostics }
}

/// Every pass, in order. Then `codegen` prints the plans as Rust, or `interpret` runs them.
fn passes<'t>(
    arena: &'t Bump,
    sources: &mut Sources,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<Plan<'t>>> {
    // The text, and that of the files that it uses, becomes a syntax tree.
    let items = sources.parse(&options.limits).map_err(|error| diagnostics.push(error)).ok()?;
    // Names are resolved, regexes become patterns, and each variable gets its shape.
    let programs = check::check(sources, &items, &options.limits, diagnostics)?;
    let source: Arc<str> = sources.main().text.as_str().into();

    // The stage of each body so far. A program that uses a body with an error gets no plan, and no error of its own.
    let mut done: FxHashMap<*const Body, Arc<Planned<'t>>> = FxHashMap::default();
    let mut plan = |program: Program, diagnostics: &mut Vec<Diagnostic>| {
        let [body] = &program.bodies[..] else {
            // In a chain, the stages from the passes below are fused where they can be.
            let alone: Option<Vec<_>> =
                program.bodies.iter().map(|body| done.get(&Arc::as_ptr(body)).cloned()).collect();
            let stages = alone.map(|alone| chain::fuse(arena, &alone, options));
            return Ok(stages.map(|stages| Plan {
                program,
                stages,
                tuples: None,
                options: *options,
                source: source.clone(),
            }));
        };
        if !body.callees().into_iter().all(|callee| done.contains_key(&ptr::from_ref(callee))) {
            return Ok(None);
        }
        let (slots, too_large) = (Slots::new(body.rules()), |limit| engines::too_large(limit, body, options));
        // Rules with an order get a backtracking matcher.
        let matcher = engines::ordered_matcher(arena, body, &slots, options);
        // Rules become an automaton over sets of markers, as far as one is needed. An `nsst` is freed of garbage.
        let analysis = Arc::new(engines::automaton(body, matcher.as_ref(), options, diagnostics)?);
        // That automaton tells whether an `extract` has at most one tuple, and so can have a matcher too.
        let matcher = matcher.or_else(|| engines::unambiguous_matcher(arena, &analysis, &slots, options));
        // The matcher, the automaton or both are chosen to run the body.
        let engines = engines::choose(arena, &analysis, matcher, options)?;
        // The automaton, joined with a `dsst` or a template where that takes a transducer, becomes tables.
        let callee = |callee: &Body| done[&ptr::from_ref(callee)].stage.clone();
        let planned =
            Arc::new(stage::of_body(arena, &analysis, &slots, &engines, options, &callee).map_err(too_large)?);
        let tuples = stage::of_tuples(arena, &planned, &slots, &engines, options).map_err(too_large)?;
        // The tables show which rules can never win.
        let tables = planned.stage.automaton.as_ref().map(|automaton| &automaton.tables);
        diagnostics.extend(warnings::unreached_rules(&analysis, &slots, tables, options));

        done.insert(Arc::as_ptr(body), planned.clone());
        Ok(Some(Plan {
            program,
            stages: vec![Link { planned, why_chained: None }],
            tuples,
            options: *options,
            source: source.clone(),
        }))
    };
    let plans = programs
        .into_iter()
        .filter_map(|program| plan(program, diagnostics).map_err(|error| diagnostics.push(error)).ok()?);
    Some(plans.collect())
}
