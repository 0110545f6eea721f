//! Thompson's construction, with markers, assertions and look-around as steps that read nothing.
//!
//! Repetitions have the shapes that the `regex` crate gives them, which decides what a loop whose body
//! can be empty captures under `find`.

use std::rc::Rc;

use regex_syntax::hir::LookSet;
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, Class};
use super::automaton::Numbering;
use super::context::{self, Kind};
use super::markers::{Marker, Slot};
use super::prefixes::Sharing;
use crate::charset::CharSet;
use crate::model::{Around, Look, Mode, Pattern, PatternKind, Repetition, Side};
use crate::options::Limit;

pub type NodeId = u32;
pub type GroupId = u32;

/// The group of the nodes that are in no look-around and no atomic group.
pub const TOP: GroupId = 0;

#[derive(Clone, Debug)]
pub enum Node {
    /// Reads a character of a set.
    Read(usize, NodeId),
    Assert(Look, NodeId),
    /// Tests for a match of a group, whose nodes are no successors of this one.
    Around(Around, GroupId, NodeId),
    /// The group of a look-around has matched.
    Found,
    /// Enters an atomic group.
    Atomic(NodeId),
    /// Leaves an atomic group.
    Commit(NodeId),
    Mark(Marker, NodeId),
    /// Goes on in each of these, by priority.
    Split(Vec<NodeId>),
    /// This rule has matched.
    Match(u32),
}

impl Node {
    pub fn successors(&self) -> &[NodeId] {
        match self {
            Node::Read(_, next)
            | Node::Assert(_, next)
            | Node::Around(.., next)
            | Node::Atomic(next)
            | Node::Commit(next)
            | Node::Mark(_, next) => std::slice::from_ref(next),
            Node::Split(branches) => branches,
            Node::Match(_) | Node::Found => &[],
        }
    }
}

/// The inside of a look-around or of an atomic group.
#[derive(Clone, Copy, Default)]
pub struct Group {
    pub entry: NodeId,
    /// For an atomic group, the node after it.
    next: NodeId,
}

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
    /// Its kinds of assertion.
    pub looks: LookSet,
    pub each_line: bool,
}

/// A pattern, and the slot of each of its variables.
pub type SlottedPattern<'a> = (&'a Pattern, FxHashMap<Rc<str>, Slot>);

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
        let mut builder = Builder {
            nodes: Vec::new(),
            sets: Numbering::from_iter([CharSet::any()]),
            numbers: FxHashMap::default(),
            looks: LookSet::empty(),
            groups: vec![Group::default()],
            arounds: FxHashMap::default(),
            look_behinds: Vec::new(),
            owners: Vec::new(),
            group: TOP,
            is_ordered: mode != Mode::Extract,
            shares_prefixes,
        };
        let mut entries = Vec::new();
        for (rule, (pattern, slots)) in (0..).zip(rules) {
            let done = builder.add(Node::Match(rule));
            entries.push(builder.pattern(pattern, slots, done));
        }
        let mut start = if let [only] = entries[..] { only } else { builder.choice(entries, 0) };
        if builder.is_ordered {
            let begin = builder.add(Node::Mark(Marker::Begin, start));
            start = builder.anything(begin);
        }
        builder.owners.resize(builder.nodes.len(), TOP);
        builder.look_behinds.sort_unstable();
        let Builder { nodes, sets, looks, groups, look_behinds, owners, .. } = builder;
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

struct Builder {
    nodes: Vec<Node>,
    sets: Numbering<CharSet>,
    /// The numbers of sets by their address, which spares hashing `\w` for each copy of it.
    numbers: FxHashMap<*const CharSet, usize>,
    looks: LookSet,
    groups: Vec<Group>,
    /// The group of each look-around by its address, so that copies share one.
    arounds: FxHashMap<*const Pattern, GroupId>,
    look_behinds: Vec<GroupId>,
    /// The group of each node up to the last change of `group`, which has the nodes after those.
    owners: Vec<GroupId>,
    group: GroupId,
    is_ordered: bool,
    shares_prefixes: bool,
}

