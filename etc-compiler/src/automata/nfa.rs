//! The NFA of some rules, over their alphabet, and what the other passes ask of its nodes.

use regex_syntax::hir::LookSet;
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, Class};
use super::automaton::Numbering;
use super::context::{self, Kind};
pub use super::nodes::{Group, GroupId, Node, NodeId, TOP};
use super::thompson::{Builder, SlottedPattern};
use crate::front::model::Mode;
use crate::support::charset::CharSet;
use crate::support::options::Limit;

pub struct Nfa {
    /// A node comes after its successors, except on the way into a loop's body.
    pub nodes: Vec<Node>,
    pub start: NodeId,
    pub sets: Numbering<CharSet>,
    /// The classes of each set.
    pub classes: Vec<Vec<Class>>,
    pub alphabet: Alphabet,
    /// The kinds of character, one of which is the end of the document, and the kind of each class.
    pub kinds: Vec<Kind>,
    kind_of: Vec<usize>,
    groups: Vec<Group>,
    /// The groups of look-behind, in order.
    pub look_behinds: Vec<GroupId>,
    /// The innermost group of each node.
    owners: Vec<GroupId>,
    /// For each node, whether it comes to the end of that group whatever the text is.
    is_sure: Vec<bool>,
    /// For each node before an optional round of a count, as in `a{0,9}`, the first such node of that count.
    counts: FxHashMap<NodeId, NodeId>,
    /// Its kinds of assertion.
    pub looks: LookSet,
    pub each_line: bool,
}

impl Nfa {
    /// The automaton for any of `rules`, over an alphabet that also tells `labels` apart. Under `find`
    /// and `replace` it starts in a loop that reads any text.
    pub fn new(
        mode: Mode,
        rules: &[SlottedPattern<'_>],
        labels: &[&CharSet],
        each_line: bool,
        shares_prefixes: bool,
    ) -> Result<Nfa, Limit> {
        let (builder, start) = Builder::build(mode, rules, shares_prefixes);
        let Builder { nodes, sets, looks, groups, look_behinds, owners, counts, .. } = builder;
        let distinctions = context::distinctions(looks);
        let all_sets = sets.iter().chain(labels.iter().copied()).chain(distinctions.iter().map(|set| &set.1));
        let alphabet = Alphabet::new(all_sets, each_line)?;
        if sets.len().saturating_mul(alphabet.sets.len()) > 1 << 28 {
            return Err(Limit::States);
        }
        let classes: Vec<Vec<Class>> = sets.iter().map(|set| alphabet.classes_of(set)).collect();
        let in_groups = nodes.iter().zip(&owners).filter_map(|(node, &owner)| match node {
            Node::Read(set, _) if owner != TOP => Some(*set),
            _ => None,
        });
        let in_groups = Numbering::from_iter(in_groups).into_iter().map(|set| &classes[set][..]);
        let (kinds, kind_of) = context::kinds(&distinctions, &alphabet, in_groups);
        let is_sure = sure_nodes(&nodes, &groups, &owners);
        Ok(Nfa {
            nodes,
            start,
            sets,
            classes,
            alphabet,
            kinds,
            kind_of,
            groups,
            look_behinds,
            owners,
            is_sure,
            counts,
            looks,
            each_line,
        })
    }

    pub fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }

    pub fn group(&self, group: GroupId) -> Group {
        self.groups[group as usize]
    }

    /// Whether it has any look-around or atomic group.
    pub fn looks_around(&self) -> bool {
        self.groups.len() > 1
    }

    /// Whether a run may need to know what came before its start.
    pub fn looks_back(&self) -> bool {
        !self.looks.is_empty() || !self.look_behinds.is_empty()
    }

    /// The classes of a set that are of this kind.
    pub fn classes_in(&self, set: usize, kind: usize) -> impl Iterator<Item = Class> {
        self.classes[set].iter().copied().filter(move |&class| self.kind_of[usize::from(class)] == kind)
    }

    /// Whether a set that is read inside a group has the characters of this kind.
    pub fn reads(&self, set: usize, kind: usize) -> bool {
        self.classes[set].binary_search(&self.kinds[kind].classes[0]).is_ok()
    }

    /// The atomic groups that `node` is in, from the innermost up to one that lies directly in `outer`.
    fn groups_within(&self, node: NodeId, outer: GroupId) -> impl Iterator<Item = GroupId> {
        let within = move |node: NodeId| Some(self.owners[node as usize]).filter(|&group| group != outer);
        std::iter::successors(within(node), move |&group| within(self.group(group).next))
    }

    /// The outermost atomic group within `outer` that `node` is in, if there is one.
    pub fn inner_group(&self, node: NodeId, outer: GroupId) -> Option<GroupId> {
        self.groups_within(node, outer).last()
    }

    /// Whether a run in `node` comes to the end of `group` whatever the text is.
    pub fn surely_ends(&self, node: NodeId, group: GroupId) -> bool {
        let exits = self.groups_within(node, group).map(|inner| self.group(inner).next);
        [node].into_iter().chain(exits).all(|node| self.is_sure[node as usize])
    }

    /// A test for the nodes that add no way through `group` beside these, which are in order, since one of
    /// these is in the same count with more rounds left.
    pub fn covered(&self, nodes: Vec<NodeId>, group: GroupId) -> impl Fn(NodeId) -> bool {
        let count = move |node: NodeId| self.counts.get(&node).filter(|_| self.owners[node as usize] == group);
        let earliest: FxHashMap<_, _> = nodes.into_iter().filter_map(|node| Some((count(node)?, node))).collect();
        move |node| count(node).and_then(|count| earliest.get(count)).is_some_and(|&other| other > node)
    }

    /// Under `find` and `replace`, the node in which the loop at the start reads a character.
    pub fn idle_read(&self) -> NodeId {
        self.start + 1
    }

    /// Where a loop over any character is left, if `node` is one.
    pub fn exit_of_idle_loop(&self, node: NodeId) -> Option<NodeId> {
        let Node::Split(branches) = self.node(node) else { return None };
        let reads_all = |branch: NodeId| matches!(*self.node(branch), Node::Read(set, next) if next == node && self.classes[set].len() == self.alphabet.sets.len());
        match branches[..] {
            [exit, body] | [body, exit] if reads_all(body) => Some(exit),
            _ => None,
        }
    }
}

/// For each node, whether it has a way to the end of its group that neither reads nor tests.
fn sure_nodes(nodes: &[Node], groups: &[Group], owners: &[GroupId]) -> Vec<bool> {
    // The body of a loop comes later than its head, but leads only back to it.
    let mut is_sure = vec![false; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        let of = |node: &NodeId| is_sure[*node as usize];
        is_sure[index] = match node {
            Node::Match(_) | Node::Found | Node::Commit(_) => true,
            Node::Read(..) | Node::Assert(..) | Node::Around(..) => false,
            Node::Atomic(entry) => of(entry) && of(&groups[owners[*entry as usize] as usize].next),
            Node::Mark(..) | Node::Split(_) => node.successors().iter().any(of),
        };
    }
    is_sure
}
