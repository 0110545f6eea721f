//! Patterns as sequences of a few kinds of node, with classes by number and variables by slot.

use std::sync::Arc;

use etc_runtime::v4::{Save, Scope, Units};
use rustc_hash::FxHashMap;

pub use super::classes::{ClassId, Classes};
use crate::pattern::{Look, Pattern, PatternKind, Repetition, Shape, Side, Variable};
use crate::regex::bytes;
use crate::slots::{Rule, Slots};
use crate::support::byteset::ByteSet;
use crate::support::charset::CharSet;

/// A stream holds this much text at most for a pattern that needs no automaton.
const MOST_REACH: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// One character of a class.
    Read(ClassId),
    /// The same, backwards.
    Back(ClassId),
    Start,
    End,
    /// As the step of that name.
    Look(ClassId, u8),
    Save(Save),
    Choice(Vec<Vec<Node>>),
    Repeat(Vec<Node>, Count),
    Scope(Scope, Vec<Node>),
    Match(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    pub min: usize,
    pub max: Option<usize>,
    pub is_lazy: bool,
    /// Whether a round can read nothing.
    pub can_be_empty: bool,
}

/// The values of [`Node::Look`]: the class is before the position, or after it.
pub const BEFORE: u8 = 0b1100;
pub const AFTER: u8 = 0b1010;

/// Where a matcher looks for its patterns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Anywhere,
    /// Each pattern stands between `\A` and `\z`.
    Whole,
    /// The one pattern must match all of the text, and whichever way it does gives the same tuple.
    Unambiguous,
}

pub struct Translator<'a> {
    pub classes: Classes,
    /// Whether the matcher can run all that has been translated. It cannot where the first match of a part would
    /// depend on how that part was reached, or on the direction of reading: with a loop whose rounds can be empty inside
    /// look-around or an atomic group or around the latter, and with an atomic group inside look-behind.
    pub is_supported: bool,
    each_line: bool,
    /// Those of each rule.
    variables: Vec<&'a [Variable]>,
    slots: &'a Slots,
    rule: usize,
    /// The numbers of classes by their address, which spares hashing `\w` for each copy of it.
    known: FxHashMap<*const CharSet, ClassId>,
}

/// What stands around a part of a pattern.
#[derive(Clone, Copy, Default)]
struct Context {
    is_backwards: bool,
    is_in_scope: bool,
    is_in_empty_loop: bool,
}

