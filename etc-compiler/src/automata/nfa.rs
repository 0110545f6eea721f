//! Thompson's construction, with markers and assertions as steps that read nothing.
//!
//! Repetitions have the shapes that the `regex` crate gives them, which decides what a loop whose body
//! can be empty captures under `find`.

use std::rc::Rc;

use regex_syntax::hir::LookSet;
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, Class};
use super::automaton::Numbering;
use super::context::{self, Context};
use super::markers::{Marker, Slot};
use super::prefixes::Sharing;
use crate::charset::CharSet;
use crate::model::{Look, Mode, Pattern, PatternKind, Repetition, Side};
use crate::options::Limit;

pub type NodeId = u32;

#[derive(Clone, Debug)]
pub enum Node {
    /// Reads a character of a set.
    Read(usize, NodeId),
    Assert(Look, NodeId),
    Mark(Marker, NodeId),
    /// Goes on in each of these, by priority.
    Split(Vec<NodeId>),
    /// This rule has matched.
    Match(u32),
}

impl Node {
    pub fn successors(&self) -> &[NodeId] {
        match self {
            Node::Read(_, next) | Node::Assert(_, next) | Node::Mark(_, next) => std::slice::from_ref(next),
            Node::Split(branches) => branches,
            Node::Match(_) => &[],
        }
    }
}

pub struct Nfa {
    /// A node comes after its successors, except on the way into a loop's body.
    pub nodes: Vec<Node>,
    pub start: NodeId,
    pub sets: Numbering<CharSet>,
    /// The classes of each set.
    pub classes: Vec<Vec<Class>>,
    pub alphabet: Alphabet,
    /// The context of each class, and the different ones among them.
    pub contexts: Vec<Context>,
    pub distinct_contexts: Vec<Context>,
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
        fn looks_around(pattern: &Pattern) -> bool {
            matches!(pattern.kind, PatternKind::Around(..) | PatternKind::Atomic(_))
                || pattern.kind.parts().iter().any(|part| looks_around(part))
        }
        if rules.iter().any(|rule| looks_around(rule.0)) {
            return Err(Limit::States);
        }
        let mut builder = Builder {
            nodes: Vec::new(),
            sets: Numbering::from_iter([CharSet::any()]),
            numbers: FxHashMap::default(),
            looks: LookSet::empty(),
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
        let Builder { nodes, sets, looks, .. } = builder;
        let distinctions = context::distinctions(looks);
        let all_sets = sets.iter().chain(labels.iter().copied()).chain(distinctions.iter().map(|set| &set.1));
        let alphabet = Alphabet::new(all_sets, each_line)?;
        if sets.len().saturating_mul(alphabet.sets.len()) > 1 << 28 {
            return Err(Limit::States);
        }
        let classes = sets.iter().map(|set| alphabet.classes_of(set)).collect();
        let contexts = context::of_classes(&distinctions, &alphabet);
        let mut distinct_contexts = contexts.clone();
        distinct_contexts.sort_unstable();
        distinct_contexts.dedup();
        Ok(Nfa { nodes, start, sets, classes, alphabet, contexts, distinct_contexts, looks, each_line })
    }

    pub fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }

    /// The classes of a set that have this context.
    pub fn classes_in(&self, set: usize, context: Context) -> impl Iterator<Item = Class> {
        self.classes[set].iter().copied().filter(move |&class| self.contexts[usize::from(class)] == context)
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

struct Builder {
    nodes: Vec<Node>,
    sets: Numbering<CharSet>,
    /// The numbers of sets by their address, which spares hashing `\w` for each copy of it.
    numbers: FxHashMap<*const CharSet, usize>,
    looks: LookSet,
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
            PatternKind::Around(..) | PatternKind::Atomic(_) => self.add(Node::Split(Vec::new())),
        }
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
