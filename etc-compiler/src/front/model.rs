//! Checked programs: names are resolved, regexes are patterns, and every rule of the language that
//! needs no automaton holds.

use std::collections::BTreeSet;
use std::sync::Arc;

pub use etc_matcher::pattern::{Around, Look, Pattern, PatternKind, Repetition, Shape, Side, Variable};
pub use etc_runtime::v4::{Function, Mode};

use crate::support::charset::CharSet;
use crate::support::diagnostic::Span;

pub struct Program {
    pub name: String,
    pub span: Span,
    /// The attributes and the visibility of its module, as Rust.
    pub preamble: String,
    pub has_cfg: bool,
    /// If it allows warnings, the part of the source in which none is given.
    pub quiet_within: Option<Span>,
    /// Whether a `use` has brought it in.
    pub is_imported: bool,
    pub docs: Vec<String>,
    /// One, or those of a chain.
    pub bodies: Vec<Arc<Body>>,
}

pub struct Body {
    /// The name of the program that it is written in.
    pub name: String,
    /// The span of its first keyword.
    pub span: Span,
    pub unit: Unit,
    pub form: Form,
    /// Whether its rules are `match` rules. Those are `find` rules whose patterns stand between `\A` and `\z`.
    pub matches_whole: bool,
    /// The row of column names, without an ending, if its rules write a table.
    pub header: Option<String>,
    /// How deep its templates nest, with those of the programs that they call.
    pub depth: usize,
}

/// How an input is cut into documents.
pub enum Unit {
    /// The input is one document.
    Input,
    Line,
    Paragraph,
    Row,
    /// A record starts at each line in which this pattern, which starts with `\A`, has a match.
    Record(Arc<Pattern>),
}

impl Unit {
    pub fn kind(&self) -> etc_runtime::v4::Unit {
        use etc_runtime::v4::Unit as Kind;
        match self {
            Unit::Input => Kind::Input,
            Unit::Line => Kind::Line,
            Unit::Paragraph => Kind::Paragraph,
            Unit::Row => Kind::Row,
            Unit::Record(_) => Kind::Record,
        }
    }
}

impl Body {
    /// The one rule that is not a `skip`, with its index, if the body has tuples of one kind.
    pub fn lone_rule(&self) -> Option<(usize, &Rule)> {
        let mut rules = self.rules().iter().enumerate().filter(|(_, rule)| !rule.is_skip);
        rules.next().filter(|_| rules.next().is_none() && !matches!(self.form, Form::Rules(Mode::Replace, _)))
    }

    pub fn each_line(&self) -> bool {
        matches!(self.unit, Unit::Line)
    }

    /// None for an `nsst`.
    pub fn rules(&self) -> &[Rule] {
        if let Form::Rules(_, rules) = &self.form { rules } else { &[] }
    }

    /// Whether any item of its templates passes the test.
    pub fn has_item(&self, test: impl Fn(&Item) -> bool) -> bool {
        let mut is_found = false;
        self.rules().iter().for_each(|rule| Item::walk(rule.items(), &mut |item| is_found |= test(item)));
        is_found
    }

    /// The programs that its templates call.
    pub fn callees(&self) -> Vec<&Body> {
        let mut callees = Vec::new();
        for rule in self.rules() {
            Item::walk(rule.items(), &mut |item| {
                if let Item::Call(callee, ..) = item {
                    callees.push(&**callee);
                }
            });
        }
        callees
    }
}

pub enum Form {
    /// One rule under `extract`, and else any number.
    Rules(Mode, Vec<Rule>),
    Nsst(Transducer),
}

pub struct Rule {
    pub pattern: Arc<Pattern>,
    /// Where the rule has its pattern, which may be just the name of one.
    pub span: Span,
    /// The line of that, unless it is in a file that the source uses.
    pub line: Option<u32>,
    pub variables: Vec<Variable>,
    pub transformation: Transformation,
    /// Whether it is a `skip` or a `reject`, which give no result.
    pub is_skip: bool,
    /// The template of a `reject` is the whole match, so that every engine holds on to that text.
    pub is_reject: bool,
    /// A group without a name and outside any repetition, which its author may have meant to capture.
    pub plain_group: Option<Span>,
}

impl Rule {
    pub fn has_dsst(&self) -> bool {
        matches!(self.transformation, Transformation::Dsst(_))
    }

    /// The items of its template, if it has one.
    pub fn items(&self) -> &[Item] {
        if let Transformation::Template(items) = &self.transformation { items } else { &[] }
    }
}

impl etc_matcher::slots::Rule for Rule {
    fn pattern(&self) -> &Arc<Pattern> {
        &self.pattern
    }

    fn variables(&self) -> &[Variable] {
        &self.variables
    }

    fn line(&self) -> Option<u32> {
        self.line
    }

    fn used_variables(&self) -> BTreeSet<usize> {
        match &self.transformation {
            Transformation::Template(items) => Item::variables(items),
            Transformation::Dsst(_) | Transformation::Loops(_) => (0..self.variables.len()).collect(),
        }
    }
}

pub enum Transformation {
    Template(Vec<Item>),
    Dsst(Transducer),
    Loops(Loops),
}