impl<'a> Translator<'a> {
    pub fn new(each_line: bool, units: Units, rules: &'a [impl Rule], slots: &'a Slots) -> Translator<'a> {
        let (classes, variables) = (Classes::new(units), rules.iter().map(Rule::variables).collect());
        Translator { classes, is_supported: true, each_line, variables, slots, rule: 0, known: FxHashMap::default() }
    }

    pub fn rule(&mut self, index: u32, pattern: &Pattern, extent: Extent) -> Vec<Node> {
        self.rule = index as usize;
        let mut nodes = self.sequence(pattern, Context::default());
        if extent == Extent::Unambiguous {
            nodes = [vec![Node::Start], nodes, vec![Node::End]].concat();
        }
        // In a pattern for a whole text, `..` at the end asks nothing, and at the start makes it a search.
        if extent != Extent::Anywhere {
            if matches!(&nodes[..], [.., last, Node::End] if any_text(last).is_some()) {
                nodes.truncate(nodes.len() - 2);
            }
            let is_search = |count: Count| count.is_lazy || extent == Extent::Unambiguous;
            if matches!(&nodes[..], [Node::Start, first, ..] if any_text(first).is_some_and(is_search)) {
                nodes.drain(..2);
            }
        }
        nodes.push(Node::Match(index));
        nodes
    }

    /// Whether a pattern for a whole text, without its variables, takes every text.
    pub fn takes_all(&self, shape: &[Node]) -> bool {
        matches!(shape, [Node::Start]) || matches!(shape, [Node::Start, all, Node::End] if any_text(all).is_some())
    }

    fn sequence(&mut self, pattern: &Pattern, context: Context) -> Vec<Node> {
        let mut nodes = Vec::new();
        self.append(pattern, context, &mut nodes);
        nodes
    }

    fn append(&mut self, pattern: &Pattern, context: Context, nodes: &mut Vec<Node>) {
        let read = if context.is_backwards { Node::Back } else { Node::Read };
        match &pattern.kind {
            PatternKind::Text(text) => {
                let first = nodes.len();
                nodes.extend(text.chars().map(|character| read(self.classes.number(CharSet::single(character)))));
                if context.is_backwards {
                    nodes[first..].reverse();
                }
            }
            PatternKind::Class(set)
                if self.classes.units == Units::Bytes && !pattern.is_of_bytes && !set.is_ascii() =>
            {
                self.by_bytes(set, context, nodes)
            }
            PatternKind::Class(set) => nodes.push(read(self.shared_class(set))),
            PatternKind::Look(look) => self.assertion(*look, nodes),
            PatternKind::Anything => {
                let count = Count { min: 0, max: None, is_lazy: true, can_be_empty: false };
                nodes.push(Node::Repeat(vec![read(ClassId::ANY)], count));
            }
            PatternKind::Capture(name, inner) => {
                nodes.push(self.save(name, Side::Open));
                self.append(inner, context, nodes);
                nodes.push(self.save(name, Side::Close));
            }
            PatternKind::Marker(side, name) => nodes.push(self.save(name, *side)),
            PatternKind::Sequence(parts) if context.is_backwards => {
                parts.iter().rev().for_each(|part| self.append(part, context, nodes))
            }
            PatternKind::Sequence(parts) => parts.iter().for_each(|part| self.append(part, context, nodes)),
            PatternKind::Choice(parts) => self.choice(parts, context, nodes),
            PatternKind::Repeat(inner, repetition) => self.repeat(inner, *repetition, context, nodes),
            PatternKind::Around(around, inner) => {
                let inside = Context { is_backwards: around.is_behind, is_in_scope: true, is_in_empty_loop: false };
                let negated = if around.is_negative { 0b1111 } else { 0 };
                nodes.push(match self.sequence(inner, inside)[..] {
                    [Node::Read(class)] => Node::Look(class, AFTER ^ negated),
                    [Node::Back(class)] => Node::Look(class, BEFORE ^ negated),
                    ref body => {
                        Node::Scope(if around.is_negative { Scope::NotAround } else { Scope::Around }, body.to_vec())
                    }
                });
            }
            PatternKind::Atomic(inner) => {
                self.is_supported &= !context.is_backwards && !context.is_in_empty_loop;
                nodes.push(Node::Scope(Scope::Atomic, self.sequence(inner, Context { is_in_scope: true, ..context })));
            }
        }
    }

    /// A class of characters in a pattern that reads bytes.
    fn by_bytes(&mut self, set: &CharSet, context: Context, nodes: &mut Vec<Node>) {
        let class = self.classes.number_in(set.clone(), Units::CheckedCharacters);
        let mut branches = Vec::new();
        for places in self.classes.spellings(class).to_vec() {
            let of_bytes = |place: &ByteSet| self.classes.number(CharSet::clone(&bytes::as_characters(*place)));
            let reads = places.iter().map(of_bytes).map(if context.is_backwards { Node::Back } else { Node::Read });
            // Single bytes, or the only member, need no other test.
            let test = (places.len() > 1 && set.as_single().is_none()).then_some(Node::Look(class, AFTER));
            let mut branch = Vec::from_iter(test.into_iter().chain(reads));
            if context.is_backwards {
                branch.reverse();
            }
            branches.push(branch);
        }
        // One branch for all longer characters leaves a choice of two, which makes a run of ASCII one search.
        if branches.len() > 2 {
            let longer = branches.split_off(1);
            branches.push(vec![Node::Choice(longer)]);
        }
        if branches.len() == 1 { nodes.append(&mut branches[0]) } else { nodes.push(Node::Choice(branches)) }
    }

    /// Neighbouring branches of one character each become one class.
    fn choice(&mut self, parts: &[Arc<Pattern>], context: Context, nodes: &mut Vec<Node>) {
        let written: Vec<Vec<Node>> = parts.iter().map(|part| self.sequence(part, context)).collect();
        let lone_class =
            |branch: &[Node]| if let [Node::Read(class) | Node::Back(class)] = *branch { Some(class) } else { None };
        let mut branches: Vec<Vec<Node>> = Vec::new();
        for group in written.chunk_by(|first, second| lone_class(first).and(lone_class(second)).is_some()) {
            if let [only] = group {
                branches.push(only.clone());
                continue;
            }
            let union = CharSet::union(
                group.iter().filter_map(|branch| lone_class(branch)).map(|class| self.classes.set(class)),
            );
            branches.push(vec![if context.is_backwards { Node::Back } else { Node::Read }(self.class(union))]);
        }
        if branches.len() == 1 { nodes.append(&mut branches[0]) } else { nodes.push(Node::Choice(branches)) }
    }

    fn repeat(&mut self, inner: &Pattern, repetition: Repetition, context: Context, nodes: &mut Vec<Node>) {
        let Repetition { mut min, mut max, is_lazy } = repetition;
        if inner.is_always_empty {
            (min, max) = (min.min(1), Some(max.unwrap_or(1).min(1)));
        }
        let is_empty_loop = inner.can_be_empty && max.is_none();
        self.is_supported &= !(is_empty_loop && context.is_in_scope);
        let body =
            self.sequence(inner, Context { is_in_empty_loop: context.is_in_empty_loop || is_empty_loop, ..context });
        match (min, max) {
            (_, Some(0)) => {}
            (1, Some(1)) => nodes.extend(body),
            _ => nodes.push(Node::Repeat(body, Count { min, max, is_lazy, can_be_empty: inner.can_be_empty })),
        }
    }

    fn assertion(&mut self, look: Look, nodes: &mut Vec<Node>) {
        let (not_before, not_after) = (BEFORE ^ 0b1111, AFTER ^ 0b1111);
        if self.classes.units != Units::Characters {
            for (is_needed, (border, side)) in
                bytes::valid_sides(look).into_iter().zip([(Node::Start, BEFORE), (Node::End, AFTER)])
            {
                let valid = self.classes.number_in(CharSet::any(), Units::CheckedCharacters);
                nodes.extend(is_needed.then(|| Node::Choice(vec![vec![border], vec![Node::Look(valid, side)]])));
            }
        }
        let (class, allowed) = match look {
            Look::Start => return nodes.push(Node::Start),
            Look::End => return nodes.push(Node::End),
            Look::StartLF if self.each_line => return nodes.push(Node::Start),
            Look::EndLF if self.each_line => return nodes.push(Node::End),
            Look::StartLF => (r"[^\n]", not_before),
            Look::EndLF => (r"[^\n]", not_after),
            Look::StartCRLF | Look::EndCRLF => {
                // Neither holds between the two halves of a CRLF.
                let [cr, lf] = ['\r', '\n'].map(|half| self.classes.number(CharSet::single(half)));
                nodes.push(Node::Choice(vec![vec![Node::Look(cr, not_before)], vec![Node::Look(lf, not_after)]]));
                (r"[^\r\n]", if look == Look::StartCRLF { not_before } else { not_after })
            }
            _ => {
                let allowed = match look {
                    Look::WordAscii | Look::WordUnicode => BEFORE ^ AFTER,
                    Look::WordAsciiNegate | Look::WordUnicodeNegate => not_before ^ AFTER,
                    Look::WordStartAscii | Look::WordStartUnicode => not_before & AFTER,
                    Look::WordEndAscii | Look::WordEndUnicode => BEFORE & not_after,
                    Look::WordStartHalfAscii | Look::WordStartHalfUnicode => not_before,
                    _ => not_after,
                };
                let is_ascii = regex_syntax::hir::LookSet::singleton(look).contains_word_ascii();
                nodes.push(Node::Look(self.word_class(is_ascii), allowed));
                return;
            }
        };
        // An invalid byte is no line ending either.
        let units = if self.classes.units == Units::Characters { Units::Characters } else { Units::Bytes };
        nodes.push(Node::Look(self.classes.number_in(CharSet::named(class), units), allowed));
    }

    fn word_class(&mut self, is_ascii: bool) -> ClassId {
        static WORDS: std::sync::LazyLock<[CharSet; 2]> =
            std::sync::LazyLock::new(|| [r"\w", "[0-9A-Za-z_]"].map(CharSet::named));
        match self.classes.units {
            Units::Bytes => self.classes.number_in(WORDS[usize::from(is_ascii)].clone(), Units::CheckedCharacters),
            _ => self.shared_class(&WORDS[usize::from(is_ascii)]),
        }
    }

    fn shared_class(&mut self, set: &CharSet) -> ClassId {
        let known = self.known.get(&std::ptr::from_ref(set)).copied();
        let class = known.unwrap_or_else(|| self.class(set.clone()));
        *self.known.entry(set).or_insert(class)
    }

    /// A line has no LF, so a class that takes most characters may as well take that, which leaves less to search for.
    fn class(&mut self, set: CharSet) -> ClassId {
        let takes_line_feed = self.each_line && set.is_broad();
        self.classes.number(if takes_line_feed { CharSet::union([&set, &CharSet::single('\n')]) } else { set })
    }

    fn save(&self, name: &str, side: Side) -> Node {
        let variables = self.variables[self.rule];
        let variable = variables.iter().position(|variable| *variable.name == *name).expect("the rule has it");
        let slot = self.slots.of_rules[self.rule][variable];
        Node::Save(match (variables[variable].shape, side) {
            (Shape::Many, Side::Open) if usize::from(slot) < self.slots.singles => Save::Reopen(slot),
            (Shape::Many, Side::Close) if usize::from(slot) < self.slots.singles => Save::Reclose(slot),
            (Shape::Many, _) => Save::Append(slot - self.slots.singles as u16),
            (_, Side::Close) => Save::Close(slot),
            // Rules share slots, so a rule that fails must not leave a span where another can do without one.
            (_, Side::Open) if self.slots.is_optional[usize::from(slot)] => Save::OpenOptional(slot),
            (_, Side::Open) => Save::Open(slot),
        })
    }
}

