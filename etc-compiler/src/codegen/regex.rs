//! One pattern of `etc-regex` as a value of that crate's `Program`.

use bumpalo::Bump;
use proc_macro2::TokenStream;
use quote::quote;

use super::constants::optional;
use super::modules::{Content, Modules};
use super::names::number;
use super::{Runtime, stages};
use crate::front::check::Haystack;
use crate::plan::regex::{self, Regex};
use crate::support::diagnostic::Diagnostic;
use crate::support::options::{Optimisations, Options};

/// Items for a module that has the crate's `__private` as `api`. They define `PROGRAM`.
pub fn regex(text: &str, is_for_bytes: bool) -> Result<TokenStream, Diagnostic> {
    let (allocator, options) = (&mut Bump::new(), Options::default());
    let (plain, encoded) = options.limits.with_stack(move || {
        let compile = |haystack| regex::compile(allocator, text, haystack, &options);
        let plain = compile(if is_for_bytes { Haystack::PlainBytes } else { Haystack::Text })?;
        Ok((plain, is_for_bytes.then(|| compile(Haystack::EncodedBytes)).transpose()?))
    })?;
    let slots = number(plain.matcher.singles);
    let (matcher, code) = module(&plain, "plain");
    let (encoded, encoded_code) = encoded.as_ref().map(|encoded| module(encoded, "encoded")).unzip();
    let find_encoded =
        optional(encoded.map(
            |matcher| quote!(|text, from, call, groups| api::find::<_, #slots>(&#matcher, text, from, call, groups)),
        ));
    let Regex { names, static_groups, splits_characters, .. } = &plain;
    let (names, static_groups) =
        (names.iter().map(|name| optional(name.as_ref())), optional(static_groups.map(number)));
    Ok(quote! {
        use api::rt;

        pub const PROGRAM: api::Program = api::Program {
            pattern: #text,
            names: &[None, #(#names),*],
            static_groups: #static_groups,
            is_match: |text| api::is_match(&#matcher, text, find),
            find,
            find_encoded: #find_encoded,
            splits_characters: #splits_characters,
        };

        #[inline(never)]
        fn find(text: &str, from: usize, call: api::Call<'_>, groups: &mut [[usize; 2]]) -> Option<[usize; 2]> {
            api::find::<_, #slots>(&#matcher, text, from, call, groups)
        }

        #code
        #encoded_code
    })
}

/// The path of a matcher's value, and its module.
fn module(regex: &Regex<'_>, name: &str) -> (TokenStream, TokenStream) {
    let mut modules = Modules::default();
    let path = modules.path(Content::Matcher { matcher: &regex.matcher, explains: false }, name);
    (path, stages::code(modules, Optimisations::ALL, &Runtime::default().for_macro()))
}