/// An item of a template. Variables are indexes into the rule's.
#[derive(Clone)]
pub enum Item {
    Text(String),
    Spans(usize, Span),
    /// The text of the whole match.
    Whole,
    /// The number of the line on which the match, or the document, starts.
    Line(Span),
    /// The name of the input.
    File(Span),
    /// The ending of the line.
    Newline(Span),
    For {
        variable: usize,
        span: Span,
        join: String,
        body: Vec<Item>,
    },
    If {
        variable: usize,
        then: Vec<Item>,
        otherwise: Vec<Item>,
    },
    /// The span is empty where the call is part of the default result.
    Function(Function, Span, Vec<Item>),
    Call(Arc<Body>, Span, Vec<Item>),
    Convert(Conversion, Span, Vec<Item>),
    /// Ends one of the results of a tuple, in a body that has a `for` around an output.
    EndRow(Span),
}

/// A built-in function that no transducer can stand for.
#[derive(Clone)]
pub enum Conversion {
    /// `first` or `last`. Its argument is one [`Item::Spans`].
    Pick(Pick),
    Unquote,
    CsvDecode,
    /// Without a format, it takes those of the ready patterns.
    Time(Vec<TimeFormat>, Role),
    /// With the keys and indexes of its pointer, if it has one.
    ParseJson(Option<Vec<String>>, Role),
    /// With its key, ready for use and as text, once that has been checked.
    Pseudonym(Option<Box<(etc_runtime::v4::Pseudonyms, String)>>),
}

impl Conversion {
    pub fn name(&self) -> &'static str {
        match self {
            Conversion::Pick(Pick::First) => "first",
            Conversion::Pick(Pick::Last) => "last",
            Conversion::Unquote => "unquote",
            Conversion::Time(..) => "time",
            Conversion::CsvDecode => "csv_decode",
            Conversion::ParseJson(..) => "parse_json",
            Conversion::Pseudonym(_) => "pseudonym",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pick {
    First,
    Last,
}

/// Where a call stands, which decides what it gives for a value that it cannot take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A part of a text.
    Text,
    /// A whole value in JSON.
    JsonValue,
    /// A whole column of a table.
    Column,
}

impl Role {
    /// What stands on both sides of a time.
    pub fn quote(self) -> &'static str {
        if self == Role::JsonValue { "\"" } else { "" }
    }

    /// What stands for a text that is no time, unless that text stays.
    pub fn missing_time(self) -> Option<&'static str> {
        match self {
            Role::Text => None,
            Role::JsonValue => Some("null"),
            Role::Column => Some(""),
        }
    }
}

pub type TimeFormat = Vec<TimePart>;

#[derive(Clone, PartialEq, Eq)]
pub enum TimePart {
    /// A letter that `Time::field` knows.
    Field(char),
    Text(String),
}

impl Item {
    /// Shows `visit` these items and all inside them.
    pub fn walk<'a>(items: &'a [Item], visit: &mut impl FnMut(&'a Item)) {
        for item in items {
            visit(item);
            match item {
                Item::For { body, .. } | Item::Function(.., body) | Item::Call(.., body) | Item::Convert(.., body) => {
                    Item::walk(body, visit)
                }
                Item::If { then, otherwise, .. } => {
                    Item::walk(then, visit);
                    Item::walk(otherwise, visit);
                }
                Item::Text(_)
                | Item::Spans(..)
                | Item::Whole
                | Item::Line(_)
                | Item::File(_)
                | Item::Newline(_)
                | Item::EndRow(_) => {}
            }
        }
    }

    /// The variables that these items name.
    pub fn variables(items: &[Item]) -> BTreeSet<usize> {
        let mut variables = BTreeSet::new();
        Item::walk(items, &mut |item| {
            if let Item::Spans(variable, _) | Item::For { variable, .. } | Item::If { variable, .. } = item {
                variables.insert(*variable);
            }
        });
        variables
    }
}

pub struct Transducer {
    /// The span of its keyword.
    pub span: Span,
    pub registers: Vec<String>,
    pub starts: Vec<Jump>,
    pub states: Vec<State>,
}

pub struct State {
    pub name: Arc<str>,
    pub span: Span,
    pub rules: Vec<(Label, Jump)>,
    pub accepts: Vec<Vec<Symbol>>,
}

/// A state to go to, and the new value of each register that the way there changes.
pub struct Jump {
    pub target: usize,
    pub update: Vec<(u16, Vec<Symbol>)>,
}

/// A part of a register's new value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    /// Never empty.
    Text(Arc<str>),
    /// The character being read.
    Char,
    Register(u16),
    /// The start of a function's argument, in a lowered template.
    Enter,
    /// The end of that argument.
    Leave(Function),
}

/// The letters of `enc` that a rule or a test is for.
#[derive(Clone, Default)]
pub struct Label {
    pub characters: CharSet,
    pub markers: BTreeSet<(usize, Side)>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Loops {
    /// The span of its keyword.
    pub span: Span,
    pub flags: Vec<String>,
    pub statements: Vec<Statement>,
}

/// A position is named by the depth of its loop, from 0.
#[derive(Clone)]
pub enum Statement {
    For { name: String, is_reversed: bool, low: Bound, high: Bound, body: Vec<Statement> },
    If { condition: Condition, then: Vec<Statement>, otherwise: Vec<Statement> },
    Set(usize, bool),
    WriteText(String),
    WritePosition(usize),
}

#[derive(Clone, Copy)]
pub enum Bound {
    First,
    Last,
    Position(usize),
}

#[derive(Clone)]
pub enum Condition {
    Flag(usize),
    /// The letter at a position lies in one of these ranges, numbered as the runtime's `enc` does.
    Is(usize, Vec<[u32; 2]>),
    AtMost(usize, usize),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}
