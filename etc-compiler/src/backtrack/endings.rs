//! Rewrites a run that must end in some of its own characters, as in `[a-z-]*[a-z]\.`, so that it need not give one back.
//!
//! The run takes the last character too, and then looks back at it. That has the same ends in the same order wherever it
//! stands. It pays if what follows cannot start within the run, since the run then has only one end.

use super::tree::{BEFORE, ClassId, Classes, Count, Node};

pub fn join(nodes: &mut [Node], classes: &Classes) {
    join_before(nodes, None, classes);
}

/// `next` is the class of the character after the nodes, where that is known.
fn join_before(nodes: &mut [Node], mut next: Option<ClassId>, classes: &Classes) {
    for index in (0..nodes.len()).rev() {
        let (earlier, node) = nodes[..=index].split_at_mut(index);
        next = match &mut node[0] {
            &mut Node::Read(last) => {
                if let (Some(Node::Repeat(body, count)), Some(next)) = (earlier.last_mut(), next)
                    && let [Node::Read(class)] = body[..]
                    && classes.set(last).is_disjoint(&classes.set(class).complement())
                    && classes.set(next).is_disjoint(classes.set(class))
                    && count.max != Some(count.min)
                {
                    *count = Count { min: count.min + 1, max: count.max.map(|max| max + 1), ..*count };
                    node[0] = Node::Look(last, BEFORE);
                }
                Some(last)
            }
            Node::Save(_) => next,
            Node::Choice(branches) => {
                branches.iter_mut().for_each(|branch| join_before(branch, next, classes));
                None
            }
            Node::Repeat(body, count) => {
                join_before(body, next.filter(|_| count.max == Some(1)), classes);
                None
            }
            _ => None,
        };
    }
}
