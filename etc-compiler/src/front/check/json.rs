//! Spells `json { … }` out as an ordinary template, so that it runs as one written by hand does.

use indexmap::IndexMap;

use super::template::{Lone, applied, constant, lone_variable};
use super::{Captures, Checker};
use crate::front::model::{Conversion, Function, Item, Role, Shape};
use crate::front::syntax::ast::{Member, Name, Piece, Value};
use crate::support::diagnostic::{Diagnostic, Span};

/// A place inside `json { … }`.
#[derive(Clone, Copy)]
struct Place<'a> {
    captures: Captures<'a>,
    /// The variable of each `for` around it, from the outermost.
    loops: &'a [usize],
    /// The span of the keyword, which stands for the calls that nobody wrote.
    keyword: Span,
}

/// A member without its comma.
enum Entry {
    /// The key, the colon and the value.
    Once(Vec<Item>),
    For {
        variable: usize,
        span: Span,
        entries: Vec<Entry>,
    },
}

/// The keys that an object has so far, and where.
type Keys<'a> = IndexMap<&'a str, Span>;

impl Checker<'_> {
    pub(super) fn json(
        &mut self,
        members: &[Member],
        keyword: Span,
        captures: Captures<'_>,
        loops: &[usize],
    ) -> Option<Vec<Item>> {
        self.object(members, Place { captures, loops, keyword })
    }

    fn object(&mut self, members: &[Member], place: Place<'_>) -> Option<Vec<Item>> {
        let entries = self.entries(members, place, &mut Keys::new())?;
        Some(enclosed("{", separated(entries, place.keyword), "}"))
    }

    fn entries<'m>(&mut self, members: &'m [Member], place: Place<'_>, keys: &mut Keys<'m>) -> Option<Vec<Entry>> {
        self.all(members, |checker, member| {
            let (key, value) = match member {
                Member::Fixed(key, value) => {
                    let written = Item::Text(applied(Function::Json, &key.text));
                    (checker.first_use("key", key, keys).map(|()| written), value)
                }
                Member::Computed(key, value) => {
                    let key = checker.template(key, place.captures, place.loops);
                    (key.map(|key| Item::Function(Function::Json, place.keyword, key)), value)
                }
                Member::For(name, members) => {
                    let variable = checker.variable(name, place.captures.variables)?;
                    let loops = &[place.loops, &[variable]].concat();
                    let entries = checker.entries(members, Place { loops, ..place }, keys)?;
                    return Some(Entry::For { variable, span: name.span, entries });
                }
            };
            let value = checker.value(value, place);
            Some(Entry::Once([key?, text(":")].into_iter().chain(value?).collect()))
        })
    }

    /// Adds the name of a key or a column to those that are `used`, and fails if it is among them already.
    pub(super) fn first_use<'n>(&mut self, kind: &str, name: &'n Name, used: &mut Keys<'n>) -> Option<()> {
        let earlier = *used.entry(&name.text).or_insert(name.span);
        if earlier == name.span {
            return Some(());
        }
        let error = Diagnostic::error(name.span, format!("the {kind} `{}` is written twice", name.text.escape_debug()));
        self.fail(error.related(earlier, "first written here"))
    }

    fn value(&mut self, value: &Value, place: Place<'_>) -> Option<Vec<Item>> {
        match value {
            Value::Object(members, _) => self.object(members, place),
            Value::Array(name, element) => {
                let variable = self.variable(name, place.captures.variables)?;
                let loops = &[place.loops, &[variable]].concat();
                Some(array(variable, name.span, self.value(element, Place { loops, ..place })?))
            }
            Value::If { variable, then, otherwise } => {
                let (variable, then) = (self.variable(variable, place.captures.variables), self.value(then, place));
                let otherwise = otherwise.as_ref().map_or(Some(vec![text("null")]), |value| self.value(value, place));
                Some(vec![Item::If { variable: variable?, then: then?, otherwise: otherwise? }])
            }
            Value::Template(pieces) => self.template_value(pieces, place),
        }
    }

    fn template_value(&mut self, pieces: &[Piece], place: Place<'_>) -> Option<Vec<Item>> {
        let variables = place.captures.variables;
        if let Some(word) = constant(pieces, variables) {
            return Some(vec![text(word)]);
        }
        let mut items = self.template(pieces, place.captures, place.loops)?;
        let lone = lone_variable(&items, variables, place.loops);
        // `number` of a variable without a span is `null` already.
        let is_null_when_absent = matches!(&items[..], [Item::Function(Function::Number, _, argument)] if matches!(argument[..], [Item::Spans(..)]));
        let scalar = match &mut items[..] {
            [Item::Line(_) | Item::Function(Function::Number, ..)] => items,
            [Item::Convert(Conversion::Time(_, role) | Conversion::ParseJson(_, role), ..)] => {
                *role = Role::JsonValue;
                items
            }
            _ => vec![Item::Function(Function::Json, place.keyword, items)],
        };
        let Some(Lone { variable, span, shape }) = lone else { return Some(scalar) };
        Some(match shape {
            Shape::Many => array(variable, span, scalar),
            Shape::Optional if !is_null_when_absent => {
                vec![Item::If { variable, then: scalar, otherwise: vec![text("null")] }]
            }
            _ => scalar,
        })
    }
}

/// The entries with commas between them. A `for` can write nothing, so the commas are arranged around an entry
/// that is always there: those before it end with a comma, and those after it start with one.
fn separated(mut entries: Vec<Entry>, keyword: Span) -> Vec<Item> {
    let is_certain = |entry: &Entry| matches!(entry, Entry::Once(_));
    if let Some(certain) = entries.iter().position(is_certain) {
        let (after, certain) = (entries.split_off(certain + 1), entries.split_off(certain));
        let parts = [each_enclosed("", entries, ","), each_enclosed("", certain, ""), each_enclosed(",", after, "")];
        return parts.into_iter().flatten().collect();
    }
    match &mut entries[..] {
        [] => Vec::new(),
        [Entry::For { variable, span, entries }] if entries.iter().any(is_certain) => {
            let body = separated(std::mem::take(entries), keyword);
            vec![Item::For { variable: *variable, span: *span, join: ",".to_string(), body }]
        }
        _ => vec![Item::Function(Function::DropFirstComma, keyword, each_enclosed(",", entries, ""))],
    }
}

fn each_enclosed(before: &str, entries: Vec<Entry>, after: &str) -> Vec<Item> {
    let items = |entry| match entry {
        Entry::Once(items) => enclosed(before, items, after),
        Entry::For { variable, span, entries } => {
            vec![Item::For { variable, span, join: String::new(), body: each_enclosed(before, entries, after) }]
        }
    };
    entries.into_iter().flat_map(items).collect()
}

fn array(variable: usize, span: Span, element: Vec<Item>) -> Vec<Item> {
    enclosed("[", vec![Item::For { variable, span, join: ",".to_string(), body: element }], "]")
}

fn enclosed(before: &str, items: Vec<Item>, after: &str) -> Vec<Item> {
    let [before, after] = [before, after].map(|mark| (!mark.is_empty()).then(|| text(mark)));
    before.into_iter().chain(items).chain(after).collect()
}

fn text(text: &str) -> Item {
    Item::Text(text.to_string())
}
