//! Builds the syntax tree from the parser's pairs, and reads the literals.

use pest::iterators::Pairs;
use rustc_literal_escaper::{EscapeError, unescape_char, unescape_str};

use super::Rule;
use super::ast::{
    Assignment, Body, Condition, Definition, Item, Jump, Label, LabelOption, Loops, Name, Pattern, PatternKind, Piece,
    Program, Repetition, Side, State, Statement, Symbol, Transducer, Transformation,
};
use crate::diagnostic::{Diagnostic, Span};
use crate::options::{Limit, Limits};

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Built<T> = Result<T, Diagnostic>;

const TEXTS: &[Rule] = &[Rule::string, Rule::raw_string, Rule::character];

pub struct Builder<'a> {
    pub limits: &'a Limits,
    /// The end and the text of each `///` comment.
    pub docs: &'a [(usize, String)],
}

impl Builder<'_> {
    pub fn items(&self, source: Pairs<'_, Rule>) -> Built<Vec<Item>> {
        let (mut items, mut previous_end) = (Vec::new(), 0);
        for pair in source.flat_map(Pair::into_inner).filter(|pair| pair.as_rule() != Rule::EOI) {
            let here = span(&pair);
            let docs = &self.docs[self.docs.partition_point(|doc| doc.0 <= previous_end)..];
            let docs = docs.iter().take_while(|doc| doc.0 <= here.start).map(|doc| doc.1.clone()).collect();
            previous_end = here.end;
            items.push(match pair.as_rule() {
                Rule::definition => Item::Let(nth_name(&pair, 0), self.pattern(&part(&pair, Rule::pattern), 0)?),
                Rule::program => {
                    let definition = match find(&pair, &[Rule::chain]) {
                        Some(chain) => Definition::Chain(names(&chain)),
                        None => self.body(&part(&pair, Rule::body))?,
                    };
                    let is_public = has(&pair, Rule::public);
                    Item::Program(Program { name: nth_name(&pair, 0), is_public, docs, definition })
                }
                _ => {
                    let name = Name { text: "main".to_string(), span: keyword(&pair) };
                    Item::Program(Program { name, is_public: true, docs, definition: self.body(&pair)? })
                }
            });
        }
        Ok(items)
    }

    fn body(&self, pair: &Pair<'_>) -> Built<Definition> {
        let rule = |pair: &Pair<'_>| -> Built<(Pattern, Option<Transformation>)> {
            Ok((self.pattern(&part(pair, Rule::pattern), 0)?, self.transformation(pair)?))
        };
        let first = find(pair, &[Rule::extract, Rule::find, Rule::replace, Rule::nsst]).expect("a body has a form");
        let body = match first.as_rule() {
            Rule::extract => rule(&first).map(|(pattern, transformation)| Body::Extract(pattern, transformation))?,
            Rule::find => rule(&first).map(|(pattern, transformation)| Body::Find(pattern, transformation))?,
            Rule::nsst => Body::Nsst(self.transducer(&first)?),
            _ => Body::Replace(each(pair, &[Rule::replace], |pair| {
                let template = Transformation::Template(template(&part(pair, Rule::template))?);
                Ok((self.pattern(&part(pair, Rule::pattern), 0)?, template))
            })?),
        };
        Ok(Definition::Body { each_line: has(pair, Rule::each_line), body, span: keyword(&first) })
    }

    fn transformation(&self, rule: &Pair<'_>) -> Built<Option<Transformation>> {
        let Some(pair) = find(rule, &[Rule::emit, Rule::dsst, Rule::loops]) else { return Ok(None) };
        Ok(Some(match pair.as_rule() {
            Rule::emit => Transformation::Template(template(&part(&pair, Rule::template))?),
            Rule::dsst => Transformation::Dsst(self.transducer(&pair)?),
            _ => Transformation::Loops(Loops {
                flags: find(&pair, &[Rule::flags]).as_ref().map(names).unwrap_or_default(),
                statements: self.statements(&pair)?,
                span: keyword(&pair),
            }),
        }))
    }

    /// `stacked` counts the repetitions around the pattern, which nest without brackets.
    fn pattern(&self, pair: &Pair<'_>, stacked: usize) -> Built<Pattern> {
        let list = |rule: Rule, join: fn(Vec<Pattern>) -> PatternKind| -> Built<Pattern> {
            let mut parts = each(pair, &[rule], |pair| self.pattern(pair, stacked))?;
            Ok(if parts.len() == 1 { parts.remove(0) } else { Pattern { kind: join(parts), span: span(pair) } })
        };
        let kind = match pair.as_rule() {
            Rule::pattern => return list(Rule::sequence, PatternKind::Choice),
            Rule::sequence => return list(Rule::repeated, PatternKind::Sequence),
            Rule::repeated => return self.repeated(pair, stacked),
            Rule::anything => PatternKind::Anything,
            Rule::raw_string => PatternKind::Regex(inside_quotes(pair)),
            Rule::marker => {
                PatternKind::Marker(if has(pair, Rule::k_open) { Side::Open } else { Side::Close }, nth_name(pair, 0))
            }
            Rule::named => match find(pair, &[Rule::pattern]) {
                Some(inner) => PatternKind::Capture(nth_name(pair, 0), Box::new(self.pattern(&inner, stacked)?)),
                None => PatternKind::Reference(nth_name(pair, 0)),
            },
            _ => PatternKind::Text(text(pair)?),
        };
        Ok(Pattern { kind, span: span(pair) })
    }

    fn repeated(&self, pair: &Pair<'_>, stacked: usize) -> Built<Pattern> {
        let atom =
            pair.clone().into_inner().find(|part| part.as_rule() != Rule::open_paren).expect("an atom comes first");
        let repetitions = each(pair, &[Rule::repetition], |pair| Ok((repetition(pair)?, span(pair))))?;
        let stacked = stacked + repetitions.len();
        self.limits
            .check(Limit::Nesting, stacked)
            .map_err(|limit| self.limits.error(limit, span(pair), "this pattern"))?;
        if let (Rule::anything, Some(&(_, at))) = (atom.as_rule(), repetitions.first()) {
            return Err(
                Diagnostic::error(at, "`..` takes no repetition").help("it already stands for any text, or none")
            );
        }
        let start = span(pair);
        Ok(repetitions.into_iter().fold(self.pattern(&atom, stacked)?, |inner, (repetition, end)| Pattern {
            kind: PatternKind::Repeat(Box::new(inner), repetition),
            span: start.to(end),
        }))
    }

    fn transducer(&self, pair: &Pair<'_>) -> Built<Transducer> {
        let state = |pair: &Pair<'_>| {
            Ok(State {
                name: nth_name(pair, 0),
                rules: each(pair, &[Rule::transition], |rule| {
                    Ok((self.label(&part(rule, Rule::label))?, jump(rule)?))
                })?,
                accepts: each(pair, &[Rule::accept], |accept| Ok((word(accept)?, keyword(accept))))?,
            })
        };
        Ok(Transducer {
            registers: find(pair, &[Rule::registers]).as_ref().map(names).unwrap_or_default(),
            starts: each(pair, &[Rule::start], jump)?,
            states: each(pair, &[Rule::state], state)?,
            span: keyword(pair),
        })
    }

    fn label(&self, pair: &Pair<'_>) -> Built<Label> {
        let options =
            pair.clone().into_inner().filter(|part| part.as_rule() != Rule::bar).map(|option| match option.as_rule() {
                Rule::k_any => Ok(LabelOption::AnyCharacter),
                Rule::underscore => Ok(LabelOption::AnyLetter),
                _ => self.pattern(&option, 0).map(LabelOption::Pattern),
            });
        Ok(Label { options: options.collect::<Built<_>>()?, span: span(pair) })
    }

    fn statements(&self, block: &Pair<'_>) -> Built<Vec<Statement>> {
        each(block, &[Rule::set_flag, Rule::for_loop, Rule::branch, Rule::write], |pair| {
            let mut blocks = each(pair, &[Rule::block], |block| self.statements(block))?.into_iter();
            let mut block = || blocks.next().unwrap_or_default();
            Ok(match pair.as_rule() {
                Rule::set_flag => Statement::Set(nth_name(pair, 0), has(pair, Rule::k_true)),
                Rule::write => Statement::Write(symbols(pair)?.remove(0)),
                Rule::branch => Statement::If {
                    condition: self.condition(&part(pair, Rule::either))?,
                    then: block(),
                    otherwise: block(),
                },
                _ => Statement::For {
                    position: nth_name(pair, 0),
                    is_reversed: has(pair, Rule::k_rev),
                    low: nth_name(pair, 1),
                    high: nth_name(pair, 2),
                    body: block(),
                },
            })
        })
    }

    fn condition(&self, pair: &Pair<'_>) -> Built<Condition> {
        let mut parts =
            each(pair, &[Rule::either, Rule::both, Rule::negation, Rule::test], |part| self.condition(part))?;
        Ok(match pair.as_rule() {
            Rule::test => match find(pair, &[Rule::label]) {
                Some(label) => Condition::Is(nth_name(pair, 0), self.label(&label)?),
                None if has(pair, Rule::at_most) => Condition::AtMost(nth_name(pair, 0), nth_name(pair, 1)),
                None => Condition::Flag(nth_name(pair, 0)),
            },
            Rule::negation if parts_of(pair, &[Rule::not]).count() % 2 == 1 => {
                Condition::Not(Box::new(parts.remove(0)))
            }
            _ if parts.len() == 1 => parts.remove(0),
            Rule::either => Condition::Any(parts),
            _ => Condition::All(parts),
        })
    }
}

