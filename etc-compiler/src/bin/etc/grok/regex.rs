//! Writes parts of the tree as one regex literal, with their references written out.

use super::fields::Variables;
use super::layout::raw_string;
use super::tree::{Definition, Node, Repetition};

/// How tightly a piece of a pattern holds together, in a regex and in ET alike.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binding {
    Choice,
    Sequence,
    Repetition,
    Atom,
}

pub fn literal(nodes: &[Node], definitions: &[Definition], variables: &Variables) -> String {
    let mut writer = Writer { definitions, variables, ignores_case: false, text: String::new() };
    if writer.has_case(nodes, true) && !writer.has_case(nodes, false) {
        writer.ignores_case = true;
        writer.text.push_str("(?i)");
    }
    let needed = if nodes.len() == 1 { Binding::Choice } else { Binding::Sequence };
    nodes.iter().for_each(|node| writer.write(node, needed));
    raw_string(&writer.text)
}

/// The sign of a repetition, in a regex and in ET alike.
pub fn sign(Repetition { min, max, is_lazy }: Repetition) -> String {
    let greedy = match (min, max) {
        (0, None) => "*".to_string(),
        (1, None) => "+".to_string(),
        (0, Some(1)) => "?".to_string(),
        (_, None) => format!("{{{min},}}"),
        (_, Some(max)) if max == min => format!("{{{min}}}"),
        (_, Some(max)) => format!("{{{min},{max}}}"),
    };
    if is_lazy { greedy + "?" } else { greedy }
}

struct Writer<'a> {
    definitions: &'a [Definition],
    variables: &'a Variables,
    /// Whether the whole literal is under `(?i)`.
    ignores_case: bool,
    text: String,
}

impl Writer<'_> {
    /// Whether there is a leaf with letters that ignores case, or one that does not.
    fn has_case(&self, nodes: &[Node], ignores_case: bool) -> bool {
        nodes.iter().any(|node| match node {
            Node::Leaf(leaf) => leaf.ignores_case == Some(ignores_case),
            Node::Reference(index) => self.has_case(std::slice::from_ref(&self.definitions[*index].node), ignores_case),
            other => self.has_case(other.parts(), ignores_case),
        })
    }

    /// Writes a node, in brackets if it holds together less than is `needed`.
    fn write(&mut self, node: &Node, needed: Binding) {
        let binding = match node {
            Node::Choice(_) => Binding::Choice,
            Node::Sequence(_) => Binding::Sequence,
            Node::Repeat(..) => Binding::Repetition,
            _ => Binding::Atom,
        };
        match node {
            _ if binding < needed => self.group("?:", node),
            Node::Leaf(leaf) if leaf.ignores_case == Some(true) && !self.ignores_case => {
                self.text.extend(["(?i:", &leaf.regex, ")"]);
            }
            Node::Leaf(leaf) => self.text.push_str(&leaf.regex),
            Node::Sequence(parts) => parts.iter().for_each(|part| self.write(part, Binding::Sequence)),
            Node::Choice(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    self.text.push_str(if index > 0 { "|" } else { "" });
                    self.write(branch, Binding::Choice);
                }
            }
            Node::Repeat(inner, repetition) => {
                self.write(inner, Binding::Atom);
                self.text.push_str(&sign(*repetition));
            }
            Node::Group(kind, inner) => self.group(kind.opener(), inner),
            Node::Capture { field, kind, inner } => {
                let names = self.variables.of_capture(field, *kind);
                self.text.extend(names.iter().flat_map(|name| ["(?<", name, ">"]));
                self.write(inner, Binding::Choice);
                self.text.push_str(&")".repeat(names.len()));
            }
            Node::Reference(index) => self.write(&self.definitions[*index].node, needed),
            Node::RestOfLine(_) => unreachable!("the parser refuses it in the groups that must be a regex"),
        }
    }

    fn group(&mut self, opener: &str, inner: &Node) {
        self.text.extend(["(", opener]);
        self.write(inner, Binding::Choice);
        self.text.push(')');
    }
}
