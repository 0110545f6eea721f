//! Seeded random regexes with look-around and atomic groups, and text to search.
//!
//! PCRE2 gives them the same meaning, under its options for UTF-8 and Unicode classes. So no repeated part
//! can be empty, each branch of a look-behind has one length, and no variable is inside look-around.

use fastrand::Rng;

const CHARACTERS: &[&str] = &[
    "a", "a", "a", "a", "b", "b", "b", "c", "é", " ", r"\n", ".", ".", "[ab]", "[ab]", "[^a]", r"\w", r"\W", "(?s:.)",
];
const LOOKS: &[&str] = &[r"\A", r"\z", r"\b", r"\B", "(?m:$)"];
const LOOPS: &[&str] = &["*", "*", "*", "?", "{0,2}", "+", "+", "{2}", "{1,3}", "{2,}"];
const LETTERS: &[&str] = &["a", "a", "a", "a", "a", "b", "b", "b", "b", "c", "é", " ", "\n"];

/// A regex whose groups are named `g1`, `g2` and so on.
pub struct Regex {
    pub text: String,
    pub groups: usize,
    random: Rng,
    /// How many look-arounds enclose the part being written.
    arounds: usize,
}

impl Regex {
    pub fn new(seed: u64) -> Regex {
        let mut regex = Regex { text: String::new(), groups: 0, random: Rng::with_seed(seed), arounds: 0 };
        while !["(?=", "(?!", "(?<=", "(?<!", "(?>"].iter().any(|opener| regex.text.contains(opener)) {
            (regex.text, regex.groups) = (String::new(), 0);
            let depth = regex.random.usize(1..4);
            regex.choice(depth);
        }
        regex
    }

    /// A program whose variable `g0` is the match.
    pub fn source(&self) -> String {
        format!("find g0{{r\"{}\"}};", self.text)
    }

    pub fn haystack(&mut self) -> String {
        let (length, letters) = (self.pick(&[6, 10, 10, 30]), self.pick(&[9, 10, LETTERS.len(), LETTERS.len()]));
        (0..self.random.usize(..length)).map(|_| self.pick(&LETTERS[..letters])).collect()
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }

    fn push_one_of(&mut self, options: &[&'static str]) {
        let option = self.pick(options);
        self.text += option;
    }

    /// Writes one or more branches. Like the other methods, it says whether what it wrote can be empty.
    fn choice(&mut self, depth: usize) -> bool {
        let mut can_be_empty = true;
        for _ in 0..self.random.usize(1..4) {
            can_be_empty &= self.part(depth);
        }
        if self.random.usize(..3) == 0 {
            self.text.push('|');
            can_be_empty |= self.choice(depth.saturating_sub(1));
        }
        can_be_empty
    }

    fn part(&mut self, depth: usize) -> bool {
        let can_be_empty = match self.random.usize(if depth == 0 { 0..11 } else { 0..22 }) {
            0..=9 => {
                self.push_one_of(CHARACTERS);
                false
            }
            10..=16 => {
                self.test(depth);
                true
            }
            kind => {
                if kind <= 19 {
                    self.text += "(?>";
                } else if self.arounds == 0 && self.random.usize(..4) > 0 {
                    self.groups += 1;
                    self.text += &format!("(?<g{}>", self.groups);
                } else {
                    self.text += "(?:";
                }
                let can_be_empty = self.choice(depth - 1);
                self.text.push(')');
                can_be_empty
            }
        };
        if can_be_empty || self.random.usize(..5) >= 2 {
            return can_be_empty;
        }
        let count = self.pick(LOOPS);
        self.text += count;
        self.push_one_of(&["", "", "", "?"]);
        matches!(count, "*" | "?" | "{0,2}")
    }

    /// Writes an assertion or a look-around.
    fn test(&mut self, depth: usize) {
        if depth == 0 || self.random.usize(..8) == 0 {
            return self.push_one_of(LOOKS);
        }
        self.arounds += 1;
        if self.random.usize(..3) > 0 {
            self.push_one_of(&["(?=", "(?!", "(?=", "(?!", "(?=.*", "(?!.*"]);
            self.choice(depth - 1);
        } else {
            self.push_one_of(&["(?<=", "(?<!"]);
            for branch in 0..self.pick(&[1, 1, 2]) {
                self.text += if branch > 0 { "|" } else { "" };
                let length = self.pick(&[0, 1, 1, 1, 2, 2, 3]);
                self.fixed(length, depth - 1);
            }
        }
        self.text.push(')');
        self.arounds -= 1;
    }

    /// Writes something that matches this many characters.
    fn fixed(&mut self, length: usize, depth: usize) {
        if length > 0 && depth > 0 && self.random.usize(..5) == 0 {
            self.push_one_of(&["(?:", "(?>"]);
            self.fixed(length, depth - 1);
            self.text.push('|');
            self.fixed(length, depth - 1);
            return self.text.push(')');
        }
        for written in 0..=length {
            if self.random.usize(..5) == 0 {
                self.test(depth);
            }
            if written < length {
                self.push_one_of(CHARACTERS);
            }
        }
    }
}
