//! Thompson's construction.
//!
//! Repetitions have the shapes that the `regex` crate gives them, which decides what a loop whose body
//! can be empty captures under `find`.

use std::sync::Arc;

use regex_syntax::hir::LookSet;
use rustc_hash::FxHashMap;

use super::automaton::Numbering;
use super::markers::{Marker, Slot};
use super::nodes::{Group, GroupId, Node, NodeId, TOP};
use super::prefixes::Sharing;
use crate::front::model::{Mode, Pattern, PatternKind, Repetition, Side};
use crate::support::charset::CharSet;

/// A pattern, and the slot of each of its variables.
pub type SlottedPattern<'a> = (&'a Pattern, FxHashMap<Arc<str>, Slot>);

/// The public fields become those of an NFA.
#[derive(Default)]
pub struct Builder {
    pub nodes: Vec<Node>,
    pub sets: Numbering<CharSet>,
    /// The numbers of sets by their address, which spares hashing `\w` for each copy of it.
    numbers: FxHashMap<*const CharSet, usize>,
    pub looks: LookSet,
    pub groups: Vec<Group>,
    /// The group of each look-around by its address, so that copies share one.
    arounds: FxHashMap<*const Pattern, GroupId>,
    pub look_behinds: Vec<GroupId>,
    /// The group of each node up to the last change of `group`, which has the nodes after those.
    pub owners: Vec<GroupId>,
    group: GroupId,
    pub counts: FxHashMap<NodeId, NodeId>,
    is_ordered: bool,
    shares_prefixes: bool,
}

impl Builder {
    /// The nodes for any of `rules`, and the first of them.
    pub fn build(mode: Mode, rules: &[SlottedPattern<'_>], shares_prefixes: bool) -> (Builder, NodeId) {
        let mut builder = Builder {
            sets: Numbering::from_iter([CharSet::any()]),
            groups: vec![Group::default()],
            is_ordered: mode != Mode::Extract,
            shares_prefixes,
            ..Builder::default()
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
        (builder, start)
    }

    /// The entry to `pattern`, after which comes `next`.
    fn pattern(&mut self, pattern: &Pattern, slots: &FxHashMap<Arc<str>, Slot>, next: NodeId) -> NodeId {
        let mark = |name: &str, side: Side, next: NodeId| Node::Mark(Marker::Variable(slots[name], side), next);
        match &pattern.kind {
            PatternKind::Text(text) => text.chars().rev().fold(next, |next, character| {
                let set = self.sets.insert_full(CharSet::single(character)).0;
                self.add(Node::Read(set, next))
            }),
            PatternKind::Class(set) => {
                let sets = &mut self.sets;
                let set =
                    *self.numbers.entry(Arc::as_ptr(set)).or_insert_with(|| sets.insert_full(CharSet::clone(set)).0);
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
    fn group(&mut self, inner: &Pattern, slots: &FxHashMap<Arc<str>, Slot>, end: Node) -> GroupId {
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
        slots: &FxHashMap<Arc<str>, Slot>,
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
                let first = self.counts.get(&entry).copied().filter(|_| entry != next);
                entry = self.add(split(again));
                self.counts.extend((self.group != TOP).then_some((entry, first.unwrap_or(entry))));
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
