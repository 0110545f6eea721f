//! `:int` and `:float` take the number that a text starts with, so `45ms` is 45. A `replace` program cuts the rest off
//! for `number`, unless the field can only be an integer.

use super::tree::{Definition, Group, Node, Repetition, Type};

const LEADING_INT: &str = r#"program leading_int {
    replace r"(?s)\A\s*(?<n>[+-]?[0-9]+).*" => n;
    replace r"(?s)\A\s*[+-]?\.[0-9].*" => "0";
}"#;

const LEADING_FLOAT: &str = r#"program leading_float {
    replace r"\A\s*" n{std::float} r"(?s).*" => n;
}"#;

/// The program that cuts the text of a field of this type.
#[derive(Clone, Copy)]
pub struct Cutter {
    pub name: &'static str,
    pub source: &'static str,
}

pub fn cutter(kind: Type) -> Option<Cutter> {
    match kind {
        Type::Text | Type::Digits => None,
        Type::Int => Some(Cutter { name: "leading_int", source: LEADING_INT }),
        Type::Float => Some(Cutter { name: "leading_float", source: LEADING_FLOAT }),
    }
}

/// Whether a node matches only digits, after an optional sign. `false` can also mean that it is hard to tell.
pub fn is_integer(node: &Node, definitions: &[Definition]) -> bool {
    let is_sign =
        |node: &Node| matches!(node, Node::Leaf(leaf) if [r"[+\-]", r"[\-+]", "-"].contains(&leaf.regex.as_str()));
    match node {
        Node::Reference(index) => is_integer(&definitions[*index].node, definitions),
        Node::Group(Group::Atomic, inner) => is_integer(inner, definitions),
        Node::Sequence(parts) => {
            let mut taking = parts.iter().filter(|part| !is_look_around(part));
            match (taking.next(), taking.clone().next()) {
                (Some(only), None) => is_integer(only, definitions),
                (Some(Node::Repeat(sign, Repetition { max: Some(1), .. })), _) if is_sign(sign) => {
                    taking.all(has_only_digits)
                }
                (first, _) => first.into_iter().chain(taking).all(has_only_digits),
            }
        }
        other => has_only_digits(other),
    }
}

/// It does not follow references, which could take exponential time.
fn has_only_digits(node: &Node) -> bool {
    match node {
        Node::Leaf(leaf) => ["[0-9]", "[1-9]", r"\b"].contains(&leaf.regex.as_str()),
        Node::Reference(_) => false,
        other => other.parts().iter().all(has_only_digits),
    }
}

fn is_look_around(node: &Node) -> bool {
    matches!(node, Node::Group(kind, _) if *kind != Group::Atomic)
}
