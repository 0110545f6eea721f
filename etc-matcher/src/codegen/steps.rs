//! The steps of a pattern as straight-line code.
//!
//! The code is cut into blocks where a choice can come back to it. The blocks stand one after another in one loop, each
//! behind `if step == N`, and the optimiser turns going on to a later one into a plain jump. So nothing is written twice,
//! nothing recurses, and the nesting is the same for any pattern.

use std::collections::{BTreeMap, BTreeSet};

use etc_runtime::internal::{STACK_ROOM, ends_in_match};
use etc_runtime::v4::{Save, Scope, Step, UNBOUNDED};
use indexmap::IndexMap;
use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::constants::{Constants, byte_pattern, count};
use super::fallbacks::{self, Fallbacks};
use super::names::plain;
use super::names::{byte, number};
use crate::matcher::{Compiled, flow};
use crate::support::byteset::ByteSet;
use crate::support::sort;

/// rustc compares with each range of a `match` in turn. From this many on, a switch names each byte instead, which gives a
/// table of jumps.
const LEAST_RANGES_IN_TABLE: usize = 3;

/// A run of up to this many characters gives them back without a search.
const FEW: u32 = 4;

/// A place that code can go to: the start of a step, or the part of a run that a failure comes back to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Label {
    step: usize,
    is_retry: bool,
}

impl Label {
    fn start(step: usize) -> Label {
        Label { step, is_retry: false }
    }

    fn retry(step: usize) -> Label {
        Label { step, is_retry: true }
    }
}

/// The body of a function of `text`, `start`, `meter` and `slots` that makes one attempt.
pub fn attempt(compiled: &Compiled<'_>, constants: &mut Constants<'_>) -> TokenStream {
    let steps = compiled.pattern.steps;
    let fallbacks = fallbacks::find(steps);
    let mut labels: BTreeSet<Label> = sort::into_tree([Label::start(0)]);
    let (mut has_stack, mut has_lists, mut optional) = (false, false, BTreeSet::new());
    for (index, step) in steps.iter().enumerate() {
        match *step {
            Step::Jump(target) => labels.extend([Label::start(target as usize)]),
            Step::Fork(_, _, target) => {
                has_stack |= flow::is_choice(*step) && !fallbacks.of_forks.contains_key(&index);
                labels.insert(Label::start(target as usize));
            }
            Step::Switch(_, targets) => labels.extend(targets.iter().map(|&target| Label::start(target as usize))),
            Step::Greedy(..) | Step::Lazy(..) => has_stack |= labels.insert(Label::retry(index)),
            Step::Enter(scope, after) => {
                has_stack = true;
                labels.extend((scope == Scope::NotAround).then_some(Label::start(after as usize)));
            }
            Step::Save(Save::OpenOptional(slot) | Save::Reopen(slot)) => _ = optional.insert(slot),
            Step::Save(Save::Append(_)) => has_lists = true,
            _ => {}
        }
    }
    let (unsets, clear) = (unset(&optional, constants), has_lists.then(|| quote!(slots.clear_lists();)));
    let forks: Vec<Ident> = fallbacks.of_forks.keys().map(|&fork| fork_position(fork)).collect();
    let loop_heads = flow::loop_heads(steps);
    let stack = match compiled.needs_fuel {
        _ if loop_heads.is_empty() && fits_stack(steps) => "shallow",
        _ if compiled.dfa.is_some() => "forgetful",
        true => "bounded",
        false => "new",
    };
    let mut writer = Writer {
        steps,
        constants,
        fallbacks,
        labels: sort::into_tree(labels.into_iter().zip(0..)),
        has_stack,
        loop_heads: if compiled.dfa.is_some() { loop_heads } else { BTreeSet::new() },
        blocks: Vec::new(),
        code: TokenStream::new(),
        goes_on: true,
    };
    let mut rest = steps;
    while !rest.is_empty() {
        rest = writer.first_steps(steps.len() - rest.len(), rest);
    }
    let fields =
        steps.iter().any(|step| matches!(step, Step::Field(..))).then(|| quote!(let mut fields = Fields::NEW;));
    let code = writer.finish(&format_ident!("{stack}"));
    quote! {
        #clear
        #unsets
        #fields
        let mut at = start;
        #(let mut #forks = start;)*
        #code
    }
}

