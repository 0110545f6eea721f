//! A matcher as a type that implements the runtime's `Matcher`: as code if that fits the budget, else as tables
//! for its interpreter.

use etc_runtime::v4::{Reading, Units};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::constants::{Constants, optional};
use super::names::number;
use super::names::plain;
use super::{packed, steps};
use crate::matcher::{Compiled, KeywordTable, Matcher, Origin};

/// The budget. Past it, the time that rustc takes grows faster than the code gains over the interpreter.
const MOST_STEPS: usize = 2_500;

/// In more code than this, searches are shared functions.
const MOST_STEPS_INLINE: usize = 400;

/// An attempt of up to this many steps is copied into each caller, where the spans can then stay in registers.
const MOST_STEPS_IN_CALLER: usize = 48;

/// If every match is at least this long, a search first tests whether the text is.
const LEAST_TESTED_LENGTH: usize = 8;

/// What is wanted of a matcher's code.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub as_code: bool,
    /// Whether it must be able to say why a text has no match.
    pub explains: bool,
    /// Whether it is for `regex!`, of which a crate can have hundreds, and whose code nobody reads.
    pub is_one_of_many: bool,
    /// Whether it has callers that only ask if there is a match, for which a DFA can pay by itself.
    pub is_asked: bool,
}

fn size(matcher: &Matcher<'_>) -> usize {
    matcher.patterns.iter().map(|compiled| compiled.pattern.steps.len()).sum()
}

/// Whether a whole search is worth copying into a caller.
pub fn is_small(matcher: &Matcher<'_>) -> bool {
    size(matcher) <= MOST_STEPS_IN_CALLER / 2 && matcher.patterns.iter().all(|one| !one.needs_fuel && one.dfa.is_none())
}

/// The items of a module in which `each_rule` tells which rules of a matcher match. `None` if it can have no DFA.
pub fn items_of_set(matcher: &Matcher<'_>) -> Option<TokenStream> {
    let (part, mut constants) =
        (Part::new(&matcher.patterns[0], "", false).packed(), Constants::new(matcher, false, false));
    let (dfa, table) = (part.dfa(matcher, &mut constants)?, part.table(&mut constants, false));
    let (starts, declarations) = (part.starts(&mut constants), constants.declarations());
    Some(quote! {
        fn each_rule(text: &[u8], from: usize, found: &mut dyn FnMut(u32) -> bool) -> bool {
            DFA.each_rule(STARTS, text, from, found)
        }

        #dfa #table #starts #declarations
    })
}