fn repetition(pair: &Pair<'_>) -> Built<Repetition> {
    let is_lazy = has(pair, Rule::lazy);
    let Some(count) = find(pair, &[Rule::count]) else {
        return Ok(Repetition {
            min: usize::from(has(pair, Rule::plus)),
            max: has(pair, Rule::question).then_some(1),
            is_lazy,
        });
    };
    // A number too large to read is past the pattern limit too.
    let mut numbers =
        parts_of(&count, &[Rule::number]).map(|digits| digits.as_str().replace('_', "").parse().unwrap_or(usize::MAX));
    let min = numbers.next().unwrap_or(0);
    let max = if has(&count, Rule::comma) { numbers.next() } else { Some(min) };
    if is_lazy && !has(&count, Rule::comma) {
        let error = Diagnostic::error(span(pair), "an exact count cannot be lazy");
        return Err(error.help(format!("to make it optional, write `(P{{{min}}})?`")));
    }
    if max.is_some_and(|max| max < min) {
        return Err(Diagnostic::error(span(&count), "the lower count is above the upper one"));
    }
    Ok(Repetition { min, max, is_lazy })
}

fn template(pair: &Pair<'_>) -> Built<Vec<Piece>> {
    let piece = |pair: Pair<'_>| {
        let mut templates = each(&pair, &[Rule::template], template)?.into_iter();
        let mut inner = || templates.next().unwrap_or_default();
        Ok(match pair.as_rule() {
            Rule::name => Piece::Variable(name(&pair)),
            Rule::call => Piece::Call(nth_name(&pair, 0), inner()),
            Rule::choice => Piece::If { variable: nth_name(&pair, 0), then: inner(), otherwise: inner() },
            Rule::each_span => {
                Piece::For { variable: nth_name(&pair, 0), join: each(&pair, TEXTS, text)?.concat(), body: inner() }
            }
            _ => Piece::Text(text(&pair)?),
        })
    };
    pair.clone().into_inner().map(piece).collect()
}

