//! Seeded random regexes with classes that have some characters past ASCII and lack others, and words in many scripts.

use fastrand::Rng;

const CLASSES: &[&str] = &[r"\w", r"\S", r"\p{L}", "[^я ]", r"[\p{Han}a-z]", r"[^\p{Greek}\s]", "[^𝐀,]"];

/// Neighbours in one list share their first byte, or stand on both sides of a change in it.
const SCRIPTS: &[&[char]] = &[
    &['a', 'b', '7'],
    &['п', 'р', 'я', 'Ѐ', 'ѿ'],
    &['я', 'Ҁ', '҂', 'Ͽ', 'a'],
    &['中', '文', '\u{4FFF}', '\u{5000}', '\u{9FFF}', '\u{A000}'],
    &['한', '글', '\u{D7FF}', '\u{E000}', '。'],
    &['λ', 'é', '×', '\u{A0}', '\u{2003}'],
    &['𝐀', '𝐁', '\u{40000}', '\u{10FFFF}'],
];

pub struct Words {
    pub regex: String,
    random: Rng,
}

impl Words {
    pub fn new(seed: u64) -> Words {
        let mut random = Rng::with_seed(seed);
        let shape = random.choice(["A+", "A+ B+", "A+,", " A*?,B+"]).unwrap();
        let regex = shape.replace('B', random.choice(CLASSES).unwrap());
        Words { regex: regex.replacen('A', CLASSES[seed as usize % CLASSES.len()], 1), random }
    }

    pub fn source(&self) -> String {
        format!("find x{{r\"{}\"}}; emit x;", self.regex)
    }

    pub fn haystack(&mut self) -> String {
        let (mut text, random) = (String::new(), &mut self.random);
        for _ in 0..random.usize(..30) {
            let (letters, longest) = (*random.choice(SCRIPTS).unwrap(), random.choice([2, 10, 70]).unwrap());
            let letters = &letters[..random.usize(1..=letters.len())];
            text.extend((0..random.usize(..=longest)).filter_map(|_| random.choice(letters)));
            text += random.choice([" ", " ", ",", "\n", ""]).unwrap();
        }
        text
    }
}
