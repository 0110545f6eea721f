//! Seeded random regexes for the rows of a table, and texts whose fields are empty, short or longer than a search is wide.

use fastrand::Rng;

/// A class for a field, and the separator after it.
const FIELDS: &[(&str, &str)] =
    &[("[^;]", ";"), ("[^;]", ";"), (r"[^,\n]", ","), ("[^ ]", " "), ("[a-z]", "é"), ("[^;x]", ";")];

/// In these, `F` stands for the class and `S` for the separator. Those with a choice make the matcher step back.
const PARTS: &[&str] = &[
    "S(F*)",
    "S(F*)",
    "S(F+)",
    "SF*",
    "(?:SF*){2}",
    "SF*SF*SF*SF*SF*",
    "(?:S(F*))?",
    "(?:SF*)*",
    "Sa(F*)",
    "(?:SF*SF*Sx|S(F*))",
    "(?:SF*)*?",
    "[;, x](F*)",
];

pub struct Rows {
    pub regex: String,
    separator: &'static str,
    random: Rng,
}

impl Rows {
    pub fn new(seed: u64) -> Rows {
        let mut random = Rng::with_seed(seed);
        let &(class, separator) = random.choice(FIELDS).unwrap();
        let mut regex = String::from(*random.choice(&["(F*)", "^(F*)", "(?m:^)(F+)"]).unwrap());
        (0..random.usize(3..7)).for_each(|_| regex += random.choice(PARTS).unwrap());
        regex += random.choice(["", "", "$", "Sx"]).unwrap();
        // The groups are numbered, since a variable needs a name.
        let mut numbers = 1..;
        let pieces = regex.split("(F").map(String::from);
        let regex = pieces.reduce(|before, after| format!("{before}(?<g{}>F{after}", numbers.next().unwrap())).unwrap();
        Rows { regex: regex.replace('F', class).replace('S', separator), separator, random }
    }

    /// A program that writes each match and then its groups, with a `|` before each.
    pub fn source(&self) -> String {
        let groups: String =
            (1..=self.regex.matches("(?<g").count()).map(|group| format!(r#" "|" g{group}"#)).collect();
        format!("find g0{{r\"{}\"}}; emit g0{groups};", self.regex)
    }

    pub fn haystack(&mut self) -> String {
        let (mut text, random) = (String::new(), &mut self.random);
        let longest = random.choice([1, 4, 20, 140]).unwrap();
        for _ in 0..random.usize(..30) {
            let letters = random.choice([&['a'][..], &['a', 'b', 'x'], &['a', 'я', '𝐀']]).unwrap();
            text.extend((0..random.usize(..=longest)).filter_map(|_| random.choice(letters)));
            text += if random.usize(..12) == 0 { random.choice(["\n", ";", "x"]).unwrap() } else { self.separator };
        }
        text.pop();
        text
    }
}
