//! A transducer that never has a choice, as match code with its registers in locals.

use std::sync::Arc;

use etc_runtime::v2::Alphabet;
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::{byte, number};
use crate::engine::one_run::{OneRun, Operation, Place, Run, Side, Source, State, Target, Transition};
use crate::transducer::assignment::Register;

/// The budget, in states and operations. A larger transducer runs on the ECSA.
const MOST_SIZE: usize = 400;

/// The most bytes that a state compares with before it looks a class up.
const MOST_KNOWN_BYTES: usize = 4;

/// `Automaton::transduce`, if it fits the budget.
pub fn function(machine: &OneRun, alphabet: &Alphabet<'_>) -> Option<TokenStream> {
    let work = |(transition, _): (&Transition, Vec<usize>)| 1 + transition.operations.len();
    let size: usize = machine.states.iter().map(|state| 1 + by_transition(state).map(work).sum::<usize>()).sum();
    (size <= MOST_SIZE).then_some(())?;
    let (count, indices) = (number(machine.registers), (0..machine.registers).map(number));
    let names = (0..machine.registers as Register).map(register);
    let (numbers, states) =
        ((0..machine.states.len()).map(number), machine.states.iter().map(|one| state(one, machine, alphabet)));
    Some(quote! {
        #[inline]
        fn transduce<'a>(&self, text: &[u8], storage: &'a mut Vec<u8>) -> Option<&'a str> {
            let mut buffers = Buffers::new(storage, text, #count)?;
            #(let mut #names = buffers.register(#indices);)*
            let (mut state, mut at) = (0, 0);
            loop {
                match state {
                    #(#numbers => { #states })*
                    _ => return None,
                }
            }
        }
    })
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

fn state(state: &State, machine: &OneRun, alphabet: &Alphabet<'_>) -> TokenStream {
    let (run, end) = (state.run.as_ref().map(run), number(state.transitions.len() - 1));
    let result = register(machine.registers as Register - 1);
    let arms = by_transition(state).map(|(Transition { operations, target }, classes)| {
        let (classes, operations) = (classes.into_iter().map(number), operations.iter().map(operation));
        let next = match *target {
            Target::Same => quote!(),
            Target::Other(next) => {
                let next = number(next);
                quote!(state = #next;)
            }
            Target::Result => quote!(return buffers.finish(#result);),
        };
        quote!(#(#classes)|* => { #(#operations)* #next })
    });
    // After a run, the next byte is one of few, whose classes need no table.
    let exits = state.run.iter().flat_map(|run| run.exits.bytes()).filter(u8::is_ascii);
    let known = Some(Vec::from_iter(exits)).filter(|exits| exits.len() <= MOST_KNOWN_BYTES).unwrap_or_default();
    let (bytes, classes) =
        (known.iter().copied().map(byte), known.iter().map(|&byte| number(alphabet.ascii[usize::from(byte)])));
    quote! {
        #run
        let (class, width) = match text.get(at) {
            #(Some(#bytes) => (#classes, 1),)*
            Some(_) => TABLES.alphabet.classify(text, at),
            None => (#end, 0),
        };
        let read = buffers.document(at, at + width);
        match class {
            #(#arms)*
            _ => return None,
        }
        at += width;
    }
}

fn run(run: &Run) -> TokenStream {
    let ranges = run.exits.ranges().into_iter().map(|range| range.map(byte)).map(|[low, high]| quote!([#low, #high]));
    let [views, copies] = [&run.views, &run.copies].map(|all| all.iter().copied().map(register));
    quote! {
        const EXITS: &Bytes = &Bytes::new(&[#(#ranges),*]);
        if at < text.len() && !EXITS.contains(text[at]) {
            let start = at;
            at = EXITS.find(text, at);
            #(#views.widen(buffers.document(start, at));)*
            #(buffers.append(&mut #copies, buffers.document(start, at))?;)*
        }
    }
}

fn operation(operation: &Operation) -> TokenStream {
    let (Operation::Write { to, .. } | Operation::Point(to, _)) = *operation;
    let to = register(to);
    match *operation {
        Operation::Write { side, source, ref text, .. } => {
            let verb = if side == Side::Start { "prepend" } else { "append" };
            let (add, add_text) = (format_ident!("{verb}"), format_ident!("{verb}_text"));
            let source = match source {
                Source::Register(from) => {
                    let from = register(from);
                    quote!(buffers.#add(&mut #to, #from.take())?;)
                }
                Source::Char => quote!(buffers.#add(&mut #to, read)?;),
                Source::Nothing => quote!(),
            };
            let text = Some(&**text).filter(|text| !text.is_empty()).into_iter();
            quote!(#source #(buffers.#add_text(&mut #to, #text)?;)*)
        }
        Operation::Point(_, Place::Empty) => quote!(#to.clear();),
        Operation::Point(_, Place::Wider) => quote!(#to.widen(read);),
        Operation::Point(_, Place::Swapped(other)) => {
            let other = register(other);
            quote!(::core::mem::swap(&mut #to, &mut #other);)
        }
    }
}

fn register(index: Register) -> Ident {
    format_ident!("register_{index}")
}
