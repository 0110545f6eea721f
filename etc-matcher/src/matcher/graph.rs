//! A pattern as a list of operations, each of which goes on to the next unless it says otherwise.
//!
//! Repetitions have the shapes that `automata::nfa` gives them, since those decide what a loop captures if its rounds
//! can be empty.

use etc_runtime::v4::{Save, Scope, UNBOUNDED};

use super::tree::{ClassId, Classes, Count, Node};
use crate::support::byteset::ByteSet;

/// How many choices deep branches share their starts.
const DEEPEST_SHARING: usize = 32;

/// How many other starts a branch may move past to join one like its own.
const FARTHEST_SHARING: usize = 128;

/// The index of an operation.
pub type OpId = usize;

#[derive(Clone, Debug)]
pub enum Op {
    Take(ClassId, u32),
    Back(ClassId),
    /// Up to `most` characters. With `follows_member`, the one before them is in the class too.
    Run {
        class: ClassId,
        most: u32,
        is_lazy: bool,
        follows_member: bool,
    },
    Start,
    End,
    Look(ClassId, u8),
    Save(Save),
    /// Goes on, and after a failure goes to this operation.
    Fork(OpId),
    /// Starts a choice of three or more branches, each of which but the last is a `Fork` to the next.
    Branches(Vec<OpId>),
    Jump(OpId),
    /// With the operation after its `Leave`.
    Enter(Scope, OpId),
    Leave(Scope),
    Match(u32),
}

/// What branches have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    Nothing,
    Starts,
}

pub struct Graph {
    pub ops: Vec<Op>,
    /// For each node of the pattern's outermost sequence, its first operation.
    pub entries: Vec<OpId>,
    pub has_empty_loop: bool,
    /// Whether a way counts even if an earlier one is sure to match.
    pub keeps_all_ways: bool,
}

impl Graph {
    pub fn new(nodes: &[Node], classes: &Classes, sharing: Sharing) -> Graph {
        let graph = Graph { ops: Vec::new(), entries: Vec::new(), has_empty_loop: false, keeps_all_ways: false };
        let mut builder =
            Builder { graph, classes, depth: if sharing == Sharing::Starts { 0 } else { DEEPEST_SHARING } };
        for node in nodes {
            builder.graph.entries.push(builder.graph.ops.len());
            builder.node(node);
        }
        builder.graph
    }

    /// The operations that can come after one, with look-around passed over.
    pub fn successors(&self, op: OpId) -> impl Iterator<Item = OpId> + use<> {
        let (first, second) = match self.ops[op] {
            Op::Match(_) => (None, None),
            Op::Jump(target) | Op::Enter(Scope::Around | Scope::NotAround, target) => (Some(target), None),
            Op::Fork(other) => (Some(op + 1), Some(other)),
            _ => (Some(op + 1), None),
        };
        first.into_iter().chain(second)
    }

    /// Whether every way from the start to a match passes an operation for which `is_passed` holds.
    pub fn always_passes(&self, is_passed: impl Fn(&Op) -> bool) -> bool {
        let (mut stack, mut is_seen) = (vec![0], vec![false; self.ops.len()]);
        while let Some(op) = stack.pop() {
            match &self.ops[op] {
                Op::Match(_) => return false,
                other if is_passed(other) || std::mem::replace(&mut is_seen[op], true) => {}
                _ => stack.extend(self.successors(op)),
            }
        }
        true
    }

    /// Whether every match ends where the text does.
    pub fn ends_last(&self) -> bool {
        self.always_passes(|op| matches!(op, Op::End))
    }

    /// The ASCII characters that no operation reads, if there are any.
    pub fn barriers(&self, classes: &Classes) -> Option<ByteSet> {
        let read = self.ops.iter().fold(ByteSet::default(), |all, op| match op {
            Op::Take(class, _) | Op::Back(class) | Op::Run { class, .. } => all.or(classes.first_bytes(*class)),
            _ => all,
        });
        Some(ByteSet::ASCII.without(read)).filter(|barriers| !barriers.is_empty())
    }
}

struct Builder<'a> {
    graph: Graph,
    classes: &'a Classes,
    /// The choices that sharing has made around the current node.
    depth: usize,
}

