//! The public items of a program's module.

use etc_runtime::internal::DEFAULT_MEMORY_LIMIT;
use etc_runtime::v1::{Actions, Mode};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Runtime;
use super::names::{self, number};
use super::stages::Stages;
use crate::model::Shape;
use crate::options::Limit;
use crate::plan::Plan;
use crate::syntax::lexical::program_names;

pub fn module(plan: &Plan<'_>, name: &Ident, Runtime(runtime): &Runtime) -> TokenStream {
    let program = &plan.program;
    let mut stages = Stages::new(plan);
    let results = stages.of_results();
    let captures = stages.of_tuples().map(|stage| captures(plan, &stage));
    let only_replaces = plan.stages.iter().all(|link| link.planned.stage.tables.mode == Mode::Replace);
    let apply = only_replaces.then(|| {
        quote! {
            /// The rewritten `document`, borrowed if nothing changes.
            #[must_use]
            pub fn apply(document: &str) -> rt::Applied<'_> {
                rt::apply(STAGES, document)
            }
        }
    });
    let (modules, memory) = (stages.modules(), memory_limit(plan.options.limits.get(Limit::Memory)));
    let mut docs: Vec<String> = program.docs.iter().map(|line| harmless(line)).collect();
    if docs.iter().all(|line| line.trim().is_empty()) {
        docs = vec![format!(" The ET program `{}`.", program.name)];
    }
    let visibility = program.is_public.then(|| quote!(pub));
    quote! {
        #(#[doc = #docs])*
        #[allow(dead_code, non_snake_case, unreachable_pub, clippy::module_inception, clippy::pedantic)]
        #visibility mod #name {
            use #runtime::v1 as rt;

            /// The results for `document`, lazily.
            pub fn run(document: &str) -> impl Iterator<Item = rt::String> + '_ {
                rt::run(STAGES, document)
            }

            /// Shows `each` the results for `document`, with no allocation for each result.
            pub fn for_each(document: &str, each: impl FnMut(&str)) {
                rt::for_each(STAGES, document, each);
            }

            /// The number of results for `document`, without listing them; `None` if it overflows.
            #[must_use]
            pub fn count(document: &str) -> Option<u128> {
                rt::count(STAGES, document)
            }

            #apply
            #captures

            #runtime::v1_stream!(stages: STAGES, memory_limit: #memory);

            static STAGES: &[&dyn rt::Stage] = &[#(&#results),*];

            #modules
        }
    }
}

/// The same code suits every target, whatever the size of its `usize`.
pub fn memory_limit(limit: usize) -> TokenStream {
    let bytes = number(limit);
    if limit == DEFAULT_MEMORY_LIMIT { quote!(None) } else { quote!(Some(#bytes)) }
}

/// Modules to follow an error in `source`, so that their users cause no further errors. `error` must
/// fail to compile as an expression, which makes rustc accept any use of a type that holds it.
pub fn stand_in(source: &str, error: &TokenStream, Runtime(runtime): &Runtime) -> TokenStream {
    let programs = program_names(source);
    let modules = names::public(programs.iter().map(String::as_str));
    quote! {#(
        #[allow(warnings, missing_docs)]
        pub mod #modules {
            use #runtime::v1 as rt;
            pub type Captures<'a> = [&'a (); #error];
            pub fn captures(_: &str) -> ::core::iter::Empty<Captures<'_>> { loop {} }
            pub fn run(_: &str) -> ::core::iter::Empty<rt::String> { loop {} }
            pub fn for_each(_: &str, _: impl FnMut(&str)) {}
            pub fn count(_: &str) -> Option<u128> { loop {} }
            pub fn apply(_: &str) -> rt::Applied<'_> { loop {} }
            #runtime::v1_stream!(stages: &[], memory_limit: None);
        }
    )*}
}

fn captures(plan: &Plan<'_>, stage: &TokenStream) -> Option<TokenStream> {
    let Actions::Markers(markers) = &plan.tuples.as_ref()?.tables.actions else { return None };
    let variables = &plan.program.bodies[0].rules().first()?.variables;
    let fields = names::public(variables.iter().map(|variable| &*variable.name));
    let (mut declarations, mut values) = (Vec::new(), Vec::new());
    for ((variable, field), &(name, slot)) in variables.iter().zip(&fields).zip(markers.variables) {
        let (single, list) = (number(slot), number(usize::from(slot).saturating_sub(markers.singles)));
        let (doc, kind, value) = match variable.shape {
            Shape::One => (format!(" The span of `{name}`."), quote!(rt::Span<'a>), quote!(one(#single))),
            Shape::Optional => {
                (format!(" The span of `{name}`, if any."), quote!(Option<rt::Span<'a>>), quote!(optional(#single)))
            }
            Shape::Many => {
                (format!(" The spans of `{name}`, in order."), quote!(rt::Vec<rt::Span<'a>>), quote!(many(#list)))
            }
        };
        declarations.push(quote!(#[doc = #doc] pub #field: #kind));
        values.push(quote!(#field: tuple.#value));
    }
    let mut tuple = quote!(tuple);
    if variables.is_empty() {
        declarations.push(quote!(document: ::core::marker::PhantomData<&'a str>));
        values.push(quote!(document: ::core::marker::PhantomData));
        tuple = quote!(_);
    }
    Some(quote! {
        /// One tuple: the spans of each variable, borrowed from the document.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct Captures<'a> {
            #(#declarations),*
        }

        /// The tuples of `document`, lazily.
        pub fn captures(document: &str) -> impl Iterator<Item = Captures<'_>> {
            rt::captures(&#stage, document, |#tuple| Captures { #(#values),* })
        }
    })
}

/// A line of a comment without the characters that reorder text, which rustc refuses there.
fn harmless(line: &str) -> String {
    let spell = |character: char| match character {
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => character.escape_unicode().to_string(),
        _ => character.to_string(),
    };
    line.chars().map(spell).collect()
}