/// The count of a node that takes any text at all.
fn any_text(node: &Node) -> Option<Count> {
    match node {
        Node::Repeat(body, count @ Count { min: 0, max: None, .. }) if *body == [Node::Read(ClassId::ANY)] => {
            Some(*count)
        }
        _ => None,
    }
}

/// The nodes without their variables and their rule.
pub fn shape(nodes: &[Node]) -> Vec<Node> {
    let of = |node: &Node| match node {
        Node::Save(_) | Node::Match(_) => None,
        Node::Choice(branches) => Some(Node::Choice(branches.iter().map(|branch| shape(branch)).collect())),
        Node::Repeat(body, count) => Some(Node::Repeat(shape(body), *count)),
        Node::Scope(scope, body) => Some(Node::Scope(*scope, shape(body))),
        other => Some(other.clone()),
    };
    nodes.iter().filter_map(of).collect()
}

/// The fewest characters that the nodes take.
pub fn shortest(nodes: &[Node]) -> usize {
    let length = |node: &Node| match node {
        Node::Read(_) => 1,
        Node::Choice(branches) => branches.iter().map(|branch| shortest(branch)).min().unwrap_or(0),
        Node::Repeat(body, count) => shortest(body).saturating_mul(count.min),
        Node::Scope(Scope::Atomic, body) => shortest(body),
        _ => 0,
    };
    nodes.iter().map(length).fold(0, usize::saturating_add)
}

