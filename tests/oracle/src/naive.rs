//! The results of a program: list the tuples, encode each, run the transformation. `None` stands for
//! too many to list.

use std::collections::BTreeSet;

use hmac::{Hmac, Mac};
use serde_json::Value;
use sha2::Sha256;

use crate::matching::{Match, Span, Tuple, all, matches};
use crate::program::{
    Body, Bound, Condition, Form, Item, Jump, KEY, Kind, Label, Letter, Pattern, Program, Rule, Statement, Symbol,
    Transducer, Transformation, VARIABLES,
};
use crate::units::{Document, documents};

const LONGEST_RESULT: usize = 2_000;

pub fn results(program: &Program, input: &str) -> Option<Vec<String>> {
    through(&program.0, vec![input.to_string()])
}

fn through(stages: &[Body], texts: Vec<String>) -> Option<Vec<String>> {
    stages.iter().try_fold(texts, |texts, body| all(&texts, |text| of_body(body, text)))
}

/// For each tuple of a program that has them, the spans of each variable in the variables' order.
pub fn tuples(program: &Program, input: &str) -> Option<Vec<Vec<Vec<Span>>>> {
    let variables = program.pattern()?.variables();
    let Body { unit, form: Form::Rules(kind, rules) } = &program.0[0] else { return None };
    all(documents(unit, input)?, |Document { text, offsets, .. }| {
        let in_input = |spans: &BTreeSet<Span>| spans.iter().map(|span| (offsets[span.0], offsets[span.1])).collect();
        let spans = |found: &Match| variables.iter().map(|&variable| in_input(&found.tuple[variable])).collect();
        Some(matches(*kind, rules, &text)?.iter().filter(|found| !rules[found.rule].is_skip()).map(spans).collect())
    })
}

/// How many documents give no result, are not taken whole by a `skip`, and have no match without rows. `None` after a
/// `replace`, and where a later stage has a `skip` or rows, of which the language says nothing.
pub fn misses(program: &Program, input: &str) -> Option<u64> {
    let may_give_nothing = |rule: &Rule| matches!(rule.transformation, Transformation::Skip | Transformation::Rows(..));
    let has_such_rule = |body: &Body| matches!(&body.form, Form::Rules(_, rules) if rules.iter().any(may_give_nothing));
    let (first, later) =
        program.0.split_first().filter(|(first, later)| !first.replaces() && !later.iter().any(has_such_rule))?;
    let is_miss = |document: Document<'_>| {
        let excuses = |rules: &[Rule], found: &Match| match &rules[found.rule] {
            Rule { transformation: Transformation::Skip, .. } => found.whole == (0, document.text.len()),
            Rule { transformation: Transformation::Rows(variables, _), pattern } => {
                rows(pattern, variables, &found.tuple).is_empty()
            }
            _ => false,
        };
        let is_skipped = match &first.form {
            Form::Rules(kind, rules) => {
                matches(*kind, rules, &document.text)?.iter().any(|found| excuses(rules, found))
            }
            Form::Nsst(_) => false,
        };
        Some(u64::from(!is_skipped && through(later, of_document(&first.form, &document)?)?.is_empty()))
    };
    documents(&first.unit, input)?.into_iter().map(is_miss).sum()
}

/// Whether a run of `machine` on `text` throws away text that a register held after some character.
pub fn makes_garbage(machine: &Transducer, text: &str) -> Option<bool> {
    let runs = run(machine, &Vec::from_iter(text.chars().map(Letter::Char)), usize::MAX)?;
    Some(runs.iter().any(|run| run.1))
}

fn of_body(body: &Body, input: &str) -> Option<Vec<String>> {
    let results = all(documents(&body.unit, input)?, |document| of_document(&body.form, &document))?;
    let results = if body.replaces() { vec![results.concat()] } else { results };
    results.iter().all(|result| result.len() <= LONGEST_RESULT).then_some(results)
}

