//! Builds the syntax tree from the parser's pairs.

use super::ast::{
    self, Around, Assignment, Body, Condition, Definition, Form, Item, Jump, Label, LabelOption, Loops, Name, Pattern,
    PatternKind, Program, Repetition, RuleKind, Side, State, Statement, Symbol, Transducer, Transformation, Unit,
};
use super::grammar::Rule;
use super::output::Outputs;
use super::pairs::{
    Built, Pair, TEXTS, each, find, has, inside_quotes, keyword, name, names, nth_name, part, parts_of, span, text,
};
use crate::support::diagnostic::Diagnostic;
use crate::support::options::{Limit, Limits};

pub struct Builder<'a> {
    pub limits: &'a Limits,
    /// The end and the text of each `///` comment.
    pub docs: &'a [(usize, String)],
}

impl Builder<'_> {
    pub fn items(&self, source: Pair<'_>) -> Built<Vec<Item>> {
        let (mut items, mut previous_end) = (Vec::new(), 0);
        for pair in source.into_inner().filter(|pair| pair.as_rule() != Rule::EOI) {
            let here = span(&pair);
            let docs = &self.docs[self.docs.partition_point(|doc| doc.0 <= previous_end)..];
            let docs = docs.iter().take_while(|doc| doc.0 <= here.start).map(|doc| doc.1.clone()).collect();
            previous_end = here.end;
            items.push(match pair.as_rule() {
                Rule::import => {
                    let path = find(&pair, TEXTS).expect("a `use` has a path");
                    Item::Use(Name { text: text(&path)?, span: span(&path) })
                }
                Rule::definition => Item::Let(nth_name(&pair, 0), self.pattern(&part(&pair, Rule::pattern), 0)?),
                Rule::program => {
                    let definition = match find(&pair, &[Rule::chain]) {
                        Some(chain) => Definition::Chain(names(&chain)),
                        None => self.body(&part(&pair, Rule::body))?,
                    };
                    let preamble = find(&pair, &[Rule::preamble]).map(|preamble| span(&preamble));
                    Item::Program(Program {
                        name: nth_name(&pair, 0),
                        span: here,
                        preamble,
                        is_bare: false,
                        docs,
                        definition,
                    })
                }
                _ => {
                    let name = Name { text: "main".to_string(), span: keyword(&pair) };
                    Item::Program(Program {
                        name,
                        span: here,
                        preamble: None,
                        is_bare: true,
                        docs,
                        definition: self.body(&pair)?,
                    })
                }
            });
        }
        Ok(items)
    }

    fn body(&self, pair: &Pair<'_>) -> Built<Definition> {
        let unit = each(pair, &[Rule::unit], |unit| Ok((self.unit(unit)?, span(unit))))?.pop();
        let first = find(pair, &[Rule::extract, Rule::clause, Rule::nsst]).expect("a body has a form");
        let form = match first.as_rule() {
            Rule::nsst => Form::Nsst(self.transducer(&first)?),
            _ => Form::Rules(each(pair, &[Rule::extract, Rule::clause], |rule| self.rule(rule))?),
        };
        Ok(Definition::Body(Body { unit, form, span: keyword(&first) }))
    }

    fn unit(&self, pair: &Pair<'_>) -> Built<Unit> {
        Ok(match find(pair, &[Rule::pattern]) {
            Some(start) => Unit::Record(self.pattern(&start, 0)?),
            None if has(pair, Rule::k_line) => Unit::Line,
            None if has(pair, Rule::k_row) => Unit::Row,
            None => Unit::Paragraph,
        })
    }

    fn rule(&self, pair: &Pair<'_>) -> Built<ast::Rule> {
        let kind = match pair.clone().into_inner().next().expect("a keyword comes first").as_rule() {
            Rule::k_extract => RuleKind::Extract,
            Rule::k_find => RuleKind::Find,
            Rule::k_match => RuleKind::Match,
            Rule::k_replace => RuleKind::Replace,
            Rule::k_reject => RuleKind::Reject,
            _ => RuleKind::Skip,
        };
        let pattern = self.pattern(&part(pair, Rule::pattern), 0)?;
        let (mut rows, mut innermost) = (Vec::new(), pair.clone());
        while let Some(inner) = find(&innermost, &[Rule::rows]) {
            rows.push(nth_name(&inner, 0));
            innermost = inner;
        }
        Ok(ast::Rule { kind, span: keyword(pair), pattern, rows, transformation: self.transformation(&innermost)? })
    }

    fn transformation(&self, rule: &Pair<'_>) -> Built<Option<Transformation>> {
        let forms = [Rule::template, Rule::emit, Rule::json, Rule::table, Rule::dsst, Rule::loops];
        let Some(pair) = find(rule, &forms) else { return Ok(None) };
        let outputs = Outputs::new(self.limits);
        Ok(Some(match pair.as_rule() {
            Rule::template => Transformation::Template(outputs.template(&pair)?),
            Rule::emit => Transformation::Template(outputs.template(&part(&pair, Rule::template))?),
            Rule::json => {
                let members = find(&pair, &[Rule::object]).map(|object| outputs.members(&object));
                Transformation::Json(members.transpose()?, keyword(&pair))
            }
            Rule::table => Transformation::Table(outputs.table(&pair)?),
            Rule::dsst => Transformation::Dsst(self.transducer(&pair)?),
            _ => Transformation::Loops(Loops {
                flags: find(&pair, &[Rule::flags]).as_ref().map(names).unwrap_or_default(),
                statements: self.statements(&pair)?,
                span: keyword(&pair),
            }),
        }))
    }

    /// `stacked` counts the repetitions and look-aheads around the pattern, which nest without brackets.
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
            Rule::ready => PatternKind::Ready(nth_name(pair, 0)),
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
        const LOOKS: &[Rule] = &[Rule::ahead, Rule::not_ahead];
        let looks: Vec<Pair<'_>> = parts_of(pair, LOOKS).collect();
        let mut rest = pair.clone().into_inner().skip(looks.len()).peekable();
        let start = span(rest.peek().expect("an atom follows the look-aheads"));
        let atom = rest.find(|part| part.as_rule() != Rule::open_paren).expect("brackets hold a pattern");
        let repetitions = each(pair, &[Rule::repetition], |pair| Ok((repetition(pair)?, span(pair))))?;
        let stacked = stacked + repetitions.len() + looks.len();
        self.limits
            .check(Limit::Nesting, stacked)
            .map_err(|limit| self.limits.error(limit, span(pair), "this pattern"))?;
        if let (Rule::anything, Some(&(_, at))) = (atom.as_rule(), repetitions.first()) {
            return Err(
                Diagnostic::error(at, "`..` takes no repetition").help("it already stands for any text, or none")
            );
        }
        let repeated = repetitions.into_iter().fold(self.pattern(&atom, stacked)?, |inner, (repetition, end)| {
            Pattern { kind: PatternKind::Repeat(Box::new(inner), repetition), span: start.to(end) }
        });
        let whole = span(pair);
        Ok(looks.iter().rfold(repeated, |inner, look| {
            let around = Around { is_behind: false, is_negative: look.as_rule() == Rule::not_ahead };
            Pattern { kind: PatternKind::Around(around, Box::new(inner)), span: span(look).to(whole) }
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
