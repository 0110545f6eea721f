//! The runtime's tables as Rust expressions.

use std::fmt::Debug;

use etc_runtime::v4::{
    Actions, Alphabet, Assigning, Assignments, Holds, Inner, Markers, Move, Op, Operand, Prefilter, Scanner,
    Simulation, Skip, Symbol, Tables, Transitions,
};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::names::number;
pub use super::names::plain;
use crate::automata::automaton::Numbering;

/// The statics `ALPHABET` and `TABLES`. With match code, a scanner's transitions are left out.
pub fn statics(tables: &Tables<'_>, has_match_code: bool) -> TokenStream {
    let Tables { mode, each_line, alphabet, engine, actions, expected } = tables;
    let (mode, alphabet) = (plain(mode), of_alphabet(alphabet));
    let engine = match engine {
        Transitions::Scanner(scanner) if has_match_code => without_transitions(scanner),
        Transitions::Scanner(scanner) => of_scanner(scanner),
        Transitions::Simulation(simulation) => of_simulation(simulation),
    };
    let actions = match actions {
        Actions::Markers(markers) => of_markers(markers),
        Actions::Assignments(assignments) => of_assignments(assignments),
    };
    let expected = plain(expected);
    quote! {
        #alphabet

        static TABLES: Tables<'static> = Tables {
            mode: Mode::#mode,
            each_line: #each_line,
            alphabet: ALPHABET,
            engine: #engine,
            actions: #actions,
            expected: &#expected,
        };
    }
}

/// The static `ALPHABET`.
pub fn of_alphabet(Alphabet { classes, ascii, pages, blocks, ranges }: &Alphabet<'_>) -> TokenStream {
    let [classes, ascii, pages, blocks, ranges] = [classes as &dyn Debug, ascii, pages, blocks, ranges].map(plain);
    quote! {
        static ALPHABET: Alphabet<'static> = Alphabet {
            classes: #classes,
            ascii: &#ascii,
            pages: &#pages,
            blocks: &#blocks,
            ranges: &#ranges,
        };
    }
}

