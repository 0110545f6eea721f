//! A scanner's transitions as match code, with its registers in locals and its searches inlined.
//!
//! The states stand one after another in one loop, each behind `if state == N`, in an order that makes
//! most transitions go forward. The optimiser turns those into plain jumps. Nothing recurses, and the
//! nesting is the same for any number of states.

use etc_runtime::v4::{Mode, Move, Op, Operand, Scanner, Skip};
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::constants::byte_pattern;
use super::names::{Locals, byte, number};
use super::tables;
use crate::plan::render::Automaton;
use crate::support::byteset::ByteSet;
use crate::support::sort;
use crate::tables::DEAD;

/// The budget. Past it, the time that rustc takes grows faster than the scan gains over its tables.
const MOST_STATES: usize = 120;
const MOST_OPERANDS: usize = 3_000;

/// A state that tells more ranges of bytes apart looks up their class instead.
const MOST_RANGES: usize = 8;

/// The next state, and the operations on the way.
type Transition<'t> = (usize, &'t [Op<'t>]);

/// `Automaton::scan`, if it fits the budget.
pub fn function<'t>(automaton: &Automaton<'t>, scanner: &Scanner<'t>) -> Option<TokenStream> {
    let mut locals = Locals::default();
    let registers: Vec<Ident> = automaton.notes.registers.iter().map(|name| locals.fresh(name)).collect();
    let mut searches = IndexMap::new();
    let skips = automaton.notes.skips.iter().flat_map(|skips| [skips.usual, Skip::While(skips.past_ascii)]);
    for skip in skips.filter(|skip| !matches!(skip, Skip::No | Skip::Until([]) | Skip::While([]))) {
        let test = if let Skip::Prefilter(_) = skip { "prefilter" } else { "stops" };
        searches.entry(skip).or_insert_with(|| [locals.fresh("search"), locals.fresh(test)]);
    }
    let writer = Writer { automaton, scanner, registers: &registers, searches: &searches };
    if scanner.states.len() > MOST_STATES || writer.operands() > MOST_OPERANDS {
        return None;
    }
    let states = writer.order().into_iter().map(|state| writer.state(state));
    let registers = &registers[usize::from(Operand::EMPTY.0) + 1..];
    let searches = searches.iter().map(|(skip, [search, stops])| {
        if let Skip::Prefilter(prefilter) = skip {
            let prefilter = tables::of_prefilter(prefilter);
            return quote!(let (mut #search, #stops) = (Finder::NEW, &#prefilter););
        }
        let test = stops_test(skip);
        quote!(let (mut #search, #stops) = (Search::NEW, |window: Window<'_>| #test);)
    });
    Some(quote! {
        fn scan(&self, cursor: &mut Cursor, text: &[u8]) {
            let (mut state, mut at, mut registers) = cursor.load();
            let [#(#registers),*] = Cursor::split(&mut registers);
            #(#searches)*
            'scan: loop {
                #(#states)*
            }
            cursor.store(state, at, registers);
        }
    })
}

struct Writer<'a, 't> {
    automaton: &'a Automaton<'t>,
    scanner: &'a Scanner<'t>,
    registers: &'a [Ident],
    /// States that search alike share what they have seen, and their test.
    searches: &'a IndexMap<Skip<'t>, [Ident; 2]>,
}

impl<'t> Writer<'_, 't> {
    fn transition(&self, state: usize, class: usize) -> Transition<'t> {
        let cell = self.scanner.cells[state * self.automaton.tables.alphabet.classes + class];
        (cell as usize & 0xFFFF, self.scanner.moves[cell as usize >> 16].0)
    }

    /// The different transitions of a state, each with its classes.
    fn transitions(&self, state: usize) -> IndexMap<Transition<'t>, Vec<usize>> {
        let mut transitions: IndexMap<Transition<'t>, Vec<usize>> = IndexMap::new();
        for class in 0..self.automaton.tables.alphabet.classes {
            transitions.entry(self.transition(state, class)).or_default().push(class);
        }
        transitions
    }

    fn last_ops(&self, state: usize) -> &'t [Op<'t>] {
        let Move(ops, _) = self.scanner.moves[usize::from(self.scanner.states[state][0])];
        ops
    }

    /// A measure of the code's size.
    fn operands(&self) -> usize {
        let size = |ops: &[Op<'_>]| -> usize {
            2 + ops.iter().map(|op| if let Op::Emit(.., tags) = op { 8 + 2 * tags.len() } else { 1 }).sum::<usize>()
        };
        let of_state = |state: usize| {
            size(self.last_ops(state)) + self.transitions(state).keys().map(|(_, ops)| size(ops)).sum::<usize>()
        };
        (0..self.scanner.states.len()).map(of_state).sum()
    }

    /// The states in reverse postorder, and last the one with no runs.
    fn order(&self) -> Vec<usize> {
        let targets = |state: usize| self.transitions(state).into_keys().map(|(target, _)| target).collect::<Vec<_>>();
        let (mut order, mut is_seen) = (vec![DEAD], vec![false; self.scanner.states.len()]);
        (is_seen[0], is_seen[DEAD]) = (true, true);
        let mut stack = vec![(0, targets(0))];
        while let Some((state, pending)) = stack.last_mut() {
            match pending.pop() {
                Some(next) if !std::mem::replace(&mut is_seen[next], true) => stack.push((next, targets(next))),
                Some(_) => {}
                None => {
                    order.push(*state);
                    stack.pop();
                }
            }
        }
        order.reverse();
        order
    }

    fn state(&self, state: usize) -> TokenStream {
        let skips = self.automaton.notes.skips[state];
        let search = self.search(&skips.usual);
        let (first, after_ascii) =
            if skips.always_pays { (search, None) } else { (self.search_past_ascii(skips.past_ascii), search) };
        let here = number(state);
        let arms = self.by_byte(state).unwrap_or_else(|| self.by_class(state, after_ascii.as_ref()));
        quote! {
            if state == #here {
                state = loop {
                    #first
                    let Some(&byte) = text.get(at) else { break 'scan };
                    match byte {
                        #arms
                    }
                };
            }
        }
    }

    /// The arms for a state that need not decode, and that tells few bytes apart.
    fn by_byte(&self, state: usize) -> Option<TokenStream> {
        let alphabet = &self.automaton.tables.alphabet;
        let mut others = self.automaton.notes.classes_past_ascii.iter().map(|&class| self.transition(state, class));
        let other = others.next().filter(|&first| others.all(|other| other == first))?;
        let mut sets: IndexMap<Transition<'t>, ByteSet> = IndexMap::new();
        for (byte, &class) in (0..).zip(alphabet.ascii) {
            sets.entry(self.transition(state, usize::from(class))).or_default().insert(byte, byte);
        }
        let usual = sets.shift_remove(&other);
        if sets.values().map(|set| set.ranges().len()).sum::<usize>() > MOST_RANGES {
            return None;
        }
        let mut arms = TokenStream::new();
        for (&transition, set) in &sets {
            let (pattern, step) = (byte_pattern(set), self.step(state, transition, &quote!(1)));
            arms.extend(quote!(#pattern => { #step }));
        }
        // A branch keeps the next position from waiting for this byte.
        if usual.is_some() && !dies(state, other) {
            let step = self.step(state, other, &quote!(1));
            arms.extend(quote!(0..=127 => { #step }));
        }
        let step = self.step(state, other, &quote!(rt::width(byte)));
        Some(quote!(#arms _ => { #step }))
    }

    fn by_class(&self, state: usize, after_ascii: Option<&TokenStream>) -> TokenStream {
        let mut transitions = Vec::from_iter(self.transitions(state));
        sort::by_key(&mut transitions, |(_, classes)| classes.len());
        let arms = transitions.iter().enumerate().map(|(index, &(transition, ref classes))| {
            let classes = classes.iter().map(|&class| number(class));
            let pattern = if index + 1 == transitions.len() { quote!(_) } else { quote!(#(#classes)|*) };
            let step = self.step(state, transition, &quote!(width));
            let search = after_ascii.filter(|_| transition == (state, &[])).into_iter();
            quote!(#pattern => { #step #(if width == 1 { #search })* })
        });
        quote! {
            _ => {
                let (class, width) = ALPHABET.classify(text, at);
                match class {
                    #(#arms)*
                }
            }
        }
    }

    /// Takes a transition over a character of this width.
    fn step(&self, state: usize, transition: Transition<'t>, width: &TokenStream) -> TokenStream {
        let (here, next, ops) = (number(state), number(transition.0), self.ops(transition.1));
        if dies(state, transition) {
            quote!(#ops break cursor.die(#here, at);)
        } else if transition.0 == state {
            quote!(#ops at += #width;)
        } else {
            quote!(#ops at += #width; break #next;)
        }
    }

    fn ops(&self, ops: &[Op<'_>]) -> TokenStream {
        let read = |register: u16| self.operand(Operand(register, 0));
        let statement = |op: &Op<'_>| match *op {
            Op::Set(to, from) => {
                let (to, from) = (read(to), self.operand(from));
                quote!(#to = #from;)
            }
            Op::Extend(to, node, action) => {
                let (to, node, action) = (read(to), read(node), number(action));
                quote!(#to = cursor.extend(#node, #action, at);)
            }
            Op::Union(to, first, second) => {
                let (to, first, second) = (read(to), read(first), read(second));
                quote!(#to = cursor.union(#first, #second);)
            }
            Op::Emit(action, node, start, tags) => {
                let (action, node, start) = (number(action), read(node), self.operand(start));
                let tags = tags.iter().map(|tag| tag.map(|operand| self.operand(operand)));
                let tags = tags.map(|[open, close]| quote!([#open, #close]));
                if self.automaton.tables.mode == Mode::Extract {
                    quote!(cursor.emit(#action, #node, at, [#(#tags),*]);)
                } else {
                    quote!(cursor.emit_match(#action, #node, [#start, at], [#(#tags),*]);)
                }
            }
        };
        ops.iter().map(statement).collect()
    }

    fn operand(&self, operand: Operand) -> TokenStream {
        let value = match Operand(operand.0, 0) {
            Operand::HERE => quote!(at),
            Operand::UNSET => quote!(UNSET),
            Operand::EMPTY => quote!(EMPTY),
            Operand(register, _) => {
                let name = &self.registers[usize::from(register)];
                quote!(*#name)
            }
        };
        let back = (operand.1 > 0).then(|| number(operand.1)).into_iter();
        quote!(#value #(- #back)*)
    }

    /// It starts only at a character that it passes, so that text in other scripts pays for no search.
    fn search_past_ascii(&self, stays: &'t [[u8; 2]]) -> Option<TokenStream> {
        let (search, firsts) = (self.search(&Skip::While(stays))?, byte_pattern(&ByteSet::of(&stays[1..])));
        Some(quote!(if let Some(#firsts) = text.get(at) { #search }))
    }

    fn search(&self, skip: &Skip<'t>) -> Option<TokenStream> {
        if *skip == Skip::Until(&[]) {
            return Some(quote!(at = text.len();));
        }
        let [search, stops] = self.searches.get(skip)?;
        Some(match skip {
            Skip::Prefilter(_) => quote!(at = #search.next_start(#stops, text, at);),
            Skip::UntilPair(..) => quote!(at = #search.skip_to_pair(text, at, #stops);),
            _ => quote!(at = #search.skip(text, at, #stops);),
        })
    }
}

/// The positions of a window at which a search stops.
fn stops_test(skip: &Skip<'_>) -> Option<TokenStream> {
    match *skip {
        Skip::No | Skip::Prefilter(_) => None,
        Skip::Until(ranges) => Some(any_of(0, ranges)),
        Skip::While(ranges) => {
            let stays = any_of(0, ranges);
            Some(quote!(!(#stays)))
        }
        Skip::UntilPair(ranges, first, seconds) => {
            let alone = (!ranges.is_empty()).then(|| any_of(0, ranges)).into_iter();
            let (first, second) = (any_of(0, &[[first; 2]]), any_of(1, seconds));
            Some(quote!(#(#alone |)* #first & (#second)))
        }
    }
}

/// Whether the last run dies on a transition.
fn dies(state: usize, (target, _): Transition<'_>) -> bool {
    target == DEAD && state != DEAD
}

/// Which positions of a window have a byte of these ranges at this distance.
fn any_of(distance: u8, ranges: &[[u8; 2]]) -> TokenStream {
    let tests = ranges.iter().map(|&[low, high]| {
        let (distance, first, last) = (number(distance), byte(low), byte(high));
        let test = if low == high { quote!(is(#first)) } else { quote!(within(#first, #last)) };
        quote!(window.at(#distance).#test)
    });
    quote!(#(#tests)|*)
}