/// Whether the stack has room for one entry for each step, which is all that a pattern without a loop needs.
fn fits_stack(steps: &[Step<'_>]) -> bool {
    let can_push = |step: &&Step<'_>| {
        matches!(step, Step::Fork(..) | Step::Greedy(..) | Step::Lazy(..) | Step::Enter(..) | Step::Save(_))
    };
    steps.iter().filter(can_push).count() <= STACK_ROOM
}

fn unset(slots: &BTreeSet<u16>, constants: &mut Constants<'_>) -> TokenStream {
    let names = slots.iter().map(|&slot| constants.slot(slot));
    quote!(#(slots.unset(#names);)*)
}

/// Whether some code has a `break` with a label, or one without.
fn has_break(code: &TokenStream, has_label: bool) -> bool {
    let mut follows_break = false;
    code.clone().into_iter().any(|token| match (&token, std::mem::take(&mut follows_break)) {
        (TokenTree::Group(group), _) => has_break(&group.stream(), has_label),
        (TokenTree::Ident(word), false) => std::mem::replace(&mut follows_break, word == "break"),
        (other, follows) => follows && has_label == matches!(other, TokenTree::Punct(_)),
    })
}

/// Goes to the position that `next` gives, if it gives one.
fn move_or(next: &TokenStream, fail: &TokenStream) -> TokenStream {
    quote!(at = match #next { Some(next) => next, None => #fail };)
}

/// The local that holds the position of a fork that needs no stack.
fn fork_position(fork: usize) -> Ident {
    format_ident!("fork_{fork}")
}

struct Writer<'a, 'm> {
    steps: &'a [Step<'a>],
    constants: &'a mut Constants<'m>,
    fallbacks: Fallbacks,
    /// The number of the block that starts at each label.
    labels: BTreeMap<Label, usize>,
    /// Whether any step leaves a choice to come back to.
    has_stack: bool,
    /// The steps at which a round of a loop is paid for.
    loop_heads: BTreeSet<usize>,
    blocks: Vec<TokenStream>,
    /// The current block so far.
    code: TokenStream,
    /// Whether its last step can go on to the next.
    goes_on: bool,
}

impl Writer<'_, '_> {
    /// `constructor` is that of the stack.
    fn finish(self, constructor: &Ident) -> TokenStream {
        let Writer { mut blocks, code, has_stack, .. } = self;
        if blocks.is_empty() && !has_stack {
            return quote!(loop { #code });
        }
        blocks.push(code);
        let numbers = (0..blocks.len()).map(number);
        // A user can forbid unreachable code, so nothing may stand after what never ends in a `break`.
        let stepping = blocks.iter().map(|block| has_break(block, false).then(|| quote!(step =)));
        let blocks = quote!(#(if step == #numbers { #stepping loop { #blocks }; })*);
        let unfailing = (!has_break(&blocks, true)).then(|| {
            quote!(if false {
                break 'fail;
            })
        });
        if !has_stack {
            return quote! {
                let mut step = 0_u32;
                'steps: loop { #blocks }
            };
        }
        quote! {
            let mut room = Room::EMPTY;
            let (mut stack, mut step, mut bound) = (Stack::#constructor(&mut room), 0, 0);
            'steps: loop {
                'fail: {
                    #unfailing
                    #blocks
                    continue 'steps;
                }
                let Some(choice) = stack.pop(slots) else { return Err(Failure::At(at)) };
                if !meter.spend(at, choice.at) {
                    return Err(Failure::OutOfFuel);
                }
                (step, at, bound) = (choice.step, choice.at, choice.bound);
            }
        }
    }

    fn number(&self, label: Label) -> Literal {
        number(self.labels[&label])
    }

    fn go_to(&self, target: u32) -> TokenStream {
        let block = self.labels[&Label::start(target as usize)];
        let step = number(block);
        match block.cmp(&self.blocks.len()) {
            std::cmp::Ordering::Greater => quote!(break #step;),
            std::cmp::Ordering::Equal => quote!(continue;),
            std::cmp::Ordering::Less => quote!(step = #step; continue 'steps;),
        }
    }

    /// The expression for a failure of a step.
    fn failure(&mut self, index: usize) -> TokenStream {
        let Some(fork) = self.fallbacks.forks[index] else {
            return if self.has_stack { quote!(break 'fail) } else { quote!(return Err(Failure::At(at))) };
        };
        let (fallback, position) = (&self.fallbacks.of_forks[&fork], fork_position(fork));
        let spend =
            fallback.costs_fuel.then(|| quote!(if !meter.spend(at, #position) { return Err(Failure::OutOfFuel); }));
        let (unsets, jump) = (unset(&fallback.unsets, self.constants), self.go_to(fallback.other));
        quote!({ #spend #unsets at = #position; #jump })
    }

    /// Ends the current block if another starts at the label.
    fn start_block(&mut self, label: Label) {
        if self.labels.get(&label).is_some_and(|&block| block > 0) {
            let (step, code) = (self.number(label), std::mem::take(&mut self.code));
            self.blocks.push(if self.goes_on { quote!(#code break #step;) } else { code });
        }
    }

    /// Writes the step at `index`, which is the first of `steps`, both steps of a `+`, or a row of fields. Gives
    /// those that are left.
    fn first_steps<'s, 't>(&mut self, index: usize, steps: &'s [Step<'t>]) -> &'s [Step<'t>] {
        self.start_block(Label::start(index));
        if !self.goes_on && !self.code.is_empty() {
            // No way leads here. The later blocks have their numbers already, so that of a retry must still stand.
            if self.labels.contains_key(&Label::retry(index)) {
                self.start_block(Label::retry(index));
                self.code.extend(quote!(return Err(Failure::At(at));));
            }
            return &steps[1..];
        }
        if self.loop_heads.contains(&index) {
            self.code.extend(quote!(if !meter.spend_round(at) {
                return Err(Failure::OutOfFuel);
            }));
        }
        if let [Step::Take(first, 1), Step::Run(class, UNBOUNDED), ref rest @ ..] = *steps
            && std::ptr::eq(first, class)
            && !ends_in_match(rest)
            && !self.labels.contains_key(&Label::start(index + 1))
        {
            let (run, fail) = (self.constants.run_of_some(class), self.failure(index));
            self.code.extend(move_or(&run, &fail));
            self.goes_on = true;
            return rest;
        }
        if self.has_stack && flow::drops_choices(self.steps, index) {
            self.code.extend(quote!(stack.clear();));
        }
        self.step(index, steps[0]);
        if let Step::Field(class, more @ 1..) = steps[0] {
            let (class, times, fail) = (self.constants.class(class), number(more), self.failure(index + 1));
            self.code.extend(quote!(if !fields.pass(#class, text, &mut at, #times) { #fail; }));
            return &steps[1 + 2 * more as usize..];
        }
        &steps[1..]
    }

    fn step(&mut self, index: usize, step: Step<'_>) {
        let fail = self.failure(index);
        let unless = |holds: TokenStream| quote!(if !#holds { #fail; });
        let moves = |next: TokenStream| move_or(&next, &fail);
        let code = match step {
            Step::Text(literal) => {
                let (test, length) = (unless(quote!(has_text(text, at, #literal))), number(literal.len()));
                quote!(#test at += #length;)
            }
            Step::Take(class, 1) => {
                let class = self.constants.class(class);
                moves(quote!(#class.next(text, at)))
            }
            Step::Take(class, times) => moves(self.constants.take(class, times)),
            Step::Back(class) => {
                let class = self.constants.class(class);
                moves(quote!(#class.previous(text, at)))
            }
            Step::Run(class, most) => {
                let run = self.constants.run(class, most);
                match most == UNBOUNDED && ends_in_match(&self.steps[index..]) {
                    true => quote!(if slots.wants_ends() { at = #run; }),
                    false => quote!(at = #run;),
                }
            }
            Step::Field(class, _) => {
                let class = self.constants.class(class);
                quote!(at = fields.run(#class, text, at);)
            }
            Step::Greedy(class, most @ ..=FEW, sequel) => {
                let (run, test) = (self.constants.run(class, most), self.constants.test(sequel));
                let retry = self.start_retry(index, quote!((bound, at) = (at, #run);));
                quote! {
                    while at > bound && !#test {
                        at -= 1;
                    }
                    if !#test { #fail; }
                    stack.push_run(#retry, at, bound);
                }
            }
            Step::Greedy(class, most, sequel) => {
                let (run, sequel) = (self.constants.run(class, most), self.constants.bytes(sequel));
                let retry = self.start_retry(index, quote!((bound, at) = (at, #run);));
                unless(quote!(stack.give_back(#retry, #sequel, text, &mut at, bound, meter)))
            }
            Step::Lazy(class, most, sequel) => {
                let (class, sequel) = (self.constants.class(class), self.constants.sequel(sequel));
                // A constant lets the optimiser drop all that a bound needs.
                let (first_part, bound) = match (most, count(most)) {
                    (UNBOUNDED, _) => (quote!(), quote!(usize::MAX)),
                    (_, most) => (quote!(bound = lazy_bound(#class, text, at, #most);), quote!(bound)),
                };
                let retry = self.start_retry(index, first_part);
                unless(quote!(stack.take_more(#retry, #class, #sequel, text, &mut at, #bound)))
            }
            Step::Start => quote!(if at != 0 { #fail; }),
            Step::End => quote!(if at != text.len() { #fail; }),
            Step::Look(class, allowed) => {
                let (class, allowed) = (self.constants.class(class), self.constants.sides(allowed));
                unless(quote!(look(text, at, #class, #allowed)))
            }
            Step::Save(save) => {
                let save = self.constants.save(save);
                if self.has_stack { quote!(stack.save(#save, slots, at);) } else { quote!(#save.apply(slots, at);) }
            }
            Step::Fork(first, second, other) => {
                let (own, shared) =
                    (self.constants.set(first), self.constants.set(first).and(self.constants.set(second)));
                let (label, leave) = (self.number(Label::start(other as usize)), self.go_to(other));
                let push = quote!(stack.push(#label, at););
                let push = match shared {
                    _ if shared.is_empty() => None,
                    _ if self.fallbacks.of_forks.contains_key(&index) => {
                        Some(fork_position(index)).map(|name| quote!(#name = at;))
                    }
                    _ if shared == own => Some(push),
                    _ => Some(self.constants.test(second)).map(|test| quote!(if #test { #push })),
                };
                let test = self.constants.test(first);
                quote!(if !#test { #leave } #push)
            }
            Step::Switch(first, targets) => self.switch(first, targets, &fail),
            Step::Jump(target) => self.go_to(target),
            Step::Enter(scope, after) => {
                let after =
                    if scope == Scope::NotAround { self.number(Label::start(after as usize)) } else { number(0) };
                let scope = plain(&scope);
                quote!(stack.enter(#after, Scope::#scope, at);)
            }
            Step::Leave(Scope::Atomic) => quote!(stack.leave();),
            Step::Leave(scope) => {
                let end = (scope == Scope::NotAround).then(|| quote!(#fail;));
                quote! {
                    let entered = stack.leave();
                    if !meter.spend(::core::mem::replace(&mut at, entered), entered) {
                        return Err(Failure::OutOfFuel);
                    }
                    #end
                }
            }
            Step::Match(rule) => {
                let rule = number(rule);
                quote!(return Ok(Match { start, end: at, rule: #rule });)
            }
        };
        self.code.extend(code);
        self.goes_on =
            !matches!(step, Step::Jump(_) | Step::Switch(..) | Step::Match(_) | Step::Leave(Scope::NotAround));
    }

    fn switch(&self, first: u8, targets: &[u32], fail: &TokenStream) -> TokenStream {
        let mut groups: IndexMap<u32, ByteSet> = IndexMap::new();
        for (byte, &target) in (first..=u8::MAX).zip(targets).filter(|pair| *pair.1 != 0) {
            groups.entry(target).or_default().insert(byte, byte);
        }
        let ranges = groups.values().flat_map(ByteSet::ranges).filter(|[low, high]| low < high);
        let names_each_byte = ranges.count() >= LEAST_RANGES_IN_TABLE;
        let patterns = groups.values().map(|group| {
            let bytes = group.bytes().map(byte);
            if names_each_byte { quote!(#(#bytes)|*) } else { byte_pattern(group) }
        });
        let jumps = groups.keys().map(|&target| self.go_to(target));
        quote!(match peek(text, at) { #(#patterns => { #jumps })* _ => #fail })
    }

    /// Writes the first part of a run, and starts the block for the rest.
    fn start_retry(&mut self, index: usize, first_part: TokenStream) -> Literal {
        self.code.extend(first_part);
        self.goes_on = true;
        self.start_block(Label::retry(index));
        self.number(Label::retry(index))
    }
}
