//! The last steps from a matcher and an automaton to a stage.
//!
//! A template is rendered from its tuple, which spares 2^k states for k optional fields and allows any
//! growth. Only where a tuple can be much larger than its result does the template become a transducer.

use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v4 as rt;

use super::analysis::{Analysis, Linear, Source};
use super::engines::Engines;
use super::linear::{self, Obstacle};
use super::outline;
use super::properties::looks_around;
use super::recognise::{self, Recogniser};
use super::render::{self, Render, Stage, Template};
use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::{Action, Automaton, State};
use crate::automata::early::emit_early;
use crate::automata::markers::{MarkerSet, Marks};
use crate::automata::minimise::minimise;
use crate::front::model::{Body, Form, Item, Mode, Rule, Shape, Transformation};
use crate::front::slots::{Rule as _, Slots};
use crate::matcher::Compiled;
use crate::support::diagnostic::Diagnostic;
use crate::support::options::{Limit, Options};
use crate::tables::deterministic::{Deterministic, has_no_choice};
use crate::tables::{self, Control, Layout, Machine};
use crate::transducer::assignment::Assignment;
use crate::transducer::{Nsst, copies, emptiness, growth};

/// A stage, and what `etc check` and `etc explain` say about it.
pub struct Planned<'t> {
    pub stage: Arc<Stage<'t>>,
    /// What the tables of its automaton were made from.
    pub machine: Option<(Machine, Alphabet)>,
    /// The bodies that it runs: one, or those that are fused.
    pub(crate) parts: Vec<Arc<Analysis>>,
    /// The NSST that it runs, unless it renders tuples.
    pub linear: Option<Linear>,
    /// Why the delay between its results is not bounded by their length.
    pub lost_bound: Option<String>,
    /// Whether its tuples have all the spans of all variables.
    has_all_spans: bool,
}

pub(super) fn of_body<'t>(
    arena: &'t Bump,
    analysis: &Arc<Analysis>,
    slots: &Slots,
    engines: &Engines<'t>,
    options: &Options,
    callee: &dyn Fn(&Body) -> Arc<Stage<'t>>,
) -> Result<Planned<'t>, Limit> {
    let (body, rules) = (&analysis.body, analysis.body.rules());
    let render = match rules.first().map(|rule| &rule.transformation) {
        None | Some(Transformation::Dsst(_)) => Render::Nothing,
        Some(Transformation::Loops(loops)) => Render::Loops(loops.clone(), slots.of_rules[0].clone()),
        Some(Transformation::Template(_)) => {
            let template = |(rule, slots): (&Rule, &Vec<_>)| Template::new(rule.items(), rule, slots, callee);
            Render::Templates(rules.iter().zip(&slots.of_rules).map(template).collect())
        }
    };
    let Built { machine, linear, lost_bound, has_all_spans } = match (&analysis.source, &render) {
        (_, Render::Nothing) => as_transducer(analysis, options, options)?,
        (Source::Rules(recogniser), _) if engines.runs_automaton => of_rules(analysis, recogniser, options)?,
        _ => Built { machine: None, linear: None, lost_bound: None, has_all_spans: true },
    };
    // A transducer has the template in it.
    let render = if linear.is_some() && engines.matcher.is_none() { Render::Nothing } else { render };
    let stage = assemble(arena, &[body], machine.as_ref(), slots, engines, render, options);
    let stage = Arc::new(with_transducer(arena, stage, body, linear.as_ref().zip(machine.as_ref()), options));
    Ok(Planned { stage, machine, parts: vec![analysis.clone()], linear, lost_bound, has_all_spans })
}

/// The stage for bodies that have been fused into one NSST.
pub(super) fn of_fused<'t>(
    arena: &'t Bump,
    linear: Linear,
    parts: &[Arc<Analysis>],
    first: &Stage<'t>,
    options: &Options,
) -> Result<Planned<'t>, Limit> {
    let Built { machine, linear, lost_bound, has_all_spans } = of_linear(linear, options)?;
    let bodies: Vec<&Arc<Body>> = parts.iter().map(|part| &part.body).collect();
    let engines = Engines { record_start: first.record_start.clone(), ..Engines::default() };
    let stage = assemble(arena, &bodies, machine.as_ref(), &Slots::default(), &engines, Render::Nothing, options);
    let stage = Arc::new(with_transducer(arena, stage, bodies[0], linear.as_ref().zip(machine.as_ref()), options));
    Ok(Planned { stage, machine, parts: parts.to_vec(), linear, lost_bound, has_all_spans })
}

