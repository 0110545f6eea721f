//! Seeded random programs, and documents that they are likely to match.

mod machines;
mod picks;

use fastrand::Rng;

use crate::program::{Body, Class, Form, Item, Kind, Letter, Look, Pattern, Program, Rule, Transformation, Unit};

const LETTERS: &[char] = &['a', 'a', 'a', 'a', 'b', 'b', 'b', 'é', 'é', ' ', '\n', '\r', '"', '→', '𝐀'];
const TEXTS: &[&str] = &["", "a", "a", "b", "b", "ab", "é", " ", "\n", "=\"<", "ba→"];
const FUNCTIONS: &[&str] =
    &["json", "json", "csv", "cell", "html", "upper", "lower", "trim", "csv_decode", "pseudonym"];

const ANY: Class = Class("(?s:.)", |_| true);
const CLASSES: &[Class] = &[
    ANY,
    Class("[ab]", |letter| letter == 'a' || letter == 'b'),
    Class("[^a]", |letter| letter != 'a'),
    Class("[^ ]", |letter| letter != ' '),
    Class("[bé]", |letter| letter == 'b' || letter == 'é'),
    Class(".", |letter| letter != '\n'),
    Class(r"\w", |letter| is_word(Some(letter))),
];
const LOOKS: &[Look] = &[
    Look("^", |before, _| before.is_none()),
    Look("$", |_, after| after.is_none()),
    Look("(?m:^)", |before, _| before.is_none_or(|before| before == '\n')),
    Look("(?m:$)", |_, after| after.is_none_or(|after| after == '\n')),
    Look(r"\b", |before, after| is_word(before) != is_word(after)),
    Look(r"\B", |before, after| is_word(before) == is_word(after)),
];

/// Right for the characters that random programs read and write.
fn is_word(letter: Option<char>) -> bool {
    letter.is_some_and(|letter| letter.is_alphanumeric() || letter == '_')
}