impl Builder {
    /// The entry to `pattern`, after which comes `next`.
    fn pattern(&mut self, pattern: &Pattern, slots: &FxHashMap<Rc<str>, Slot>, next: NodeId) -> NodeId {
        let mark = |name: &str, side: Side, next: NodeId| Node::Mark(Marker::Variable(slots[name], side), next);
        match &pattern.kind {
            PatternKind::Text(text) => text.chars().rev().fold(next, |next, character| {
                let set = self.sets.insert_full(CharSet::single(character)).0;
                self.add(Node::Read(set, next))
            }),
            PatternKind::Class(set) => {
                let sets = &mut self.sets;
                let set =
                    *self.numbers.entry(Rc::as_ptr(set)).or_insert_with(|| sets.insert_full(CharSet::clone(set)).0);
                self.add(Node::Read(set, next))
            }
            PatternKind::Look(look) => {
                self.looks.set_insert(*look);
                self.add(Node::Assert(*look, next))
            }
            PatternKind::Anything => self.anything(next),
            PatternKind::Capture(name, inner) => {
                let close = self.add(mark(name, Side::Close, next));
                let inside = self.pattern(inner, slots, close);
                self.add(mark(name, Side::Open, inside))
            }
            PatternKind::Marker(side, name) => self.add(mark(name, *side, next)),
            PatternKind::Sequence(parts) => parts.iter().rev().fold(next, |next, part| self.pattern(part, slots, next)),
            PatternKind::Choice(parts) => {
                let first = self.nodes.len() as NodeId;
                let entries = parts.iter().map(|part| self.pattern(part, slots, next)).collect();
                self.choice(entries, first)
            }
            PatternKind::Repeat(inner, repetition) => self.repeat(inner, *repetition, slots, next),
            PatternKind::Around(around, inner) => {
                let group = self.arounds.get(&std::ptr::from_ref(pattern)).copied().unwrap_or_else(|| {
                    let group = self.group(inner, slots, Node::Found);
                    self.arounds.insert(pattern, group);
                    self.look_behinds.extend(around.is_behind.then_some(group));
                    group
                });
                self.add(Node::Around(*around, group, next))
            }
            PatternKind::Atomic(inner) => {
                let group = self.group(inner, slots, Node::Commit(next)) as usize;
                self.groups[group].next = next;
                self.add(Node::Atomic(self.groups[group].entry))
            }
        }
    }

    /// A new group for `inner`, whose last node is `end`.
    fn group(&mut self, inner: &Pattern, slots: &FxHashMap<Rc<str>, Slot>, end: Node) -> GroupId {
        let (outer, group) = (self.group, self.groups.len() as GroupId);
        self.groups.push(Group::default());
        self.owners.resize(self.nodes.len(), outer);
        self.group = group;
        let end = self.add(end);
        self.groups[group as usize].entry = self.pattern(inner, slots, end);
        self.owners.resize(self.nodes.len(), group);
        self.group = outer;
        group
    }

    /// The entry to any of these branches, whose nodes start with `first`.
    fn choice(&mut self, entries: Vec<NodeId>, first: NodeId) -> NodeId {
        if self.is_ordered && self.shares_prefixes {
            Sharing { nodes: &mut self.nodes, sets: &self.sets, first }.split(&entries, 0)
        } else {
            self.add(Node::Split(entries))
        }
    }

    fn repeat(
        &mut self,
        inner: &Pattern,
        repetition: Repetition,
        slots: &FxHashMap<Rc<str>, Slot>,
        next: NodeId,
    ) -> NodeId {
        let Repetition { mut min, mut max, is_lazy } = repetition;
        if self.is_ordered && inner.is_always_empty {
            (min, max) = (min.min(1), Some(max.unwrap_or(1).min(1)));
        }
        let split = |again: NodeId| Node::Split(if is_lazy { vec![next, again] } else { vec![again, next] });
        let mut entry = next;
        if let Some(max) = max {
            for _ in min..max {
                let again = self.pattern(inner, slots, entry);
                entry = self.add(split(again));
            }
        } else {
            let head = self.add(Node::Split(Vec::new()));
            let body = self.pattern(inner, slots, head);
            self.nodes[head as usize] = split(body);
            entry = match min {
                0 if inner.can_be_empty => self.add(split(body)),
                0 => head,
                _ => body,
            };
            min = min.saturating_sub(1);
        }
        (0..min).fold(entry, |next, _| self.pattern(inner, slots, next))
    }

    /// As little as possible of any text.
    fn anything(&mut self, next: NodeId) -> NodeId {
        let head = self.nodes.len() as NodeId;
        self.nodes.extend([Node::Split(vec![next, head + 1]), Node::Read(0, head)]);
        head
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }
}