/// The stage behind `captures` and `--spans`, for a body with one rule. It is the stage of the results, unless that has
/// dropped spans which no result shows.
pub(super) fn of_tuples<'t>(
    arena: &'t Bump,
    results: &Planned<'t>,
    slots: &Slots,
    engines: &Engines<'t>,
    options: &Options,
) -> Result<Option<Arc<Stage<'t>>>, Limit> {
    let Analysis { body, source } = &*results.parts[0];
    let (Source::Rules(recogniser), false, Some(_)) = (source, results.has_all_spans, body.lone_rule()) else {
        return Ok(body.lone_rule().map(|_| results.stage.clone()));
    };
    let machine = engines.runs_automaton.then(|| with_all_spans(body, recogniser, options)).transpose()?;
    Ok(Some(Arc::new(assemble(arena, &[body], machine.as_ref(), slots, engines, Render::Nothing, options))))
}

/// A body with rules as an automaton alone, which gives only tuples, to be shown.
pub(crate) fn as_automaton<'t>(
    arena: &'t Bump,
    body: &Arc<Body>,
    options: &Options,
) -> Result<Planned<'t>, Diagnostic> {
    let Form::Rules(mode, rules) = &body.form else { unreachable!("an `nsst` always runs as an automaton") };
    let too_large = |limit| recognise::too_large(limit, *mode, body, options);
    let recogniser = Recogniser::whole(*mode, rules, body.each_line(), options).map_err(too_large)?;
    let machine = Some(with_all_spans(body, &recogniser, options).map_err(too_large)?);
    let stage =
        assemble(arena, &[body], machine.as_ref(), &Slots::new(rules), &Engines::default(), Render::Nothing, options);
    let parts = vec![Arc::new(Analysis { body: body.clone(), source: Source::Rules(Box::new(recogniser)) })];
    Ok(Planned { stage: Arc::new(stage), machine, parts, linear: None, lost_bound: None, has_all_spans: true })
}

/// Tables for a body's automaton, if that was built, although no stage runs it.
pub(super) fn spare_tables<'t>(arena: &'t Bump, analysis: &Analysis, options: &Options) -> Option<rt::Tables<'t>> {
    let Analysis { body, source: Source::Rules(recogniser) } = analysis else { return None };
    Some(tables(arena, body, &with_all_spans(body, recogniser, options).ok()?, false, options).tables)
}

/// An automaton that is ready for its tables, and the fields of [`Planned`] that come with it.
struct Built {
    machine: Option<(Machine, Alphabet)>,
    linear: Option<Linear>,
    lost_bound: Option<String>,
    has_all_spans: bool,
}

fn of_rules(analysis: &Analysis, recogniser: &Recogniser, options: &Options) -> Result<Built, Limit> {
    let (rules, mode) = (analysis.body.rules(), mode_of(&analysis.body));
    let hidden = growth::hidden_variable(rules[0].items(), &rules[0].variables).filter(|_| mode == Mode::Extract);
    let thrifty = Options { limits: linear::budget(&options.limits), ..*options };
    if let Some(Ok(built)) = hidden.map(|_| as_transducer(analysis, &thrifty, options)) {
        return Ok(built);
    }
    let lost_bound = match rules[0].transformation {
        Transformation::Loops(_) => Some("`loops` reads the whole document for each result".to_string()),
        _ => hidden.map(|hidden| {
            format!("`{}` can have spans that do not show in the result", rules[0].variables[hidden].name)
        }),
    };
    let (automaton, layout, has_all_spans) = project(recogniser, rules);
    let machine = Machine::Markers(finish_markers(automaton, mode, options)?, layout);
    Ok(Built { machine: Some((machine, recogniser.nfa.alphabet.clone())), linear: None, lost_bound, has_all_spans })
}

/// The NSST is built within the limits of `limited`.
fn as_transducer(analysis: &Analysis, limited: &Options, options: &Options) -> Result<Built, Limit> {
    match linear::of_body(analysis, limited) {
        Ok(linear) => of_linear(linear, options),
        Err(Obstacle::TooLarge(limit)) => Err(limit),
        Err(Obstacle::Unsuited(..)) => Err(Limit::States),
    }
}

