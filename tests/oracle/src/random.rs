//! Seeded random programs, and documents that they are likely to match.

use fastrand::Rng;

use crate::program::{
    Body, Bound, Class, Condition, Form, Item, Jump, Label, Letter, Look, Pattern, Program, State, Statement, Symbol,
    Transducer, Transformation,
};

const LETTERS: &[char] = &['a', 'a', 'a', 'a', 'b', 'b', 'b', 'é', 'é', ' ', '\n', '\r', '"', '→', '𝐀'];
const TEXTS: &[&str] = &["", "a", "a", "b", "b", "ab", "é", " ", "\n", "=\"<", "ba→"];
const FUNCTIONS: &[&str] = &["json", "json", "csv", "cell", "html", "upper", "lower", "trim"];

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
        Program(self.some(stages, stages, Random::body))
    }

    /// A chain of stages that can be transducers.
    pub fn linear_chain(&mut self, stages: usize) -> Program {
        let mut bodies = self.some(stages, stages, |random| Body { each_line: false, form: random.linear_form() });
        bodies[0].each_line = self.one_in(6);
        Program(bodies)
    }

    /// A short document, often made to fit the program.
    pub fn document(&mut self, program: &Program) -> String {
        let body = &program.0[0];
        let mut text = String::new();
        for _ in 0..if body.each_line { self.0.usize(0..4) } else { 1 } {
            match &body.form {
                Form::Extract(pattern, _) if !self.one_in(4) => self.sample(pattern, &mut text),
                Form::Find(pattern, _) if self.one_in(2) => (0..2).for_each(|_| self.sample(pattern, &mut text)),
                _ => text += &self.noise(6),
            }
            text += if body.each_line { self.pick(&["\n", "\n", "\r\n", ""]) } else { "" };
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
            _ => pattern.parts().iter().for_each(|part| self.sample(part, text)),
        }
    }

    fn body(&mut self) -> Body {
        let form = match self.0.usize(..12) {
            0..=3 => self.linear_form(),
            kind @ 4..=9 => {
                let pattern = self.whole_pattern(kind >= 8);
                let variables = pattern.variables();
                let transformation = match self.0.usize(..6) {
                    0 | 1 => Transformation::Default,
                    2 if kind < 8 => Transformation::Loops(self.statements(&variables, 0, 3)),
                    _ => Transformation::Template(self.items(&variables, 3, true)),
                };
                if kind >= 8 { Form::Find(pattern, transformation) } else { Form::Extract(pattern, transformation) }
            }
            _ => self.replace(2),
        };
        Body { each_line: self.one_in(4), form }
    }

    fn replace(&mut self, depth: usize) -> Form {
        Form::Replace(self.some(1, 3, |random| {
            let pattern = random.whole_pattern(true);
            let items = random.items(&pattern.variables(), depth, true);
            (pattern, items)
        }))
    }

    fn linear_form(&mut self) -> Form {
        if self.one_in(3) {
            return Form::Nsst(self.transducer(None));
        }
        let pattern = self.whole_pattern(false);
        let variables = pattern.variables();
        if self.one_in(2) {
            Form::Extract(pattern, Transformation::Dsst(self.transducer(Some(&variables))))
        } else {
            Form::Extract(pattern, Transformation::Template(self.items(&variables, 2, false)))
        }
    }

    fn whole_pattern(&mut self, is_ordered: bool) -> Pattern {
        let mut parts = self.some(1, 3, |random| random.pattern(3, &[0, 1, 2], is_ordered));
        if self.one_in(8) {
            let mut at = 0;
            for marker in [Letter::Open(3), Letter::Open(4), Letter::Close(3), Letter::Close(4)] {
                at = self.0.usize(at..=parts.len()) + 1;
                parts.insert(at - 1, Pattern::Marker(marker));
            }
        }
        if self.one_in(if is_ordered { 12 } else { 2 }) {
            parts.insert(self.pick(&[0, 0, 0, parts.len() - 1]), Pattern::Anything);
        }
        parts.extend((!is_ordered && self.one_in(2)).then_some(Pattern::Anything));
        // Markers alone do not keep `..` from being the end of a pattern.
        let last = parts.iter().rfind(|part| !matches!(part, Pattern::Marker(_)));
        parts.extend((is_ordered && matches!(last, Some(Pattern::Anything))).then(|| Pattern::Text("b".into())));
        Pattern::Sequence(parts)
    }

    fn pattern(&mut self, depth: usize, free: &[usize], is_ordered: bool) -> Pattern {
        let part = |random: &mut Random| random.pattern(depth - 1, free, is_ordered);
        match self.0.usize(if depth == 0 { 0..7 } else { 3..19 }) {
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
                (11, _) if has_calls && random.one_in(3) => {
                    Item::Call(Box::new(Body { each_line: random.one_in(4), form: random.replace(0) }), inner(random))
                }
                (10 | 11, _) if has_calls => Item::Function(random.pick(FUNCTIONS), inner(random)),
                _ => Item::Text(random.text()),
            }
        })
    }

    /// A `dsst` over these variables, or an `nsst`.
    fn transducer(&mut self, variables: Option<&[usize]>) -> Transducer {
        let (states, registers, most) = (self.0.usize(1..4), self.0.usize(1..4), 1 + usize::from(variables.is_none()));
        let jump = |random: &mut Random, reads_char: bool| Jump {
            target: random.0.usize(..states),
            update: random.update(registers, reads_char),
        };
        let state = |random: &mut Random| {
            let mut rules = random.some(1, 3, |random| (random.label(variables.unwrap_or(&[])), jump(random, true)));
            if !random.one_in(if variables.is_some() { 8 } else { 2 }) {
                rules
                    .push((if variables.is_some() { Label::AnyLetter } else { Label::Class(ANY) }, jump(random, true)));
            }
            rules.extend(random.one_in(10).then(|| rules[0].clone()));
            let accepts = if random.one_in(5) { 0 } else { random.pick(&[1, 1, most]) };
            State {
                rules,
                accepts: random.some(accepts, accepts, |random| random.words(registers, 1, false).remove(0)),
            }
        };
        Transducer {
            registers,
            starts: self.some(1, most, |random| jump(random, false)),
            states: self.some(states, states, state),
        }
    }

    fn update(&mut self, registers: usize, reads_char: bool) -> Vec<(usize, Vec<Symbol>)> {
        let mut order: Vec<usize> = (0..registers).collect();
        self.0.shuffle(&mut order);
        match self.0.usize(..8) {
            0 | 1 => Vec::new(),
            2..=4 if reads_char => vec![(order[0], vec![Symbol::Register(order[0]), Symbol::Char])],
            5 => order.into_iter().map(|source| vec![Symbol::Register(source)]).enumerate().collect(),
            _ => {
                let count = self.0.usize(1..=registers);
                order.into_iter().zip(self.words(registers, count, reads_char)).collect()
            }
        }
    }

    /// Words that together read each register at most once.
    fn words(&mut self, registers: usize, count: usize, reads_char: bool) -> Vec<Vec<Symbol>> {
        let mut symbols: Vec<Symbol> = (0..registers).filter(|_| !self.one_in(5)).map(Symbol::Register).collect();
        let fresh = |random: &mut Random| {
            if reads_char && random.one_in(2) { Symbol::Char } else { Symbol::Text(random.text()) }
        };
        symbols.extend(self.some(0, 2, fresh));
        self.0.shuffle(&mut symbols);
        let mut words = vec![Vec::new(); count];
        symbols.into_iter().for_each(|symbol| words[self.0.usize(..count)].push(symbol));
        words
    }

    fn label(&mut self, variables: &[usize]) -> Label {
        match (self.0.usize(..6), self.0.choice(variables)) {
            (0 | 1, Some(&variable)) => Label::Letter(Letter::Open(variable)),
            (2, Some(&variable)) => Label::Letter(Letter::Close(variable)),
            (0 | 3, _) => Label::Class(self.pick(CLASSES)),
            _ => Label::Letter(Letter::Char(self.pick(LETTERS))),
        }
    }

    fn statements(&mut self, variables: &[usize], positions: usize, depth: usize) -> Vec<Statement> {
        self.some(1, 3, |random| match (random.0.usize(..8), random.0.choice(0..positions)) {
            (0 | 1, _) | (2..=5, None) if depth > 0 && positions < 2 => {
                let bounds = [Bound::First, Bound::Last, if positions == 0 { Bound::Last } else { Bound::Position(0) }];
                let (low, high) = (bounds[random.pick(&[0, 0, 0, 1, 2])], bounds[random.pick(&[1, 1, 1, 0, 2])]);
                let body = random.statements(variables, positions + 1, depth - 1);
                Statement::For { is_reversed: random.one_in(3), low, high, body }
            }
            (2 | 3, _) if depth > 0 => {
                let [then, otherwise] = [0; 2].map(|_| random.statements(variables, positions, depth - 1));
                Statement::If(random.condition(variables, positions), then, otherwise)
            }
            (0..=5, Some(position)) => Statement::Write(position),
            (6, _) => Statement::Set(random.one_in(2)),
            _ => Statement::WriteText(random.text()),
        })
    }

    fn condition(&mut self, variables: &[usize], positions: usize) -> Condition {
        let inner = |random: &mut Random| Box::new(random.condition(variables, positions));
        match (self.0.usize(..10), self.0.choice(0..positions)) {
            (0..=3, Some(position)) => Condition::Is(position, self.label(variables)),
            (4, Some(position)) => Condition::AtMost(position, self.0.usize(..positions)),
            (5, _) => Condition::Not(inner(self)),
            (6, _) => Condition::And(inner(self), inner(self)),
            (7, _) => Condition::Or(inner(self), inner(self)),
            _ => Condition::Flag,
        }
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
