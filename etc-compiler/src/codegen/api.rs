//! The public items of a program's module.

use etc_runtime::internal::DEFAULT_MEMORY_LIMIT;
use etc_runtime::v4::{Mode, Unit};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::modules::Modules;
use super::names::{self, number};
use super::runtime::Runtime;
use super::stages;
use crate::front::model::Shape;
use crate::front::syntax::lexical::program_names;
use crate::plan::Plan;
use crate::plan::render::Stage;
use crate::support::options::Limit;

pub fn module(plan: &Plan<'_>, name: &Ident, runtime: &Runtime) -> TokenStream {
    let program = &plan.program;
    let mut modules = Modules::default();
    let results: Vec<TokenStream> = plan.result_stages().map(|stage| modules.stage(stage)).collect();
    let lone_stage = plan.result_stages().next().filter(|_| results.len() == 1);
    // A lone matcher is called as it is, and any other program through a chain.
    let direct = lone_stage.and_then(|stage| matches_of(stage, &mut modules));
    // Only a chain can give several results for one match.
    let has_rows = lone_stage.is_some_and(|stage| stage.has_rows);
    let source = direct.clone().filter(|_| !has_rows).unwrap_or(quote!(rt::Chain::over(STAGES, document)));
    let (captures, inline) = (captures(plan, direct.as_ref(), &mut modules), inline(plan));
    let only_replaces = plan.result_stages().all(|stage| stage.outline.mode == Mode::Replace);
    let apply = only_replaces.then(|| {
        let text = direct.is_none().then(|| quote!(document));
        quote! {
            /// The rewritten `document`, borrowed if nothing changes.
            #[must_use]
            pub fn apply(document: &str) -> rt::Applied<'_> {
                #source.apply(#text)
            }
        }
    });
    let (run, for_each, count, is_match) = if only_replaces {
        // Until a stage has a match, the next one sees the document as it is.
        let alone = plan.result_stages().zip(&results).map(|(stage, path)| {
            matches_of(stage, &mut modules).unwrap_or(quote!(rt::Chain::over(&[&#path], document)))
        });
        let run = quote!(::core::iter::once_with(|| apply(document).into_owned()));
        (
            run,
            quote!(::core::iter::once(&*apply(document)).for_each(each)),
            quote!(let _ = document; Some(1)),
            quote!(#(#alone.is_match())||*),
        )
    } else {
        (quote!(#source.run()), quote!(#source.for_each(each)), quote!(#source.count()), quote!(#source.is_match()))
    };
    let header = program.bodies.last().and_then(|body| body.header.as_deref()).into_iter();
    let (modules, memory) = (
        stages::code(modules, plan.options.optimisations, runtime),
        memory_limit(plan.options.limits.get(Limit::Memory)),
    );
    let mut docs: Vec<String> = program.docs.iter().map(|line| harmless(line)).collect();
    if docs.iter().all(|line| line.trim().is_empty()) {
        docs = vec![format!(" The ET program `{}`.", program.name)];
    }
    let preamble: TokenStream =
        program.preamble.parse().expect("it has been checked to be attributes and a visibility");
    let allow = runtime.allow(quote!(dead_code, non_snake_case, unreachable_pub,));
    quote! {
        #(#[doc = #docs])*
        #[allow(#allow clippy::module_inception, clippy::pedantic)]
        #preamble mod #name {
            use #runtime::v4 as rt;

            /// The results for `document`, lazily.
            pub fn run(document: &str) -> impl Iterator<Item = rt::String> + '_ {
                #run
            }

            /// Shows `each` the results for `document`, with no allocation for each result.
            pub fn for_each(document: &str, each: impl FnMut(&str)) {
                #for_each;
            }

            /// The number of results for `document`, without listing them; `None` if it overflows.
            #[must_use]
            pub fn count(document: &str) -> Option<u128> {
                #count
            }

            /// Whether `document` has a result; for `replace`, whether a rule matches.
            #inline
            #[must_use]
            pub fn is_match(document: &str) -> bool {
                #is_match
            }

            #(
                /// The row of column names, without a line ending.
                pub const HEADER: &str = #header;
            )*

            #apply
            #captures

            #runtime::v4_stream!(v4, stages: STAGES, memory_limit: #memory);

            // A `static` would have every crate compile the code for streams, whether it calls that or not.
            const STAGES: &[&dyn rt::Runnable] = &[#(&#results),*];

            #modules
        }
    }
}

/// The matches of a stage in `document`, if it has a matcher that can run with nothing set up.
fn matches_of<'a, 't>(stage: &'a Stage<'t>, modules: &mut Modules<'a, 't>) -> Option<TokenStream> {
    let matcher = modules.matcher(stage).filter(|_| matches!(stage.outline.unit, Unit::Input | Unit::Line))?;
    let stage = modules.stage(stage);
    Some(quote!(rt::Matches::new(&#stage, &#matcher, document)))
}

/// The attribute of a function that makes one search. Copies of large matchers would gain little, and make a caller with
/// many of them slow to compile.
fn inline(plan: &Plan<'_>) -> Option<TokenStream> {
    let is_small = |stage: &Stage<'_>| stage.matcher.as_deref().is_none_or(super::matcher::is_small);
    plan.result_stages().all(is_small).then(|| quote!(#[inline]))
}

/// The same code suits every target, whatever the size of its `usize`.
pub fn memory_limit(limit: usize) -> TokenStream {
    let bytes = number(limit);
    if limit == DEFAULT_MEMORY_LIMIT { quote!(None) } else { quote!(Some(#bytes)) }
}

/// Modules to follow an error in `source`, so that their users cause no further errors. `error` must
/// fail to compile as an expression, which makes rustc accept any use of a type that holds it.
pub fn stand_in(source: &str, error: &TokenStream, runtime: &Runtime) -> TokenStream {
    let programs = program_names(source);
    let modules = names::public(programs.iter().map(String::as_str));
    quote! {#(
        #[allow(missing_docs)]
        pub mod #modules {
            use #runtime::v4 as rt;
            pub type Captures<'a> = [&'a (); #error];
            pub fn captures(_: &str) -> ::core::iter::Empty<Captures<'_>> { loop {} }
            pub fn first(_: &str) -> Option<Captures<'_>> { loop {} }
            pub fn matches(_: &str) -> ::core::iter::Empty<rt::Span<'_>> { loop {} }
            pub fn is_match(_: &str) -> bool { loop {} }
            pub const HEADER: &str = "";
            pub fn run(_: &str) -> ::core::iter::Empty<rt::String> { loop {} }
            pub fn for_each(_: &str, _: impl FnMut(&str)) {}
            pub fn count(_: &str) -> Option<u128> { loop {} }
            pub fn apply(_: &str) -> rt::Applied<'_> { loop {} }
            #runtime::v4_stream!(v4, stages: &[], memory_limit: None);
        }
    )*}
}

/// The functions that give spans: `matches`, and where the body has one kind of tuple, `captures` and `first`.
fn captures<'a, 't>(
    plan: &'a Plan<'t>,
    direct: Option<&TokenStream>,
    modules: &mut Modules<'a, 't>,
) -> Option<TokenStream> {
    let [body] = &plan.program.bodies[..] else { return None };
    let stage = plan.tuples.as_deref().or(plan.result_stages().next())?;
    let mut each = |make: TokenStream| match direct {
        Some(matches) => quote!(#matches.captures(#make)),
        None => {
            let stage = modules.stage(stage);
            quote!(rt::Chain::over(&[&#stage], document).captures(document, #make))
        }
    };
    let matches = (stage.outline.mode == Mode::Find && !body.matches_whole).then(|| {
        let spans = direct.map_or_else(|| each(quote!(|tuple| tuple.matched())), |matches| quote!(#matches.spans()));
        quote! {
            /// The whole matches in `document`, lazily.
            #[inline]
            pub fn matches(document: &str) -> impl Iterator<Item = rt::Span<'_>> {
                #spans
            }
        }
    });
    let Some((_, rule)) = body.lone_rule() else { return matches };
    let variables = &rule.variables;
    let fields = names::public(variables.iter().map(|variable| &*variable.name));
    let (mut declarations, mut values) = (Vec::new(), Vec::new());
    for ((variable, field), &(name, slot)) in variables.iter().zip(&fields).zip(stage.outline.variables) {
        let (single, list) = (number(slot), number(usize::from(slot).saturating_sub(stage.singles)));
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
    let inline = inline(plan);
    let tuples = each(quote!(#[inline(always)] |#tuple| Captures { #(#values),* }));
    let matcher = modules.matcher(stage).filter(|_| direct.is_some() && stage.outline.unit == Unit::Input).into_iter();
    Some(quote! {
        #matches

        /// One tuple: the spans of each variable, borrowed from the document.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct Captures<'a> {
            #(#declarations),*
        }

        /// The tuples of `document`, lazily.
        #[inline]
        pub fn captures(document: &str) -> impl Iterator<Item = Captures<'_>> {
            #tuples
        }

        /// The first tuple of `document`.
        #inline
        #[must_use]
        pub fn first(document: &str) -> Option<Captures<'_>> {
            #(
                if rt::Matcher::rules_out(&#matcher, document.as_bytes()) {
                    return None;
                }
            )*
            captures(document).next()
        }
    })
}

/// A line of a comment without control characters, and without those that reorder text, which rustc refuses there.
pub fn harmless(line: &str) -> String {
    let spell = |character: char| match character {
        '\0'..='\u{8}' | '\u{A}'..='\u{1F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
            character.escape_unicode().to_string()
        }
        _ => character.to_string(),
    };
    line.chars().map(spell).collect()
}