fn of_document(form: &Form, document: &Document<'_>) -> Option<Vec<String>> {
    let text = &document.text;
    let (kind, rules) = match form {
        Form::Rules(kind, rules) => (*kind, rules),
        Form::Nsst(machine) => {
            let runs = run(machine, &Vec::from_iter(text.chars().map(Letter::Char)), usize::MAX)?;
            return Some(runs.into_iter().map(|run| run.0).collect());
        }
    };
    let matches = matches(kind, rules, text)?.into_iter().filter(|found| !rules[found.rule].is_skip());
    if kind != Kind::Replace {
        return all(matches, |found| transform(&rules[found.rule], document, &found));
    }
    let (mut result, mut copied) = (String::new(), 0);
    for found in matches {
        result += &text[copied..found.whole.0];
        result += &transform(&rules[found.rule], document, &found)?.concat();
        copied = found.whole.1;
    }
    Some(vec![result + &text[copied..] + document.ending])
}

fn transform(rule: &Rule, document: &Document<'_>, Match { whole, tuple, .. }: &Match) -> Option<Vec<String>> {
    let (pattern, text) = (&rule.pattern, &document.text);
    Some(match &rule.transformation {
        Transformation::Skip => Vec::new(),
        Transformation::Default if pattern.variables().is_empty() => vec![text[whole.0..whole.1].to_string()],
        Transformation::Default => {
            let field = |variable: usize| {
                let texts: Vec<&str> = tuple[variable].iter().map(|span| &text[span.0..span.1]).collect();
                let value =
                    if most_spans(pattern, variable) <= 1 { serde_json::json!(texts.first()) } else { texts.into() };
                format!("\"{}\":{value}", VARIABLES[variable])
            };
            vec![format!("{{{}}}", pattern.variables().into_iter().map(field).collect::<Vec<_>>().join(","))]
        }
        Transformation::Template(items) => vec![render(items, pattern, document, whole.0, tuple)?],
        Transformation::Rows(variables, items) => {
            let row = |tuple: &Tuple| render(items, pattern, document, whole.0, tuple);
            rows(pattern, variables, tuple).iter().map(row).collect::<Option<_>>()?
        }
        Transformation::Dsst(machine) => {
            run(machine, &encode(pattern, text, tuple), 1)?.into_iter().map(|run| run.0).collect()
        }
        Transformation::Loops(body) => {
            let mut loops =
                Loops { letters: encode(pattern, text, tuple), positions: Vec::new(), flag: false, out: String::new() };
            loops.run(body);
            vec![loops.out]
        }
    })
}

fn most_spans(pattern: &Pattern, variable: usize) -> usize {
    let parts = pattern.parts().iter().map(|part| most_spans(part, variable));
    match pattern {
        Pattern::Choice(_) => parts.max().unwrap_or(0),
        Pattern::Repeat { max, .. } => parts.sum::<usize>() * max.unwrap_or(2),
        _ => parts.sum::<usize>() + usize::from(pattern.opens() == Some(variable)),
    }
}

/// Whether `inner` is captured nowhere but inside captures of `outer`.
fn lies_inside(pattern: &Pattern, inner: usize, outer: usize) -> bool {
    match pattern {
        Pattern::Marker(Letter::Open(variable)) => *variable != inner,
        Pattern::Capture(variable, part) if *variable == outer => !has_marker(part, inner),
        _ => pattern.opens() != Some(inner) && pattern.parts().iter().all(|part| lies_inside(part, inner, outer)),
    }
}

fn has_marker(pattern: &Pattern, variable: usize) -> bool {
    matches!(pattern, Pattern::Marker(marker) if *marker == Letter::Open(variable))
        || pattern.parts().iter().any(|part| has_marker(part, variable))
}

/// The tuple as it is in each round of nested loops over these variables.
fn rows(pattern: &Pattern, variables: &[usize], tuple: &Tuple) -> Vec<Tuple> {
    let Some((&outer, later)) = variables.split_first() else { return vec![tuple.clone()] };
    let round = |&span: &Span| {
        let mut tuple = tuple.clone();
        for inner in (0..tuple.len()).filter(|&inner| lies_inside(pattern, inner, outer)) {
            tuple[inner].retain(|within| span.0 <= within.0 && within.1 <= span.1);
        }
        tuple[outer] = [span].into();
        rows(pattern, later, &tuple)
    };
    tuple[outer].iter().flat_map(round).collect()
}