/// The static `KEYWORDS`.
pub fn keywords(keywords: &KeywordTable<'_>) -> TokenStream {
    let (words, others, rules) = (plain(&keywords.words), plain(&keywords.others), number(keywords.rules));
    quote!(static KEYWORDS: Keywords<'static> = Keywords::new(&#words, &#others, #rules);)
}

/// The items of a module in which `Program` is the matcher.
pub fn items(matcher: &Matcher<'_>, wanted: Wanted) -> TokenStream {
    let branches = matcher.patterns[0].branches.as_ref();
    let as_code = wanted.as_code && size(matcher) <= MOST_STEPS && branches.is_none();
    // A pattern with many choices spends its time on those, and a call for each search hardly shows beside them.
    let has_choices = !matcher.is_lexer && matcher.patterns.iter().any(|compiled| compiled.dfa.is_some());
    let most_inline = if has_choices && wanted.is_one_of_many { MOST_STEPS_IN_CALLER } else { MOST_STEPS_INLINE };
    let mut constants =
        Constants::new(matcher, size(matcher) > most_inline, wanted.explains && matcher.explainer.is_none());
    let has_full_tables = !as_code || matcher.finds_undecided || (wanted.explains && matcher.explainer.is_none());
    let (mut parts, mut items) = (parts_of(matcher, wanted.is_asked), TokenStream::new());
    if wanted.is_one_of_many && !has_full_tables {
        parts = parts.into_iter().map(Part::packed).collect();
    }
    for part in &parts {
        let dfa = part.dfa(matcher, &mut constants);
        items.extend(part.starts(&mut constants));
        items.extend(as_code.then(|| part.functions(matcher, &mut constants)));
        items.extend(
            (has_full_tables || part.has_fuel() || dfa.is_some()).then(|| part.table(&mut constants, has_full_tables)),
        );
        items.extend(dfa);
    }
    let meter = match branches {
        Some(_) => quote!(Candidates),
        None if !as_code => quote!(Interpreting),
        None if parts.iter().any(Part::has_fuel) => quote!(Fuel),
        None => quote!(()),
    };
    let find = match branches {
        Some(branches) => {
            let branches = constants.branches(branches);
            items.extend(quote!(static BRANCHES: Branches<'static> = #branches;));
            quote!(BRANCHES.find(&PATTERN, text, from, meter, slots))
        }
        None => find(matcher, &parts, as_code),
    };
    let is_match_by_dfa = parts[0].answers.map(|lengths| {
        let (dfa, [always, if_hard]) = (&parts[0].dfa, lengths.map(number));
        quote! {
            #[inline(always)]
            fn is_match_by_dfa(&self, text: &[u8]) -> Option<bool> {
                #dfa.answer(text, #always, #if_hard)
            }
        }
    });
    let rules_out = tests_of_text(matcher, &mut constants).map(|tests| {
        quote! {
            #[inline(always)]
            fn rules_out(&self, text: &[u8]) -> bool {
                #tests
            }
        }
    });
    let (singles, lists) = (number(matcher.singles), number(matcher.lists));
    let explain = wanted.explains.then(|| {
        let body = matcher.explainer.as_deref().map_or_else(|| explanation(matcher), explanation_with_tables);
        quote!(fn mismatch(&self, text: &str) -> Option<Mismatch> { #body })
    });
    let first_undecided = matcher.finds_undecided.then(|| {
        quote! {
            fn first_undecided(&self, text: &[u8], start: usize, slots: Slots<'_>) -> Option<usize> {
                Some(first_undecided(&PATTERN, text, start, slots))
            }
        }
    });
    let keywords = matcher.keywords.as_ref().map(keywords);
    let inline = if size(matcher) <= MOST_STEPS_INLINE { quote!(#[inline(always)]) } else { quote!(#[inline]) };
    let (declarations, can_be_empty) = (constants.declarations(), matcher.can_be_empty);
    quote! {
        impl Matcher for Program {
            type Storage = FixedSpans<#singles, #lists>;
            type Meter = #meter;
            const CAN_BE_EMPTY: bool = #can_be_empty;

            #[inline(always)]
            fn storage(&self) -> Self::Storage {
                FixedSpans::EMPTY
            }

            #inline
            fn find(&self, text: &[u8], from: usize, meter: &mut #meter, slots: &mut Slots<'_>) -> Option<Match> {
                #find
            }

            #rules_out
            #is_match_by_dfa
            #first_undecided
            #explain
        }

        #items
        #keywords
        #declarations
    }
}

fn parts_of<'a>(matcher: &'a Matcher<'a>, is_asked: bool) -> Vec<Part<'a>> {
    match &matcher.patterns[..] {
        [only] => vec![Part::new(only, "", is_asked || only.dfa.is_some())],
        all => (1..).zip(all).map(|(number, compiled)| Part::new(compiled, &format!("_{number}"), false)).collect(),
    }
}

/// The body of `Matcher::mismatch`.
fn explanation(matcher: &Matcher<'_>) -> TokenStream {
    let rules = parts_of(matcher, false).into_iter().zip(&matcher.origins).map(
        |(Part { pattern, .. }, Origin { variables, line })| {
            let line = optional(line.map(number));
            quote!(Rule { pattern: &#pattern, variables: &[#(#variables),*], line: #line })
        },
    );
    let (singles, unit) = (number(matcher.singles), matcher.unit.name());
    quote! {
        static RULES: &[Rule<'static>] = &[#(#rules),*];
        Some(explain_rules(RULES, #singles, text, #unit))
    }
}

/// The same for a matcher that only explains, and whose tables thus stand within that function.
fn explanation_with_tables(explainer: &Matcher<'_>) -> TokenStream {
    let (mut constants, mut items) = (Constants::new(explainer, false, true), TokenStream::new());
    for part in parts_of(explainer, false) {
        items.extend([part.starts(&mut constants), part.table(&mut constants, true)]);
    }
    let (declarations, explanation) = (constants.declarations(), explanation(explainer));
    quote!(#items #declarations #explanation)
}

/// The body of `Matcher::rules_out`, unless nothing is worth a test.
fn tests_of_text(matcher: &Matcher<'_>, constants: &mut Constants<'_>) -> Option<TokenStream> {
    let [only] = &matcher.patterns[..] else { return None };
    let (shortest, longest, starts) = (number(only.shortest), only.longest_text.map(number), only.pattern.starts);
    let first = starts.is_anchored.then(|| constants.bytes(starts.first));
    let tests = [
        (only.shortest >= LEAST_TESTED_LENGTH).then(|| quote!(text.len() < #shortest)),
        longest.map(|longest| quote!(text.len() > #longest)),
        first.map(|first| quote!(!#first.contains(peek(text, 0)))),
    ];
    tests.into_iter().flatten().reduce(|earlier, test| quote!(#earlier || #test))
}

/// The body of `Matcher::find`.
fn find(matcher: &Matcher<'_>, parts: &[Part<'_>], as_code: bool) -> TokenStream {
    let fuel = if parts.len() > 1 { quote!(meter.refill()) } else { quote!(meter) };
    let found = if as_code {
        let calls = parts.iter().map(|part @ Part { search, .. }| match part.has_fuel() {
            true => quote!(#search(text, from, #fuel, slots)),
            false => quote!(#search(text, from, &mut (), slots)),
        });
        let rules = (0..parts.len()).map(number);
        match matcher.keywords {
            Some(_) => quote!(KEYWORDS.first(text, |rule| match rule { #(#rules => #calls,)* _ => None })),
            None if parts.len() == 1 => quote!(#(#calls)*),
            None => return quote!(#(if let Some(found) = #calls { return Some(found.whole(text)); })* None),
        }
    } else {
        let rules = parts.iter().map(|Part { compiled, pattern, dfa, .. }| {
            let (dfa, shortest) = (optional(compiled.dfa.map(|_| dfa)), number(compiled.shortest));
            quote!((&#pattern, #dfa, #shortest))
        });
        let count = number(parts.len());
        let attempt = quote! {
            |rule| {
                let (pattern, dfa, shortest) = RULES[rule];
                if text.len() < shortest { None } else { interpret(pattern, dfa, text, from, #fuel, slots) }
            }
        };
        let first = match matcher.keywords {
            Some(_) => quote!(KEYWORDS.first(text, #attempt)),
            None => quote!((0..#count).find_map(#attempt)),
        };
        quote! {
            static RULES: [(&Pattern<'static>, Option<&LazyDfa<'static>>, usize); #count] = [#(#rules),*];
            #first
        }
    };
    if matcher.matches_whole { quote!(#found.map(|found| found.whole(text))) } else { found }
}

/// One pattern of a matcher, and what its items are called.
struct Part<'a> {
    compiled: &'a Compiled<'a>,
    starts: Ident,
    pattern: Ident,
    search: Ident,
    attempt: Ident,
    dfa: Ident,
    /// The lengths of the texts that the DFA answers `is_match` on, if it does.
    answers: Option<[usize; 2]>,
    /// Whether the DFA has the steps packed, and the table none.
    is_packed: bool,
}

impl<'a> Part<'a> {
    fn new(compiled: &'a Compiled<'a>, suffix: &str, may_answer: bool) -> Part<'a> {
        let [starts, pattern, search, attempt, dfa] =
            ["STARTS", "PATTERN", "search", "attempt", "DFA"].map(|name| format_ident!("{name}{suffix}"));
        Part {
            compiled,
            starts,
            pattern,
            search,
            attempt,
            dfa,
            answers: compiled.answered_by_dfa.filter(|_| may_answer),
            is_packed: false,
        }
    }

    /// The same for a pattern whose steps no interpreter reads.
    fn packed(self) -> Part<'a> {
        Part { is_packed: self.reading().is_some(), ..self }
    }

    /// Which way its DFA reads, if it has one.
    fn reading(&self) -> Option<Reading> {
        self.compiled.dfa.or(self.answers.map(|_| Reading::Forward))
    }

    fn starts(&self, constants: &mut Constants<'_>) -> TokenStream {
        let (name, starts) = (&self.starts, constants.starts(self.compiled.pattern.starts));
        quote! {
            /// Where a match can start. Each probe is a distance from the landmark, with what must stand there.
            const #name: &Starts<'static> = #starts;
        }
    }

    fn dfa(&self, matcher: &Matcher<'_>, constants: &mut Constants<'_>) -> Option<TokenStream> {
        let among =
            (matcher.units != Units::Characters).then(|| plain(&format_args!(".among(Units::{:?})", matcher.units)));
        let (Part { dfa: name, pattern, is_packed, .. }, reading) = (self, plain(&self.reading()?));
        let packed = is_packed.then(|| packed::steps(self.compiled.pattern.steps, matcher.units, constants));
        let packed = packed.map(|steps| quote!(.with_steps(#steps)));
        Some(quote! {
            /// It takes over where backtracking would be slower, and is built from the steps as texts need it.
            static #name: &LazyDfa<'static> = {
                static CACHE: Cache = Cache::new();
                &LazyDfa::new(&#pattern, &CACHE, Reading::#reading)#among #packed
            };
        })
    }

    fn has_fuel(&self) -> bool {
        self.compiled.needs_fuel || self.compiled.dfa.is_some()
    }

    fn functions(&self, matcher: &Matcher<'_>, constants: &mut Constants<'_>) -> TokenStream {
        let Part { compiled, starts, pattern, search, attempt, dfa, .. } = self;
        let meter = if self.has_fuel() { quote!(Fuel) } else { quote!(()) };
        let shortest = number(if compiled.shortest >= LEAST_TESTED_LENGTH { compiled.shortest } else { 0 });
        let call = match compiled.dfa {
            Some(_) => quote!(meter.attempt_or_scan(#dfa, text, start, slots, #attempt)),
            None if compiled.needs_fuel => quote! {
                meter.attempt(&#pattern, text, start, slots, #[inline(always)] |meter, slots| #attempt(text, start, meter, slots))
            },
            None => quote!(#attempt(text, start, meter, slots).ok()),
        };
        // A pattern that is always memoised has no use for code.
        let body = if compiled.pattern.fuel == 0 {
            quote!(Err(Failure::OutOfFuel))
        } else {
            steps::attempt(compiled, constants)
        };
        // A lexer has one caller, whose `match` on the token can then follow from the attempt's own branches.
        let (size, most) = (size(matcher), if matcher.is_lexer { MOST_STEPS_INLINE } else { MOST_STEPS_IN_CALLER });
        let inline = if size <= most { quote!(#[inline(always)]) } else { quote!() };
        let (singles, has_lists) = (number(matcher.singles), matcher.lists > 0);
        let sized = (size > most).then(|| quote!(let slots = &mut slots.sized(#singles, #has_lists);));
        let inline_search =
            if size <= MOST_STEPS_INLINE { quote!(#[inline(always)]) } else { quote!(#[inline(never)]) };
        quote! {
            #inline_search
            fn #search(text: &[u8], from: usize, meter: &mut #meter, slots: &mut Slots<'_>) -> Option<Match> {
                #starts.first_match(#shortest, text, from, #[inline(always)] |start| #call)
            }

            /// One attempt, from `start`.
            #inline
            fn #attempt(text: &[u8], start: usize, meter: &mut #meter, slots: &mut Slots<'_>) -> Result<Match, Failure> {
                #sized
                #body
            }
        }
    }

    fn table(&self, constants: &mut Constants<'_>, needs_starts: bool) -> TokenStream {
        let Part { compiled, starts, pattern: name, .. } = self;
        let starts = match compiled.pattern.starts.is_anchored {
            _ if needs_starts => quote!(#starts),
            true => quote!(Starts::ANCHORED),
            false => quote!(Starts::ANYWHERE),
        };
        let steps = if self.is_packed { &[] } else { compiled.pattern.steps };
        let steps = steps.iter().map(|&step| constants.step(step));
        let (fuel, per_byte) = (number(compiled.pattern.fuel), number(compiled.pattern.fuel_per_byte));
        quote!(#[doc = " The steps as a table, for the DFA and the memo, for notes on misses, and for streams."] static #name: Pattern<'static> = Pattern { steps: &[#(#steps),*], starts: #starts, fuel: #fuel, fuel_per_byte: #per_byte };)
    }
}