impl Builder<'_> {
    fn sequence(&mut self, nodes: &[Node]) {
        nodes.iter().for_each(|node| self.node(node));
    }

    fn node(&mut self, node: &Node) {
        let op = match node {
            Node::Read(class) => Op::Take(*class, 1),
            Node::Back(class) => Op::Back(*class),
            Node::Start => Op::Start,
            Node::End => Op::End,
            Node::Look(class, allowed) => Op::Look(*class, *allowed),
            Node::Save(save) => Op::Save(*save),
            Node::Match(rule) => Op::Match(*rule),
            Node::Choice(branches) => return self.choice(branches.iter().map(Vec::as_slice).collect()),
            Node::Repeat(body, count) => return self.repeat(body, *count),
            Node::Scope(scope, body) => {
                let enter = self.add(Op::Enter(*scope, 0));
                self.sequence(body);
                self.add(Op::Leave(*scope));
                return self.link(enter);
            }
        };
        self.add(op);
    }

    fn choice(&mut self, mut branches: Vec<&[Node]>) {
        let mut groups = self.groups(&branches);
        while let [group] = &groups[..] {
            if let [only] = group[..] {
                return self.sequence(only);
            }
            self.node(&group[0][0]);
            branches = group.iter().map(|branch| &branch[1..]).collect();
            groups = self.groups(&branches);
        }
        let list = (groups.len() > 2).then(|| self.add(Op::Branches(Vec::new())));
        let (mut entries, mut exits, last) = (Vec::new(), Vec::new(), groups.len() - 1);
        for (index, group) in groups.into_iter().enumerate() {
            entries.push(self.graph.ops.len());
            let fork = (index < last).then(|| self.add(Op::Fork(0)));
            let is_shared = usize::from(group.len() > 1);
            self.depth += is_shared;
            self.choice(group);
            self.depth -= is_shared;
            if let Some(fork) = fork {
                // Nothing comes after a branch that is a whole rule.
                if !matches!(self.graph.ops.last(), Some(Op::Match(_))) {
                    exits.push(self.add(Op::Jump(0)));
                }
                self.link(fork);
            }
        }
        exits.into_iter().for_each(|exit| self.link(exit));
        if let Some(list) = list {
            self.graph.ops[list] = Op::Branches(entries);
        }
    }

    /// The branches in groups that start with the same node. The order of two does not matter if no character lets
    /// both go on.
    fn groups<'n>(&self, branches: &[&'n [Node]]) -> Vec<Vec<&'n [Node]>> {
        let mut groups: Vec<Vec<&[Node]>> = Vec::new();
        for &branch in branches {
            let excludes = |other: &[Node]| match (other.first(), branch.first()) {
                (Some(&Node::Read(one)), Some(&Node::Read(other))) => {
                    one != other && self.classes.set(one).is_disjoint(self.classes.set(other))
                }
                _ => false,
            };
            let can_share = self.depth < DEEPEST_SHARING
                && matches!(branch.first(), Some(Node::Read(_) | Node::Look(..) | Node::Start | Node::Save(_)));
            match groups.iter_mut().rev().take(FARTHEST_SHARING).find(|group| !excludes(group[0])) {
                Some(group) if can_share && group[0].first() == branch.first() => group.push(branch),
                _ => groups.push(vec![branch]),
            }
        }
        groups
    }

    fn repeat(&mut self, body: &[Node], count: Count) {
        let Count { min, max, is_lazy, can_be_empty } = count;
        if let [Node::Read(class)] = *body {
            let most = max.map_or(UNBOUNDED, |max| (max - min) as u32);
            self.graph.ops.extend((min > 0).then_some(Op::Take(class, min as u32)));
            self.graph.ops.extend((most > 0).then_some(Op::Run { class, most, is_lazy, follows_member: min > 0 }));
            return;
        }
        if let Some(max) = max {
            (0..min).for_each(|_| self.sequence(body));
            let optional = |_| {
                let exit = self.fork_out(is_lazy);
                self.sequence(body);
                exit
            };
            let exits: Vec<OpId> = (min..max).map(optional).collect();
            return exits.into_iter().for_each(|exit| self.link(exit));
        }
        self.graph.has_empty_loop |= can_be_empty;
        if let Some((class, others)) = self.class_among_branches(body).filter(|_| min == 0 && !is_lazy && !can_be_empty)
        {
            // `(C|X)*` is `C*(XC*)*`, in which each run of `C` is one search.
            let run = Node::Repeat(vec![Node::Read(class)], count);
            self.node(&run);
            return self.unbounded(&[Node::Choice(others), run], count);
        }
        self.unbounded(body, count);
    }

    fn unbounded(&mut self, body: &[Node], Count { min, is_lazy, can_be_empty, .. }: Count) {
        (1..min).for_each(|_| self.sequence(body));
        let head = self.graph.ops.len();
        let skip = (min == 0).then(|| self.fork_out(is_lazy));
        let first = self.graph.ops.len();
        self.sequence(body);
        if min == 0 && !can_be_empty {
            self.add(Op::Jump(head));
        } else {
            let exit = self.fork_out(is_lazy);
            self.add(Op::Jump(first));
            self.link(exit);
        }
        skip.into_iter().for_each(|skip| self.link(skip));
    }

    /// If the body is a choice with a branch of one character that no other can start with, its class and the others.
    fn class_among_branches(&self, body: &[Node]) -> Option<(ClassId, Vec<Vec<Node>>)> {
        let [Node::Choice(branches)] = body else { return None };
        let first_class =
            |branch: &Vec<Node>| if let [Node::Read(class), ..] = branch[..] { Some(class) } else { None };
        let index = branches.iter().position(|branch| branch.len() == 1 && first_class(branch).is_some())?;
        let (class, mut others) = (first_class(&branches[index])?, branches.clone());
        others.remove(index);
        others.iter().all(|other| self.starts_outside(other, class)).then_some((class, others))
    }

    /// Whether every way through the nodes first reads a character that the class lacks.
    fn starts_outside(&self, nodes: &[Node], class: ClassId) -> bool {
        match nodes.iter().find(|node| !matches!(node, Node::Look(..))) {
            Some(&Node::Read(first)) => self.classes.set(class).is_disjoint(self.classes.set(first)),
            Some(Node::Choice(branches)) => branches.iter().all(|branch| self.starts_outside(branch, class)),
            _ => false,
        }
    }

    /// Adds a choice between going on and leaving a repetition, and gives the operation to link to its exit.
    fn fork_out(&mut self, leaves_first: bool) -> OpId {
        let fork = self.add(Op::Fork(self.graph.ops.len() + 2));
        if leaves_first { self.add(Op::Jump(0)) } else { fork }
    }

    /// Makes the operation that is added next the target of an earlier one.
    fn link(&mut self, op: OpId) {
        let next = self.graph.ops.len();
        if let Op::Fork(target) | Op::Jump(target) | Op::Enter(_, target) = &mut self.graph.ops[op] {
            *target = next;
        }
    }

    fn add(&mut self, op: Op) -> OpId {
        self.graph.ops.push(op);
        self.graph.ops.len() - 1
    }
}
