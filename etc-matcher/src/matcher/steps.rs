//! Turns operations into the runtime's steps. A choice is kept only for the bytes at which two ways can go on, and a
//! run gives back only if what follows can start within it.

use etc_runtime::v4::{Save, Scope, Sequel, Step, UNBOUNDED, Units};

use super::fields;
use super::firsts::Firsts;
use super::graph::{Graph, Op, OpId};
use super::lookahead::Lookahead;
use super::pool::Pool;
use super::tree::ClassId;
use crate::support::byteset::ByteSet;
use crate::support::options::Optimisations;
use crate::support::probes::share;

/// A pattern whose loops make no choice and which has at most this many ways needs no fuel.
const MOST_FREE_WAYS: u64 = 64;

/// If the first byte after a lazy run is more common than this, a second is searched for with it.
const COMMON: f64 = 0.01;

pub struct Finished<'t> {
    pub steps: &'t [Step<'t>],
    /// A bound on the ways through the pattern from one start. `None` if there is none.
    pub ways: Option<u64>,
    /// For each operation, the first step from there on.
    pub step_of_op: Vec<u32>,
    /// The operations that can read any amount of text, after which the attempt can still fail.
    pub risks: Vec<OpId>,
    /// The first run without a bound that steps back.
    pub first_open_run: Option<OpId>,
}

impl Finished<'_> {
    /// Whether the pattern could take more than linear time. With `skips_run`, a failed attempt's first run is not
    /// read again by the next.
    ///
    /// A bound on the ways makes one attempt linear. All attempts together are linear too if there is only one, as with
    /// an anchor, or if a failed one reads only a bounded amount of text that the next reads again.
    pub fn needs_fuel(&self, is_anchored: bool, skips_run: bool) -> bool {
        self.ways.is_none_or(|ways| ways > MOST_FREE_WAYS)
            || (!is_anchored && self.risks.len() > usize::from(skips_run))
            // Each span of a list leaves something on the stack, which only fuel lets it drop.
            || (self.ways > Some(1) && self.steps.iter().any(|step| matches!(step, Step::Save(Save::Append(_)))))
    }
}

pub fn finish<'t>(
    graph: &Graph,
    firsts: &Firsts<'_>,
    pool: &mut Pool<'_, 't>,
    optimisations: Optimisations,
) -> Finished<'t> {
    let count = graph.ops.len();
    let mut writer = Writer {
        graph,
        firsts,
        pool,
        optimisations,
        steps: vec![None; count],
        ways: vec![Some(1); count],
        switches: Vec::new(),
    };
    (0..count).for_each(|op| writer.steps[op] = writer.step(op));
    for (op, kind) in graph.ops.iter().enumerate().rev() {
        match *kind {
            Op::Branches(ref entries) => writer.switch(op, entries),
            // An atomic group that makes no choice has nothing to give up.
            Op::Enter(Scope::Atomic, after) if writer.ways[op..after].iter().all(|&ways| ways == Some(1)) => {
                (writer.steps[op], writer.steps[after - 1]) = (None, None);
            }
            _ => {}
        }
    }
    let is_open_run =
        |op: &OpId| matches!(writer.steps[*op], Some(Step::Greedy(_, UNBOUNDED, _) | Step::Lazy(_, UNBOUNDED, _)));
    let first_open_run = (0..count).find(is_open_run);
    let (ways, risks) = (writer.all_ways(), writer.risks());
    let (mut steps, step_of_op) = writer.compact();
    if optimisations.fields && pool.classes.units == Units::Characters {
        fields::mark(&mut steps);
    }
    Finished { steps: pool.arena.alloc_slice_copy(&steps), ways, step_of_op, risks, first_open_run }
}

struct Writer<'a, 'b, 't> {
    graph: &'a Graph,
    firsts: &'a Firsts<'a>,
    pool: &'a mut Pool<'b, 't>,
    optimisations: Optimisations,
    /// The step for each operation that needs one. Its targets are still operations.
    steps: Vec<Option<Step<'t>>>,
    /// How many ways each can take at one position.
    ways: Vec<Option<u64>>,
    /// For each switch, the branch for each byte.
    switches: Vec<(OpId, Vec<Option<OpId>>)>,
}