/// The greatest sum of `weight` over the characters that a way reads, if there is one. Look-around counts with
/// `counts_around`.
pub fn longest(nodes: &[Node], weight: &impl Fn(ClassId) -> usize, counts_around: bool) -> Option<usize> {
    let of = |nodes: &[Node]| longest(nodes, weight, counts_around);
    nodes.iter().try_fold(0, |sum: usize, node| {
        sum.checked_add(match node {
            Node::Read(class) | Node::Back(class) => weight(*class),
            Node::Choice(branches) => branches.iter().try_fold(0, |most, branch| Some(of(branch)?.max(most)))?,
            Node::Repeat(body, count) => of(body)?.checked_mul(count.max?)?,
            Node::Scope(scope, body) if counts_around || *scope == Scope::Atomic => of(body)?,
            _ => 0,
        })
    })
}

pub fn longest_in_bytes(nodes: &[Node], classes: &Classes, counts_around: bool) -> Option<usize> {
    longest(nodes, &|class| classes.spellings(class).last().map_or(0, Vec::len), counts_around)
}

/// The most bytes that an attempt looks at on either side of its start. An assertion looks at one more character.
pub fn reach(nodes: &[Node], classes: &Classes) -> Option<u32> {
    longest_in_bytes(nodes, classes, true).filter(|&bytes| bytes < MOST_REACH).map(|bytes| bytes as u32 + 4)
}

/// The bytes that a way through the nodes can read.
pub fn bytes_read(nodes: &[Node], classes: &Classes) -> ByteSet {
    nodes.iter().fold(ByteSet::default(), |all, node| match node {
        Node::Read(class) => all.or(classes.all_bytes(*class)),
        Node::Choice(branches) => branches.iter().fold(all, |all, branch| all.or(bytes_read(branch, classes))),
        Node::Repeat(body, _) | Node::Scope(Scope::Atomic, body) => all.or(bytes_read(body, classes)),
        _ => all,
    })
}
