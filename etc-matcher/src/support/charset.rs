//! Sets of characters.

use std::fmt::{self, Write};
use std::sync::LazyLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

static NAMED: LazyLock<[(&str, CharSet); 8]> = LazyLock::new(|| {
    [r"\w", r"\W", r"\d", r"\D", r"\s", r"\S", r"\pL", r"\PL"].map(|name| (name, CharSet::named(name)))
});

/// A set of characters, as ranges that are in order and do not touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CharSet(Vec<(char, char)>);

impl CharSet {
    pub fn new(ranges: impl IntoIterator<Item = (char, char)>) -> CharSet {
        CharSet::from(&ClassUnicode::new(ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low, high))))
    }

    pub fn single(character: char) -> CharSet {
        CharSet(vec![(character, character)])
    }

    pub fn any() -> CharSet {
        CharSet(vec![('\0', char::MAX)])
    }

    /// The set that a regex of this crate's own stands for, such as `\w`.
    pub fn named(regex: &str) -> CharSet {
        match regex_syntax::parse(regex).map(regex_syntax::hir::Hir::into_kind) {
            Ok(regex_syntax::hir::HirKind::Class(regex_syntax::hir::Class::Unicode(class))) => CharSet::from(&class),
            _ => unreachable!("`{regex}` is a class"),
        }
    }

    pub fn union<'a>(sets: impl IntoIterator<Item = &'a CharSet>) -> CharSet {
        CharSet::new(sets.into_iter().flat_map(|set| set.0.iter().copied()))
    }

    #[must_use]
    pub fn complement(&self) -> CharSet {
        let mut class = ClassUnicode::new(self.0.iter().map(|&(low, high)| ClassUnicodeRange::new(low, high)));
        class.negate();
        CharSet::from(&class)
    }

    pub fn ranges(&self) -> &[(char, char)] {
        &self.0
    }

    pub fn contains(&self, character: char) -> bool {
        self.0.get(self.0.partition_point(|range| range.1 < character)).is_some_and(|range| range.0 <= character)
    }

    pub fn is_disjoint(&self, other: &CharSet) -> bool {
        let (few, many) = if self.0.len() <= other.0.len() { (&self.0, &other.0) } else { (&other.0, &self.0) };
        let first_reaching = |low: char| many.get(many.partition_point(|range| range.1 < low));
        few.iter().all(|&(low, high)| first_reaching(low).is_none_or(|range| high < range.0))
    }

    pub fn is_subset(&self, other: &CharSet) -> bool {
        self.is_disjoint(&other.complement())
    }

    pub fn as_single(&self) -> Option<char> {
        match self.0[..] {
            [(low, high)] if low == high => Some(low),
            _ => None,
        }
    }

    pub fn is_ascii(&self) -> bool {
        self.0.last().is_none_or(|range| range.1.is_ascii())
    }

    /// Whether it is best described by what it lacks.
    pub fn is_broad(&self) -> bool {
        self.contains(char::MAX)
    }

    /// The length in UTF-8 of its characters, if they all have the same.
    pub fn width(&self) -> Option<usize> {
        let (first, last) = (self.0.first()?.0.len_utf8(), self.0.last()?.1.len_utf8());
        (first == last).then_some(first)
    }

    /// A member that reads well in an example.
    pub fn example(&self) -> Option<char> {
        let mut liked = ('a'..='z').chain('0'..='9').chain('A'..='Z').chain(' '..='~').chain(['\n', '\t', 'é', 'я']);
        liked.find(|&character| self.contains(character)).or(self.0.first().map(|range| range.0))
    }

    /// A regex class that is exactly this set.
    pub fn to_regex(&self) -> String {
        self.spelled(usize::MAX)
    }

    /// The classes with a name, if this set is large enough to be worth one.
    fn names(&self) -> std::slice::Iter<'static, (&'static str, CharSet)> {
        if self.0.len() > 8 { NAMED.iter() } else { [].iter() }
    }

    pub fn without(&self, other: &CharSet) -> CharSet {
        CharSet::union([&self.complement(), other]).complement()
    }

    /// The set in terms of a class with a name, if it is large and close to one.
    fn spelled(&self, most_ranges: usize) -> String {
        if let Some((name, _)) = self.names().find(|named| named.1 == *self) {
            return name.to_string();
        }
        // A difference takes long to find, and is small only if the numbers of ranges are close.
        let near = self.names().filter(|named| named.1.0.len().abs_diff(self.0.len()) < self.0.len() / 2);
        let differences = near.map(|(name, named)| (name, self.without(named), named.without(self)));
        let size = |(_, extra, missing): &(_, CharSet, CharSet)| extra.0.len() + missing.0.len();
        let Some((name, extra, missing)) = differences.min_by_key(size).filter(|best| size(best) < self.0.len() / 2)
        else {
            return self.bracketed(most_ranges);
        };
        let part = |operator: &str, set: &CharSet| {
            if set.0.is_empty() { String::new() } else { format!("{operator}{}", set.bracketed(most_ranges)) }
        };
        match part("", &extra) + &part("--", &missing) {
            parts if parts.is_empty() => name.to_string(),
            parts => format!("[{name}{parts}]"),
        }
    }

    fn bracketed(&self, most_ranges: usize) -> String {
        let complement = self.complement();
        let negated = self.0.is_empty() || (self.is_broad() && !complement.0.is_empty());
        let (mut text, ranges) = if negated { ("[^".to_string(), &complement.0) } else { ("[".to_string(), &self.0) };
        for &(low, high) in ranges.iter().take(most_ranges) {
            push_escaped(&mut text, low);
            if high as u32 > low as u32 + 1 {
                text.push('-');
            }
            if high > low {
                push_escaped(&mut text, high);
            }
        }
        text + if ranges.len() > most_ranges { "…]" } else { "]" }
    }
}

impl From<&ClassUnicode> for CharSet {
    fn from(class: &ClassUnicode) -> CharSet {
        let mut ranges: Vec<(char, char)> = class.iter().map(|range| (range.start(), range.end())).collect();
        // Nothing lies between the two sides of the surrogates.
        ranges.dedup_by(|next, last| {
            let touches = (last.1, next.0) == ('\u{D7FF}', '\u{E000}');
            if touches {
                last.1 = next.1;
            }
            touches
        });
        CharSet(ranges)
    }
}

/// Short and readable: large sets go by their name, or are cut off.
impl fmt::Display for CharSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(character) = self.as_single() {
            return if character == '"' { formatter.write_str("'\"'") } else { write!(formatter, "{character:?}") };
        }
        if *self == CharSet::any() {
            return formatter.write_str("any");
        }
        // Under `each line`, no set has LF.
        let with_line_feed = CharSet::union([self, &CharSet::single('\n')]);
        match self.names().find(|named| named.1 == with_line_feed) {
            Some((name, _)) => formatter.write_str(name),
            None => formatter.write_str(&self.spelled(8)),
        }
    }
}

fn push_escaped(text: &mut String, character: char) {
    match character {
        '\n' => text.push_str(r"\n"),
        '\r' => text.push_str(r"\r"),
        '\t' => text.push_str(r"\t"),
        '\\' | '[' | ']' | '^' | '-' | '&' | '~' => text.extend(['\\', character]),
        ' '..='~' => text.push(character),
        _ if character.is_alphanumeric() => text.push(character),
        // Writing to a `String` cannot fail.
        _ => drop(write!(text, r"\x{{{:X}}}", character as u32)),
    }
}
