//! A transducer that never has a choice, as code that assigns to its registers while it reads.

use std::sync::Arc;

use etc_runtime::v4::{Alphabet, End};
use indexmap::IndexMap;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::names::{Locals, byte, number};
use super::tables::{self, plain};
use crate::support::byteset::ByteSet;
use crate::tables::deterministic::loops::{Kind, Loop};
use crate::tables::deterministic::operations::{Operation, Source};
use crate::tables::deterministic::{Deterministic, State, Target, Transition};
use crate::transducer::assignment::Register;

/// The budget, in states and operations. A larger transducer runs from tables, on the ECSA.
const MOST_SIZE: usize = 600;

/// The most bytes that a state compares with before it looks a class up.
const MOST_KNOWN_BYTES: usize = 4;

pub fn fits(transducer: &Deterministic) -> bool {
    let work = |(transition, _): (&Transition, Vec<usize>)| 1 + transition.operations.len();
    transducer.states.iter().map(|state| 1 + by_transition(state).map(work).sum::<usize>()).sum::<usize>() <= MOST_SIZE
}

/// The items that make `Program` a `Transducer`.
pub fn items(transducer: &Deterministic, alphabet: &Alphabet<'_>) -> TokenStream {
    let writer = Writer::new(transducer, alphabet);
    let (count, registers, states) = (number(transducer.registers.len()), &writer.registers, &writer.states);
    let numbers = (0..states.len()).map(number);
    let bodies = transducer.states.iter().map(|state| writer.state(state));
    let (viewed, views): (Vec<_>, Vec<_>) =
        writer.views.iter().map(|(&view, name)| (writer.register(view), name)).unzip();
    let pause = (!views.is_empty())
        .then(|| quote!(if outcome == Outcome::Paused { #(#viewed.add(End::Back, buffer, #views);)* }));
    let certain_starts = states.iter().zip(&transducer.states).filter_map(|(name, state)| {
        let register = number(state.certain_start?);
        Some(quote!(#name => Some(#register),))
    });
    let certain_starts = Vec::from_iter(certain_starts);
    let certain_start =
        if certain_starts.is_empty() { quote!(None) } else { quote!(match state { #(#certain_starts)* _ => None }) };
    let expected = transducer.states.iter().map(|state| &state.expected);
    let tables = transducer.tables.iter().enumerate().map(|(index, table)| {
        let doc = format!(
            " What a loop adds to `{}`, as a table for `Register::add_translated`.",
            transducer.registers[usize::from(table.to)]
        );
        let (name, bytes) = (table_name(index), Literal::byte_string(&table.bytes));
        quote!(#[doc = #doc] const #name: &[u8] = #bytes;)
    });
    let alphabet = tables::of_alphabet(alphabet);
    quote! {
        #(const #states: u32 = #numbers;)*

        impl Transducer for Program {
            #[inline(always)]
            fn registers(&self) -> usize {
                #count
            }

            #[inline]
            fn read(&self, paused_state: &mut u32, input: &mut Input<'_>, registers: &mut [Register]) -> Outcome {
                let [#(#registers),*] = registers else { return Outcome::Stuck };
                let (buffer, text) = (input.buffer, &input.buffer[..input.end]);
                let (mut state, mut at) = (*paused_state, input.start);
                #(let mut #views = 0..0;)*
                let outcome = loop {
                    match state {
                        #(#states => { #bodies })*
                        _ => break Outcome::Stuck,
                    }
                };
                #pause
                (*paused_state, input.start) = (state, at);
                outcome
            }

            #[inline(always)]
            fn certain_start(&self, state: u32) -> Option<usize> {
                #certain_start
            }

            fn expected(&self, state: u32) -> &str {
                [#(#expected),*][state as usize]
            }
        }

        #alphabet
        #(#tables)*
    }
}

fn table_name(index: usize) -> Ident {
    format_ident!("TRANSLATION_{}", index + 1)
}

/// The different transitions of a state, each with its classes.
fn by_transition(state: &State) -> impl Iterator<Item = (&Transition, Vec<usize>)> {
    let mut groups = IndexMap::new();
    for (class, transition) in state.transitions.iter().enumerate() {
        let Some(transition) = transition else { continue };
        let key = (Arc::as_ptr(&transition.operations), transition.target);
        groups.entry(key).or_insert((transition, Vec::new())).1.push(class);
    }
    groups.into_values()
}

struct Writer<'a> {
    transducer: &'a Deterministic,
    alphabet: &'a Alphabet<'a>,
    registers: Vec<Ident>,
    /// For each view, the local with the part of the buffer that follows the text of its register.
    views: IndexMap<Register, Ident>,
    states: Vec<Ident>,
}

impl<'a> Writer<'a> {
    fn new(transducer: &'a Deterministic, alphabet: &'a Alphabet<'a>) -> Writer<'a> {
        let mut locals = Locals::default();
        let registers = transducer.registers.iter().map(|name| locals.fresh(name)).collect();
        let view =
            |&view: &Register| (view, locals.fresh(&format!("{}_view", transducer.registers[usize::from(view)])));
        let views = transducer.views.iter().map(view).collect();
        let states = transducer.states.iter().map(|state| locals.constant(&format!("state_{}", state.name))).collect();
        Writer { transducer, alphabet, registers, views, states }
    }

    fn register(&self, register: Register) -> &Ident {
        &self.registers[usize::from(register)]
    }

    fn state(&self, state: &State) -> TokenStream {
        let inner_loop = state.inner_loop.as_ref().map(|inner_loop| self.inner_loop(inner_loop));
        let arms = by_transition(state).map(|(Transition { operations, target }, classes)| {
            let (classes, operations) =
                (classes.into_iter().map(number), operations.iter().map(|one| self.operation(one)));
            let next = match *target {
                Target::Same => quote!(),
                Target::Other(next) => {
                    let next = &self.states[next as usize];
                    quote!(state = #next;)
                }
                Target::Result(register) => {
                    let register = number(register);
                    quote!(break Outcome::Accepted(#register);)
                }
            };
            quote!(#(#classes)|* => { #(#operations)* #next })
        });
        // After a loop, the next byte is one of few, whose classes need no table.
        let exits = state.inner_loop.iter().flat_map(|inner_loop| inner_loop.exits.bytes()).filter(u8::is_ascii);
        let known = Some(Vec::from_iter(exits)).filter(|exits| exits.len() <= MOST_KNOWN_BYTES).unwrap_or_default();
        let bytes = known.iter().copied().map(byte);
        let classes = known.iter().map(|&byte| number(self.alphabet.ascii[usize::from(byte)]));
        let end = number(self.alphabet.classes);
        quote! {
            #inner_loop
            let (class, width) = match text.get(at) {
                #(Some(#bytes) => (#classes, 1),)*
                Some(_) => ALPHABET.classify(text, at),
                None if input.is_last => (#end, 0),
                None => break Outcome::Paused,
            };
            match class {
                #(#arms)*
                _ => break Outcome::Stuck,
            }
            at += width;
        }
    }

    fn inner_loop(&self, inner_loop: &Loop) -> TokenStream {
        match inner_loop.kind {
            Kind::Search { ref views, ref copies, .. } => {
                let (views, copies) =
                    (views.iter().map(|view| &self.views[view]), copies.iter().map(|&to| self.register(to)));
                let (exits, search) = search(inner_loop.exits);
                quote! {
                    #exits
                    if let Some(end) = #search {
                        #(widen(&mut #views, at..end);)*
                        #(#copies.add(End::Back, buffer, at..end);)*
                        at = end;
                    }
                }
            }
            Kind::Table { table: index, row } => {
                let (table, name, row) = (&self.transducer.tables[index], table_name(index), number(row));
                let (to, end) = (self.register(table.to), end(table.end));
                if table.states.len() == 1 {
                    return quote!(at = #to.add_translated(#end, #name, &mut 0, text, at););
                }
                let states = table.states.iter().map(|&state| &self.states[state as usize]);
                quote! {
                    let mut row = #row;
                    at = #to.add_translated(#end, #name, &mut row, text, at);
                    if row != #row {
                        state = [#(#states),*][usize::from(row)];
                        continue;
                    }
                }
            }
        }
    }

    fn operation(&self, operation: &Operation) -> TokenStream {
        match *operation {
            Operation::Write { to, end: side, source, ref text } => {
                let (to, end) = (self.register(to), end(side));
                let source = match source {
                    Source::Register(from) => {
                        let from = self.register(from);
                        quote!(#to.add_register(#end, #from);)
                    }
                    Source::View(from) => {
                        let (register, view) = (self.register(from), &self.views[&from]);
                        quote!(#to.add_view(#end, #register, buffer, &mut #view);)
                    }
                    Source::Char => quote!(#to.add(#end, buffer, at..at + width);),
                    Source::Nothing => quote!(),
                };
                let text = Some(&**text).filter(|text| !text.is_empty()).into_iter();
                quote!(#source #(#to.add_text(#end, #text);)*)
            }
            Operation::Clear(register) => {
                let (name, view) = (self.register(register), self.views.get(&register).into_iter());
                quote!(#name.clear(); #(#view = 0..0;)*)
            }
            Operation::Widen(view) => {
                let view = &self.views[&view];
                quote!(widen(&mut #view, at..at + width);)
            }
            Operation::Swap(one, other) => {
                let (one, other) = (self.register(one), self.register(other));
                quote!(::core::mem::swap(#one, #other);)
            }
        }
    }
}

/// The declaration that a search needs, and an expression for the position of the next exit unless that is `at`.
fn search(exits: ByteSet) -> (TokenStream, TokenStream) {
    if exits.is_empty() {
        return (quote!(), quote!(Some(text.len()).filter(|&end| at < end)));
    }
    let ranges = exits.ranges().into_iter().map(|range| range.map(byte)).map(|[low, high]| quote!([#low, #high]));
    let declaration = quote!(const EXITS: &Bytes = &Bytes::new(&[#(#ranges),*]););
    (
        declaration,
        quote!(text.get(at).filter(|&&byte| !EXITS.contains(byte)).map(
            #[inline(always)]
            |_| EXITS.find(text, at)
        )),
    )
}

pub fn end(end: End) -> TokenStream {
    let end = plain(&end);
    quote!(End::#end)
}
