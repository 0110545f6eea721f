//! Builds the syntax tree of a rule's output from the parser's pairs.

use super::Rule;
use super::ast::Piece;
use super::pairs::{Built, Pair, TEXTS, each, name, names, nth_name, part, span, text};
use crate::options::{Limit, Limits};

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

    pub fn template(self, pair: &Pair<'_>) -> Built<Vec<Piece>> {
        pair.clone().into_inner().map(|piece| self.piece(&piece)).collect()
    }

    fn piece(self, pair: &Pair<'_>) -> Built<Piece> {
        Ok(match pair.as_rule() {
            Rule::name => Piece::Variable(name(pair)),
            Rule::call => Piece::Call(nth_name(pair, 0), self.template(&part(pair, Rule::template))?),
            Rule::choice => self.choice(pair)?,
            Rule::each_span => Piece::For {
                variable: nth_name(pair, 0),
                join: each(pair, TEXTS, text)?.concat(),
                body: self.template(&part(pair, Rule::template))?,
            },
            _ => Piece::Text(text(pair)?, span(pair)),
        })
    }

    fn choice(self, pair: &Pair<'_>) -> Built<Piece> {
        let tested = names(pair);
        let inside = self.within_cases(pair, tested.len())?;
        let mut branches = each(pair, &[Rule::template], |branch| inside.template(branch))?;
        let last = branches.split_off(tested.len()).pop().unwrap_or_default();
        let nest = |otherwise, (variable, then)| vec![Piece::If { variable, then, otherwise }];
        Ok(tested.into_iter().zip(branches).rfold(last, nest).remove(0))
    }

    /// The builder for the branches of an `if` that tests this many variables.
    fn within_cases(self, choice: &Pair<'_>, cases: usize) -> Built<Outputs<'a>> {
        let stacked = self.stacked + cases - 1;
        let too_deep = |limit| self.limits.error(limit, span(choice), "this chain of `else if`");
        self.limits.check(Limit::Nesting, stacked).map_err(too_deep)?;
        Ok(Outputs { stacked, ..self })
    }
}
