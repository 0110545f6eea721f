//! `#[derive(Parse)]`: the attributes become the source of a program, the compiler makes matchers of that, and the code
//! here builds the user's type from their tuples.

mod attributes;
mod fields;

use etc_compiler::internal::{self as compiler, Diagnostic, Runtime};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Data, DeriveInput, Fields, Generics, Type, parse_quote};

use self::attributes::{Clause, Definition};
use self::fields::{Filler, local};
use crate::text::Text;

const OPEN_END: &str = "a pattern of this type ends in `..`, which takes nothing in a search; write `r\".*\"` for the rest \
                        of the line";

/// The parts of the generated code that depend on the patterns.
struct Parts<'a> {
    /// The items of the private module `__et`.
    items: TokenStream,
    parse: TokenStream,
    find_iter: TokenStream,
    /// The types that are converted by `FromStr`.
    parsed: Vec<&'a Type>,
    has_open_end: bool,
}

pub fn expand(input: &DeriveInput) -> TokenStream {
    let mut definition = Definition::default();
    let errors = definition.read(input);
    let mut reports: Vec<TokenStream> = errors.iter().map(syn::Error::to_compile_error).collect();
    let text = source(&definition);
    let parts = errors.is_empty().then(|| compile(input, &definition, &text, &mut reports)).flatten();
    // After an error the functions still exist, so that their users cause no further errors.
    let parts = parts.unwrap_or_else(|| Parts {
        items: quote!(),
        parse: quote!(::core::unreachable!()),
        find_iter: quote!(::core::iter::empty()),
        parsed: Vec::new(),
        has_open_end: false,
    });
    let code = definition.runtime.finish(implementation(input, &definition.runtime.runtime, parts));
    quote!(#(#reports)* #code)
}

fn source(definition: &Definition<'_>) -> Text {
    let mut text = Text::default();
    let lets = definition.lets.iter().map(|clause| (None, clause));
    let skips = definition.skips.iter().map(|clause| (Some("skip"), clause));
    let rules = definition.rules.iter().map(|rule| (Some("match"), &rule.pattern));
    for (keyword, clause @ Clause { tokens, end }) in lets.chain(skips).chain(rules) {
        if let Some(keyword) = keyword {
            text.push(keyword, tokens.first().map_or(*end, TokenTree::span));
        }
        text.extend(clause.stream());
        text.push(";", *end);
    }
    text.settle_fragments(&definition.options.limits);
    text
}

/// `None` after an error. Errors and warnings go to `reports`.
fn compile<'a>(
    input: &DeriveInput,
    definition: &Definition<'a>,
    text: &'a Text,
    reports: &mut Vec<TokenStream>,
) -> Option<Parts<'a>> {
    let mut diagnostics = Vec::new();
    let parser = compiler::parser(&text.source, &definition.options, &mut diagnostics);
    let warns = !allows_warnings(input);
    diagnostics.retain(|diagnostic| (warns && parser.is_some()) || diagnostic.is_error());
    diagnostics.sort();
    diagnostics.dedup();
    reports.extend(diagnostics.into_iter().map(|diagnostic| {
        // The user has written no semicolon.
        let message = diagnostic.message.replace("`;`", "the end of the pattern");
        let report = text.report(&Diagnostic { message, ..diagnostic });
        if parser.is_some() { report.warning() } else { report.error() }
    }));
    let parser = parser?;
    reports.extend(idle_groups(definition, &parser).filter(|_| warns).map(|warning| text.report(&warning).warning()));
    let mut filler = Filler { text, parsed: Vec::new(), errors: Vec::new() };
    let values = definition.rules.iter().zip(&parser.rules).map(|(rule, variables)| {
        let variant = matches!(input.data, Data::Enum(_)).then_some(rule.name).into_iter();
        let fields = filler.fields(rule, variables);
        quote!(Self #(::#variant)* #fields)
    });
    let mut values: Vec<TokenStream> = values.collect();
    if !filler.errors.is_empty() {
        reports.extend(filler.errors);
        return None;
    }
    let (last, rules, tuple, text) = (values.pop(), 0_u32.., local("tuple"), local("text"));
    let arms = rules.zip(&values).map(|(rule, value)| quote!(#rule => #value,));
    let build = quote!(#[inline(always)] |#tuple| __et::Filled::Ok(match #tuple.rule { #(#arms)* _ => #last }));
    let (skips, skips_any_space) = (definition.skips.len() as u32, parser.skips_any_space);
    Some(Parts {
        items: parser.items,
        parse: quote!(__et::parse::parse(&__et::Whole, #text, #build)),
        find_iter: quote!(__et::parse::find_iter(&__et::Search, #skips, #skips_any_space, #text, #build)),
        parsed: filler.parsed,
        has_open_end: parser.has_open_end,
    })
}

/// Whether the type has `#[allow(deprecated)]`, the lint by which a macro warns.
fn allows_warnings(input: &DeriveInput) -> bool {
    let lists = input.attrs.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    let mut lints = lists.filter(|list| list.path.is_ident("allow")).flat_map(|list| list.tokens.clone());
    lints.any(|lint| lint.to_string() == "deprecated")
}

/// The warnings for tuples whose field takes the whole match, although a group looks as if it picked a part.
fn idle_groups(definition: &Definition<'_>, parser: &compiler::Parser) -> impl Iterator<Item = Diagnostic> {
    let rules = definition.rules.iter().zip(&parser.rules).zip(&parser.plain_groups);
    rules.filter_map(|((rule, variables), group)| {
        let takes_whole_match =
            matches!(rule.fields, Fields::Unnamed(_)) && !rule.fields.is_empty() && variables.is_empty();
        let warning = Diagnostic::warning(group.filter(|_| takes_whole_match)?, "this group captures nothing");
        Some(
            warning.help(
                "the field takes the whole match; write `(?<x>…)` to give it this part, or `(?:…)` only to group",
            ),
        )
    })
}

fn implementation(input: &DeriveInput, runtime: &Runtime, parts: Parts<'_>) -> TokenStream {
    let DeriveInput { vis, ident, .. } = input;
    let Parts { items, parse, find_iter, parsed, has_open_end } = parts;
    let generics = with_bounds(&input.generics, &parsed);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let own_lifetime = generics.lifetimes().next().map(|own| &own.lifetime);
    let lifetime = own_lifetime.cloned().unwrap_or_else(|| syn::Lifetime::new("'_", Span::call_site()));
    let further_lifetimes = generics.lifetimes().skip(1).map(|refused| &refused.lifetime);
    let captured = generics.type_params().map(|one| &one.ident).chain(generics.const_params().map(|one| &one.ident));
    let (text, outcome) = (local("text"), quote!(::core::result::Result<Self, __et::parse::ParseError>));
    let open_end = has_open_end.then(|| quote!(#[deprecated(note = #OPEN_END)]));
    let from_str = own_lifetime.is_none().then(|| {
        quote! {
            #[automatically_derived]
            impl #parameters ::core::str::FromStr for #ident #arguments #bounds {
                type Err = __et::parse::ParseError;

                #[inline]
                fn from_str(#text: &::core::primitive::str) -> ::core::result::Result<Self, __et::parse::ParseError> {
                    Self::parse(#text)
                }
            }
        }
    });
    quote! {
        #[allow(clippy::all, clippy::nursery, clippy::pedantic)]
        const _: () = {
            mod __et {
                pub use #runtime::{parse, v4 as rt};

                pub type Filled<T> = Result<T, parse::FieldError>;

                #items
            }

            impl #parameters #ident #arguments #bounds {
                /// The value that all of `text` stands for.
                ///
                /// # Errors
                ///
                /// If no pattern matches the whole text, or a field cannot be converted.
                #[inline]
                #vis fn parse(#text: &#lifetime ::core::primitive::str) -> #outcome {
                    #parse
                }

                /// The value of each match in `text`, lazily. An item is an error if a field cannot be converted, and in
                /// a type with `skip`, for each run of text that no rule takes.
                #[inline]
                #open_end
                #vis fn find_iter(
                    #text: &#lifetime ::core::primitive::str,
                ) -> impl ::core::iter::Iterator<Item = #outcome> + use<#lifetime #(, #further_lifetimes)* #(, #captured)*> {
                    #find_iter
                }
            }

            #from_str
        };
    }
}

/// The type's generics, with the bounds that its `parsed` types need where they depend on a type parameter.
fn with_bounds(generics: &Generics, parsed: &[&Type]) -> Generics {
    fn mentions(tokens: TokenStream, generics: &Generics) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Ident(name) => generics.type_params().any(|parameter| parameter.ident == name),
            TokenTree::Group(group) => mentions(group.stream(), generics),
            _ => false,
        })
    }
    let mut bounded = generics.clone();
    for generic in parsed.iter().filter(|parsed| mentions(parsed.to_token_stream(), generics)) {
        let bound = parse_quote!(#generic: ::core::str::FromStr<Err: ::core::fmt::Display>);
        bounded.make_where_clause().predicates.push(bound);
    }
    bounded
}
