//! For each operation, what must come next for it to lead to a match, and what is sure to.
//!
//! The end of a scope counts as a match, since what follows the scope must not change the way that is taken within it.

use etc_runtime::internal::END;
use etc_runtime::v4::{Scope, Units};

use super::graph::{Graph, Op, OpId};
use super::tree::{AFTER, BEFORE, ClassId, Classes};
use crate::support::byteset::ByteSet;

/// With more classes past ASCII than this, any such character is taken to be possible.
const MOST_WIDE_CLASSES: usize = 8;

/// How many operations are followed from a run to see where they lead.
const MOST_FOLLOWED: usize = 64;

#[derive(Clone, Default, PartialEq, Eq)]
struct First {
    /// The first bytes of the characters that can come, and [`END`].
    bytes: ByteSet,
    /// The classes that those past ASCII come from, in order.
    wide: Vec<ClassId>,
    /// The bytes at which a match is certain.
    certain: ByteSet,
}

impl First {
    fn or(mut self, other: &First) -> First {
        self.wide.extend(&other.wide);
        self.wide.sort_unstable();
        self.wide.dedup();
        if self.wide.len() > MOST_WIDE_CLASSES || self.wide.first() == Some(&ClassId::ANY) {
            self.wide = vec![ClassId::ANY];
        }
        First { bytes: self.bytes.or(other.bytes), certain: self.certain.or(other.certain), ..self }
    }
}

pub struct Firsts<'a> {
    graph: &'a Graph,
    classes: &'a Classes,
    of: Vec<First>,
}

impl<'a> Firsts<'a> {
    pub fn new(graph: &'a Graph, classes: &'a Classes) -> Firsts<'a> {
        let mut firsts = Firsts { graph, classes, of: vec![First::default(); graph.ops.len() + 1] };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for op in (0..graph.ops.len()).rev() {
                let first = firsts.work_out(op);
                has_changed |= first != firsts.of[op];
                firsts.of[op] = first;
            }
        }
        firsts
    }

    pub fn bytes(&self, op: OpId) -> ByteSet {
        self.of[op].bytes
    }

    /// In a loop whose rounds can be empty, a way fails where it meets itself, so nothing is certain.
    pub fn certain(&self, op: OpId) -> ByteSet {
        if self.graph.has_empty_loop || self.graph.keeps_all_ways { ByteSet::default() } else { self.of[op].certain }
    }

    pub fn always_matches(&self, op: OpId) -> bool {
        self.certain(op) == self.classes.any_byte()
    }

    /// Whether an operation is sure to fail where the next character is in `class`, given whether the one before is.
    pub fn fails_within(&self, mut op: OpId, class: ClassId, follows_member: bool) -> bool {
        let (set, first) = (self.classes.set(class), &self.of[op]);
        let ascii_fails = first.bytes.and(self.classes.first_bytes(class)).and(ByteSet::ASCII).is_empty();
        if ascii_fails && (set.is_ascii() || first.wide.iter().all(|&other| set.is_disjoint(self.classes.set(other)))) {
            return true;
        }
        while let Op::Save(_) = self.graph.ops[op] {
            op += 1;
        }
        let Op::Look(looked_for, allowed) = self.graph.ops[op] else { return false };
        if !self.classes.is_comparable(looked_for) {
            return false;
        }
        let looked_for = self.classes.set(looked_for);
        let flipped = if set.is_subset(looked_for) {
            0
        } else if set.is_disjoint(looked_for) {
            0b1111
        } else {
            return false;
        };
        allowed & (AFTER ^ flipped) & if follows_member { BEFORE ^ flipped } else { 0b1111 } == 0
    }

    /// Whether what a greedy run without a bound gives back can only be taken by that run again, in the next round of a
    /// loop, as in `(\w+ ?)+$`. That round could end only where the run has already ended and failed. The operation
    /// before `run` must take its first characters.
    pub fn only_restarts(&self, run: OpId, class: ClassId) -> bool {
        let (mut waiting, mut followed) = (vec![run + 1], Vec::new());
        while let Some(op) = waiting.pop() {
            if op + 1 == run || followed.contains(&op) || self.fails_within(op, class, true) {
                continue;
            }
            let reads_nothing = match self.graph.ops[op] {
                Op::Run { class: other, .. } => self.classes.set(class).is_disjoint(self.classes.set(other)),
                Op::Save(_) | Op::Look(..) | Op::Start | Op::Fork(_) | Op::Branches(_) | Op::Jump(_) => true,
                _ => false,
            };
            if !reads_nothing || followed.len() == MOST_FOLLOWED {
                return false;
            }
            followed.push(op);
            waiting.extend(self.graph.successors(op));
        }
        !self.graph.has_empty_loop
    }

    fn work_out(&self, op: OpId) -> First {
        let next = &self.of[op + 1];
        let uncertain = |first: &First| First { certain: ByteSet::default(), ..first.clone() };
        let reading = |class: ClassId| {
            let wide = Vec::from_iter((!self.classes.set(class).is_ascii()).then_some(class));
            First { bytes: self.classes.first_bytes(class), wide, certain: ByteSet::default() }
        };
        let anything =
            First { bytes: self.classes.any_byte(), wide: vec![ClassId::ANY], certain: self.classes.any_byte() };
        match self.graph.ops[op] {
            Op::Take(class, 1) if next.certain == self.classes.any_byte() => {
                First { certain: self.classes.first_bytes(class).and(ByteSet::ASCII), ..reading(class) }
            }
            Op::Take(class, _) => reading(class),
            Op::Run { class, .. } => reading(class).or(next),
            Op::Back(_) => uncertain(&anything),
            Op::Start => uncertain(next),
            Op::End => {
                let end = ByteSet::of(&[[END; 2]]);
                // In bytes, that one can also come before the end.
                let is_unique = self.classes.units == Units::Characters;
                let certain = if is_unique { next.certain.and(end) } else { ByteSet::default() };
                First { bytes: next.bytes.and(end), wide: Vec::new(), certain }
            }
            Op::Look(class, allowed) => {
                let members = self.classes.first_bytes(class);
                let bytes = match (allowed & AFTER != 0, allowed & !AFTER != 0) {
                    (false, _) => next.bytes.without(members.and(ByteSet::ASCII)),
                    (true, false) => next.bytes.and(members),
                    (true, true) => next.bytes,
                };
                First { bytes, ..uncertain(next) }
            }
            Op::Save(_) | Op::Branches(_) => next.clone(),
            Op::Fork(other) => next.clone().or(&self.of[other]),
            Op::Jump(target) => self.of[target].clone(),
            Op::Enter(Scope::Atomic, _) => uncertain(next),
            Op::Enter(Scope::Around, after) => {
                First { bytes: next.bytes.and(self.of[after].bytes), ..uncertain(&self.of[after]) }
            }
            Op::Enter(Scope::NotAround, after) => uncertain(&self.of[after]),
            Op::Leave(_) | Op::Match(_) => anything,
        }
    }
}
