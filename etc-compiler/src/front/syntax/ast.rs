//! The source as a tree. Names are not resolved, and regexes are still text.

pub use etc_matcher::pattern::{Around, Repetition, Side};

use crate::support::diagnostic::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

pub enum Item {
    /// `use "PATH";`, with the path as its name.
    Use(Name),
    Let(Name, Pattern),
    Program(Program),
}

pub struct Program {
    pub name: Name,
    pub span: Span,
    /// Where its attributes and its visibility stand.
    pub preamble: Option<Span>,
    /// Whether it is a body outside any `program`.
    pub is_bare: bool,
    /// The lines of its `///` comment.
    pub docs: Vec<String>,
    pub definition: Definition,
}

pub enum Definition {
    Body(Body),
    Chain(Vec<Name>),
}

pub struct Body {
    /// With the span of the whole clause.
    pub unit: Option<(Unit, Span)>,
    pub form: Form,
    /// The span of the first keyword after the unit.
    pub span: Span,
}

pub enum Unit {
    Line,
    Paragraph,
    Row,
    Record(Pattern),
}

pub enum Form {
    /// One `extract`, or any number of other rules.
    Rules(Vec<Rule>),
    Nsst(Transducer),
}

pub struct Rule {
    pub kind: RuleKind,
    /// The span of its keyword.
    pub span: Span,
    pub pattern: Pattern,
    /// The variable of each `for` around its output, from the outermost.
    pub rows: Vec<Name>,
    pub transformation: Option<Transformation>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RuleKind {
    Extract,
    Find,
    Match,
    Replace,
    Skip,
    Reject,
}

impl RuleKind {
    pub fn gives_results(self) -> bool {
        !matches!(self, RuleKind::Skip | RuleKind::Reject)
    }
}

pub enum Transformation {
    Template(Vec<Piece>),
    /// With the span of its keyword. `json;` has no members, and stands for all variables.
    Json(Option<Vec<Member>>, Span),
    Table(Table),
    Dsst(Transducer),
    Loops(Loops),
}

pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub enum PatternKind {
    Text(String),
    /// The span of what stands between the quotes.
    Regex(Span),
    Anything,
    Reference(Name),
    Capture(Name, Box<Pattern>),
    Marker(Side, Name),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat(Box<Pattern>, Repetition),
    /// `&P` or `!P`.
    Around(Around, Box<Pattern>),
    /// `std::NAME`.
    Ready(Name),
}

/// An item of a template.
#[derive(Clone)]
pub enum Piece {
    Text(String, Span),
    Variable(Name),
    For {
        variable: Name,
        join: String,
        body: Vec<Piece>,
    },
    If {
        variable: Name,
        then: Vec<Piece>,
        otherwise: Vec<Piece>,
    },
    /// `further` has the arguments after the first, each with its span.
    Call {
        name: Name,
        argument: Vec<Piece>,
        further: Vec<(Vec<Piece>, Span)>,
    },
}

/// A member of a JSON object. The short form `x` has become `x: x`.
#[derive(Clone)]
pub enum Member {
    Fixed(Name, Value),
    /// A member whose key is a template.
    Computed(Vec<Piece>, Value),
    For(Name, Vec<Member>),
}

#[derive(Clone)]
pub enum Value {
    /// With the span of its opening brace.
    Object(Vec<Member>, Span),
    /// `[for x => V]`.
    Array(Name, Box<Value>),
    If {
        variable: Name,
        then: Box<Value>,
        otherwise: Option<Box<Value>>,
    },
    Template(Vec<Piece>),
}

/// `csv { … }` or `tsv { … }`.
pub struct Table {
    pub is_csv: bool,
    pub is_verbatim: bool,
    /// `csv;` has none, and stands for all variables.
    pub columns: Option<Vec<(Name, Value)>>,
    /// The span of its keyword.
    pub span: Span,
}

pub struct Transducer {
    pub registers: Vec<Name>,
    pub starts: Vec<Jump>,
    pub states: Vec<State>,
    /// The span of its keyword.
    pub span: Span,
}

pub struct State {
    pub name: Name,
    pub rules: Vec<(Label, Jump)>,
    pub accepts: Vec<(Vec<Symbol>, Span)>,
}

/// A state to go to, and the update on the way.
pub struct Jump {
    pub target: Name,
    pub assignments: Vec<Assignment>,
}

pub struct Assignment {
    pub register: Name,
    pub appends: bool,
    pub word: Vec<Symbol>,
}

pub enum Symbol {
    Text(String),
    /// A register, or `char`.
    Name(Name),
}

pub struct Label {
    pub options: Vec<LabelOption>,
    pub span: Span,
}

pub enum LabelOption {
    /// Text, a regex or a marker.
    Pattern(Pattern),
    AnyCharacter,
    AnyLetter,
}

pub struct Loops {
    pub flags: Vec<Name>,
    pub statements: Vec<Statement>,
    /// The span of its keyword.
    pub span: Span,
}

pub enum Statement {
    For { position: Name, is_reversed: bool, low: Name, high: Name, body: Vec<Statement> },
    If { condition: Condition, then: Vec<Statement>, otherwise: Vec<Statement> },
    Set(Name, bool),
    Write(Symbol),
}

pub enum Condition {
    Flag(Name),
    Is(Name, Label),
    AtMost(Name, Name),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}
