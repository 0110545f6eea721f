//! Seeded random regexes with the literals and word lists that searches look for, and texts that are
//! long enough for a search, with matches and near misses in them.

use fastrand::Rng;

/// A regex, and the characters that it matches.
const CLASSES: &[(&str, &str)] = &[
    ("[a-c]", "abc"),
    ("[0-9]", "019"),
    (r"\w", "aZ1éя𝐀"),
    ("[é→]", "é→"),
    ("[^ ]", "a@я\n"),
    (r"[^@\n]", "a Zé\r"),
    (".", "a @Q→\r"),
    ("(?s:.)", "a@\n"),
];
const LETTERS: &str = "QQZZ@@=kab1éяя→ ";
const FILLER: &[&str] =
    &["a", "bbbbbbbbbbbbbbbbbbbbbbb", "                 ", " ", "ééééééé", "1", "\n", "\r\n", "\r", "@"];

enum Part {
    Words(Vec<String>),
    Run(&'static str, usize, usize),
}

pub struct Searchable {
    pub regex: String,
    parts: Vec<Part>,
    random: Rng,
}

impl Searchable {
    pub fn new(seed: u64) -> Searchable {
        let mut new = Searchable { regex: String::new(), parts: Vec::new(), random: Rng::with_seed(seed) };
        if new.random.usize(..8) == 0 {
            new.regex += "(?m:^).*";
        }
        let count = new.random.usize(1..5);
        let words_at = new.random.usize(..count);
        for index in 0..count {
            if index == words_at || new.random.usize(..4) == 0 {
                new.words()
            } else {
                new.run()
            }
            new.regex +=
                new.random.choice([r"\b", r"\B", "(?m:$)"].into_iter().chain([""; 20]).collect::<Vec<_>>()).unwrap();
        }
        new
    }

    /// A program that writes each match.
    pub fn source(&self, each_line: bool) -> String {
        format!("{}find g0{{r\"{}\"}}; emit g0;", if each_line { "each line; " } else { "" }, self.regex)
    }

    pub fn haystack(&mut self) -> String {
        let (mut text, random) = (String::new(), &mut self.random);
        for _ in 0..random.usize(..12) {
            (0..random.usize(..8)).for_each(|_| text += random.choice(FILLER).unwrap());
            for part in &self.parts {
                match part {
                    _ if random.usize(..8) == 0 => {}
                    Part::Words(words) => text += random.choice(words).unwrap(),
                    Part::Run(letters, min, max) => {
                        let lengths = [*min, *max, max + 1, random.usize(min..=max)];
                        let length = random.choice(lengths).unwrap();
                        text += &some_of(random, letters, length);
                    }
                }
            }
        }
        text
    }

    fn words(&mut self) {
        let (mut words, random) = (Vec::<String>::new(), &mut self.random);
        for _ in 0..random.choice([1, 1, 2, 3, 14]).unwrap() {
            // Words that start alike, and words that start others.
            let (earlier, kept) = (random.choice(&words).filter(|_| random.bool()), random.usize(1..4));
            let stem: String = earlier.into_iter().flat_map(|word| word.chars().take(kept)).collect();
            let length = random.usize(usize::from(stem.is_empty())..5);
            words.push(stem + &some_of(random, LETTERS, length));
        }
        let between = random.choice(["|", "|", "|", r"|\b", "|[Qa]?", "+|"]).unwrap();
        let flags = random.choice(["", "", "i"]).unwrap();
        self.regex +=
            &format!("(?{flags}:{}){}", words.join(between), random.choice(["", "", "", "", "+", "?"]).unwrap());
        self.parts.push(Part::Words(words));
    }

    fn run(&mut self) {
        let &(class, letters) = self.random.choice(CLASSES).unwrap();
        let counts =
            [("+", 1, 90), ("*", 0, 9), ("*?", 0, 9), ("", 1, 1), ("{1,3}", 1, 3), ("{0,30}", 0, 30), ("{13}", 13, 13)];
        let (count, min, max) = self.random.choice(counts).unwrap();
        self.regex.extend([class, count]);
        self.parts.push(Part::Run(letters, min, max));
    }
}

fn some_of(random: &mut Rng, letters: &str, length: usize) -> String {
    let letters: Vec<char> = letters.chars().collect();
    (0..length).filter_map(|_| random.choice(&letters)).collect()
}
