//! ET programs as trees. Variables, states, registers and flags are numbers.

pub const VARIABLES: [&str; 5] = ["x", "y", "z", "u", "v"];

/// The key of every `pseudonym`.
pub const KEY: &str = "tea";

/// Stages that run one after the other.
pub struct Program(pub Vec<Body>);

pub struct Body {
    pub unit: Unit,
    pub form: Form,
}

pub enum Unit {
    Input,
    Line,
    Paragraph,
    Record(Pattern),
    Row,
}

pub enum Form {
    /// One rule under `extract`, and else any number.
    Rules(Kind, Vec<Rule>),
    Nsst(Transducer),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Extract,
    Find,
    Match,
    Replace,
}

pub struct Rule {
    pub pattern: Pattern,
    pub transformation: Transformation,
}

pub enum Transformation {
    Default,
    /// The rule is a `skip`.
    Skip,
    Template(Vec<Item>),
    /// A `for` over each of these variables, from the outermost, around an `emit`.
    Rows(Vec<usize>, Vec<Item>),
    Dsst(Transducer),
    Loops(Vec<Statement>),
}

/// A regex for one character, and the test that it stands for.
#[derive(Clone, Copy)]
pub struct Class(pub &'static str, pub fn(char) -> bool);

/// A regex for an assertion, and its test on the characters before and after.
#[derive(Clone, Copy)]
pub struct Look(pub &'static str, pub fn(Option<char>, Option<char>) -> bool);

#[derive(Clone)]
pub enum Pattern {
    Text(String),
    Class(Class),
    Look(Look),
    Anything,
    Capture(usize, Box<Pattern>),
    Marker(Letter),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat { inner: Box<Pattern>, min: usize, max: Option<usize>, is_lazy: bool },
    Around { inner: Box<Pattern>, is_behind: bool, is_negative: bool },
    Atomic(Box<Pattern>),
}

/// A letter of `enc`.
#[derive(Clone, Copy, PartialEq)]
pub enum Letter {
    Char(char),
    Open(usize),
    Close(usize),
}

pub enum Item {
    Text(String),
    Spans(usize),
    First(usize),
    Last(usize),
    /// `line()`.
    Line,
    /// `newline()`.
    Newline,
    For(usize, String, Vec<Item>),
    If(usize, Vec<Item>, Vec<Item>),
    Function(&'static str, Vec<Item>),
    /// A call of a `replace` program.
    Call(Box<Body>, Vec<Item>),
}

pub struct Transducer {
    pub registers: usize,
    pub starts: Vec<Jump>,
    pub states: Vec<State>,
}

pub struct State {
    pub rules: Vec<(Label, Jump)>,
    pub accepts: Vec<Vec<Symbol>>,
}

#[derive(Clone)]
pub struct Jump {
    pub target: usize,
    pub update: Vec<(usize, Vec<Symbol>)>,
}

#[derive(Clone, PartialEq)]
pub enum Symbol {
    Text(String),
    Char,
    Register(usize),
}

#[derive(Clone, Copy)]
pub enum Label {
    Letter(Letter),
    Class(Class),
    AnyLetter,
}

/// There is one flag, and a position is named by the depth of its loop.
pub enum Statement {
    For { is_reversed: bool, low: Bound, high: Bound, body: Vec<Statement> },
    If(Condition, Vec<Statement>, Vec<Statement>),
    Set(bool),
    WriteText(String),
    Write(usize),
}

#[derive(Clone, Copy)]
pub enum Bound {
    First,
    Last,
    Position(usize),
}

pub enum Condition {
    Flag,
    Is(usize, Label),
    AtMost(usize, usize),
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
}

impl Program {
    /// The pattern of a program that has tuples: one stage with one rule beside its `skip`s, and no `replace`.
    pub fn pattern(&self) -> Option<&Pattern> {
        let [Body { form: Form::Rules(Kind::Extract | Kind::Find | Kind::Match, rules), .. }] = &self.0[..] else {
            return None;
        };
        let mut rules = rules.iter().filter(|rule| !rule.is_skip());
        rules.next().filter(|_| rules.next().is_none()).map(|only| &only.pattern)
    }

    /// Whether the language fixes the order of all results.
    pub fn is_ordered(&self) -> bool {
        self.0.iter().all(|body| matches!(body.form, Form::Rules(Kind::Find | Kind::Match | Kind::Replace, _)))
    }

    pub fn only_replaces(&self) -> bool {
        self.0.iter().all(Body::replaces)
    }
}

impl Body {
    pub fn replaces(&self) -> bool {
        matches!(self.form, Form::Rules(Kind::Replace, _))
    }
}

impl Rule {
    pub fn is_skip(&self) -> bool {
        matches!(self.transformation, Transformation::Skip)
    }
}

impl Pattern {
    pub fn parts(&self) -> &[Pattern] {
        match self {
            Pattern::Capture(_, inner)
            | Pattern::Repeat { inner, .. }
            | Pattern::Around { inner, .. }
            | Pattern::Atomic(inner) => std::slice::from_ref(inner),
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts,
            _ => &[],
        }
    }

    /// In the order of first appearance.
    pub fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::from_iter(self.opens());
        for variable in self.parts().iter().flat_map(Pattern::variables) {
            variables.extend((!variables.contains(&variable)).then_some(variable));
        }
        variables
    }

    pub fn opens(&self) -> Option<usize> {
        match self {
            Pattern::Capture(variable, _) | Pattern::Marker(Letter::Open(variable)) => Some(*variable),
            _ => None,
        }
    }

    pub fn can_be_empty(&self) -> bool {
        match self {
            Pattern::Text(text) => text.is_empty(),
            Pattern::Class(_) => false,
            Pattern::Repeat { min: 0, .. } | Pattern::Around { .. } => true,
            Pattern::Choice(parts) => parts.iter().any(Pattern::can_be_empty),
            _ => self.parts().iter().all(Pattern::can_be_empty),
        }
    }
}
