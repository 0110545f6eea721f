//! The last steps from an automaton to a stage.
//!
//! A template is rendered from its tuple, which spares 2^k states for k optional fields and allows any
//! growth. Only where a tuple can be much larger than its result does the template become a transducer.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use bumpalo::Bump;
use etc_runtime::v1 as rt;

use super::linear::{self, Linear, Obstacle};
use super::recognise::{Recogniser, used_variables};
use super::{Analysis, Source};
use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::{Action, Automaton};
use crate::automata::early::emit_early;
use crate::automata::markers::{MarkerSet, Marks};
use crate::automata::minimise::minimise;
use crate::diagnostic::Diagnostic;
use crate::engine::{self, Control, Layout, Machine};
use crate::model::{Body, Form, Item, Mode, Rule, Shape, Transformation};
use crate::options::{Limit, Options};
use crate::render::{Render, Stage, Template};
use crate::transducer::assignment::Assignment;
use crate::transducer::{Nsst, copies, emptiness, growth};

/// A stage, and what `etc check` and `etc explain` say about it.
pub struct Planned<'t> {
    pub stage: Arc<Stage<'t>>,
    pub machine: Machine,
    pub alphabet: Alphabet,
    /// The bodies that it runs: one, or those that are fused.
    pub(crate) parts: Vec<Rc<Analysis>>,
    /// The NSST that it runs, unless it renders tuples.
    pub linear: Option<Linear>,
    /// Why the delay between its results is not bounded by their length.
    pub lost_bound: Option<String>,
    /// Whether its tuples have all the spans of all variables.
    has_all_spans: bool,
}

pub(super) fn of_body<'t>(
    arena: &'t Bump,
    analysis: &Rc<Analysis>,
    options: &Options,
    callee: &dyn Fn(&Body) -> Arc<Stage<'t>>,
) -> Result<Planned<'t>, Limit> {
    let (body, parts) = (&analysis.body, std::slice::from_ref(analysis));
    let as_transducer = |limited: &Options| match linear::of_body(analysis, limited) {
        Ok(linear) => of_linear(arena, linear, parts, options),
        Err(Obstacle::TooLarge(limit)) => Err(limit),
        Err(Obstacle::Unsuited(..)) => Err(Limit::States),
    };
    let (Form::Rules(mode, rules), Source::Rules(recogniser)) = (&body.form, &analysis.source) else {
        return as_transducer(options);
    };
    let mut lost_bound = None;
    let render = match &rules[0].transformation {
        Transformation::Dsst(_) => return as_transducer(options),
        Transformation::Loops(loops) => {
            lost_bound = Some("`loops` reads the whole document for each result".to_string());
            Render::Loops(loops.clone(), recogniser.slots[0].clone())
        }
        Transformation::Template(items) => {
            if let Some(hidden) = growth::hidden_variable(items, &rules[0].variables).filter(|_| *mode == Mode::Extract)
            {
                if let Ok(planned) = as_transducer(&Options { limits: linear::budget(&options.limits), ..*options }) {
                    return Ok(planned);
                }
                lost_bound = Some(format!(
                    "`{}` can have spans that do not show in the result",
                    rules[0].variables[hidden].name
                ));
            }
            let template = |(rule, slots): (&Rule, &Vec<_>)| Template::new(rule.items(), rule, slots, callee);
            Render::Templates(rules.iter().zip(&recogniser.slots).map(template).collect())
        }
    };
    let (automaton, layout, has_all_spans) = project(recogniser, *mode, rules);
    let machine = Machine::Markers(finish_markers(automaton, *mode, options)?, layout);
    let alphabet = recogniser.nfa.alphabet.clone();
    let stage = assemble(arena, &[body], *mode, &machine, &alphabet, render, options);
    Ok(Planned { stage, machine, alphabet, parts: parts.to_vec(), linear: None, lost_bound, has_all_spans })
}

pub(super) fn of_linear<'t>(
    arena: &'t Bump,
    linear: Linear,
    parts: &[Rc<Analysis>],
    options: &Options,
) -> Result<Planned<'t>, Limit> {
    let (Nsst { automaton, alphabet, registers }, limits) = (&linear.nsst, &options.limits);
    let spare = limits.with_states(linear::budget(limits).get(Limit::States) + 8 * automaton.states.len());
    let (refined, lost_bound) = match emptiness::track_emptiness(automaton, &spare) {
        Ok(refined) => (refined, None),
        Err(_) => (None, Some("too many registers that may be empty are merged in a loop".to_string())),
    };
    let early = emit_early(refined.as_ref().unwrap_or(automaton), limits, |_| true, Assignment::finish)?;
    let steps = copies::as_steps(&early, registers.len(), options.optimisations.copies, limits)?;
    let machine = Machine::Steps(smallest(steps, false, options), registers.clone());
    let bodies: Vec<&Rc<Body>> = parts.iter().map(|part| &part.body).collect();
    let stage = assemble(arena, &bodies, Mode::Extract, &machine, alphabet, Render::Nothing, options);
    Ok(Planned {
        stage,
        machine,
        alphabet: alphabet.clone(),
        parts: parts.to_vec(),
        linear: Some(linear),
        lost_bound,
        has_all_spans: false,
    })
}

