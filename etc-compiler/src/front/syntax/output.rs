//! Builds the syntax tree of a rule's output from the parser's pairs.

use super::ast::{Member, Name, Piece, Table, Value};
use super::grammar::Rule;
use super::pairs::{Built, Pair, TEXTS, each, find, has, keyword, name, names, nth_name, part, parts_of, span, text};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Limits};

#[derive(Clone, Copy)]
pub struct Outputs<'a> {
    limits: &'a Limits,
    /// The number of `else if`s around this place, which nest without brackets.
    stacked: usize,
}

impl<'a> Outputs<'a> {
    pub fn new(limits: &'a Limits) -> Outputs<'a> {
        Outputs { limits, stacked: 0 }
    }

    /// The pieces of a template, or of a value that is one.
    pub fn template(self, pair: &Pair<'_>) -> Built<Vec<Piece>> {
        pair.clone().into_inner().map(|piece| self.piece(&piece)).collect()
    }

    fn piece(self, pair: &Pair<'_>) -> Built<Piece> {
        Ok(match pair.as_rule() {
            Rule::name => Piece::Variable(name(pair)),
            Rule::call => self.call(pair)?,
            Rule::choice | Rule::value_if => self.choice(pair)?,
            Rule::object | Rule::array => {
                let error = Diagnostic::error(bracket(pair), "an object or an array cannot be a part of a string");
                return Err(error.help("an `if` around it must be the whole value, with a value in each branch"));
            }
            Rule::each_span => Piece::For {
                variable: nth_name(pair, 0),
                join: each(pair, TEXTS, text)?.concat(),
                body: self.template(&part(pair, Rule::template))?,
            },
            _ => Piece::Text(text(pair)?, span(pair)),
        })
    }

    fn call(self, pair: &Pair<'_>) -> Built<Piece> {
        let mut further = each(pair, &[Rule::template], |one| Ok((self.template(one)?, span(one))))?;
        let (argument, _) = further.remove(0);
        // The last argument may have a comma after it.
        further.pop_if(|(pieces, _)| pieces.is_empty());
        Ok(Piece::Call { name: nth_name(pair, 0), argument, further })
    }

    fn choice(self, pair: &Pair<'_>) -> Built<Piece> {
        let tested = names(pair);
        let inside = self.within_cases(pair, tested.len())?;
        let mut branches = each(pair, &[Rule::template, Rule::maybe], |branch| {
            inside.template(find(branch, &[Rule::value]).as_ref().unwrap_or(branch))
        })?;
        let last = branches.split_off(tested.len()).pop().unwrap_or_default();
        let nest = |otherwise, (variable, then)| vec![Piece::If { variable, then, otherwise }];
        Ok(tested.into_iter().zip(branches).rfold(last, nest).remove(0))
    }

    pub fn members(self, object: &Pair<'_>) -> Built<Vec<Member>> {
        each(object, &[Rule::member], |member| {
            if let Some(inner) = find(member, &[Rule::object]) {
                return Ok(Member::For(nth_name(member, 0), self.members(&inner)?));
            }
            if let Some(key) = find(member, &[Rule::template]) {
                return Ok(Member::Computed(self.template(&key)?, self.value(&part(member, Rule::value))?));
            }
            self.entry(member).map(|(key, value)| Member::Fixed(key, value))
        })
    }

    pub fn table(self, pair: &Pair<'_>) -> Built<Table> {
        Ok(Table {
            is_csv: has(pair, Rule::k_csv),
            is_verbatim: has(pair, Rule::k_verbatim),
            columns: has(pair, Rule::open_brace)
                .then(|| each(pair, &[Rule::column], |column| self.entry(column)))
                .transpose()?,
            span: keyword(pair),
        })
    }

    /// The key and the value of a column, or of a member whose key is not computed.
    fn entry(self, pair: &Pair<'_>) -> Built<(Name, Value)> {
        let key = match find(pair, TEXTS) {
            Some(literal) => Name { text: text(&literal)?, span: span(&literal) },
            None => nth_name(pair, 0),
        };
        let holder = find(pair, &[Rule::maybe]);
        let value = match find(holder.as_ref().unwrap_or(pair), &[Rule::value]) {
            Some(value) => self.value(&value)?,
            None if holder.is_some() => Value::Template(Vec::new()),
            None => Value::Template(vec![Piece::Variable(key.clone())]),
        };
        Ok((key, value))
    }

    fn value(self, pair: &Pair<'_>) -> Built<Value> {
        let mut parts = pair.clone().into_inner();
        let (Some(only), None) = (parts.next(), parts.next()) else { return self.template(pair).map(Value::Template) };
        Ok(match only.as_rule() {
            Rule::object => Value::Object(self.members(&only)?, bracket(&only)),
            Rule::array => Value::Array(nth_name(&only, 0), Box::new(self.value(&part(&only, Rule::value))?)),
            Rule::value_if if parts_of(&only, &[Rule::maybe]).all(|branch| has(&branch, Rule::value)) => {
                self.choice_of_values(&only)?
            }
            _ => Value::Template(self.template(pair)?),
        })
    }

    fn choice_of_values(self, pair: &Pair<'_>) -> Built<Value> {
        let tested = names(pair);
        let inside = self.within_cases(pair, tested.len())?;
        let mut branches = each(pair, &[Rule::maybe], |branch| inside.value(&part(branch, Rule::value)).map(Box::new))?;
        let last = branches.split_off(tested.len()).pop();
        let nest = |otherwise, (variable, then)| Some(Box::new(Value::If { variable, then, otherwise }));
        Ok(*tested.into_iter().zip(branches).rfold(last, nest).expect("an `if` has a branch"))
    }

    /// The builder for the branches of an `if` that tests this many variables.
    fn within_cases(self, choice: &Pair<'_>, cases: usize) -> Built<Outputs<'a>> {
        let stacked = self.stacked + cases - 1;
        let too_deep = |limit| self.limits.error(limit, span(choice), "this chain of `else if`");
        self.limits.check(Limit::Nesting, stacked).map_err(too_deep)?;
        Ok(Outputs { stacked, ..self })
    }
}

/// The span of the bracket that a pair starts with.
fn bracket(pair: &Pair<'_>) -> Span {
    let start = span(pair).start;
    Span::new(start, start + 1)
}
