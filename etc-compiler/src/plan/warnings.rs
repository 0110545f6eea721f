//! The warnings about rules that can never give a result.

use std::collections::BTreeSet;

use bumpalo::Bump;
use etc_runtime::v4::{self as rt, Transitions};

use super::analysis::Analysis;
use super::{engines, properties, stage};
use crate::front::slots::Slots;
use crate::matcher;
use crate::support::diagnostic::Diagnostic;
use crate::support::options::Options;

/// Warns of the rules that never win. `tables` are those of the body's automaton, if a stage runs that.
pub fn unreached_rules(
    analysis: &Analysis,
    slots: &Slots,
    tables: Option<&rt::Tables<'_>>,
    options: &Options,
) -> Vec<Diagnostic> {
    let (body, rules) = (&analysis.body, analysis.body.rules());
    if rules.len() < 2 {
        return Vec::new();
    }
    let winners = match tables {
        _ if properties::looks_around(body) => None,
        Some(tables) => Some(winners(tables)),
        None => stage::spare_tables(&Bump::new(), analysis, options).as_ref().map(winners),
    };
    let shadowed = matcher::shadowed_rules(rules, slots, engines::extent(body), body.each_line());
    let loses = |index: usize| shadowed[index] || winners.as_ref().is_some_and(|all| !all.contains(&(index as u32)));
    let help = "it matches nothing, or an earlier rule matches wherever it does; put the longer pattern first";
    let warning = |index: usize| Diagnostic::warning(rules[index].span, "this rule is never reached").help(help);
    (0..rules.len()).filter(|&index| loses(index)).map(warning).collect()
}

/// The rules for which some transition gives a result.
fn winners(tables: &rt::Tables<'_>) -> BTreeSet<u32> {
    let rt::Actions::Markers(markers) = &tables.actions else { return BTreeSet::new() };
    let last_actions: Vec<u32> = match &tables.engine {
        Transitions::Scanner(scanner) => {
            let ops = scanner.moves.iter().flat_map(|step| step.0);
            ops.filter_map(|op| if let rt::Op::Emit(action, ..) = op { Some(*action) } else { None }).collect()
        }
        Transitions::Simulation(simulation) => {
            simulation.edges.iter().filter(|edge| edge.2 & rt::Edge::EMITS != 0).map(|edge| edge.0).collect()
        }
    };
    last_actions.into_iter().map(|action| markers.sets[action as usize].rule).collect()
}
