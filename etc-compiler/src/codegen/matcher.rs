//! A matcher as a type that implements the runtime's `Matcher`: as code if that fits the budget, else as tables for the
//! runtime's interpreter.

use etc_runtime::v3::Probes;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::constants::Constants;
use super::names::number;
use super::steps;
use super::tables::plain;
use crate::backtrack::{Compiled, Matcher};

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
}

fn size(matcher: &Matcher<'_>) -> usize {
    matcher.patterns.iter().map(|compiled| compiled.pattern.steps.len()).sum()
}

/// The items of a module in which `Program` is the matcher.
pub fn items(matcher: &Matcher<'_>, wanted: Wanted) -> TokenStream {
    let as_code = wanted.as_code && size(matcher) <= MOST_STEPS;
    let mut constants = Constants::new(matcher, size(matcher) > MOST_STEPS_INLINE);
    let suffix = |index: usize| if matcher.patterns.len() == 1 { String::new() } else { format!("_{}", index + 1) };
    let (mut items, mut patterns, mut searches) = (TokenStream::new(), Vec::new(), Vec::new());
    for (index, compiled) in matcher.patterns.iter().enumerate() {
        let names = Names::new(&suffix(index));
        let starts = constants.starts(compiled.pattern.starts);
        let starts = if as_code {
            let name = &names.starts;
            items.extend(quote!(const #name: &Starts<'static> = #starts;));
            items.extend(functions(compiled, &names, matcher, &mut constants));
            quote!(#name)
        } else {
            starts
        };
        if compiled.needs_fuel || wanted.explains || !as_code {
            items.extend(table(compiled, &names.pattern, &starts, &mut constants));
        }
        patterns.push(names.pattern);
        searches.push(names.search);
    }
    let has_fuel = !as_code || matcher.patterns.iter().any(|compiled| compiled.needs_fuel);
    let meter = if has_fuel { quote!(Fuel) } else { quote!(()) };
    let find = find(matcher, as_code.then_some(&searches), has_fuel);
    let (singles, lists, unit) = (number(matcher.singles), number(matcher.lists), matcher.unit.name());
    let length = number(patterns.len());
    let list = (wanted.explains || !as_code)
        .then(|| quote!(static PATTERNS: [&Pattern<'static>; #length] = [#(&#patterns),*];));
    let explain = wanted.explains.then(|| {
        quote! {
            fn explain(&self, text: &str) -> Option<(usize, String)> {
                Some(rt::explain(&PATTERNS, #singles, text, #unit))
            }
        }
    });
    let keywords = matcher.keywords.as_ref().map(|keywords| {
        let (words, others) = (plain(&keywords.words), plain(&keywords.others));
        quote!(static KEYWORDS: Keywords<'static> = Keywords::new(&#words, &#others, #length);)
    });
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

            #explain
        }

        #items
        #list
        #keywords
        #declarations
    }
}

/// What the items of one pattern are called.
struct Names {
    starts: Ident,
    pattern: Ident,
    search: Ident,
    attempt: Ident,
}

impl Names {
    fn new(suffix: &str) -> Names {
        let [starts, pattern, search, attempt] =
            ["STARTS", "PATTERN", "search", "attempt"].map(|name| format_ident!("{name}{suffix}"));
        Names { starts, pattern, search, attempt }
    }
}

/// The body of `Matcher::find`. Without `searches`, the patterns are interpreted.
fn find(matcher: &Matcher<'_>, searches: Option<&Vec<Ident>>, has_fuel: bool) -> TokenStream {
    let meter = if has_fuel && matcher.patterns.len() > 1 { quote!(meter.refill()) } else { quote!(meter) };
    let call = |index: usize, search: &Ident| {
        let meter = if matcher.patterns[index].needs_fuel { meter.clone() } else { quote!(&mut ()) };
        quote!(#search(text, from, #meter, slots))
    };
    let calls = searches
        .map(|searches| searches.iter().enumerate().map(|(index, search)| call(index, search)).collect::<Vec<_>>());
    let found = match (calls, matcher.keywords.is_some()) {
        (Some(calls), false) if calls.len() == 1 => quote!(#(#calls)*),
        (Some(calls), false) => {
            return quote!(#(if let Some(found) = #calls { return Some(found.whole(text)); })* None);
        }
        (Some(calls), true) => {
            let rules = (0..calls.len()).map(number);
            quote!(KEYWORDS.first(text, |rule| match rule { #(#rules => #calls,)* _ => None }))
        }
        (None, false) => quote!(PATTERNS.iter().find_map(|pattern| pattern.find(text, from, #meter, slots))),
        (None, true) => quote!(KEYWORDS.first(text, |rule| PATTERNS[rule].find(text, from, #meter, slots))),
    };
    if matcher.matches_whole { quote!(#found.map(|found| found.whole(text))) } else { found }
}

fn functions(
    compiled: &Compiled<'_>,
    names: &Names,
    matcher: &Matcher<'_>,
    constants: &mut Constants<'_>,
) -> TokenStream {
    let Names { starts, pattern, search, attempt } = names;
    let (meter, call) = if compiled.needs_fuel {
        (
            quote!(Fuel),
            quote!(meter.attempt(&#pattern, text, start, slots, #[inline(always)] |meter, slots| #attempt(text, start, meter, slots))),
        )
    } else {
        (quote!(()), quote!(#attempt(text, start, meter, slots).ok()))
    };
    // A pattern that is always memoised has no use for code.
    let body = if compiled.pattern.fuel == 0 {
        quote!(Err(Failure::OutOfFuel))
    } else {
        steps::attempt(compiled.pattern.steps, constants)
    };
    // A lexer has one caller, whose `match` on the token can then follow from the attempt's own branches.
    let (size, most) = (size(matcher), if matcher.is_lexer { MOST_STEPS_INLINE } else { MOST_STEPS_IN_CALLER });
    let inline = if size <= most { quote!(#[inline(always)]) } else { quote!() };
    let inline_search = if size <= MOST_STEPS_INLINE { quote!(#[inline(always)]) } else { quote!(#[inline(never)]) };
    let (shortest, kind) = (number(compiled.shortest), kind_of_probes(compiled));
    let too_short = (compiled.shortest >= LEAST_TESTED_LENGTH && !compiled.pattern.starts.is_anchored)
        .then(|| quote!(if text.len().saturating_sub(from) < #shortest { return None; }));
    quote! {
        #inline_search
        fn #search(text: &[u8], from: usize, meter: &mut #meter, slots: &mut Slots<'_>) -> Option<Match> {
            #too_short
            #starts.search(#kind, text, from, #[inline(always)] |start| #call)
        }

        #inline
        fn #attempt(text: &[u8], start: usize, meter: &mut #meter, slots: &mut Slots<'_>) -> Result<Match, Failure> {
            #body
        }
    }
}

fn kind_of_probes(compiled: &Compiled<'_>) -> TokenStream {
    match compiled.pattern.starts.landmark.as_ref().and_then(|landmark| landmark.probes) {
        None => quote!(()),
        Some(probes) if probes.lone_byte().is_some() => quote!(ByLoneByte),
        Some(Probes::Bytes(_)) => quote!(ByBytes),
        Some(Probes::Ranges(_)) => quote!(ByRanges),
        Some(Probes::Buckets(..)) => quote!(ByBuckets),
        Some(Probes::Run(..)) => quote!(ByRun),
    }
}

fn table(compiled: &Compiled<'_>, name: &Ident, starts: &TokenStream, constants: &mut Constants<'_>) -> TokenStream {
    let steps = compiled.pattern.steps.iter().map(|&step| constants.step(step));
    let (fuel, per_byte) = (number(compiled.pattern.fuel), number(compiled.pattern.fuel_per_byte));
    quote!(static #name: Pattern<'static> = Pattern { steps: &[#(#steps),*], starts: #starts, fuel: #fuel, fuel_per_byte: #per_byte };)
}
