//! Compiled stages, and how each turns a tuple into its result. The interpreter walks these, and the
//! code generator prints them.

use std::sync::{Arc, LazyLock};

use etc_runtime::internal::{Pen, SHORT};
use etc_runtime::v4::{Assigning, Outline, Output, Probes, Tables, Unit};

use crate::automata::markers::Slot;
use crate::front::model::{Body, Conversion, Function, Item, Loops, Pattern, PatternKind, Pick, Rule, Shape, Variable};
use crate::matcher::Matcher;
use crate::support::charset::CharSet;
use crate::support::stand_ins::STAND_INS;
use crate::tables::Notes;
use crate::tables::deterministic::Deterministic;

/// One step of a program at run time.
pub struct Stage<'t> {
    /// The names of the programs that it runs, joined by `then`.
    pub name: String,
    pub outline: Outline<'t>,
    /// Whether a tuple has any number of results, since a `for` stands around the output.
    pub has_rows: bool,
    /// It has at least one of these two engines.
    pub matcher: Option<Arc<Matcher<'t>>>,
    pub automaton: Option<Automaton<'t>>,
    /// Under `each record`, what the first line of a record matches.
    pub record_start: Option<Arc<Matcher<'t>>>,
    /// The number of slots for variables with at most one span.
    pub singles: usize,
    pub render: Render<'t>,
}

impl Stage<'_> {
    /// Whether it falls to the matcher to say why a document has no match. It can if it has seen the whole document.
    pub fn matcher_explains(&self) -> bool {
        self.automaton.is_none() && self.matcher.as_deref().is_some_and(Matcher::is_anchored)
    }

    /// If it runs on each line, the clues by which a stream can rule lines out.
    pub fn clues(&self) -> Option<&[Probes]> {
        let clues = self.matcher.as_ref().map_or(&[][..], |matcher| &matcher.patterns[0].clues);
        (self.outline.unit == Unit::Line).then_some(clues)
    }
}

pub struct Automaton<'t> {
    pub tables: Tables<'t>,
    pub notes: Notes<'t>,
    /// Whether its subsets are left to be made at run time.
    pub is_nfa: bool,
    /// The bytes that a scan may spend on the states that it makes.
    pub room: usize,
    /// For a transducer, what lets its steps be applied early.
    pub assigning: Option<Assigning<'t>>,
    /// The same transducer in a faster form, if it never has a choice.
    pub deterministic: Option<Deterministic>,
}

impl Automaton<'_> {
    /// Whether it is a transducer that can write the start of its result before the document ends.
    pub fn writes_early(&self) -> bool {
        match &self.deterministic {
            Some(transducer) => transducer.states.iter().any(|state| state.certain_start.is_some()),
            None => self.assigning.is_some_and(|assigning| !assigning.sure_states.is_empty()),
        }
    }
}

#[repr(u8)]
pub enum Render<'t> {
    /// The tables fill registers, or only the tuples are wanted.
    Nothing,
    /// One for each rule.
    Templates(Vec<Template<'t>>),
    /// With the slot of each variable.
    Loops(Loops, Vec<Slot>),
}

pub struct Template<'t> {
    pub pieces: Vec<Piece<'t>>,
    pub variables: Vec<UsedVariable>,
}

pub struct UsedVariable {
    pub slot: Slot,
    pub name: String,
    pub shape: Shape,
}

/// A plain tag is quicker to read than one hidden in a field.
#[repr(u8)]
pub enum Piece<'t> {
    Text(Literal),
    /// The text of a variable, or of the whole match.
    Copy {
        slot: Option<Slot>,
        as_json: bool,
    },
    /// `narrowed` are the variables that have fewer spans inside.
    For {
        slot: Slot,
        join: Literal,
        narrowed: Vec<Slot>,
        body: Vec<Piece<'t>>,
    },
    If {
        slot: Slot,
        then: Vec<Piece<'t>>,
        otherwise: Vec<Piece<'t>>,
    },
    Line,
    File,
    Newline,
    Apply(Function, Vec<Piece<'t>>),
    Call(Arc<Stage<'t>>, Vec<Piece<'t>>),
    /// The text of one span of a variable.
    Pick {
        slot: Slot,
        pick: Pick,
        as_json: bool,
    },
    /// Any conversion but a pick.
    Convert(Conversion, Vec<Piece<'t>>),
    EndRow,
}

impl Piece<'_> {
    /// Whether it is plain text, of the template or of the document.
    pub fn is_flat(&self) -> bool {
        matches!(self, Piece::Text(_) | Piece::Copy { .. })
    }
}

pub struct Literal {
    /// The text, and spaces after it, so that the interpreter can copy it as whole blocks.
    padded: String,
    length: usize,
}

impl Literal {
    fn new(text: &str) -> Literal {
        Literal { padded: format!("{text} {:SHORT$}", ""), length: text.len() }
    }

    pub fn as_str(&self) -> &str {
        &self.padded[..self.length]
    }

    #[inline(always)]
    pub fn write(&self, pen: &mut Pen<'_>) {
        pen.push_padded(&self.padded, self.length);
    }
}

