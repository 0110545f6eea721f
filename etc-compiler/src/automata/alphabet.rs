//! Splits Unicode into the classes that a program tells apart, so that `\w` is one letter or two.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::support::charset::CharSet;
use crate::support::options::Limit;
use crate::support::sort;

pub type Class = u16;

const MOST_CLASSES: usize = 30_000;

#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The characters of each class.
    pub sets: Vec<CharSet>,
    /// The first character and the class of each run of characters, in order.
    pub runs: Vec<(char, Class)>,
}

impl Alphabet {
    /// The fewest classes of which each of `sets` is a union. Lines have no LF, so under `each_line`
    /// it belongs to no class.
    pub fn new<'a>(sets: impl IntoIterator<Item = &'a CharSet>, each_line: bool) -> Result<Alphabet, Limit> {
        Alphabet::of_sets(&sort::into_tree(sets), each_line)
    }

    fn of_sets(sets: &BTreeSet<&CharSet>, each_line: bool) -> Result<Alphabet, Limit> {
        let mut starts = vec!['\0', '\n', '\x0B', '\u{80}'];
        starts.extend(
            sets.iter().flat_map(|set| set.ranges()).flat_map(|&(low, high)| [Some(low), after(high)]).flatten(),
        );
        starts.sort_unstable();
        starts.dedup();

        let mut partition = Partition { blocks: vec![0; starts.len()], count: 1 };
        let index = |character: char| starts.partition_point(|&start| start < character);
        for set in sets {
            // A set splits classes as its complement does.
            let smaller = if set.is_broad() { &set.complement() } else { set };
            partition.split(
                smaller.ranges().iter().flat_map(|&(low, high)| index(low)..after(high).map_or(starts.len(), index)),
            );
        }
        // Where other characters must be decoded, ASCII gets classes of its own, which can skip ahead.
        let others = &partition.blocks[index('\u{80}')..];
        if others.iter().any(|block| *block != others[0]) {
            partition.split(0..index('\u{80}'));
        }

        let mut classes: FxHashMap<usize, Class> = FxHashMap::default();
        let mut ranges: Vec<Vec<(char, char)>> = Vec::new();
        let mut runs: Vec<(char, Class)> = Vec::new();
        for (index, (&start, &block)) in starts.iter().zip(&partition.blocks).enumerate() {
            if each_line && start == '\n' {
                continue;
            }
            let class = *classes.entry(block).or_insert(ranges.len() as Class);
            ranges.resize_with(classes.len(), Vec::new);
            if classes.len() > MOST_CLASSES {
                return Err(Limit::States);
            }
            let end = starts.get(index + 1).and_then(|&next| ('\0'..next).next_back()).unwrap_or(char::MAX);
            ranges[usize::from(class)].push((start, end));
            if runs.last().is_none_or(|run| run.1 != class) {
                runs.push((start, class));
            }
        }
        Ok(Alphabet { sets: ranges.into_iter().map(CharSet::new).collect(), runs })
    }

    /// The number of classes, which is also the class of the end of the document.
    pub fn end(&self) -> Class {
        self.sets.len() as Class
    }

    pub fn classify(&self, character: char) -> Class {
        self.runs[self.runs.partition_point(|run| run.0 <= character) - 1].1
    }

    /// Some character of a class.
    pub fn member(&self, class: Class) -> char {
        self.sets[usize::from(class)].ranges()[0].0
    }

    /// The classes that make up one of the sets that the alphabet was made for.
    pub fn classes_of(&self, set: &CharSet) -> Vec<Class> {
        match set.as_single() {
            Some(only) => [self.classify(only)].into_iter().filter(|&class| self.member(class) == only).collect(),
            None => (0..self.end()).filter(|&class| set.contains(self.member(class))).collect(),
        }
    }

    pub fn union(&self, classes: impl IntoIterator<Item = Class>) -> CharSet {
        CharSet::union(classes.into_iter().map(|class| &self.sets[usize::from(class)]))
    }
}

fn after(character: char) -> Option<char> {
    (character..=char::MAX).nth(1)
}

struct Partition {
    /// The block of each stretch of characters that no set cuts.
    blocks: Vec<usize>,
    count: usize,
}

impl Partition {
    /// Moves these stretches out of their blocks, keeping together those that were together.
    fn split(&mut self, stretches: impl Iterator<Item = usize>) {
        let mut moved: FxHashMap<usize, usize> = FxHashMap::default();
        for stretch in stretches {
            let fresh = self.count + moved.len();
            self.blocks[stretch] = *moved.entry(self.blocks[stretch]).or_insert(fresh);
        }
        self.count += moved.len();
    }
}
