//! Writes the tree as an ET program: a `let` for each grok pattern, and a `match` for each expression.

use std::collections::BTreeSet;
use std::slice;

use super::fields::Variables;
use super::layout::{self, Names, WIDTH};
use super::numbers;
use super::regex::{self, Binding};
use super::tree::{Definition, Group, Node, Rule, Type};

pub fn program(rules: &[Rule<'_>], definitions: &[Definition]) -> String {
    let mut taken = Names::without(&["open", "close"]);
    let names = definitions.iter().map(|definition| taken.fresh(&definition.name)).collect();
    let variables = &Variables::new(rules);
    let mut printer = Printer { definitions, variables, names, is_used: vec![false; definitions.len()] };
    let usages = rules.iter().flat_map(|rule| rule.summary.fields.values());
    let cutters: BTreeSet<&str> = usages
        .flat_map(|usage| [usage.kind, if usage.as_int { Type::Int } else { Type::Text }])
        .filter_map(|kind| Some(numbers::cutter(kind)?.source))
        .collect();
    let cutters: String = cutters.into_iter().flat_map(|source| [source, "\n\n"]).collect();
    let rules: String = rules.iter().map(|rule| printer.rule(rule)).collect();
    // A definition comes after those that it uses, so going backwards finds all that are used.
    let mut lets = Vec::new();
    for (index, definition) in definitions.iter().enumerate().rev() {
        if printer.is_used[index] {
            let pattern = printer.pattern(&definition.node, Binding::Choice);
            lets.push(layout::wrapped(&format!("let {} = {pattern};\n", printer.names[index])));
        }
    }
    let gap = if lets.is_empty() { "" } else { "\n" };
    format!("{}{gap}{cutters}each line;\n{rules}", lets.into_iter().rev().collect::<String>())
}

struct Printer<'a> {
    definitions: &'a [Definition],
    variables: &'a Variables,
    /// The name of each definition's `let`, and whether that has been written anywhere.
    names: Vec<String>,
    is_used: Vec<bool>,
}

impl Printer<'_> {
    fn rule(&mut self, rule: &Rule<'_>) -> String {
        let to_the_end = rule.summary.fields.iter().filter(|(_, usage)| usage.as_rest_of_line);
        let closes: String = to_the_end.map(|(field, _)| format!(" close({})", self.variables.name(field))).collect();
        let pattern = layout::wrapped(&format!("match .. {} ..{closes};", self.pattern(&rule.node, Binding::Sequence)));
        let json = layout::object("json", &self.variables.members(rule), 0);
        format!("\n{}\n{pattern}\n{json}\n", layout::comment(rule.text))
    }

    /// A node as a pattern, in brackets if it holds together less than is `needed`.
    fn pattern(&mut self, node: &Node, needed: Binding) -> String {
        let (text, binding) = self.bare_pattern(node);
        if binding < needed { format!("({text})") } else { text }
    }

    fn bare_pattern(&mut self, node: &Node) -> (String, Binding) {
        match node {
            _ if self.is_one_literal(node) => (self.literal(slice::from_ref(node)), Binding::Atom),
            Node::Choice(branches) => {
                let mut branches: Vec<String> =
                    branches.iter().map(|branch| self.pattern(branch, Binding::Choice)).collect();
                branches[1..].iter_mut().for_each(|branch| branch.insert_str(0, "| "));
                (layout::list(&branches), Binding::Choice)
            }
            Node::Sequence(parts) => (self.sequence(parts), Binding::Sequence),
            Node::Repeat(inner, repetition) => {
                (self.pattern(inner, Binding::Atom) + &regex::sign(*repetition), Binding::Repetition)
            }
            Node::Group(kind @ (Group::Ahead | Group::NotAhead), inner) => {
                let sign = if *kind == Group::Ahead { '&' } else { '!' };
                (format!("{sign}{}", self.pattern(inner, Binding::Atom)), Binding::Repetition)
            }
            // ET has these groups only in regexes.
            Node::Group(..) | Node::Leaf(_) => (self.literal(slice::from_ref(node)), Binding::Atom),
            Node::Capture { field, kind, inner } => {
                let names = self.variables.of_capture(field, *kind);
                let inner = self.pattern(inner, Binding::Choice);
                (names.iter().rfold(inner, |inner, name| format!("{name}{{{inner}}}")), Binding::Atom)
            }
            Node::RestOfLine(field) => (format!("open({})", self.variables.name(field)), Binding::Atom),
            Node::Reference(index) => {
                self.is_used[*index] = true;
                (self.names[*index].clone(), Binding::Atom)
            }
        }
    }

    /// Neighbours that can be a literal share one.
    fn sequence(&mut self, parts: &[Node]) -> String {
        let is_literal: Vec<bool> = parts.iter().map(|part| self.is_one_literal(part)).collect();
        let (mut pieces, mut rest) = (Vec::new(), parts);
        for run in is_literal.chunk_by(|&one, &next| one && next) {
            let (nodes, later) = rest.split_at(run.len());
            pieces.push(if run[0] { self.literal(nodes) } else { self.pattern(&nodes[0], Binding::Sequence) });
            rest = later;
        }
        layout::list(&pieces)
    }

    /// Whether a node has no fields or references, and no choice that is too long for a line.
    fn is_one_literal(&self, node: &Node) -> bool {
        !matches!(node, Node::Capture { .. } | Node::RestOfLine(_) | Node::Reference(_))
            && node.parts().iter().all(|part| self.is_one_literal(part))
            && !(matches!(node, Node::Choice(_)) && self.literal(slice::from_ref(node)).len() > WIDTH)
    }

    /// A string if these nodes are plain text, and else a regex.
    fn literal(&self, nodes: &[Node]) -> String {
        let nodes = if let [Node::Sequence(parts)] = nodes { parts } else { nodes };
        let text: Option<String> =
            nodes.iter().map(|node| if let Node::Leaf(leaf) = node { leaf.literal } else { None }).collect();
        text.map_or_else(|| regex::literal(nodes, self.definitions, self.variables), |text| format!("{text:?}"))
    }
}
