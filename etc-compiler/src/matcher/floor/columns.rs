//! The columns of a DFA's table: characters share one if they are in the same classes.
//!
//! The large Unicode classes get no table of their own here. The runtime asks the matcher's classes about a character past
//! ASCII, and those answers pick its column.

use etc_runtime::internal::BORDER;

use crate::automata::automaton::Numbering;
use crate::matcher::tree::{ClassId, Classes};
use crate::support::charset::CharSet;

/// A bit for each class, or for each column.
pub type Bits = u128;

/// A class with more ranges past ASCII than this is asked at run time, and only so many can be.
const MOST_SMALL_RANGES: usize = 4;
const MOST_LARGE_CLASSES: usize = 5;

/// The most entries in [`Columns::others`].
const MOST_OTHERS: usize = 1024;

/// The fields that the runtime's `Dfa` has too are described there.
pub struct Columns {
    /// For each column, the classes that its characters are in. The first column is that of the border.
    pub members: Vec<Bits>,
    pub ascii: [u8; 128],
    pub others: Vec<u8>,
    pub bounds: Vec<char>,
    pub large_classes: Vec<ClassId>,
}

impl Columns {
    /// `None` if there are too many classes or columns.
    pub fn new(ids: &Numbering<ClassId>, classes: &Classes) -> Option<Columns> {
        (ids.len() <= Bits::BITS as usize).then_some(())?;
        let sets: Vec<&CharSet> = ids.iter().map(|&id| classes.set(id)).collect();
        let mut numbers: Numbering<Bits> = Numbering::default();
        let mut column = |members: Bits| (numbers.insert_full(members).0 + 1 + usize::from(BORDER)) as u8;

        let mut of_ascii: [Bits; 128] = [0; 128];
        for (index, set) in sets.iter().enumerate() {
            for &(low, high) in set.ranges().iter().take_while(|range| range.0.is_ascii()) {
                of_ascii[low as usize..=(high as usize).min(0x7F)].iter_mut().for_each(|bits| *bits |= 1 << index);
            }
        }
        let mut last = None;
        let ascii = of_ascii.map(|members| match last {
            Some((known, column)) if known == members => column,
            _ => last.insert((members, column(members))).1,
        });

        let wide = WideClasses::new(&sets)?;
        let occurs = wide.occurring_entries();
        let mut others = vec![ascii[0]; occurs.len()];
        for entry in (0..occurs.len()).filter(|&entry| occurs[entry]) {
            others[entry] = column(wide.members(entry, &sets));
        }
        let members: Vec<Bits> = [0].into_iter().chain(numbers).collect();
        let large_classes = wide.large.iter().map(|&(index, _)| ids[index]).collect();
        (members.len() <= Bits::BITS as usize).then_some(Columns {
            members,
            ascii,
            others,
            bounds: wide.bounds,
            large_classes,
        })
    }
}

/// The ranges of a set that go past ASCII.
fn wide_ranges(set: &CharSet) -> &[(char, char)] {
    &set.ranges()[set.ranges().partition_point(|range| range.1.is_ascii())..]
}

/// How the classes split the characters past ASCII. An *entry* is an index in [`Columns::others`].
struct WideClasses<'a> {
    /// Where a small class starts or ends.
    bounds: Vec<char>,
    /// The large classes that differ past ASCII, each with its index and its ranges.
    large: Vec<(usize, &'a [(char, char)])>,
    /// For each class that is large, its place among those.
    places: Vec<Option<usize>>,
}

impl<'a> WideClasses<'a> {
    fn new(sets: &[&'a CharSet]) -> Option<WideClasses<'a>> {
        let mut wide = WideClasses { bounds: Vec::new(), large: Vec::new(), places: Vec::new() };
        for (index, ranges) in sets.iter().map(|set| wide_ranges(set)).enumerate() {
            if ranges.len() <= MOST_SMALL_RANGES {
                let bounds = ranges.iter().flat_map(|&(low, high)| [Some(low), (high..=char::MAX).nth(1)]).flatten();
                wide.bounds.extend(bounds.filter(|&bound| bound > '\u{80}'));
                wide.places.push(None);
                continue;
            }
            let place = wide.large.iter().take_while(|large| large.1 != ranges).count();
            if place == wide.large.len() {
                wide.large.push((index, ranges));
            }
            wide.places.push(Some(place));
        }
        wide.bounds.sort_unstable();
        wide.bounds.dedup();
        (wide.large.len() <= MOST_LARGE_CLASSES && (wide.bounds.len() + 1) << wide.large.len() <= MOST_OTHERS)
            .then_some(wide)
    }

    /// For each entry, whether some character has it. One that none has would only add states.
    fn occurring_entries(&self) -> Vec<bool> {
        let entries = (self.bounds.len() + 1) << self.large.len();
        if self.large.len() + self.bounds.len() <= 1 {
            return vec![true; entries];
        }
        let (mut occurs, mut rests) = (vec![false; entries], Vec::from_iter(self.large.iter().map(|large| large.1)));
        let (mut point, mut passed_bounds) = (0x80, 0);
        while point <= char::MAX as u32 {
            if passed_bounds < self.bounds.len() && self.bounds[passed_bounds] as u32 <= point {
                passed_bounds += 1;
            }
            let mut next = if passed_bounds < self.bounds.len() { self.bounds[passed_bounds] as u32 } else { u32::MAX };
            let mut entry = passed_bounds;
            for rest in &mut rests {
                if let [(_, high), later @ ..] = *rest
                    && (*high as u32) < point
                {
                    *rest = later;
                }
                let (is_member, change) = match **rest {
                    [(low, high), ..] if low as u32 <= point => (true, high as u32 + 1),
                    [(low, _), ..] => (false, low as u32),
                    [] => (false, u32::MAX),
                };
                entry = 2 * entry + is_member as usize;
                next = if change < next { change } else { next };
            }
            occurs[entry] = true;
            point = next;
        }
        occurs
    }

    /// The classes that the characters of an entry are in.
    fn members(&self, entry: usize, sets: &[&CharSet]) -> Bits {
        let first = (entry >> self.large.len()).checked_sub(1).map_or('\u{80}', |bound| self.bounds[bound]);
        let is_member = |index: usize| match self.places[index] {
            Some(place) => entry >> (self.large.len() - 1 - place) & 1 == 1,
            None => sets[index].contains(first),
        };
        (0..sets.len()).filter(|&index| is_member(index)).fold(0, |members, index| members | 1 << index)
    }
}