fn of_linear(linear: Linear, options: &Options) -> Result<Built, Limit> {
    let (Nsst { automaton, alphabet, registers }, limits) = (&linear.nsst, &options.limits);
    let spare = limits.with_states(linear::budget(limits).get(Limit::States) + 8 * automaton.states.len());
    let (refined, lost_bound) = match emptiness::track_emptiness(automaton, &spare) {
        Ok(refined) => (refined, None),
        Err(_) => (None, Some("too many registers that may be empty are merged in a loop".to_string())),
    };
    let early = emit_early(refined.as_ref().unwrap_or(automaton), limits, |_| true, Assignment::finish)?;
    let steps = copies::as_steps(&early, registers.len(), options.optimisations.copies.then_some(alphabet), limits)?;
    let machine = Some((Machine::Steps(smallest(steps, false, options), registers.clone()), alphabet.clone()));
    Ok(Built { machine, linear: Some(linear), lost_bound, has_all_spans: false })
}

fn with_all_spans(body: &Body, recogniser: &Recogniser, options: &Options) -> Result<(Machine, Alphabet), Limit> {
    let automaton = finish_markers(recogniser.automaton.clone(), mode_of(body), options)?;
    Ok((Machine::Markers(automaton, full_layout(recogniser, body.rules())), recogniser.nfa.alphabet.clone()))
}

fn mode_of(body: &Body) -> Mode {
    if let Form::Rules(mode, _) = body.form { mode } else { Mode::Extract }
}

/// A layout with a slot for every variable, none of whose text shows.
pub fn full_layout(recogniser: &Recogniser, rules: &[Rule]) -> Layout {
    let slots = Slots::new(rules).names(rules).into_iter().map(|name| (name, false)).collect();
    Layout { singles: recogniser.singles, slots, whole: false, is_nfa: recogniser.is_nfa }
}

/// Drops the markers that no result can tell: those of unused variables with many spans, and the empty
/// spans of such variables where only their text is written. Says whether all markers are left.
fn project(recogniser: &Recogniser, rules: &[Rule]) -> (Automaton<MarkerSet>, Layout, bool) {
    let mut layout = full_layout(recogniser, rules);
    let (mut kept, mut keeps_empty_spans) = (recogniser.singles, vec![false; layout.slots.len()]);
    for (rule, slots) in rules.iter().zip(&recogniser.slots) {
        let is_loops = matches!(rule.transformation, Transformation::Loops(_));
        let counted = growth::counted_variables(rule.items());
        for variable in rule.used_variables() {
            let slot = usize::from(slots[variable]);
            kept = kept.max(slot + 1);
            keeps_empty_spans[slot] |=
                is_loops || counted.contains(&variable) || rule.variables[variable].shape != Shape::Many;
        }
        layout.whole |= is_loops;
        Item::walk(rule.items(), &mut |item| match item {
            Item::Spans(variable, _) => layout.slots[usize::from(slots[*variable])].1 = true,
            Item::Whole => layout.whole = true,
            _ => {}
        });
    }
    layout.slots.truncate(kept);
    let visible = |set: &MarkerSet| {
        set.project(|slot, marks| match usize::from(slot) {
            slot if slot >= kept => Marks::default(),
            slot => Marks {
                has_empty_span: marks.has_empty_span && (slot < recogniser.singles || keeps_empty_spans[slot]),
                ..marks
            },
        })
    };
    let has_all_spans =
        kept == keeps_empty_spans.len() && recogniser.automaton.actions.iter().all(|set| visible(set) == *set);
    // The runtime makes the subsets of an NFA by its letters, so those must stay apart. `extract` has no other use for `rule`.
    let letter = |set: &MarkerSet| recogniser.automaton.actions.get_index_of(set).filter(|_| recogniser.is_nfa);
    let projected =
        |set: &MarkerSet| MarkerSet { rule: letter(set).map_or(set.rule, |letter| letter as u32), ..visible(set) };
    (recogniser.automaton.map_actions(projected), layout, has_all_spans)
}

fn finish_markers(
    mut automaton: Automaton<MarkerSet>,
    mode: Mode,
    options: &Options,
) -> Result<Automaton<MarkerSet>, Limit> {
    if mode == Mode::Extract {
        // A marker at the end of the document has no position yet.
        automaton =
            emit_early(&automaton, &options.limits, |last| *last == MarkerSet::default(), |set, _| set.clone())?;
    }
    Ok(smallest(automaton, mode != Mode::Extract, options))
}

fn smallest<A: Action>(automaton: Automaton<A>, is_ordered: bool, options: &Options) -> Automaton<A> {
    if options.optimisations.minimise { minimise(automaton, is_ordered) } else { automaton }
}

