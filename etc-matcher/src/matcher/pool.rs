//! Makes the runtime's classes and sets of bytes, each only once.

use bumpalo::Bump;
use etc_runtime::v4::{Bytes, Class, Units, Words};
use rustc_hash::FxHashMap;

use super::keywords::WordList;
use super::tree::{ClassId, Classes};
use crate::support::byteset::ByteSet;
use crate::support::words;

/// What each class, set of bytes and list of words was made from, by its address. The runtime's own types are opaque.
#[derive(Default)]
pub struct Sources {
    classes: FxHashMap<usize, (String, Vec<[u32; 2]>, Units)>,
    sets: FxHashMap<usize, ByteSet>,
    words: FxHashMap<usize, Vec<(String, u32)>>,
}

impl Sources {
    /// The name, the ranges and the units of a class.
    pub fn of_class(&self, class: &Class<'_>) -> &(String, Vec<[u32; 2]>, Units) {
        &self.classes[&std::ptr::from_ref(class).addr()]
    }

    pub fn of_words(&self, words: &Words<'_>) -> &[(String, u32)] {
        &self.words[&std::ptr::from_ref(words).addr()]
    }

    pub fn of_bytes(&self, bytes: &Bytes) -> ByteSet {
        self.sets[&std::ptr::from_ref(bytes).addr()]
    }
}

pub struct Pool<'a, 't> {
    pub arena: &'t Bump,
    pub classes: &'a Classes,
    pub sources: Sources,
    each_line: bool,
    made_classes: FxHashMap<ClassId, &'t Class<'t>>,
    made_sets: FxHashMap<ByteSet, &'t Bytes>,
}

impl<'a, 't> Pool<'a, 't> {
    pub fn new(arena: &'t Bump, classes: &'a Classes, each_line: bool) -> Pool<'a, 't> {
        let (sources, made_classes, made_sets) = Default::default();
        Pool { arena, classes, sources, each_line, made_classes, made_sets }
    }

    pub fn class(&mut self, id: ClassId) -> &'t Class<'t> {
        self.made_classes.entry(id).or_insert_with(|| {
            let set = self.classes.set(id);
            let ranges: Vec<[u32; 2]> = set.ranges().iter().map(|&(low, high)| [low.into(), high.into()]).collect();
            let name = words::for_class(set, self.each_line);
            let class = Class::new(self.arena.alloc_str(&name), self.arena.alloc_slice_copy(&ranges));
            let units = self.classes.units_of(id);
            let class = &*self.arena.alloc(class.with_table(self.arena.alloc(Class::narrow(&ranges))).reading(units));
            self.sources.classes.insert(std::ptr::from_ref(class).addr(), (name, ranges, units));
            class
        })
    }

    pub fn bytes(&mut self, set: ByteSet) -> &'t Bytes {
        self.made_sets.entry(set).or_insert_with(|| {
            let bytes = &*self.arena.alloc(Bytes::new(&set.ranges()).among(self.classes.units));
            self.sources.sets.insert(std::ptr::from_ref(bytes).addr(), set);
            bytes
        })
    }

    pub fn words(&mut self, list: WordList<'t>) -> &'t Words<'t> {
        let words = &*self.arena.alloc(Words::of(list));
        let source = list.iter().map(|&(word, label)| (word.to_string(), label)).collect();
        self.sources.words.insert(std::ptr::from_ref(words).addr(), source);
        words
    }

    /// A set to search for. More first bytes of characters past ASCII do no harm there, and fewer ranges save time.
    pub fn sought(&mut self, set: ByteSet) -> &'t Bytes {
        let leads = set.and(ByteSet::of(&[[0xC2, 0xF4]])).widened(1);
        self.bytes(set.or(ByteSet::of(&leads)))
    }
}
