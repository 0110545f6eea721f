//! Rewrites runs into forms with the same ends, in the same order, and fewer ways to reach them.
//!
//! - A loop around nothing but a run, as in `(\w*)*`, is that run.
//! - A run that must end in some of its own characters, as in `[a-z-]*[a-z]\.`, takes the last one too, and then looks back
//!   at it. That pays if what follows cannot start within the run, since the run then has only one end.

use super::tree::{BEFORE, ClassId, Classes, Count, Node};

pub fn simplify(nodes: &mut [Node], classes: &Classes) {
    simplify_before(nodes, None, classes);
}

/// `next` is the class of the character after the nodes, where that is known.
fn simplify_before(nodes: &mut [Node], mut next: Option<ClassId>, classes: &Classes) {
    for index in (0..nodes.len()).rev() {
        let (earlier, node) = nodes[..=index].split_at_mut(index);
        next = match &mut node[0] {
            &mut Node::Read(last) => {
                if let (Some(Node::Repeat(body, count)), Some(next)) = (earlier.last_mut(), next)
                    && let [Node::Read(class)] = body[..]
                    && classes.set(last).is_subset(classes.set(class))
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
                branches.iter_mut().for_each(|branch| simplify_before(branch, next, classes));
                None
            }
            Node::Repeat(body, count) => {
                simplify_before(body, next.filter(|_| count.max == Some(1)), classes);
                if let [Node::Repeat(inner, run)] = &body[..]
                    && let [Node::Read(_)] = inner[..]
                    && [*count, *run].iter().all(|count| count.min <= 1 && count.max.is_none() && !count.is_lazy)
                {
                    node[0] = Node::Repeat(inner.clone(), Count { min: count.min * run.min, ..*run });
                }
                None
            }
            _ => None,
        };
    }
}
