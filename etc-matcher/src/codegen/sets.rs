//! Classes and sets of bytes as people would write them: their names, and their members as a list such as `0-9A-F_`.

use etc_runtime::internal::{DIGIT_RANGES, SPACE_RANGES, WORD_RANGES};
use proc_macro2::Literal;

use crate::support::byteset::ByteSet;

/// A set with more parts than this is named only by its kind.
const MOST_PARTS_IN_NAME: usize = 3;

/// The ASCII sets with a name, each before those that it contains.
const NAMED: &[(&str, &[[u8; 2]])] = &[
    ("word", &[*b"09", *b"AZ", *b"__", *b"az"]),
    ("alphanumeric", &[*b"09", *b"AZ", *b"az"]),
    ("letter", &[*b"AZ", *b"az"]),
    ("lower", &[*b"az"]),
    ("upper", &[*b"AZ"]),
    ("hex", &[*b"09", *b"AF", *b"af"]),
    ("digit", &[*b"09"]),
    ("white_space", &[*b"\t\r", *b"  "]),
];

const MARKS: &[u8] = b"\t\n\r \"#$'()*+,-./:;<=>@[\\]_{|}";
const MARK_NAMES: &str = "tab lf cr space quote hash dollar apostrophe open close star plus comma dash dot slash colon \
    semicolon less equals greater at bracket backslash end_bracket underscore brace bar end_brace";

/// Words for the ASCII in a set, as in `not_space_comma`, if a few will do.
pub fn name(set: ByteSet) -> Option<String> {
    let members = set.and(ByteSet::ASCII);
    let is_negated = members.bytes().count() > 96;
    let (mut rest, mut parts) = (if is_negated { ByteSet::ASCII.without(set) } else { members }, Vec::new());
    for (name, ranges) in NAMED {
        if rest.and(ByteSet::of(ranges)) == ByteSet::of(ranges) {
            parts.push(name.to_string());
            rest = rest.without(ByteSet::of(ranges));
        }
    }
    for [low, high] in rest.ranges() {
        if low.is_ascii_alphanumeric() && high.is_ascii_alphanumeric() {
            let ends = if low == high { vec![low] } else { vec![low, high] };
            parts.push(Vec::from_iter(ends.into_iter().map(|end| char::from(end).to_string())).join("_to_"));
            continue;
        }
        for byte in low..=high {
            parts.push(MARK_NAMES.split(' ').nth(MARKS.iter().position(|&mark| mark == byte)?)?.to_string());
        }
    }
    match (is_negated, parts.len()) {
        (true, 0) => Some("any".to_string()),
        (true, 1..=MOST_PARTS_IN_NAME) => Some(format!("not_{}", parts.join("_"))),
        (false, 1..=MOST_PARTS_IN_NAME) if parts[0].starts_with(char::is_numeric) => {
            Some(format!("digit_{}", parts.join("_")))
        }
        (false, 1..=MOST_PARTS_IN_NAME) => Some(parts.join("_")),
        _ => None,
    }
}

/// The argument of `Bytes::of`.
pub fn list(set: ByteSet) -> Literal {
    Literal::byte_string(&spelling(set))
}

/// The bytes of that argument.
pub fn spelling(set: ByteSet) -> Vec<u8> {
    let (dash, others): (Vec<_>, Vec<_>) = set.ranges().into_iter().partition(|range| range[0] == b'-');
    let spell = |[low, high]: [u8; 2]| if low == high { vec![low] } else { vec![low, b'-', high] };
    dash.into_iter().chain(others).flat_map(spell).collect()
}

pub fn ascii_of(ranges: &[[u32; 2]]) -> ByteSet {
    let ascii = ranges.iter().take_while(|range| range[0] < 0x80);
    ByteSet::of(&Vec::from_iter(ascii.map(|&[low, high]| [low as u8, high.min(0x7F) as u8])))
}

/// The name of the runtime's class that has the same characters past ASCII, if there is one.
pub fn well_known(ranges: &[[u32; 2]]) -> Option<String> {
    let others = &ranges[ranges.partition_point(|range| range[1] < 0x80)..];
    let is_complement = |known: &[[u32; 2]]| {
        let fits_between = |(pair, range): (&[[u32; 2]], &[u32; 2])| [pair[0][1] + 1, pair[1][0] - 1] == *range;
        others.len() == known.len() + 1
            && (others[0][0] <= 0x80 && others[known.len()][1] == u32::from(char::MAX))
            && others.windows(2).zip(known).all(fits_between)
    };
    let named = [("WORD", WORD_RANGES), ("DIGIT", DIGIT_RANGES), ("SPACE", SPACE_RANGES)];
    named.into_iter().find_map(|(name, known)| {
        (others == known).then(|| name.to_string()).or_else(|| is_complement(known).then(|| format!("NOT_{name}")))
    })
}

#[cfg(test)]
mod tests {
    use etc_runtime::v4::Bytes;

    use super::*;
    use crate::support::charset::CharSet;

    #[test]
    fn the_runtime_has_the_classes_of_regex_syntax() {
        for (regex, wanted) in [
            (r"\w", "WORD"),
            (r"[\d.]", "DIGIT"),
            (r"\s", "SPACE"),
            (r"\W", "NOT_WORD"),
            (r"\D", "NOT_DIGIT"),
            (r"[^\s,]", "NOT_SPACE"),
        ] {
            let ranges =
                Vec::from_iter(CharSet::named(regex).ranges().iter().map(|range| [range.0.into(), range.1.into()]));
            assert_eq!(well_known(&ranges).as_deref(), Some(wanted));
        }
    }

    #[test]
    fn a_list_gives_back_its_set() {
        for bits in 0..=u8::MAX {
            let members = (0..8).filter(|bit| bits >> bit & 1 == 1).map(|bit| [b'*' + bit; 2]);
            let set = ByteSet::of(&Vec::from_iter(members));
            let list = litrs::ByteStringLit::parse(list(set).to_string()).unwrap();
            let bytes = Bytes::of(list.value());
            assert!((0..=u8::MAX).all(|byte| bytes.contains(byte) == set.contains(byte)), "{:?}", list.value());
        }
    }
}