fn tables<'t>(
    arena: &'t Bump,
    body: &Body,
    (machine, alphabet): &(Machine, Alphabet),
    stands_by: bool,
    options: &Options,
) -> render::Automaton<'t> {
    let control = Control { stands_by, ..control(body, machine.states(), alphabet, options) };
    let (tables, notes) = tables::build(arena, control, machine);
    let (is_nfa, room) = (machine.is_nfa(), options.cache.unwrap_or(etc_runtime::internal::ROOM));
    render::Automaton { tables, notes, is_nfa, room, assigning: None, deterministic: None }
}

fn control<'a>(body: &Body, states: &'a [State], alphabet: &'a Alphabet, options: &Options) -> Control<'a> {
    Control {
        states,
        alphabet,
        mode: mode_of(body),
        unit: body.unit.kind(),
        matches_whole: body.matches_whole,
        stands_by: false,
        optimisations: options.optimisations,
    }
}

/// Adds what a stage needs to apply assignments early, if it is a transducer.
fn with_transducer<'t>(
    arena: &'t Bump,
    mut stage: Stage<'t>,
    body: &Body,
    transducer: Option<(&Linear, &(Machine, Alphabet))>,
    options: &Options,
) -> Stage<'t> {
    let (Some(automaton), Some((linear, (machine, alphabet)))) = (&mut stage.automaton, transducer) else {
        return stage;
    };
    automaton.assigning = tables::assigning(arena, &linear.nsst, machine, &automaton.tables);
    let candidate = linear.without_choices.as_deref().unwrap_or(&linear.nsst.automaton);
    if options.optimisations.direct_assignments && stage.matcher.is_none() && has_no_choice(candidate) {
        let early = emit_early(candidate, &options.limits, |_| true, Assignment::finish).ok();
        automaton.deterministic = early.map(|early| smallest(early, false, options)).and_then(|early| {
            Deterministic::new(&early, &linear.nsst.registers, control(body, &early.states, alphabet, options))
        });
    }
    stage
}

fn assemble<'t>(
    arena: &'t Bump,
    bodies: &[&Arc<Body>],
    machine: Option<&(Machine, Alphabet)>,
    slots: &Slots,
    engines: &Engines<'t>,
    render: Render<'t>,
    options: &Options,
) -> Stage<'t> {
    let (body, unit) = (bodies[0], bodies[0].unit.kind());
    let matcher = engines.matcher.as_deref();
    let searched = matcher.filter(|matcher| !matcher.matches_whole).map(|matcher| &matcher.patterns[0]);
    let barriers = searched.and_then(|pattern| pattern.barriers);
    let decides_by_line = matcher.is_some() && rt::Outline { unit, barriers, ..rt::Outline::PLAIN }.decides_by_line();
    let automaton = machine.map(|machine| tables(arena, body, machine, decides_by_line, options));
    let takes_all = |pattern: &Compiled<'_>| pattern.pattern.starts.is_anchored && pattern.ends_last;
    let outline = rt::Outline {
        mode: mode_of(body),
        matches_whole: body.matches_whole || matcher.is_some_and(|matcher| matcher.matches_whole),
        keeps_dense_lists: matcher.is_some_and(|matcher| {
            let is_never_late = decides_by_line || (matcher.patterns[0].ends_last && mode_of(body) != Mode::Replace);
            (matcher.lists > 0 || looks_around(body)) && is_never_late
        }),
        reports_misses: match &automaton {
            Some(automaton) => !automaton.tables.expected.is_empty(),
            None => {
                mode_of(body) != Mode::Replace && searched.is_none_or(|one| unit != rt::Unit::Input && takes_all(one))
            }
        },
        barriers,
        looks_behind: matcher.is_some_and(|matcher| matcher.finds_undecided && matcher.patterns[0].reach.is_none())
            && looks_around(body),
        // An automaton can take over only after a barrier.
        reach: searched.and_then(|pattern| pattern.reach).filter(|_| automaton.is_none()),
        ..outline::of_bodies(arena, bodies, slots)
    };
    let name = bodies.iter().map(|body| body.name.as_str()).collect::<Vec<_>>().join(" then ");
    let (matcher, record_start) = (engines.matcher.clone(), engines.record_start.clone());
    let has_rows = bodies[0].has_item(|item| matches!(item, Item::EndRow(_)));
    Stage { name, outline, has_rows, matcher, automaton, record_start, singles: slots.singles, render }
}
