//! The classes of a matcher, by number, with the bytes that each can read.

use etc_runtime::v4::Units;
use regex_syntax::utf8::Utf8Sequences;

use crate::regex::bytes;
use crate::support::Numbering;
use crate::support::byteset::ByteSet;
use crate::support::charset::CharSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub u32);

impl ClassId {
    pub const ANY: ClassId = ClassId(0);
}

pub struct Classes {
    /// What the matcher reads. Only an assertion can have a class of other units.
    pub units: Units,
    sets: Numbering<(CharSet, Units)>,
    /// For each class and each length in UTF-8 that it has, the bytes at each place.
    spellings: Vec<Vec<Vec<ByteSet>>>,
}

impl Classes {
    pub fn new(units: Units) -> Classes {
        let mut classes = Classes { units, sets: Numbering::default(), spellings: Vec::new() };
        classes.number(CharSet::any());
        classes
    }

    /// For a class of bytes, these are the characters that stand for them.
    pub fn set(&self, class: ClassId) -> &CharSet {
        &self.sets[class.0 as usize].0
    }

    pub fn units_of(&self, class: ClassId) -> Units {
        self.sets[class.0 as usize].1
    }

    /// Whether its set can be compared with those of the classes that are read.
    pub fn is_comparable(&self, class: ClassId) -> bool {
        let has_all_others = || self.set(class).complement().is_ascii();
        self.units_of(class) == self.units || (self.units_of(class) == Units::Bytes && has_all_others())
    }

    pub fn spellings(&self, class: ClassId) -> &[Vec<ByteSet>] {
        &self.spellings[class.0 as usize]
    }

    /// The number of bytes in each of its members, if they all have the same.
    pub fn width(&self, class: ClassId) -> Option<usize> {
        if let [only] = self.spellings(class) { Some(only.len()) } else { None }
    }

    /// Its only member, if that is a character.
    pub fn as_single(&self, class: ClassId) -> Option<char> {
        self.set(class).as_single().filter(|only| only.is_ascii() || self.units_of(class) != Units::Bytes)
    }

    /// The bytes that its characters start with.
    pub fn first_bytes(&self, class: ClassId) -> ByteSet {
        self.spellings(class).iter().fold(ByteSet::default(), |all, places| all.or(places[0]))
    }

    pub fn all_bytes(&self, class: ClassId) -> ByteSet {
        self.spellings(class).iter().flatten().fold(ByteSet::default(), |all, &place| all.or(place))
    }

    /// Every byte that can stand where an attempt is, with the one that stands for the end of the text.
    pub fn any_byte(&self) -> ByteSet {
        ByteSet::of(if self.units == Units::Characters { &[[0, 0x7F], [0xC2, 0xFF]] } else { &[[0, 0xFF]] })
    }

    pub fn number(&mut self, set: CharSet) -> ClassId {
        self.number_in(set, self.units)
    }

    /// A class of ASCII is the same in all units.
    pub fn number_in(&mut self, set: CharSet, units: Units) -> ClassId {
        let units = if set.is_ascii() { self.units } else { units };
        let (index, is_new) = self.sets.insert_full((set, units));
        if is_new {
            let set = &self.sets[index].0;
            let mut spellings: Vec<Vec<ByteSet>> = (1..=4).map(|length| vec![ByteSet::default(); length]).collect();
            if units == Units::Bytes {
                spellings[0][0] = bytes::as_bytes(set);
            } else {
                for sequence in set.ranges().iter().flat_map(|&(low, high)| Utf8Sequences::new(low, high)) {
                    let places = spellings[sequence.len() - 1].iter_mut().zip(sequence.as_slice());
                    places.for_each(|(place, range)| place.insert(range.start, range.end));
                }
            }
            spellings.retain(|places| !places[0].is_empty());
            self.spellings.push(spellings);
        }
        ClassId(index as u32)
    }
}