/// The stage for `captures` and `--spans`: that of the results, if that has all the spans.
pub(super) fn of_tuples<'t>(
    arena: &'t Bump,
    body: &Rc<Body>,
    recogniser: &Recogniser,
    results: &Planned<'t>,
    options: &Options,
) -> Result<Arc<Stage<'t>>, Limit> {
    let (Form::Rules(mode, rules), false) = (&body.form, results.has_all_spans) else {
        return Ok(results.stage.clone());
    };
    let mut layout = full_layout(recogniser, rules);
    layout.variables = named_slots(recogniser, &rules[0]);
    let machine = Machine::Markers(finish_markers(recogniser.automaton.clone(), *mode, options)?, layout);
    Ok(assemble(arena, &[body], *mode, &machine, &recogniser.nfa.alphabet, Render::Nothing, options))
}

/// Warns of the rules of a `replace` that never win.
pub(super) fn unreached_rules(planned: &Planned<'_>, rules: &[Rule]) -> Vec<Diagnostic> {
    let rt::Tables { engine, actions: rt::Actions::Markers(markers), .. } = &planned.stage.tables else {
        return Vec::new();
    };
    let last_actions: Vec<u32> = match engine {
        rt::Engine::Scanner(scanner) => {
            let ops = scanner.moves.iter().flat_map(|step| step.0);
            ops.filter_map(|op| if let rt::Op::Emit(action, ..) = op { Some(*action) } else { None }).collect()
        }
        rt::Engine::Simulation(simulation) => {
            simulation.edges.iter().filter(|edge| edge.2 & rt::Edge::EMITS != 0).map(|edge| edge.0).collect()
        }
    };
    let winners: BTreeSet<u32> = last_actions.into_iter().map(|action| markers.sets[action as usize].rule).collect();
    let losers = (0..).zip(rules).filter(|(index, _)| rules.len() > 1 && !winners.contains(index));
    let help = "it matches nothing, or an earlier rule matches wherever it does; put the longer pattern first";
    losers.map(|(_, rule)| Diagnostic::warning(rule.span, "this rule is never reached").help(help)).collect()
}

fn named_slots(recogniser: &Recogniser, rule: &Rule) -> Vec<(String, u16)> {
    rule.variables.iter().map(|variable| variable.name.to_string()).zip(recogniser.slots[0].iter().copied()).collect()
}

/// A layout with a slot for every variable, none of whose text shows.
pub fn full_layout(recogniser: &Recogniser, rules: &[Rule]) -> Layout {
    let count = recogniser.slots.iter().flatten().map(|&slot| usize::from(slot) + 1).max().unwrap_or(0);
    let mut slots = vec![(String::new(), false); count];
    for (rule, numbers) in rules.iter().zip(&recogniser.slots).rev() {
        rule.variables
            .iter()
            .zip(numbers)
            .for_each(|(variable, &slot)| slots[usize::from(slot)].0 = variable.name.to_string());
    }
    Layout { singles: recogniser.singles, slots, variables: Vec::new(), whole: false }
}

/// Drops the markers that no result can tell: those of unused variables with many spans, and the empty
/// spans of such variables where only their text is written. Says whether all markers are left.
fn project(recogniser: &Recogniser, mode: Mode, rules: &[Rule]) -> (Automaton<MarkerSet>, Layout, bool) {
    let mut layout = full_layout(recogniser, rules);
    let (mut kept, mut keeps_empty_spans) = (recogniser.singles, vec![false; layout.slots.len()]);
    for (rule, slots) in rules.iter().zip(&recogniser.slots) {
        let is_loops = matches!(rule.transformation, Transformation::Loops(_));
        let counted = growth::counted_variables(rule.items());
        for variable in used_variables(rule) {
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
    if has_all_spans && mode != Mode::Replace {
        layout.variables = named_slots(recogniser, &rules[0]);
    }
    (recogniser.automaton.map_actions(visible), layout, has_all_spans)
}

fn finish_markers(
    mut automaton: Automaton<MarkerSet>,
    mode: Mode,
    options: &Options,
) -> Result<Automaton<MarkerSet>, Limit> {
    if mode == Mode::Extract {
        // A marker at the end of the document has no position yet.
        automaton = emit_early(&automaton, &options.limits, |last| last.marks.is_empty(), |set, _| set.clone())?;
    }
    Ok(smallest(automaton, mode != Mode::Extract, options))
}

fn smallest<A: Action>(automaton: Automaton<A>, is_ordered: bool, options: &Options) -> Automaton<A> {
    if options.optimisations.minimise { minimise(automaton, is_ordered) } else { automaton }
}

fn assemble<'t>(
    arena: &'t Bump,
    bodies: &[&Rc<Body>],
    mode: Mode,
    machine: &Machine,
    alphabet: &Alphabet,
    render: Render<'t>,
    options: &Options,
) -> Arc<Stage<'t>> {
    let control = Control {
        states: machine.states(),
        alphabet,
        mode,
        each_line: bodies[0].each_line(),
        optimisations: options.optimisations,
    };
    let (tables, notes) = engine::build(arena, control, machine);
    let name = bodies.iter().map(|body| body.name.as_str()).collect::<Vec<_>>().join(" then ");
    Arc::new(Stage { name, tables, notes, render })
}
