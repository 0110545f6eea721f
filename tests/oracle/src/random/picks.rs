//! Puts `first`, `last` and `for` around an output into a random program.

use super::Random;
use crate::program::{Form, Item, Kind, Program, Rule, Transformation};

impl Random {
    pub fn add_picks_and_rows(&mut self, program: &mut Program) {
        for body in &mut program.0 {
            if let Form::Rules(kind, rules) = &mut body.form {
                rules.iter_mut().for_each(|rule| self.change_rule(*kind, rule));
            }
        }
    }

    fn change_rule(&mut self, kind: Kind, rule: &mut Rule) {
        let Transformation::Template(items) = &mut rule.transformation else { return };
        self.add_picks(items);
        let variables = rule.pattern.variables();
        if kind != Kind::Replace && !variables.is_empty() && !self.one_in(3) {
            let loops = self.some(1, 2, |random| random.pick(&variables));
            rule.transformation = Transformation::Rows(loops, std::mem::take(items));
        }
    }

    fn add_picks(&mut self, items: &mut [Item]) {
        for item in items {
            match item {
                Item::Spans(variable) if self.one_in(3) => *item = Item::First(*variable),
                Item::Spans(variable) if self.one_in(2) => *item = Item::Last(*variable),
                Item::For(.., inner) | Item::Function(_, inner) | Item::Call(_, inner) => self.add_picks(inner),
                Item::If(_, then, otherwise) => [then, otherwise].into_iter().for_each(|branch| self.add_picks(branch)),
                _ => {}
            }
        }
    }
}