impl<'t> Template<'t> {
    /// `callee` has the stage of each program that `items` call.
    pub fn new(items: &[Item], rule: &Rule, slots: &[Slot], callee: &dyn Fn(&Body) -> Arc<Stage<'t>>) -> Template<'t> {
        let variables = Item::variables(items).into_iter().map(|index| {
            let Variable { name, shape, .. } = &rule.variables[index];
            UsedVariable { slot: slots[index], name: name.to_string(), shape: *shape }
        });
        Template { pieces: Builder { rule, slots, callee }.pieces(items, false), variables: variables.collect() }
    }
}

struct Builder<'a, 't> {
    rule: &'a Rule,
    slots: &'a [Slot],
    callee: &'a dyn Fn(&Body) -> Arc<Stage<'t>>,
}

impl<'t> Builder<'_, 't> {
    fn pieces(&self, items: &[Item], as_json: bool) -> Vec<Piece<'t>> {
        let mut pieces = Vec::new();
        self.append(items, as_json, &mut pieces);
        pieces
    }

    /// With `as_json`, the items stand inside a JSON string, and each escapes its own text.
    fn append(&self, items: &[Item], as_json: bool, pieces: &mut Vec<Piece<'t>>) {
        for item in items {
            match item {
                Item::Text(text) => push_text(pieces, &escaped(text, as_json)),
                Item::Whole => pieces.push(Piece::Copy { slot: None, as_json }),
                Item::Line(_) => pieces.push(Piece::Line),
                Item::File(_) => pieces.push(Piece::File),
                Item::Newline(_) => pieces.push(Piece::Newline),
                Item::Spans(variable, _) => {
                    let as_json =
                        as_json && may_need_escapes(&self.rule.pattern, &self.rule.variables[*variable].name, false);
                    pieces.push(Piece::Copy { slot: Some(self.slots[*variable]), as_json });
                }
                Item::For { variable, join, body, .. } => {
                    let inner = Item::variables(body)
                        .into_iter()
                        .filter(|&inner| self.rule.variables[inner].inside.contains_key(variable));
                    pieces.push(Piece::For {
                        slot: self.slots[*variable],
                        join: Literal::new(&escaped(join, as_json)),
                        narrowed: inner.map(|inner| self.slots[inner]).collect(),
                        body: self.pieces(body, as_json),
                    });
                }
                Item::If { variable, then, otherwise } => {
                    let [then, otherwise] = [then, otherwise].map(|branch| self.pieces(branch, as_json));
                    pieces.push(Piece::If { slot: self.slots[*variable], then, otherwise });
                }
                Item::Function(Function::Json, _, argument) if calls_nothing(argument) => {
                    push_text(pieces, "\"");
                    self.append(argument, true, pieces);
                    push_text(pieces, "\"");
                }
                Item::Function(function, _, argument) => {
                    pieces.push(Piece::Apply(*function, self.pieces(argument, false)))
                }
                Item::Convert(Conversion::Pick(pick), _, argument) => {
                    let [Piece::Copy { slot: Some(slot), as_json }] = self.pieces(argument, as_json)[..] else {
                        unreachable!("a pick is from one variable")
                    };
                    pieces.push(Piece::Pick { slot, pick: *pick, as_json });
                }
                Item::Convert(conversion, _, argument) => {
                    pieces.push(Piece::Convert(conversion.clone(), self.pieces(argument, false)))
                }
                Item::EndRow(_) => pieces.push(Piece::EndRow),
                Item::Call(body, _, argument) => {
                    pieces.push(Piece::Call((self.callee)(body), self.pieces(argument, false)))
                }
            }
        }
    }
}

fn push_text(pieces: &mut Vec<Piece<'_>>, text: &str) {
    match pieces.last_mut() {
        _ if text.is_empty() => {}
        Some(Piece::Text(last)) => {
            last.padded.insert_str(last.length, text);
            last.length += text.len();
        }
        _ => pieces.push(Piece::Text(Literal::new(text))),
    }
}

fn escaped(text: &str, as_json: bool) -> String {
    let mut out = Output::with_limit(usize::MAX);
    if as_json {
        out.copy_json(text, &[[0, text.len()]])
    } else {
        out.push(text)
    }
    out.as_str().to_string()
}

/// Whether a variable can hold a character that JSON cannot take as it is. `is_inside` says whether the pattern lies
/// within a capture of that variable.
fn may_need_escapes(pattern: &Pattern, variable: &str, is_inside: bool) -> bool {
    static SPECIAL: LazyLock<CharSet> =
        LazyLock::new(|| CharSet::new([('\0', '\x1F'), ('"', '"'), ('\\', '\\'), STAND_INS.into_inner()]));
    match &pattern.kind {
        PatternKind::Text(text) => is_inside && text.chars().any(|character| SPECIAL.contains(character)),
        PatternKind::Class(set) => is_inside && !set.is_disjoint(&SPECIAL),
        PatternKind::Anything => is_inside,
        PatternKind::Marker(_, name) => **name == *variable,
        PatternKind::Capture(name, inner) => may_need_escapes(inner, variable, is_inside || **name == *variable),
        other => other.parts().iter().any(|part| may_need_escapes(part, variable, is_inside)),
    }
}

fn calls_nothing(items: &[Item]) -> bool {
    let mut calls = false;
    Item::walk(items, &mut |item| match item {
        Item::Convert(Conversion::Pick(_), ..) => {}
        Item::Function(..) | Item::Call(..) | Item::Convert(..) | Item::File(_) | Item::Newline(_) => calls = true,
        _ => {}
    });
    !calls
}
