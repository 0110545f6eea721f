//! Random transducers and `loops`.

use super::{ANY, CLASSES, LETTERS, Random};
use crate::program::{
    Body, Bound, Class, Condition, Form, Jump, Kind, Label, Letter, Pattern, Program, Rule, State, Statement, Symbol,
    Transducer, Transformation,
};

const ASCII_LETTER: Class = Class("[a-z]", |letter| letter.is_ascii_lowercase());

impl Random {
    /// A `dsst`, an `nsst` or a chain of them.
    pub fn transducer_program(&mut self) -> Program {
        match self.0.usize(..6) {
            0 => self.one_run_program(),
            1 => self.linear_chain(2),
            2 => Program(vec![Body { unit: self.line_or_input(4), form: Form::Nsst(self.transducer(None)) }]),
            _ => self.translating_program(),
        }
    }

    /// A `dsst` that mostly adds a text or the character to one end of a register, as `tr` and `rev` do. Its pattern has
    /// one run, has to guess, or has several results.
    fn translating_program(&mut self) -> Program {
        let text = |text: &str| Pattern::Text(text.into());
        let marked = || Pattern::Capture(0, Box::new(text("a")));
        let before_b = |is_negative| Pattern::Around { inner: Box::new(text("b")), is_behind: false, is_negative };
        let parts = match self.0.usize(..4) {
            0 => vec![Pattern::Anything, marked(), Pattern::Anything],
            1 => {
                let rounds = [
                    vec![marked(), before_b(false)],
                    vec![text("a"), before_b(true)],
                    vec![Pattern::Class(CLASSES[2])],
                ];
                let inner = Box::new(Pattern::Choice(rounds.into_iter().map(Pattern::Sequence).collect()));
                vec![Pattern::Repeat { inner, min: 0, max: None, is_lazy: false }]
            }
            _ => vec![Pattern::Anything],
        };
        let (pattern, states, registers) = (Pattern::Sequence(parts), self.0.usize(1..4), self.0.usize(1..3));
        let (variables, is_mirrored) = (pattern.variables(), self.one_in(3));
        let jump = |random: &mut Random, own: usize| {
            let to = if random.one_in(6) { registers - 1 } else { 0 };
            let added = match random.0.usize(..6) {
                0 => vec![Symbol::Text(random.text())],
                1 => vec![Symbol::Text("x".into())],
                2 if random.one_in(2) => vec![Symbol::Char, Symbol::Text(random.text()), Symbol::Char],
                _ => vec![Symbol::Char],
            };
            let kept = vec![Symbol::Register(to)];
            let word = if is_mirrored { [added, kept] } else { [kept, added] }.concat();
            Jump { target: if random.one_in(2) { own } else { random.0.usize(..states) }, update: vec![(to, word)] }
        };
        let state = |own: usize| {
            let mut rules = self.some(0, 3, |random| (random.label(&variables), jump(random, own)));
            rules.extend(self.one_in(2).then(|| (Label::Class(ASCII_LETTER), jump(self, own))));
            rules.push((Label::AnyLetter, jump(self, own)));
            State { rules, accepts: vec![(0..registers).map(Symbol::Register).collect()] }
        };
        let (starts, states) = (vec![Jump { target: 0, update: Vec::new() }], (0..states).map(state).collect());
        let rule = Rule { pattern, transformation: Transformation::Dsst(Transducer { registers, starts, states }) };
        Program(vec![Body { unit: self.line_or_input(4), form: Form::Rules(Kind::Extract, vec![rule]) }])
    }

    /// A `dsst` over any text, so that it has only one run. Its last registers gather characters, and hand them to the
    /// others, as in a program that cuts a line into fields. Some of them miss a character in between.
    fn one_run_program(&mut self) -> Program {
        let (states, others) = (self.0.usize(1..4), self.0.usize(..3));
        let registers = others + self.0.usize(1..3);
        let jump = |random: &mut Random| {
            let mut update = if others > 0 && random.one_in(2) { random.update(others, true) } else { Vec::new() };
            for field in others..registers {
                let word = match random.0.usize(..8) {
                    0 => continue,
                    1 | 2 => Vec::new(),
                    3 => vec![Symbol::Char],
                    _ => vec![Symbol::Register(field), Symbol::Char],
                };
                if let Some((_, taker)) = update.iter_mut().find(|(to, _)| *to < others).filter(|_| word.len() < 2) {
                    taker.insert(random.0.usize(..=taker.len()), Symbol::Register(field));
                }
                update.push((field, word));
            }
            Jump { target: random.0.usize(..states), update }
        };
        let state = |random: &mut Random| {
            let mut rules = random.some(0, 2, |random| (random.label(&[]), jump(random)));
            rules.push((Label::AnyLetter, jump(random)));
            State { rules, accepts: random.words(registers, 1, false) }
        };
        let (starts, states) = (vec![Jump { target: 0, update: Vec::new() }], self.some(states, states, state));
        let transformation = Transformation::Dsst(Transducer { registers, starts, states });
        let rule = Rule { pattern: Pattern::Sequence(vec![Pattern::Anything]), transformation };
        Program(vec![Body { unit: self.line_or_input(2), form: Form::Rules(Kind::Extract, vec![rule]) }])
    }

    /// A `dsst` over these variables, or an `nsst`.
    pub(super) fn transducer(&mut self, variables: Option<&[usize]>) -> Transducer {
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
            0 => Vec::new(),
            2..=4 if reads_char => vec![(order[0], vec![Symbol::Register(order[0]), Symbol::Char])],
            1 | 5 => order.into_iter().map(|source| vec![Symbol::Register(source)]).enumerate().collect(),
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

    pub(super) fn statements(&mut self, variables: &[usize], positions: usize, depth: usize) -> Vec<Statement> {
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
}