fn jump(pair: &Pair<'_>) -> Built<Jump> {
    let assignments = each(pair, &[Rule::assignment], |pair| {
        Ok(Assignment { register: nth_name(pair, 0), appends: has(pair, Rule::append), word: word(pair)? })
    })?;
    Ok(Jump { target: nth_name(pair, 0), assignments })
}

fn word(parent: &Pair<'_>) -> Built<Vec<Symbol>> {
    symbols(&part(parent, Rule::word))
}

fn symbols(parent: &Pair<'_>) -> Built<Vec<Symbol>> {
    each(parent, &[Rule::name, Rule::string, Rule::raw_string, Rule::character], |pair| match pair.as_rule() {
        Rule::name => Ok(Symbol::Name(name(pair))),
        _ => text(pair).map(Symbol::Text),
    })
}

/// The value of a literal.
fn text(pair: &Pair<'_>) -> Built<String> {
    let inside = inside_quotes(pair);
    let written = &pair.get_input()[inside.start..inside.end];
    let normalised = written.replace("\r\n", "\n");
    let (mut value, mut fault) = (String::new(), None);
    match pair.as_rule() {
        Rule::raw_string => value = normalised,
        Rule::character => match unescape_char(&normalised) {
            Ok(character) => value.push(character),
            Err(error) => fault = Some((span(pair), error)),
        },
        _ => unescape_str(&normalised, |range, outcome| match outcome {
            Ok(character) => value.push(character),
            Err(error) if error.is_fatal() && fault.is_none() => {
                let place = |offset: usize| inside.start + offset_with_returns(written, offset);
                fault = Some((Span::new(place(range.start), place(range.end)), error));
            }
            Err(_) => {}
        }),
    }
    match fault {
        None => Ok(value),
        Some((at, EscapeError::ZeroChars | EscapeError::MoreThanOneChar)) => {
            Err(Diagnostic::error(at, "single quotes hold exactly one character").help("text goes in double quotes"))
        }
        Some((at, EscapeError::EscapeOnlyChar)) => Err(Diagnostic::error(at, "this character must be escaped here")),
        Some((at, _)) => Err(Diagnostic::error(at, "this is not one of Rust's escapes")
            .help("`\"…\"` is plain text; a regex is a raw string, as in `r\"\\d+\"`")),
    }
}