impl<'t> Writer<'_, '_, 't> {
    fn step(&mut self, op: OpId) -> Option<Step<'t>> {
        Some(match self.graph.ops[op] {
            Op::Take(class, count) => match self.pool.classes.as_single(class) {
                Some(only) if count <= 8 => {
                    Step::Text(self.pool.arena.alloc_str(&only.to_string().repeat(count as usize)))
                }
                _ => Step::Take(self.pool.class(class), count),
            },
            Op::Back(class) => Step::Back(self.pool.class(class)),
            Op::Run { class, most, is_lazy, follows_member } => {
                return self.run(op, class, most, is_lazy, follows_member);
            }
            Op::Start => Step::Start,
            Op::End => Step::End,
            Op::Look(class, allowed) => Step::Look(self.pool.class(class), allowed),
            Op::Save(save) => Step::Save(save),
            Op::Fork(other) => self.fork(op, self.firsts.bytes(other), other),
            Op::Branches(_) => return None,
            Op::Jump(target) => Step::Jump(target as u32),
            Op::Enter(scope, after) => Step::Enter(scope, after as u32),
            Op::Leave(scope) => Step::Leave(scope),
            Op::Match(rule) => Step::Match(rule),
        })
    }

    fn run(&mut self, op: OpId, id: ClassId, most: u32, is_lazy: bool, follows_member: bool) -> Option<Step<'t>> {
        let (class, is_last) = (self.pool.class(id), self.firsts.always_matches(op + 1));
        let can_restart = self.optimisations.runs_in_loops && follows_member && most == UNBOUNDED && !is_lazy;
        if is_last
            || self.firsts.fails_within(op + 1, id, follows_member)
            || (can_restart && self.firsts.only_restarts(op, id))
        {
            return Some(Step::Run(class, most)).filter(|_| !(is_last && is_lazy));
        }
        self.ways[op] = (most != UNBOUNDED).then_some(u64::from(most) + 1);
        let first = self.pool.sought(self.firsts.bytes(op + 1));
        if !is_lazy {
            return Some(Step::Greedy(class, most, first));
        }
        let lookahead = Lookahead { graph: self.graph, classes: self.pool.classes, leaves_groups: false };
        let required = lookahead.required(op + 1, 8);
        let later =
            (1..required.len()).min_by(|&one, &other| share(&required[one]).total_cmp(&share(&required[other])));
        let later = later.filter(|&distance| share(&required[0]) > COMMON && share(&required[distance]) < 0.2);
        let later = later.map(|distance| (distance as u8, self.pool.bytes(required[distance])));
        Some(Step::Lazy(class, most, self.pool.arena.alloc(Sequel { first, later })))
    }

    /// The fork at `op`, whose other way is `other` and can go on at the bytes `later`.
    fn fork(&mut self, op: OpId, later: ByteSet, other: OpId) -> Step<'t> {
        let (own, second) = (self.firsts.bytes(op + 1), later.without(self.firsts.certain(op + 1)));
        self.ways[op] = Some(if own.and(second).is_empty() { 1 } else { 2 });
        Step::Fork(self.pool.bytes(own), self.pool.bytes(second), other as u32)
    }

    /// Sends each byte to the first branch that can take it, and links each branch only to those that it shares one with.
    fn switch(&mut self, op: OpId, entries: &[OpId]) {
        let last = entries.len() - 1;
        let own: Vec<ByteSet> =
            (0..=last).map(|index| self.firsts.bytes(entries[index] + usize::from(index < last))).collect();
        let (mut targets, mut arriving, mut taken) =
            (vec![None; 256], vec![ByteSet::default(); last + 1], ByteSet::default());
        for (index, &entry) in entries.iter().enumerate() {
            let fresh = own[index].without(taken);
            fresh.bytes().for_each(|byte| targets[usize::from(byte)] = Some(entry));
            taken.add(&fresh);
            let Some(&next) = entries.get(index + 1) else { break };
            let passed_on =
                arriving[index].or(fresh).and(self.firsts.bytes(next)).without(self.firsts.certain(entry + 1));
            (self.steps[entry], self.ways[entry]) = (None, Some(1));
            if let Some(later) = (index + 1..=last).find(|&later| !own[later].and(passed_on).is_empty()) {
                arriving[later].add(&passed_on);
                self.steps[entry] = Some(self.fork(entry, passed_on, entries[later]));
            }
        }
        self.steps[op] = Some(Step::Switch(0, &[]));
        self.switches.push((op, targets));
    }

    /// The most ways through the pattern, over all texts.
    fn all_ways(&self) -> Option<u64> {
        let ops = &self.graph.ops;
        let mut from = vec![1_u64; ops.len() + 1];
        for op in (0..ops.len()).rev() {
            let ways = self.ways[op]?;
            from[op] = match ops[op] {
                Op::Match(_) => 1,
                // A loop may go round only if it makes no choice and reads nothing twice.
                Op::Jump(head) if head <= op => {
                    let is_plain = |inside: OpId| {
                        self.ways[inside] == Some(1)
                            && !matches!(ops[inside], Op::Enter(Scope::Around | Scope::NotAround, _))
                    };
                    (head..op).all(is_plain).then_some(from[op + 1])?
                }
                Op::Jump(target) => from[target],
                Op::Fork(other) if ways == 1 => from[op + 1].max(from[other]),
                Op::Fork(other) => from[op + 1].saturating_add(from[other]),
                _ => from[op + 1].saturating_mul(ways),
            };
        }
        Some(from[0])
    }

    fn risks(&self) -> Vec<OpId> {
        let (mut risks, mut around_until) = (Vec::new(), 0);
        for (op, kind) in self.graph.ops.iter().enumerate() {
            match *kind {
                Op::Enter(_, after) => around_until = around_until.max(after),
                Op::Run { most: UNBOUNDED, .. } if op < around_until || !self.firsts.always_matches(op + 1) => {
                    risks.push(op)
                }
                Op::Jump(head) if head <= op => risks.push(op),
                _ => {}
            }
        }
        risks
    }

    /// The steps in one list, with neighbouring texts joined and with targets that count steps; and the place of each
    /// operation in it.
    fn compact(self) -> (Vec<Step<'t>>, Vec<u32>) {
        let arena = self.pool.arena;
        let mut is_target = vec![false; self.steps.len() + 1];
        for op in &self.graph.ops {
            if let Op::Fork(target) | Op::Jump(target) | Op::Enter(_, target) = *op {
                is_target[target] = true;
            }
        }
        let (mut steps, mut places, mut text) = (Vec::new(), Vec::new(), String::new());
        for (op, step) in self.steps.iter().enumerate() {
            if !text.is_empty() && (is_target[op] || !matches!(step, Some(Step::Text(_)))) {
                steps.push(Step::Text(arena.alloc_str(&std::mem::take(&mut text))));
            }
            places.push(steps.len() as u32);
            match step {
                Some(Step::Text(more)) => text += more,
                other => steps.extend(*other),
            }
        }
        // A jump to a jump goes straight to where that leads. Every loop has a fork, so this comes to an end.
        let resolve = |mut op: OpId| loop {
            match self.steps[op] {
                Some(Step::Jump(target)) => op = target as OpId,
                _ => return places[op],
            }
        };
        for step in &mut steps {
            if let Step::Fork(_, _, target) | Step::Jump(target) | Step::Enter(_, target) = step {
                *target = resolve(*target as OpId);
            }
        }
        for (op, targets) in &self.switches {
            let first = targets.iter().position(Option::is_some).unwrap_or(0);
            let end = targets.iter().rposition(Option::is_some).map_or(first, |last| last + 1);
            let targets = targets[first..end]
                .iter()
                .map(|target| target.map_or(0, |op| if resolve(op) == 0 { places[op] } else { resolve(op) }));
            steps[places[*op] as usize] = Step::Switch(first as u8, arena.alloc_slice_fill_iter(targets));
        }
        (steps, places)
    }
}