pub fn of_assigning(Assigning { translations, leading_register, sure_states }: &Assigning<'_>) -> TokenStream {
    let translations = translations.iter().map(|(end, table)| {
        let (end, table) = (plain(end), Literal::byte_string(table));
        quote!((End::#end, #table))
    });
    let (leading_register, sure_states) = (number(*leading_register), plain(sure_states));
    quote!(Assigning { translations: &[#(#translations),*], leading_register: #leading_register, sure_states: &#sure_states })
}

/// Keeps the moves that end a document, which the runtime still takes from the tables.
fn without_transitions(scanner: &Scanner<'_>) -> TokenStream {
    let mut moves = Numbering::from_iter([scanner.moves[0]]);
    let renumber = |&[last, holds]: &[u16; 2]| [moves.insert_full(scanner.moves[usize::from(last)]).0 as u16, holds];
    let states: Vec<[u16; 2]> = scanner.states.iter().map(renumber).collect();
    of_scanner(&Scanner { states: &states, cells: &[], moves: &Vec::from_iter(moves), searches: &[], ..*scanner })
}

fn of_scanner(scanner: &Scanner<'_>) -> TokenStream {
    let Scanner { registers, tags, lookback, states, holds, cells, moves, searches } = scanner;
    let searches = searches.iter().map(of_skip);
    let [registers, tags, lookback, states, cells] =
        [registers as &dyn Debug, tags, lookback, states, cells].map(plain);
    let holds = holds.iter().map(|Holds { nodes, text, undecided }| {
        let [nodes, text, undecided] = [nodes as &dyn Debug, text, undecided].map(plain);
        quote!(Holds { nodes: &#nodes, text: &#text, undecided: #undecided })
    });
    let moves = moves.iter().map(|Move(ops, search)| {
        let (ops, search) = (ops.iter().map(of_op), number(*search));
        quote!(Move(&[#(#ops),*], #search))
    });
    quote! {
        Transitions::Scanner(Scanner {
            registers: #registers,
            tags: #tags,
            lookback: #lookback,
            states: &#states,
            holds: &[#(#holds),*],
            cells: &#cells,
            moves: &[#(#moves),*],
            searches: &[#(#searches),*],
        })
    }
}

fn of_op(op: &Op<'_>) -> TokenStream {
    if let Op::Emit(action, node, start, tags) = op {
        let tags: &[[Operand; 2]] = tags;
        let [action, node, start, tags] = [action as &dyn Debug, node, start, &tags].map(plain);
        return quote!(Op::Emit(#action, #node, #start, &#tags));
    }
    let op = plain(op);
    quote!(Op::#op)
}

fn of_skip(skip: &Skip<'_>) -> TokenStream {
    let (variant, value) = match skip {
        Skip::No => return quote!(Skip::No),
        Skip::Until(ranges) => (quote!(Until), plain(ranges)),
        Skip::While(ranges) => (quote!(While), plain(ranges)),
        Skip::UntilPair(ranges, first, seconds) => {
            let [ranges, first, seconds] = [ranges as &dyn Debug, first, seconds].map(plain);
            return quote!(Skip::UntilPair(&#ranges, #first, &#seconds));
        }
        Skip::Prefilter(prefilter) => (quote!(Prefilter), of_prefilter(prefilter)),
    };
    quote!(Skip::#variant(&#value))
}

pub fn of_prefilter(Prefilter { start, inner, back_up }: &Prefilter) -> TokenStream {
    let start = start.map(|probes| plain(&probes)).map_or(quote!(None), |probes| quote!(Some(Probes::#probes)));
    let inner = inner.map_or(quote!(None), |Inner { probes, farthest, lead }| {
        let [probes, farthest, lead] = [&probes as &dyn Debug, &farthest, &lead].map(plain);
        quote!(Some(Inner { probes: Probes::#probes, farthest: #farthest, lead: #lead }))
    });
    quote!(Prefilter { start: #start, inner: #inner, back_up: #back_up })
}

fn of_simulation(simulation: &Simulation<'_>) -> TokenStream {
    let Simulation { checks, otherwise, cells, edges, idle, prefilter } = simulation;
    let [checks, otherwise, cells, edges, idle] = [checks as &dyn Debug, otherwise, cells, edges, idle].map(plain);
    let prefilter = prefilter.map(of_prefilter).map_or(quote!(None), |prefilter| quote!(Some(&#prefilter)));
    quote! {
        Transitions::Simulation(Simulation {
            checks: &#checks,
            otherwise: #otherwise,
            cells: &#cells,
            edges: &#edges,
            idle: &#idle,
            prefilter: #prefilter,
        })
    }
}

fn of_markers(markers: &Markers<'_>) -> TokenStream {
    let Markers { singles, lists, whole, variables, sets } = markers;
    let [singles, lists, variables] = [singles as &dyn Debug, lists, variables].map(plain);
    let sets = sets.iter().map(|set| {
        let (markers, shown, rule) =
            (set.markers.iter().map(|marker| plain(marker)), plain(&set.shown), number(set.rule));
        quote!(MarkerSet { markers: &[#(Marker::#markers),*], shown: #shown, rule: #rule })
    });
    quote! {
        Actions::Markers(Markers {
            singles: #singles,
            lists: #lists,
            whole: #whole,
            variables: &#variables,
            sets: &[#(#sets),*],
        })
    }
}

fn of_assignments(assignments: &Assignments<'_>) -> TokenStream {
    let (registers, texts) = (number(assignments.registers), assignments.texts);
    let relabels = assignments.relabels.iter().map(|sources| plain(sources));
    let steps = assignments.steps.iter().map(|step| {
        let words = step.words.iter().map(|symbol| match symbol {
            Symbol::Leave(function) => {
                let function = plain(function);
                quote!(Leave(Function::#function))
            }
            Symbol::Translate(to, end, table) => {
                let [to, end, table] = [to as &dyn Debug, end, table].map(plain);
                quote!(Translate(#to, End::#end, #table))
            }
            other => plain(other),
        });
        let copy = plain(&step.copy);
        quote!(Assignment { words: &[#(Symbol::#words),*], copy: &#copy })
    });
    quote! {
        Actions::Assignments(Assignments {
            registers: #registers,
            relabels: &[#(&#relabels),*],
            steps: &[#(#steps),*],
            texts: #texts,
        })
    }
}