/// The offset in `written` of what is at `offset` once each CRLF is an LF.
pub fn offset_with_returns(written: &str, offset: usize) -> usize {
    written.match_indices('\r').fold(offset, |offset, (at, _)| offset + usize::from(at < offset))
}

fn inside_quotes(literal: &Pair<'_>) -> Span {
    let whole = span(literal);
    let opening = literal.as_str().find(['"', '\'']).map_or(0, |quote| quote + 1);
    Span::new(whole.start + opening, whole.end - opening.max(2) + 1)
}

/// The span of a pair, without the blanks that a repetition in its rule has passed over.
fn span(pair: &Pair<'_>) -> Span {
    let start = pair.as_span().start();
    Span::new(start, start + pair.as_str().trim_end().len())
}

/// The span of the word that a pair starts with.
fn keyword(pair: &Pair<'_>) -> Span {
    let start = pair.as_span().start();
    Span::new(start, start + super::lexical::name_length(pair.as_str()))
}

fn name(pair: &Pair<'_>) -> Name {
    Name { text: pair.as_str().trim_start_matches("r#").to_string(), span: span(pair) }
}

fn names(parent: &Pair<'_>) -> Vec<Name> {
    parts_of(parent, &[Rule::name]).map(|pair| name(&pair)).collect()
}

fn nth_name(parent: &Pair<'_>, index: usize) -> Name {
    name(&parts_of(parent, &[Rule::name]).nth(index).expect("the grammar has a name here"))
}

fn parts_of<'a>(parent: &Pair<'a>, rules: &[Rule]) -> impl Iterator<Item = Pair<'a>> {
    parent.clone().into_inner().filter(|pair| rules.contains(&pair.as_rule()))
}

fn find<'a>(parent: &Pair<'a>, rules: &[Rule]) -> Option<Pair<'a>> {
    parts_of(parent, rules).next()
}

fn has(parent: &Pair<'_>, rule: Rule) -> bool {
    find(parent, &[rule]).is_some()
}

fn part<'a>(parent: &Pair<'a>, rule: Rule) -> Pair<'a> {
    find(parent, &[rule]).expect("the grammar has this part here")
}

fn each<T>(parent: &Pair<'_>, rules: &[Rule], build: impl Fn(&Pair<'_>) -> Built<T>) -> Built<Vec<T>> {
    parts_of(parent, rules).map(|pair| build(&pair)).collect()
}
