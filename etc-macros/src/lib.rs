//! The [`et_program!`] macro and [`#[derive(Parse)]`](Parse). The code that they generate needs the `etc-runtime` crate.

mod derive;
mod input;
mod report;
mod text;

use std::path::PathBuf;

use etc_compiler::internal::{self as compiler, Arena, Source};
use proc_macro2::TokenStream;
use quote::quote;
use syn::LitStr;

use self::input::{Input, Origin};
use self::report::Report;
use self::text::Text;

/// Compiles extract-transform (ET) programs, each to a module of its name.
///
/// ```
/// etc_macros::et_program! {
///     let field = r"[^;#]*";
///
///     program names {
///         extract .. "#" last{field} ";" first{field} ";" ..;
///         emit first " " last;
///     }
/// }
///
/// let singers = "#Holiday;Billie;USA#Bush;Kate;England#";
/// assert_eq!(names::run(singers).collect::<Vec<_>>(), ["Billie Holiday", "Kate Bush"]);
/// ```
///
/// Each module has `is_match`, `run`, `for_each`, `count` and `stream`; `captures` and `first` for one `extract`,
/// `find` or `match`; `matches` for `find`; and `apply` for `replace`.
///
/// `et_program!(file = "src/names.et")` reads the programs from a file, whose path starts at the
/// crate's manifest. Either form can start with settings: `#![limits(states = 1_000_000)]` sets limits,
/// and `#![runtime(::renamed)]` gives the path of `etc-runtime`.
#[proc_macro]
pub fn et_program(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let expanded = syn::parse(tokens).map(|input: Input| match &input.origin {
        Origin::Inline(tokens) => inline(tokens.clone(), &input),
        Origin::File(path) => from_file(path, &input),
    });
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Gives a struct or an enum `parse`, `find_iter` and, if it borrows nothing, `FromStr`.
///
/// `#[et(…)]` on the struct, or on each variant, holds a pattern whose variables are the fields.
///
/// ```
/// #[derive(Debug, PartialEq, etc_macros::Parse)]
/// #[et(name{r"\w+"} (":" port{std::int})? (" #" tags{r"\w+"})*)]
/// struct Service<'a> {
///     name: &'a str,
///     port: Option<u16>,
///     tags: Vec<&'a str>,
/// }
///
/// assert_eq!(Service::parse("db:5432 #eu"), Ok(Service { name: "db", port: Some(5432), tags: vec!["eu"] }));
/// assert_eq!(
///     Service::parse("db:70000").unwrap_err().to_string(),
///     "column 4: `port`: number too large to fit in target type",
/// );
/// ```
///
/// A field is `&str`, `etc_runtime::Span` or any `FromStr` type, inside `Option` or `Vec` if its variable can have no
/// span or several. `#[et(with = path)]` on a field names a `fn(&str) -> Result<_, impl Display>` to use instead. The one
/// field of a tuple struct or variant is the pattern's one variable, or else the whole match.
///
/// The type can also have `#[et(let name = pattern)]`, `#[et(limits(states = 1_000_000))]`, `#[et(runtime = ::renamed)]`
/// and `#[et(skip = pattern)]`. The last makes `find_iter` a lexer, which gives an error for text that no rule takes.
#[proc_macro_derive(Parse, attributes(et))]
pub fn derive_parse(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    syn::parse(tokens).map_or_else(syn::Error::into_compile_error, |input| derive::expand(&input)).into()
}

fn inline(tokens: TokenStream, input: &Input) -> TokenStream {
    let mut text = Text::default();
    text.extend(tokens);
    text.settle_fragments(&input.options.limits);
    expand(&text.source, input, |diagnostic| text.report(diagnostic))
}

fn from_file(literal: &LitStr, input: &Input) -> TokenStream {
    let path = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(literal.value());
    let path = std::path::absolute(&path).unwrap_or(path);
    let source = match Source::read(&path, &input.options.limits) {
        Ok(source) => Source { name: literal.value(), ..source },
        Err(message) => return Report::of_rendered(&message, literal.span()).error(),
    };
    let code = expand(&source.text, input, |diagnostic| {
        Report::of_rendered(&source.render(diagnostic, false), literal.span())
    });
    let path = path.to_string_lossy();
    // This is what has Cargo compile the crate again when the file changes.
    quote!(const _: &[u8] = ::core::include_bytes!(#path); #code)
}

fn expand(source: &str, input: &Input, report: impl Fn(&compiler::Diagnostic) -> Report) -> TokenStream {
    let arena = Arena::new();
    let compilation = compiler::compile(&arena, source, &input.options);
    let reports = compilation.diagnostics.iter().map(report);
    if !compilation.plans.is_empty() {
        let modules = compiler::modules(&compilation.plans, &input.runtime);
        return reports.map(|report| report.warning()).chain([modules]).collect();
    }
    // rustc prints an error once, however often it is made.
    let errors: Vec<TokenStream> = reports.map(|report| report.error()).collect();
    let modules = compiler::stand_in(source, &errors[0], &input.runtime);
    quote!(#(#errors)* #modules)
}
