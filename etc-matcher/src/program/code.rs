//! Regexes as values of the types that `etc-regex` has for them. The code is for a module that has that crate's `__private`
//! as `api`.

use bumpalo::Bump;
use etc_runtime::v4::{Unit, Units};
use proc_macro2::TokenStream;
use quote::quote;

use super::{Regex, has_scope, static_groups};
use crate::codegen::constants::optional;
use crate::codegen::matcher::{Wanted, items, items_of_set, keywords};
use crate::codegen::names::{number, plain};
use crate::matcher::{self, Extent};
use crate::slots::{BareRule, Slots};
use crate::support::diagnostic::Diagnostic;
use crate::support::options::Options;

/// A set of up to this many patterns has one DFA for all. In a larger one, that would have too many states, so it is only
/// for those without keywords.
const MOST_IN_ONE_DFA: usize = 32;

/// Fewer patterns than this are quicker to search for one by one.
const LEAST_IN_DFA: usize = 3;

/// Items that define `PROGRAM`.
pub fn program(regex: &Regex) -> Result<TokenStream, Diagnostic> {
    let arena = &mut Bump::new();
    let matcher = Options::default().limits.with_stack(move || regex.matcher(arena, &Options::default()))?;
    let items = items(&matcher, Wanted { as_code: true, explains: false, is_one_of_many: true, is_asked: true });
    let (text, slots) = (&regex.text, number(matcher.singles));
    let names = regex.names.iter().map(|name| optional(name.as_ref()));
    let static_groups = optional(static_groups(&regex.pattern).map(number));
    Ok(quote! {
        use api::rt::{self, *};

        pub const PROGRAM: api::Program = api::Program {
            pattern: #text,
            names: &[None, #(#names),*],
            static_groups: #static_groups,
            is_match: |text| api::is_match(&Program, text, find),
            find,
        };

        #[inline(never)]
        fn find(text: &[u8], from: usize, call: api::Call<'_>, groups: &mut [[usize; 2]]) -> Option<[usize; 2]> {
            api::find::<_, #slots>(&Program, text, from, call, groups)
        }

        struct Program;

        #items
    })
}

/// Items that define `SHORTCUTS`, which spare a set the search for each of its regexes.
pub fn shortcuts(regexes: &[Regex]) -> TokenStream {
    let arena = &mut Bump::new();
    let (table, members, together) = Options::default().limits.with_stack(move || {
        let rules = |members: &[u32]| Vec::from_iter(members.iter().map(|&index| regexes[index as usize].rule()));
        let all = Vec::from_iter(0..regexes.len() as u32);
        let options = |units| Options { units, keeps_all_rules: true, ..Options::default() };
        // Any pattern can be read as bytes, though that leaves only keywords in ASCII.
        let has_bytes = regexes.iter().any(|regex| regex.units == Units::Bytes);
        let common = options(if has_bytes { Units::Bytes } else { Units::Characters });
        let table = (all.len() > MOST_IN_ONE_DFA).then(|| matcher::keywords_of(arena, &rules(&all), &common));
        let mut members = table.as_ref().and_then(Option::as_ref).map_or(all, |table| table.others.to_vec());
        let units = members.first().map_or(Units::Characters, |&first| regexes[first as usize].units);
        members.retain(|&index| regexes[index as usize].units == units && !has_scope(&regexes[index as usize].pattern));
        let rules: Vec<BareRule> = rules(&members);
        let options = options(units);
        let compile = || matcher::compile(arena, &rules, &Slots::new(&rules), Extent::Anywhere, Unit::Input, &options);
        let together = (members.len() >= LEAST_IN_DFA).then(compile).flatten();
        (table.flatten(), members, together)
    });
    let (keywords, together) = (table.as_ref().map(keywords), together.as_ref().and_then(items_of_set));
    let (of_keywords, members) = (optional(keywords.as_ref().map(|_| quote!(&KEYWORDS))), plain(&members));
    let of_dfa = optional(together.as_ref().map(|_| quote!((each_rule, &#members))));
    quote! {
        use api::rt::*;

        pub const SHORTCUTS: fn() -> &'static api::Shortcuts = || {
            static SHORTCUTS: api::Shortcuts = api::Shortcuts::new(#of_keywords, #of_dfa);
            &SHORTCUTS
        };

        #keywords
        #together
    }
}