/// `start` is that of the match.
fn render(items: &[Item], pattern: &Pattern, document: &Document<'_>, start: usize, tuple: &Tuple) -> Option<String> {
    let text = &document.text;
    let inside = |items: &[Item]| render(items, pattern, document, start, tuple);
    let item = |item: &Item| match item {
        Item::Text(literal) => Some(literal.clone()),
        Item::Line => Some(document.line_at(start).to_string()),
        Item::Newline => Some(document.newline.to_string()),
        Item::Spans(variable) => Some(tuple[*variable].iter().map(|span| &text[span.0..span.1]).collect()),
        Item::First(variable) => Some(tuple[*variable].first().map_or("", |span| &text[span.0..span.1]).to_string()),
        Item::Last(variable) => Some(tuple[*variable].last().map_or("", |span| &text[span.0..span.1]).to_string()),
        Item::For(outer, glue, body) => {
            let round = |tuple: &Tuple| render(body, pattern, document, start, tuple);
            Some(rows(pattern, &[*outer], tuple).iter().map(round).collect::<Option<Vec<_>>>()?.join(glue))
        }
        Item::If(variable, then, otherwise) => inside(if tuple[*variable].is_empty() { otherwise } else { then }),
        Item::Function(name, argument) => Some(function(name, &inside(argument)?)),
        Item::Call(body, argument) => of_body(body, &inside(argument)?)?.pop(),
    };
    items.iter().map(item).collect()
}

