//! A transducer that never has a choice, as match code with its registers in locals.

use etc_runtime::v2::Alphabet;
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::{byte, number};
use crate::engine::one_run::{OneRun, Operation, Run, State, Transition};
use crate::model::Symbol;
use crate::transducer::assignment::Register;

/// The budget, in states and operations. A larger transducer runs on the ECSA.
const MOST_SIZE: usize = 400;

/// The most bytes that a state compares with before it looks a class up.
const MOST_KNOWN_BYTES: usize = 4;

/// `Automaton::transduce`, if it fits the budget.
pub fn function(machine: &OneRun, alphabet: &Alphabet<'_>) -> Option<TokenStream> {
    let work = |transition: &Transition| 1 + machine.actions[transition.action as usize].len();
    let size: usize = machine.states.iter().map(|state| 1 + by_transition(state).keys().map(work).sum::<usize>()).sum();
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

fn by_transition(state: &State) -> IndexMap<Transition, Vec<usize>> {
    let mut classes: IndexMap<Transition, Vec<usize>> = IndexMap::new();
    for (class, transition) in state.transitions.iter().enumerate() {
        transition.iter().for_each(|&transition| classes.entry(transition).or_default().push(class));
    }
    classes
}

fn state(state: &State, machine: &OneRun, alphabet: &Alphabet<'_>) -> TokenStream {
    let (run, end) = (state.run.as_ref().map(run), number(state.transitions.len() - 1));
    let arms = by_transition(state).into_iter().map(|(Transition { action, target }, classes)| {
        let (classes, operations) =
            (classes.into_iter().map(number), machine.actions[action as usize].iter().map(operation));
        let next =
            target.map(number).map_or(quote!(return buffers.finish(register_0);), |target| quote!(state = #target;));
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
        match class {
            #(#arms)*
            _ => return None,
        }
        at += width;
    }
}

fn run(run: &Run) -> TokenStream {
    let ranges = run.exits.ranges().into_iter().map(|range| range.map(byte)).map(|[low, high]| quote!([#low, #high]));
    let copies = run.copies.iter().copied().map(register);
    quote! {
        const EXITS: &Bytes = &Bytes::new(&[#(#ranges),*]);
        if at < text.len() && !EXITS.contains(text[at]) {
            let start = at;
            at = EXITS.find(text, at);
            #(buffers.append(&mut #copies, buffers.document(start, at))?;)*
        }
    }
}

fn operation(operation: &Operation) -> TokenStream {
    let (verb, to, from) = match *operation {
        Operation::Append(to, ref from) => ("append", register(to), from),
        Operation::Prepend(to, ref from) => ("prepend", register(to), from),
        Operation::Swap(first, second) => {
            let (first, second) = (register(first), register(second));
            return quote!(::core::mem::swap(&mut #first, &mut #second););
        }
        Operation::Clear(cleared) => {
            let cleared = register(cleared);
            return quote!(#cleared.clear(););
        }
    };
    let (method, from) = match from {
        Symbol::Text(text) => (format_ident!("{verb}_text"), quote::ToTokens::to_token_stream(&**text)),
        Symbol::Register(from) => (format_ident!("{verb}"), quote::ToTokens::into_token_stream(register(*from))),
        _ => (format_ident!("{verb}"), quote!(buffers.document(at, at + width))),
    };
    quote!(buffers.#method(&mut #to, #from)?;)
}

fn register(index: Register) -> Ident {
    format_ident!("register_{index}")
}
