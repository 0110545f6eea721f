//! An automaton reduced to names and labels, and its forms as text and as DOT.

use indexmap::IndexMap;

use crate::automata::alphabet::{Alphabet, Class};
use crate::automata::automaton::{Action, Automaton, Target};

/// State 0 is the start.
pub struct Graph {
    pub title: String,
    /// The name and the links of each state.
    pub states: Vec<(String, Vec<Link>)>,
}

pub struct Link {
    /// What is read.
    pub input: String,
    /// What is done, if anything.
    pub effect: String,
    /// `None` is a result.
    pub target: Option<usize>,
}

impl Link {
    pub fn label(&self) -> String {
        if self.effect.is_empty() { self.input.clone() } else { format!("{} / {}", self.input, self.effect) }
    }
}

impl Graph {
    /// `describe` gives the effect of an action, on an edge that does or does not end in a result.
    pub(super) fn of<A: Action>(
        title: String,
        automaton: &Automaton<A>,
        alphabet: &Alphabet,
        describe: impl Fn(&A, bool) -> String,
    ) -> Graph {
        let states = automaton.state_names().into_iter().zip(&automaton.states).map(|(name, state)| {
            // Equal edges are different runs, so each copy gets a link of its own.
            let mut groups: IndexMap<_, Vec<Class>> = IndexMap::new();
            for edges in state.edges_by_class() {
                for (index, edge) in edges.iter().enumerate() {
                    let is_copy = |other: &&_| *other == edge;
                    let copy = edges[..index].iter().filter(is_copy).count();
                    groups.entry((edge.action, edge.target, copy)).or_default().push(edge.class);
                }
            }
            let link = |((action, target, _), classes): ((u32, Target, usize), Vec<Class>)| Link {
                input: letters(alphabet, &classes),
                effect: describe(&automaton.actions[action as usize], target.state().is_none()),
                target: target.state().map(|state| state as usize),
            };
            (name, groups.into_iter().map(link).collect())
        });
        Graph { title, states: states.collect() }
    }

    pub fn has_results(&self) -> bool {
        self.states.iter().flat_map(|state| &state.1).any(|link| link.target.is_none())
    }
}

/// Some classes, of which the last may be the end of the document.
pub(super) fn letters(alphabet: &Alphabet, classes: &[Class]) -> String {
    match classes.split_last() {
        Some((&last, [])) if last == alphabet.end() => "end".to_string(),
        Some((&last, most)) if last == alphabet.end() => format!("{} | end", letters(alphabet, most)),
        _ if classes.len() == alphabet.sets.len() => "any".to_string(),
        _ => alphabet.union(classes.iter().copied()).to_string(),
    }
}

/// One link a line, under the name of its state.
pub fn to_text(graphs: &[Graph]) -> String {
    let mut lines = Vec::new();
    for graph in graphs {
        lines.push(graph.title.clone());
        for (name, links) in &graph.states {
            lines.push(format!("  {name}"));
            for Link { input, effect, target } in links {
                let target = target.map_or("result", |target| &graph.states[target].0);
                let effect = if effect.is_empty() { String::new() } else { format!("  {{ {effect} }}") };
                lines.push(format!("    {input} => {target}{effect}"));
            }
        }
        lines.push(String::new());
    }
    lines.join("\n")
}

pub fn to_dot(graphs: &[Graph]) -> String {
    // Graphviz reads HTML entities in any label.
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"));
    let mut lines = vec!["digraph {".to_string(), "  node [shape=box, style=rounded];".to_string()];
    for (number, graph) in graphs.iter().enumerate() {
        let node =
            |state: Option<usize>| state.map_or(format!("g{number}_result"), |state| format!("g{number}_{state}"));
        lines.push(format!("  g{number} [shape=plaintext, label={}];", quoted(&graph.title)));
        lines.push(format!("  g{number} -> {};", node(Some(0))));
        lines.extend(graph.has_results().then(|| format!("  {} [label=result, peripheries=2];", node(None))));
        for (state, (name, links)) in graph.states.iter().enumerate() {
            let from = node(Some(state));
            lines.push(format!("  {from} [label={}];", quoted(name)));
            let edge = |link: &Link| format!("  {from} -> {} [label={}];", node(link.target), quoted(&link.label()));
            lines.extend(links.iter().map(edge));
        }
    }
    lines.join("\n") + "\n}\n"
}
