//! The graphs of a pattern: its NFA, and its automaton over marker sets.

use super::graph::{Graph, Link};
use crate::automata::automaton::Numbering;
use crate::automata::markers::{Batching, Marker, MarkerSet, Slot};
use crate::automata::nfa::{Node, NodeId};
use crate::front::model::{Body, Form, Mode, Side};
use crate::plan::recognise::Recogniser;
use crate::plan::stage::full_layout;
use crate::tables::Layout;

pub fn nfa(body: &Body, recogniser: &Recogniser) -> Graph {
    let (nfa, layout) = (&recogniser.nfa, full_layout(recogniser, body.rules()));
    let (mut order, mut states) = (Numbering::from_iter([nfa.start]), Vec::new());
    while let Some(&node) = order.get_index(states.len()) {
        let mut link = |input: String, next: NodeId| Link {
            input,
            effect: String::new(),
            target: Some(order.insert_full(next).0),
        };
        let links = match nfa.node(node) {
            Node::Read(set, next) => vec![link(nfa.sets[*set].to_string(), *next)],
            Node::Assert(look, next) => vec![link(regex_syntax::hir::Hir::look(*look).to_string(), *next)],
            Node::Around(around, group, next) => {
                let (side, sign) =
                    (if around.is_behind { "<" } else { "" }, if around.is_negative { '!' } else { '=' });
                vec![
                    link(format!("(?{side}{sign}#{group})"), *next),
                    link(format!("#{group}"), nfa.group(*group).entry),
                ]
            }
            Node::Found => vec![Link { input: "ε".to_string(), effect: "found".to_string(), target: None }],
            Node::Atomic(entry) => vec![link("(?>".to_string(), *entry)],
            Node::Commit(next) => vec![link(")".to_string(), *next)],
            Node::Mark(Marker::Variable(slot, side), next) => vec![link(marker(&layout, *slot, *side), *next)],
            Node::Mark(Marker::Begin, next) => vec![link("begin".to_string(), *next)],
            Node::Split(branches) => branches.iter().map(|&next| link("ε".to_string(), next)).collect(),
            Node::Match(rule) => vec![Link { input: "ε".to_string(), effect: rule_name(*rule), target: None }],
        };
        states.push((format!("q{}", states.len()), links));
    }
    Graph { title: format!("{}: NFA", body.name), states }
}

pub fn dfa(body: &Body, recogniser: &Recogniser) -> Graph {
    let layout = full_layout(recogniser, body.rules());
    let kind = if matches!(body.form, Form::Rules(Mode::Extract, _)) { "normalised DFA" } else { "ordered automaton" };
    let title = format!("{}: {kind}", body.name);
    Graph::of(title, &recogniser.automaton, &recogniser.nfa.alphabet, |set, _| markers(&layout, set))
}

pub fn markers(layout: &Layout, set: &MarkerSet) -> String {
    let marks = set.marks.iter().flat_map(|&(slot, marks)| marks.sides().map(move |side| marker(layout, slot, side)));
    let word = |is_there: bool, word: &str| is_there.then(|| word.to_string());
    let Batching { restarts, ended, begins_again, releases } = &set.batching;
    let held = ended.iter().map(|ended| format!("hold({})", markers(layout, ended)));
    let words = word(*restarts, "restart").into_iter().chain(word(set.begins, "begin")).chain(held);
    let words: Vec<String> =
        words.chain(word(*begins_again, "begin")).chain(marks).chain(word(*releases, "release")).collect();
    format!("{} {}", words.join(" "), rule_name(set.rule)).trim().to_string()
}

pub fn marker(layout: &Layout, slot: Slot, side: Side) -> String {
    format!("{}({})", if side == Side::Open { "open" } else { "close" }, layout.slots[usize::from(slot)].0)
}

/// Nothing for the first rule, which is the only one outside `replace`.
fn rule_name(rule: u32) -> String {
    if rule == 0 { String::new() } else { format!("rule {}", rule + 1) }
}
