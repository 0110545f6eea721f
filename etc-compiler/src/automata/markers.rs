//! The markers at one position, in the normal form that makes one tuple one word.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::automaton::Numbering;
use crate::front::model::Side;
pub use crate::front::slots::Slot;
use crate::support::options::{Limit, Limits};

/// What one variable does at one position, in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Marks {
    pub closes: bool,
    pub has_empty_span: bool,
    pub opens: bool,
}

impl Marks {
    /// The markers as `enc` has them.
    pub fn sides(self) -> impl Iterator<Item = Side> {
        let empty = self.has_empty_span;
        let all = [(self.closes, Side::Close), (empty, Side::Open), (empty, Side::Close), (self.opens, Side::Open)];
        all.into_iter().filter_map(|(is_there, side)| is_there.then_some(side))
    }

    /// How many of the variable's spans touch the position.
    pub fn spans(self) -> usize {
        usize::from(self.closes) + usize::from(self.has_empty_span) + usize::from(self.opens)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct MarkerSet {
    /// In the order of the slots, and none without a marker.
    pub marks: Vec<(Slot, Marks)>,
    /// Under `find` and `replace`, a match starts here.
    pub begins: bool,
    /// On an edge that gives a result, the rule that has matched.
    pub rule: u32,
    pub batching: Batching,
}

/// What an edge does for matches that wait for their look-ahead. One path can hold several of those, a
/// batch, and `begins` marks only where the first starts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Batching {
    /// First of all, the edge leaves its run's path behind and starts a new one.
    pub restarts: bool,
    /// A match ends before the other markers of the edge, with these. If it `begins`, it is empty.
    pub ended: Option<Arc<MarkerSet>>,
    /// A match starts here that is not the first of its batch.
    pub begins_again: bool,
    /// The result of the edge is a batch.
    pub releases: bool,
}

impl MarkerSet {
    pub fn of(&self, slot: Slot) -> Marks {
        self.marks.binary_search_by_key(&slot, |marks| marks.0).map_or(Marks::default(), |index| self.marks[index].1)
    }

    /// The set with each variable's marks changed, or dropped.
    #[must_use]
    pub fn project(&self, change: impl Fn(Slot, Marks) -> Marks) -> MarkerSet {
        let changed = |set: &MarkerSet| {
            let marks = set.marks.iter().map(|&(slot, marks)| (slot, change(slot, marks)));
            MarkerSet { marks: marks.filter(|marks| marks.1.spans() > 0).collect(), ..set.clone() }
        };
        let mut set = changed(self);
        set.batching.ended = self.batching.ended.as_deref().map(|ended| changed(ended).into());
        set
    }

    /// The markers of the match that ends on the edge, if there is one in a batch, and then this set.
    pub fn parts(&self) -> impl Iterator<Item = &MarkerSet> {
        self.batching.ended.as_deref().into_iter().chain([self])
    }

    /// This set, which has no marks, followed by `next` in a run that may hold a batch.
    #[must_use]
    pub(super) fn then(&self, next: &MarkerSet, holds_batch: bool) -> MarkerSet {
        let batching = Batching { begins_again: next.begins && holds_batch, ..self.batching.clone() };
        MarkerSet { begins: self.begins || next.begins && !holds_batch, batching, ..next.clone() }
    }

    #[must_use]
    pub(super) fn releasing(mut self) -> MarkerSet {
        self.batching.releases = true;
        self
    }

    fn add(&mut self, marker: Marker) {
        let Marker::Variable(slot, side) = marker else {
            self.begins = true;
            return;
        };
        let index = self.marks.binary_search_by_key(&slot, |marks| marks.0).unwrap_or_else(|index| {
            self.marks.insert(index, (slot, Marks::default()));
            index
        });
        let marks = &mut self.marks[index].1;
        match side {
            Side::Open => marks.opens = true,
            Side::Close if marks.opens => (marks.opens, marks.has_empty_span) = (false, true),
            Side::Close => marks.closes = true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Marker {
    Variable(Slot, Side),
    Begin,
}

/// The marker sets met so far, by number. Set 0 is empty.
pub struct MarkerSets {
    pub sets: Numbering<MarkerSet>,
    added: FxHashMap<(u32, Marker), u32>,
}

impl Default for MarkerSets {
    fn default() -> MarkerSets {
        MarkerSets { sets: Numbering::from_iter([MarkerSet::default()]), added: FxHashMap::default() }
    }
}

impl MarkerSets {
    /// The number of the set that is `set` and then `marker`.
    pub fn add(&mut self, set: u32, marker: Marker, limits: &Limits) -> Result<u32, Limit> {
        if let Some(&known) = self.added.get(&(set, marker)) {
            return Ok(known);
        }
        let mut larger = self.sets[set as usize].clone();
        larger.add(marker);
        let number = self.sets.insert_full(larger).0 as u32;
        self.added.insert((set, marker), number);
        limits.check(Limit::MarkerSets, self.sets.len()).map(|()| number)
    }
}
