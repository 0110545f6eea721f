//! Rewrites loops whose rounds can be empty, so that they need no memo.
//!
//! In `regex`, only the first round of such a loop can be empty. If the body tries every way that reads something before
//! the way that reads nothing, as `#|\s*` does, the loop is therefore "one or more rounds that read something, or else the
//! empty round": `(#|\s*)*` is `(#|\s+)+|`. Other loops stay as they are.

use super::tree::{Count, Node};

/// A longer body is left alone, since the ways through it that read something can take quadratically many nodes.
const MOST_NODES: usize = 200;

/// The ways through some nodes.
struct Ways {
    /// Those that read something, as branches in their order.
    reading: Vec<Vec<Node>>,
    /// The first that reads nothing, which comes after all those, if there is one.
    empty: Option<Vec<Node>>,
}

pub fn rewrite(nodes: &mut [Node]) {
    for node in nodes {
        match node {
            Node::Choice(branches) => branches.iter_mut().for_each(|branch| rewrite(branch)),
            Node::Repeat(body, count) => {
                rewrite(body);
                if count.can_be_empty
                    && count.max.is_none()
                    && count.min <= 1
                    && !count.is_lazy
                    && size(body) <= MOST_NODES
                    && let Some(Ways { reading, empty: Some(empty) }) = ways(body)
                    && !reading.is_empty()
                {
                    let rounds = Node::Repeat(one_of(reading), Count { min: 1, can_be_empty: false, ..*count });
                    *node = Node::Choice(vec![vec![rounds], empty]);
                }
            }
            _ => {}
        }
    }
}

/// `None` if a way that reads nothing comes before one that reads something, or depends on an assertion.
fn ways(nodes: &[Node]) -> Option<Ways> {
    if super::tree::shortest(nodes) > 0 {
        return Some(Ways { reading: vec![nodes.to_vec()], empty: None });
    }
    let (mut reading, mut empty) = (Vec::new(), Vec::new());
    for (index, node) in nodes.iter().enumerate() {
        let own = ways_of_node(node)?;
        if !own.reading.is_empty() {
            reading.push([&empty[..], &one_of(own.reading), &nodes[index + 1..]].concat());
        }
        empty.extend(own.empty?);
    }
    Some(Ways { reading, empty: Some(empty) })
}

/// The same for one node that can be empty.
fn ways_of_node(node: &Node) -> Option<Ways> {
    match node {
        Node::Save(_) => Some(Ways { reading: Vec::new(), empty: Some(vec![node.clone()]) }),
        Node::Choice(branches) => {
            let mut all = Ways { reading: Vec::new(), empty: None };
            for branch in branches {
                let own = ways(branch)?;
                (all.empty.is_none() || own.reading.is_empty()).then_some(())?;
                all.reading.extend(own.reading);
                all.empty = all.empty.or(own.empty);
            }
            Some(all)
        }
        Node::Repeat(body, count) if !count.is_lazy && !count.can_be_empty => {
            let some_rounds = Node::Repeat(body.clone(), Count { min: 1, ..*count });
            Some(Ways { reading: vec![vec![some_rounds]], empty: Some(Vec::new()) })
        }
        Node::Repeat(body, Count { max: Some(1), is_lazy: false, .. }) => ways(body),
        _ => None,
    }
}

fn one_of(mut branches: Vec<Vec<Node>>) -> Vec<Node> {
    if branches.len() == 1 { branches.remove(0) } else { vec![Node::Choice(branches)] }
}

fn size(nodes: &[Node]) -> usize {
    let of = |node: &Node| match node {
        Node::Choice(branches) => branches.iter().map(|branch| size(branch)).sum(),
        Node::Repeat(body, _) | Node::Scope(_, body) => size(body),
        _ => 1,
    };
    nodes.iter().map(of).sum()
}