pub fn function(name: &str, text: &str) -> String {
    match name {
        "json" => serde_json::json!(text).to_string(),
        "csv" if text.contains([',', '"', '\r', '\n']) => format!("\"{}\"", text.replace('"', "\"\"")),
        "csv" => text.to_string(),
        "cell" if text.starts_with(['=', '+', '-', '@', '\t', '\r', '\n', '＝', '＋', '－', '＠']) => {
            function("csv", &format!("'{text}"))
        }
        "cell" => function("csv", text),
        "html" => [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")]
            .into_iter()
            .fold(text.to_string(), |text, (from, to)| text.replace(from, to)),
        "upper" => text.chars().flat_map(char::to_uppercase).collect(),
        "lower" => text.chars().flat_map(char::to_lowercase).collect(),
        "trim" => text.trim().to_string(),
        "csv_decode" => {
            let inside = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            inside.map_or(text.to_string(), |inside| inside.replace("\"\"", "\""))
        }
        "pseudonym" => pseudonym(text, KEY),
        _ => unreachable!("no function is called {name}"),
    }
}

pub fn pseudonym(text: &str, key: &str) -> String {
    let code = Hmac::<Sha256>::new_from_slice(key.as_bytes()).expect("a key can have any length").chain_update(text);
    code.finalize().into_bytes()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// `parse_json(text, pointer)` as a whole JSON value.
pub fn pointed(text: &str, pointer: &str) -> Value {
    let whole = serde_json::from_str::<Value>(text).ok().filter(|value| value.is_object() || value.is_array());
    whole.and_then(|whole| whole.pointer(pointer).cloned()).unwrap_or_default()
}

fn encode(pattern: &Pattern, text: &str, tuple: &Tuple) -> Vec<Letter> {
    let (mut letters, variables) = (Vec::new(), pattern.variables());
    for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
        for &variable in &variables {
            for &(start, end) in &tuple[variable] {
                letters.extend((start == at).then_some(Letter::Open(variable)));
                letters.extend((end == at).then_some(Letter::Close(variable)));
            }
        }
        letters.extend(text[at..].chars().next().map(Letter::Char));
    }
    letters
}

fn fits(label: Label, letter: Letter) -> bool {
    match (label, letter) {
        (Label::Letter(wanted), _) => wanted == letter,
        (Label::Class(class), Letter::Char(character)) => class.1(character),
        (Label::Class(_), _) => false,
        (Label::AnyLetter, _) => true,
    }
}

#[derive(Clone)]
struct Run {
    state: usize,
    registers: Vec<String>,
    /// Whether it has read a letter, and whether it has thrown text away since.
    has_read: bool,
    has_dropped: bool,
}

impl Run {
    fn word(&mut self, word: &[Symbol], letter: Option<Letter>) -> String {
        let text = |symbol: &Symbol| match (symbol, letter) {
            (Symbol::Register(register), _) => std::mem::take(&mut self.registers[*register]),
            (Symbol::Text(text), _) => text.clone(),
            (Symbol::Char, Some(Letter::Char(character))) => character.to_string(),
            (Symbol::Char, _) => String::new(),
        };
        word.iter().map(text).collect()
    }

    fn jump(mut self, jump: &Jump, letter: Option<Letter>) -> Run {
        let values: Vec<String> = jump.update.iter().map(|(_, word)| self.word(word, letter)).collect();
        for ((register, _), value) in jump.update.iter().zip(values) {
            let old = std::mem::replace(&mut self.registers[*register], value);
            self.has_dropped |= self.has_read && !old.is_empty();
        }
        Run { state: jump.target, has_read: letter.is_some(), ..self }
    }
}

/// The result of each run, and whether it dropped text. In each step, the first `choices` rules that fit count.
fn run(machine: &Transducer, letters: &[Letter], choices: usize) -> Option<Vec<(String, bool)>> {
    let fresh =
        Run { state: 0, registers: vec![String::new(); machine.registers], has_read: false, has_dropped: false };
    let mut runs: Vec<Run> = machine.starts.iter().map(|start| fresh.clone().jump(start, None)).collect();
    for &letter in letters {
        runs = all(runs, |run| {
            let rules = machine.states[run.state].rules.iter().filter(|rule| fits(rule.0, letter)).take(choices);
            Some(rules.map(|rule| run.clone().jump(&rule.1, Some(letter))).collect())
        })?;
    }
    all(runs, |run| {
        let accept = |word: &Vec<Symbol>| {
            let mut run = run.clone();
            (run.word(word, None), run.has_dropped || run.has_read && !run.registers.concat().is_empty())
        };
        Some(machine.states[run.state].accepts.iter().map(accept).collect())
    })
}

struct Loops {
    letters: Vec<Letter>,
    positions: Vec<usize>,
    flag: bool,
    out: String,
}

impl Loops {
    fn run(&mut self, body: &[Statement]) {
        for statement in body {
            match statement {
                Statement::For { is_reversed, low, high, body } => {
                    let value = |bound: &Bound| match *bound {
                        Bound::First => 0,
                        Bound::Last => self.letters.len() - 1,
                        Bound::Position(depth) => self.positions[depth],
                    };
                    let mut range: Vec<usize> =
                        (0..self.letters.len()).filter(|&at| value(low) <= at && at <= value(high)).collect();
                    if *is_reversed {
                        range.reverse();
                    }
                    for at in range {
                        self.positions.push(at);
                        self.run(body);
                        self.positions.pop();
                    }
                }
                Statement::If(test, then, otherwise) => self.run(if self.holds(test) { then } else { otherwise }),
                Statement::Set(value) => self.flag = *value,
                Statement::WriteText(text) => self.out += text,
                Statement::Write(depth) => {
                    if let Letter::Char(character) = self.letters[self.positions[*depth]] {
                        self.out.push(character);
                    }
                }
            }
        }
    }

    fn holds(&self, test: &Condition) -> bool {
        match test {
            Condition::Flag => self.flag,
            Condition::Is(depth, label) => fits(*label, self.letters[self.positions[*depth]]),
            Condition::AtMost(low, high) => self.positions[*low] <= self.positions[*high],
            Condition::Not(inner) => !self.holds(inner),
            Condition::And(left, right) => self.holds(left) && self.holds(right),
            Condition::Or(left, right) => self.holds(left) || self.holds(right),
        }
    }
}
