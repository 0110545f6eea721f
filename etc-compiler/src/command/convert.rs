//! Takes a linear program and gives an equivalent one as source: an `nsst`, or a multispanner with a
//! `dsst`. These are the two directions of the paper's equivalence, under bag semantics.
//!
//! For the second, a tuple spells out the choices of one run: before each character, and at the end, an
//! empty span of `choice_N` picks the Nth rule or `accept` that fits, and no span picks the first. The
//! `dsst` follows those choices, and rejects a tuple that asks for a rule that is not there.

use indexmap::IndexMap;

use crate::automata::alphabet::Class;
use crate::automata::automaton::{ActionId, State, StateId};
use crate::front::model::Unit;
use crate::plan::Plan;
use crate::support::charset::CharSet;
use crate::support::diagnostic::Diagnostic;
use crate::support::words::Names;
use crate::transducer::Nsst;
use crate::transducer::assignment::{spell_update, spell_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Nsst,
    Et,
}

impl Plan<'_> {
    /// The source of a program with the same name and the same bag of results.
    pub fn convert(&self, target: Target) -> Result<String, Diagnostic> {
        let nsst = self.options.limits.with_stack(|| self.as_one_nsst())?.nsst;
        let mut names = Names::without(["char"]);
        let registers = nsst.registers.iter().map(|name| names.fresh(name)).collect();
        let printer = Printer { states: nsst.automaton.state_names(), registers, nsst };
        let body = match target {
            Target::Nsst => printer.nsst(),
            Target::Et => printer.et(),
        };
        let program = &self.program;
        let each_line = match &program.bodies[0].unit {
            Unit::Input => None,
            Unit::Record(pattern) => {
                let error = Diagnostic::error(pattern.span, "a program with `each record` cannot be converted");
                return Err(error.help("convert it without that line, and put the line back afterwards"));
            }
            unit => Some(format!("each {};", unit.kind().name())),
        };
        let opening = format!("{} program {}", program.preamble.trim(), program.name).trim_start().to_string();
        let docs = program.docs.iter().map(|line| format!("///{line}"));
        Ok(docs.chain(block(&opening, each_line.into_iter().chain(body))).map(|line| line + "\n").collect())
    }
}

struct Printer {
    nsst: Nsst,
    states: Vec<String>,
    registers: Vec<String>,
}

impl Printer {
    fn nsst(&self) -> Vec<String> {
        let states = self.nsst.automaton.states.iter().zip(&self.states).flat_map(|(state, name)| {
            block(&format!("state {name}"), (0..choices(state)).flat_map(|choice| self.rules(state, choice)))
        });
        block("nsst", self.declarations().into_iter().chain(states))
    }

    fn et(&self) -> Vec<String> {
        let variable = |choice: usize| format!("choice_{}", choice + 1);
        let mut names = Names::without(self.states.iter().map(String::as_str));
        let mut states = Vec::new();
        for (state, name) in self.nsst.automaton.states.iter().zip(&self.states) {
            let (mut rules, mut variants) = (self.rules(state, 0), Vec::new());
            for choice in 1..choices(state) {
                let variant = names.fresh(&format!("{name}_{}", variable(choice)));
                rules.push(format!("open({}) => {variant};", variable(choice)));
                let close = format!("close({}) => {variant};", variable(choice));
                variants
                    .extend(block(&format!("state {variant}"), [close].into_iter().chain(self.rules(state, choice))));
            }
            states.extend(block(&format!("state {name}"), rules).into_iter().chain(variants));
        }
        let most = self.nsst.automaton.states.iter().map(choices).max().unwrap_or(0);
        let spans: Vec<String> = (1..most).map(|choice| format!("{}{{\"\"}}", variable(choice))).collect();
        let pattern = match spans.join(" | ") {
            none if none.is_empty() => "..".to_string(),
            spans => format!("(({spans})? r\"(?s:.)\")* ({spans})?"),
        };
        let dsst = block("dsst", self.declarations().into_iter().chain(states));
        [format!("extract {pattern};")].into_iter().chain(dsst).collect()
    }

    fn declarations(&self) -> [String; 2] {
        [format!("registers {};", self.registers.join(", ")), format!("start {};", self.states[0])]
    }

    /// The rules and the `accept` for the edge with this index in each class.
    fn rules(&self, state: &State, choice: usize) -> Vec<String> {
        let mut groups: IndexMap<(ActionId, Option<StateId>), Vec<Class>> = IndexMap::new();
        for edge in state.edges_by_class().filter_map(|edges| edges.get(choice)) {
            groups.entry((edge.action, edge.target.state())).or_default().push(edge.class);
        }
        let rule = |((action, target), classes): ((ActionId, Option<StateId>), Vec<Class>)| {
            let action = &self.nsst.automaton.actions[action as usize];
            let Some(target) = target else {
                return format!("accept{};", spell_word(&action.word(0), &self.registers));
            };
            let (label, target) = (label(&self.nsst.alphabet.union(classes)), &self.states[target as usize]);
            match spell_update(action, &self.registers)[..] {
                [] => format!("{label} => {target};"),
                ref update => format!("{label} => {target} {{ {}; }}", update.join("; ")),
            }
        };
        groups.into_iter().map(rule).collect()
    }
}

/// The most edges that one class has in a state.
fn choices(state: &State) -> usize {
    state.edges_by_class().map(<[_]>::len).max().unwrap_or(0)
}

fn label(set: &CharSet) -> String {
    if set.as_single().is_some() || *set == CharSet::any() {
        return set.to_string();
    }
    let regex = set.to_regex();
    let hashes = if regex.contains("\"#") {
        "##"
    } else if regex.contains('"') {
        "#"
    } else {
        ""
    };
    format!("r{hashes}\"{regex}\"{hashes}")
}

fn block(opening: &str, lines: impl IntoIterator<Item = String>) -> Vec<String> {
    let inside = lines.into_iter().map(|line| format!("    {line}"));
    [format!("{opening} {{")].into_iter().chain(inside).chain(["}".to_string()]).collect()
}
