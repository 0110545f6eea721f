//! A for-transducer as Rust loops over the letters of `enc`.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::Locals;
use super::tables::plain;
use crate::automata::markers::Slot;
use crate::front::model::{Bound, Condition, Loops, Statement};

/// The body of `Stage::write`.
pub fn body(loops: &Loops, slots: &[Slot]) -> TokenStream {
    let mut locals = Locals::default();
    let flags = loops.flags.iter().map(|flag| locals.fresh(flag)).collect();
    let mut writer = Writer { locals, flags, positions: Vec::new() };
    let (slots, statements) = (plain(&slots), writer.statements(&loops.statements));
    let flags = &writer.flags;
    quote! {
        let letters = scratch.letters(tuple, &#slots, out);
        #(let mut #flags = false;)*
        #statements
    }
}

struct Writer {
    locals: Locals,
    flags: Vec<Ident>,
    /// The position of each loop around the statement at hand.
    positions: Vec<Ident>,
}

impl Writer {
    fn statements(&mut self, statements: &[Statement]) -> TokenStream {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&mut self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::For { name, is_reversed, low, high, body } => {
                let range = self.range(*low, *high);
                let range = if *is_reversed { quote!((#range).rev()) } else { range };
                self.positions.push(self.locals.fresh(name));
                let body = self.statements(body);
                let position = self.positions.pop();
                quote! {
                    for #position in #range {
                        if out.is_full() {
                            return;
                        }
                        #body
                    }
                }
            }
            Statement::If { condition, then, otherwise } => {
                let (condition, then) = (self.condition(condition), self.statements(then));
                let otherwise = (!otherwise.is_empty()).then(|| self.statements(otherwise)).into_iter();
                quote!(if #condition { #then } #(else { #otherwise })*)
            }
            Statement::Set(flag, value) => {
                let flag = &self.flags[*flag];
                quote!(#flag = #value;)
            }
            Statement::WriteText(text) => quote!(out.push(#text);),
            Statement::WritePosition(depth) => {
                let position = &self.positions[*depth];
                quote!(out.letter(letters[#position]);)
            }
        }
    }

    /// The positions from `low` to `high`, which are none if there are no letters.
    fn range(&self, low: Bound, high: Bound) -> TokenStream {
        let position = |depth: usize| &self.positions[depth];
        let start = match low {
            Bound::First => quote!(0),
            Bound::Last => quote!(letters.len().saturating_sub(1)),
            Bound::Position(depth) => quote::ToTokens::to_token_stream(position(depth)),
        };
        match high {
            Bound::First => quote!(#start..letters.len().min(1)),
            Bound::Last => quote!(#start..letters.len()),
            Bound::Position(depth) => {
                let last = position(depth);
                quote!(#start..#last + 1)
            }
        }
    }

    fn condition(&self, condition: &Condition) -> TokenStream {
        let operand = |part: &Condition| {
            let code = self.condition(part);
            if matches!(part, Condition::Flag(_) | Condition::Is(..) | Condition::Not(_)) {
                code
            } else {
                quote!((#code))
            }
        };
        match condition {
            Condition::Flag(flag) => quote::ToTokens::to_token_stream(&self.flags[*flag]),
            Condition::Is(depth, ranges) => {
                let (position, ranges) = (&self.positions[*depth], plain(ranges));
                quote!(rt::is_in(letters[#position], &#ranges))
            }
            Condition::AtMost(low, high) => {
                let (low, high) = (&self.positions[*low], &self.positions[*high]);
                quote!(#low <= #high)
            }
            Condition::Not(inner) => {
                let inner = operand(inner);
                quote!(!#inner)
            }
            Condition::All(parts) => joined(&parts.iter().map(operand).collect::<Vec<_>>(), &quote!(&&)),
            Condition::Any(parts) => joined(&parts.iter().map(operand).collect::<Vec<_>>(), &quote!(||)),
        }
    }
}

/// The operands with an operator between them, as a tree that is shallow however many there are.
fn joined(operands: &[TokenStream], operator: &TokenStream) -> TokenStream {
    if operands.len() > 16 {
        let (left, right) = operands.split_at(operands.len() / 2);
        let (left, right) = (joined(left, operator), joined(right, operator));
        return quote!((#left) #operator (#right));
    }
    let (first, rest) = (operands.first(), operands.iter().skip(1));
    quote!(#first #(#operator #rest)*)
}
