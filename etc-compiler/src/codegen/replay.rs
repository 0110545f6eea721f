//! A transducer's assignments as match code, which turns the path of one run into its result.

use etc_runtime::v3::{Assignment, Assignments, Symbol};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::names::number;
use super::tables::plain;

/// The budget, past which the runtime reads the assignments from the tables.
const MOST_SYMBOLS: usize = 600;

/// `Automaton::replay`, if it fits the budget.
pub fn function(assignments: &Assignments<'_>) -> Option<TokenStream> {
    let symbols: usize = assignments.steps.iter().map(|step| 1 + step.words.len() + step.copy.len()).sum();
    let actions = (assignments.relabels.len() + 1..).map(number).take(assignments.steps.len());
    let (registers, steps) = (number(assignments.registers), assignments.steps.iter().map(step));
    (symbols <= MOST_SYMBOLS).then(|| {
        quote! {
            fn replay(&self, replay: &mut Replay<'_>) -> Rope {
                use ::core::mem::take;
                replay.run(&mut [Rope::default(); #registers], |replay, action, values| match action {
                    #(#actions => { #steps })*
                    _ => {}
                })
            }
        }
    })
}

/// All words are read before any register is written.
fn step(assignment: &Assignment<'_>) -> TokenStream {
    let (mut code, mut stores) = (TokenStream::new(), TokenStream::new());
    for word in assignment.words.split_inclusive(|symbol| matches!(symbol, Symbol::Store(_))) {
        let Some((&Symbol::Store(register), symbols)) = word.split_last() else { continue };
        let (name, register) = (format_ident!("new_{register}"), number(register));
        let mut ropes = symbols.iter().map(rope);
        let first = ropes.next().unwrap_or(quote!(Rope::default()));
        code.extend(quote! {
            let mut #name = #first;
            #(let next = #ropes; #name = replay.join(#name, next);)*
        });
        stores.extend(quote!(values[#register] = #name;));
    }
    if let Some(&Symbol::Translate(register, end, translation)) = assignment.words.last() {
        let (register, end, translation) = (number(register), plain(&end), number(translation));
        stores.extend(quote!(replay.translate(&mut values[#register], End::#end, #translation);));
    }
    let copies = assignment.copy.iter().map(|&register| number(register));
    quote! {
        #code
        #stores
        #(replay.copy(&mut values[#copies]);)*
    }
}

fn rope(symbol: &Symbol) -> TokenStream {
    match *symbol {
        Symbol::Text(start, end) => {
            let (start, end) = (number(start), number(end));
            quote!(replay.text(#start, #end))
        }
        Symbol::Char => quote!(replay.char()),
        Symbol::Store(_) | Symbol::Translate(..) => unreachable!("these come after a word"),
        Symbol::Take(register) => {
            let register = number(register);
            quote!(take(&mut values[#register]))
        }
        Symbol::Enter => quote!(replay.enter()),
        Symbol::Leave(function) => {
            let function = plain(&function);
            quote!(replay.leave(Function::#function))
        }
    }
}