pub struct Random(Rng);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(Rng::with_seed(seed))
    }

    /// Any kind of program.
    pub fn program(&mut self) -> Program {
        let stages = self.pick(&[1, 1, 1, 1, 1, 2, 2, 3]);
        let bodies = self.some(stages, stages, Random::body);
        let mut program = self.with_line_numbers(bodies);
        // With a generator of their own, they leave the documents of a seed as they are.
        let mut own = Random(self.0.clone());
        if own.one_in(4) {
            own.add_picks_and_rows(&mut program);
        }
        program
    }

    /// One stage of `find` or `match` rules, over any unit.
    pub fn rules_program(&mut self) -> Program {
        let kind = self.pick(&[Kind::Find, Kind::Match]);
        let body = Body { form: self.rules(kind, 1), unit: self.unit(4) };
        self.with_line_numbers(vec![body])
    }

    /// Puts `line()` or `newline()` into some templates of the first stage.
    fn with_line_numbers(&mut self, mut bodies: Vec<Body>) -> Program {
        if let Body { unit, form: Form::Rules(_, rules) } = &mut bodies[0] {
            for rule in rules {
                if let (Transformation::Template(items), true) = (&mut rule.transformation, self.one_in(4)) {
                    let item = if matches!(unit, Unit::Line) && items.len() == 2 { Item::Newline } else { Item::Line };
                    items.insert(self.0.usize(..=items.len()), item);
                }
            }
        }
        Program(bodies)
    }

    /// A chain of stages that can be transducers.
    pub fn linear_chain(&mut self, stages: usize) -> Program {
        let mut bodies = self.some(stages, stages, |random| Body { unit: Unit::Input, form: random.linear_form() });
        bodies[0].unit = self.line_or_input(6);
        // A later stage seldom takes what an earlier one writes, unless it lets some text go by.
        if let Some(Form::Rules(_, rules)) = bodies[1..].last_mut().map(|last| &mut last.form)
            && let Pattern::Sequence(parts) = &mut rules[0].pattern
        {
            parts.extend((!matches!(parts.last(), Some(Pattern::Anything))).then_some(Pattern::Anything));
        }
        Program(bodies)
    }

    /// A short document, often made to fit the program.
    pub fn document(&mut self, program: &Program) -> String {
        let body = &program.0[0];
        let mut text = String::new();
        let endings: &[&str] = match body.unit {
            Unit::Input => &[""],
            Unit::Line | Unit::Record(_) => &["\n", "\n", "\r\n", ""],
            Unit::Row => &["\n", "\n", "\r\n", "\n\n", ";\"\r\n\"\"\n\"\n", ""],
            Unit::Paragraph => &["\n", "\r\n", "\n\n", "\n\n", "\r\n\r\n", "\n \t\n\n", ""],
        };
        for _ in 0..if let Unit::Input = body.unit { 1 } else { self.0.usize(1..4) } {
            if let (Unit::Record(start), true) = (&body.unit, self.one_in(3)) {
                self.sample(start, &mut text);
            }
            match &body.form {
                Form::Rules(Kind::Extract | Kind::Match, rules) if !self.one_in(6) => self.sample_any(rules, &mut text),
                Form::Rules(Kind::Find | Kind::Replace, rules) if !self.one_in(3) => {
                    (0..2).for_each(|_| self.sample_any(rules, &mut text));
                }
                _ => text += &self.noise(6),
            }
            text += self.pick(endings);
        }
        text
    }

    /// A document with long runs of one character, which the block searches pass over.
    pub fn long_document(&mut self, program: &Program) -> String {
        let short = self.document(program) + &if self.one_in(2) { self.document(program) } else { String::new() };
        short.chars().flat_map(|letter| vec![letter; if self.one_in(3) { self.0.usize(2..45) } else { 1 }]).collect()
    }

    fn noise(&mut self, most: usize) -> String {
        self.some(0, most, |random| random.pick(LETTERS)).into_iter().collect()
    }

    fn sample_any(&mut self, rules: &[Rule], text: &mut String) {
        let index = self.0.usize(..rules.len());
        self.sample(&rules[index].pattern, text);
    }

    fn sample(&mut self, pattern: &Pattern, text: &mut String) {
        match pattern {
            Pattern::Text(literal) => *text += literal,
            Pattern::Class(class) => text.extend(self.noise(30).chars().find(|&letter| class.1(letter))),
            Pattern::Anything => *text += &self.noise(2),
            Pattern::Choice(parts) => {
                let index = self.0.usize(..parts.len());
                self.sample(&parts[index], text);
            }
            Pattern::Repeat { inner, min, max, .. } => {
                (0..self.0.usize(*min..=max.unwrap_or(min + 2))).for_each(|_| self.sample(inner, text));
            }
            // What a look-around wants is written some of the time, and may then fit the parts beside it too.
            Pattern::Around { is_negative, .. } if *is_negative || !self.one_in(4) => {}
            _ => pattern.parts().iter().for_each(|part| self.sample(part, text)),
        }
    }

    fn body(&mut self) -> Body {
        let form = match self.0.usize(..15) {
            0..=4 => self.linear_form(),
            5..=8 => Form::Rules(Kind::Extract, vec![self.rule(Kind::Extract, 3)]),
            9 | 10 => self.rules(Kind::Find, 3),
            11 | 12 => self.rules(Kind::Match, 3),
            _ => self.rules(Kind::Replace, 2),
        };
        let unit = if matches!(form, Form::Rules(Kind::Replace, _)) { self.line_or_input(4) } else { self.unit(12) };
        Body { unit, form }
    }

    /// Records have one of these chances, and paragraphs and rows share another.
    fn unit(&mut self, chances: usize) -> Unit {
        match self.0.usize(..chances) {
            0 if self.0.clone().bool() => Unit::Row,
            0 => Unit::Paragraph,
            1 => Unit::Record(Pattern::Sequence(self.some(1, 2, |random| random.pattern(1, &[], true)))),
            _ => self.line_or_input(3),
        }
    }

    fn line_or_input(&mut self, chances: usize) -> Unit {
        if self.one_in(chances) { Unit::Line } else { Unit::Input }
    }

    /// Rules whose templates nest this deep, perhaps with a `skip` among them.
    fn rules(&mut self, kind: Kind, depth: usize) -> Form {
        let most = if kind == Kind::Replace || self.one_in(2) { 3 } else { 1 };
        let mut rules = self.some(1, most, |random| random.rule(kind, depth));
        if self.one_in(3) {
            let skip = Rule { pattern: self.whole_pattern(kind), transformation: Transformation::Skip };
            rules.insert(self.0.usize(..=rules.len()), skip);
        }
        Form::Rules(kind, rules)
    }

    fn rule(&mut self, kind: Kind, depth: usize) -> Rule {
        let pattern = self.whole_pattern(kind);
        let variables = pattern.variables();
        let transformation = match self.0.usize(..6) {
            0 | 1 if kind != Kind::Replace => Transformation::Default,
            2 if kind == Kind::Extract => Transformation::Loops(self.statements(&variables, 0, 3)),
            _ => Transformation::Template(self.items(&variables, depth, true)),
        };
        Rule { pattern, transformation }
    }

    fn linear_form(&mut self) -> Form {
        if self.one_in(3) {
            return Form::Nsst(self.transducer(None));
        }
        let pattern = self.whole_pattern(Kind::Extract);
        let variables = pattern.variables();
        let transformation = if self.one_in(2) {
            Transformation::Dsst(self.transducer(Some(&variables)))
        } else {
            Transformation::Template(self.items(&variables, 2, false))
        };
        Form::Rules(Kind::Extract, vec![Rule { pattern, transformation }])
    }

    fn whole_pattern(&mut self, kind: Kind) -> Pattern {
        let (is_ordered, searches) = (kind != Kind::Extract, matches!(kind, Kind::Find | Kind::Replace));
        let mut parts = self.some(1, 3, |random| random.pattern(3, &[0, 1, 2], is_ordered));
        if self.one_in(8) {
            let mut at = 0;
            for marker in [Letter::Open(3), Letter::Open(4), Letter::Close(3), Letter::Close(4)] {
                at = self.0.usize(at..=parts.len()) + 1;
                parts.insert(at - 1, Pattern::Marker(marker));
            }
        }
        if self.one_in(if searches { 12 } else { 2 }) {
            parts.insert(self.pick(&[0, 0, 0, parts.len() - 1]), Pattern::Anything);
        }
        parts.extend((!searches && self.one_in(2)).then_some(Pattern::Anything));
        // Markers alone do not keep `..` from being the end of a pattern.
        let last = parts.iter().rfind(|part| !matches!(part, Pattern::Marker(_)));
        parts.extend((searches && matches!(last, Some(Pattern::Anything))).then(|| Pattern::Text("b".into())));
        Pattern::Sequence(parts)
    }

    fn pattern(&mut self, depth: usize, free: &[usize], is_ordered: bool) -> Pattern {
        let part = |random: &mut Random| random.pattern(depth - 1, free, is_ordered);
        match self.0.usize(if depth == 0 { 0..7 } else { 3..if is_ordered { 22 } else { 20 } }) {
            0..=3 => Pattern::Text(self.text()),
            4 | 5 => Pattern::Class(self.pick(CLASSES)),
            6 if self.one_in(2) => Pattern::Look(self.pick(LOOKS)),
            6..=10 if depth > 0 && !free.is_empty() => {
                let variable = self.pick(free);
                let rest: Vec<usize> = free.iter().copied().filter(|&other| other != variable).collect();
                Pattern::Capture(variable, Box::new(self.pattern(depth - 1, &rest, is_ordered)))
            }
            6..=10 => Pattern::Class(self.pick(CLASSES)),
            11 | 12 => Pattern::Sequence(self.some(2, 3, part)),
            13 | 14 => Pattern::Choice(self.some(2, 3, part)),
            19 | 20 => {
                let mut parts = self.some(1, 2, |random| random.pattern(depth - 1, &[], is_ordered));
                if self.one_in(4) {
                    parts.insert(self.0.usize(..=parts.len()), Pattern::Anything);
                }
                let inner = Box::new(Pattern::Sequence(parts));
                Pattern::Around { inner, is_behind: self.one_in(3), is_negative: self.one_in(2) }
            }
            21 => Pattern::Atomic(Box::new(part(self))),
            _ => {
                let (min, max) =
                    self.pick(&[(0, None), (0, None), (1, None), (0, Some(1)), (1, Some(2)), (2, Some(3))]);
                let mut inner = part(self);
                // What an empty round means under `find` is for the `regex` crate to say, in its own test.
                if is_ordered && inner.can_be_empty() {
                    inner = Pattern::Sequence(vec![inner, Pattern::Class(self.pick(CLASSES))]);
                }
                Pattern::Repeat { inner: Box::new(inner), min, max, is_lazy: self.one_in(4) }
            }
        }
    }

    fn items(&mut self, variables: &[usize], depth: usize, has_calls: bool) -> Vec<Item> {
        self.some(1, 3, |random| {
            let inner = |random: &mut Random| random.items(variables, depth - 1, has_calls);
            match (random.0.usize(if depth == 0 { 0..6 } else { 0..12 }), random.0.choice(variables)) {
                (2..=5, Some(&variable)) => Item::Spans(variable),
                (6..=8, Some(&variable)) => Item::For(variable, random.text(), inner(random)),
                (9, Some(&variable)) => Item::If(variable, inner(random), inner(random)),
                (11, _) if has_calls && random.one_in(3) => Item::Call(
                    Box::new(Body { unit: random.line_or_input(4), form: random.rules(Kind::Replace, 0) }),
                    inner(random),
                ),
                (10 | 11, _) if has_calls => Item::Function(random.pick(FUNCTIONS), inner(random)),
                _ => Item::Text(random.text()),
            }
        })
    }

    fn text(&mut self) -> String {
        self.pick(TEXTS).to_string()
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.usize(..options.len())]
    }

    fn one_in(&mut self, chances: usize) -> bool {
        self.0.usize(..chances) == 0
    }

    fn some<T>(&mut self, least: usize, most: usize, mut make: impl FnMut(&mut Random) -> T) -> Vec<T> {
        (0..self.0.usize(least..=most)).map(|_| make(self)).collect()
    }
}
