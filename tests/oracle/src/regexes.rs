//! Seeded random regexes in the syntax of the `regex` crate, and text to search.

use fastrand::Rng;

const ATOMS: &[&str] = &[
    "a",
    "a",
    "a",
    "b",
    "b",
    "b",
    "c",
    "A",
    "é",
    "É",
    "k",
    "ß",
    "ab",
    "abc",
    " ",
    r"\n",
    r"\r",
    ".",
    ".",
    "[ab]",
    "[^a]",
    "[a-c&&[^b]]",
    r"\w",
    r"\W",
    r"\d",
    r"\s",
    r"\S",
    r"\pL",
    r"\p{Cyrillic}",
    "[[:alpha:]]",
    r"(?-u:\w)",
    r"\x{1D400}",
    r"[^\s\S]",
    "",
    "",
];
const BYTE_ATOMS: &[&str] =
    &[r"(?-u:.)", r"(?s-u:.)", r"(?-u:[^a])", r"(?-u:\xFF)", r"(?-u:[\xC3\xA9])", r"(?-u:\W)", r"(?-u:[\x80-\xF0])"];
const LOOKS: &[&str] = &[
    "^",
    "$",
    "^",
    "$",
    r"\A",
    r"\z",
    r"\b",
    r"\b",
    r"\B",
    r"\<",
    r"\>",
    r"\b{start-half}",
    r"\b{end-half}",
    r"(?-u:\b)",
    r"(?-u:\B)",
    r"(?-u:\b{start})",
    r"(?-u:\b{end})",
    r"(?-u:\b{start-half})",
    r"(?-u:\b{end-half})",
];
const FLAGS: &[&str] = &["i", "m", "s", "U", "mR", "R", "x", "is", "-i", "-m"];
const REPETITIONS: &[&str] = &["*", "*", "+", "+", "?", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{0}", "{1}"];
const LETTERS: &[&str] =
    &["a", "a", "a", "b", "b", "b", "c", "A", "é", "É", "K", "я", "1", " ", " ", "\n", "\r", "\r\n", "→", "𝐀"];

/// A regex whose groups are named `g1`, `g2` and so on.
pub struct Regex {
    pub text: String,
    pub groups: usize,
    random: Rng,
}

impl Regex {
    pub fn new(seed: u64) -> Regex {
        let mut regex = Regex { text: String::new(), groups: 0, random: Rng::with_seed(seed) };
        regex.sequence(3);
        regex
    }

    /// A program whose variable `g0` is the match.
    pub fn source(&self) -> String {
        format!("find g0{{r\"{}\"}};", self.text)
    }

    pub fn haystack(&mut self) -> String {
        let length = if self.random.usize(..4) == 0 { 60 } else { 9 };
        (0..self.random.usize(..length)).filter_map(|_| self.random.choice(LETTERS).copied()).collect()
    }

    /// The same regex for bytes: as it is, with some classes of single bytes, or with no Unicode but its letters.
    pub fn on_bytes(&mut self) -> String {
        let atom = BYTE_ATOMS[self.random.usize(..BYTE_ATOMS.len())];
        let mixed = self.text.replace("[ab]", atom).replace("abc", atom).replace('k', atom);
        match self.random.usize(..4) {
            0 => mixed,
            1 => format!(
                "(?-u:{})",
                mixed.replace(r"\pL", r"\xA9").replace(r"\p{Cyrillic}", "я").replace(r"\x{1D400}", r"\x00")
            ),
            _ => self.text.clone(),
        }
    }

    /// A haystack in which some bytes are changed.
    pub fn damaged_haystack(&mut self) -> Vec<u8> {
        let mut bytes = (self.haystack() + ["", "", "\u{10FFFF}"][self.random.usize(..3)]).into_bytes();
        for _ in 0..self.random.usize(..4) {
            let (place, byte) = (
                self.random.usize(..=bytes.len()),
                self.random.choice([0xFF, 0xFF, 0x80, 0xA9, 0xC3, 0xE2, 0xF0, 0xED, 0]),
            );
            bytes.splice(place..bytes.len().min(place + self.random.usize(..2)), byte);
        }
        bytes
    }

    fn push_one_of(&mut self, options: &[&str]) {
        self.text += options[self.random.usize(..options.len())];
    }

    fn sequence(&mut self, depth: usize) {
        for _ in 0..self.random.usize(1..4) {
            self.part(depth);
        }
        if self.random.usize(..3) == 0 {
            self.text.push('|');
            self.sequence(depth.saturating_sub(1));
        }
    }

    fn part(&mut self, depth: usize) {
        match self.random.usize(if depth == 0 { 0..16 } else { 0..24 }) {
            0..=9 => return self.push_one_of(ATOMS),
            10 | 11 => return self.push_one_of(LOOKS),
            12..=15 => {
                self.text += "(?:";
                self.push_one_of(ATOMS);
            }
            kind => {
                match kind {
                    16..=19 => {
                        self.groups += 1;
                        self.text += &format!("(?<g{}>", self.groups);
                    }
                    20 | 21 => {
                        self.text += "(?";
                        self.push_one_of(FLAGS);
                        self.push_one_of(&[":", ":", ")("]);
                    }
                    _ => self.push_one_of(&["(?:", "("]),
                }
                self.sequence(depth - 1);
            }
        }
        self.text.push(')');
        if self.random.usize(..3) > 0 {
            self.push_one_of(REPETITIONS);
            self.push_one_of(&["", "", "", "?"]);
        }
    }
}
