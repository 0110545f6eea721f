//! The [`et_program!`] macro and [`#[derive(Parse)]`](Parse). The code that they generate needs the `etc-runtime` crate.

mod derive;
mod input;
mod runtime;
mod text;

use std::path::{Path, PathBuf};

use etc_compiler::internal::{self as compiler, Arena, Diagnostic, Source, Sources};
use etc_matcher::codegen::report::Report;
use proc_macro2::TokenStream;
use quote::quote;
use syn::LitStr;

use self::input::{Input, Origin};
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
    let source = Source { name: "et_program!".to_string(), text: text.source.clone() };
    expand(Sources::new(source, Some(manifest_folder())), input, |diagnostic, sources| {
        let Some(span) = sources.used_at(diagnostic.span) else { return text.report(diagnostic) };
        Report::of_rendered(&sources.render(diagnostic, false), text.report(&Diagnostic::error(span, "")).first)
    })
}

fn from_file(literal: &LitStr, input: &Input) -> TokenStream {
    let path = manifest_folder().join(literal.value());
    let path = std::path::absolute(&path).unwrap_or(path);
    let source = match Source::read(&path, &input.options.limits) {
        Ok(source) => Source { name: literal.value(), ..source },
        Err(message) => return Report::of_rendered(&message, literal.span()).error(),
    };
    let code = expand(Sources::of_file(source, &path), input, |diagnostic, sources| {
        Report::of_rendered(&sources.render(diagnostic, false), literal.span())
    });
    [dependency(&path), code].into_iter().collect()
}

fn manifest_folder() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into()
}

/// An item that has Cargo compile the crate again when a file changes.
fn dependency(path: &Path) -> TokenStream {
    let path = path.to_string_lossy();
    quote!(
        const _: &[u8] = ::core::include_bytes!(#path);
    )
}

fn expand(mut sources: Sources, input: &Input, report: impl Fn(&Diagnostic, &Sources) -> Report) -> TokenStream {
    let arena = Arena::new();
    let compilation = compiler::compile_sources(&arena, &mut sources, &input.options);
    let reports = compilation.diagnostics.iter().map(|diagnostic| report(diagnostic, &sources));
    if !compilation.plans.is_empty() {
        let modules = input.runtime.finish(compiler::modules(&compilation.plans, &input.runtime.runtime));
        return reports
            .map(|report| report.warning())
            .chain(sources.used_paths().map(dependency))
            .chain([modules])
            .collect();
    }
    // rustc prints an error once, however often it is made.
    let errors: Vec<TokenStream> = reports.map(|report| report.error()).collect();
    let modules = input.runtime.finish(compiler::stand_in(&sources.main().text, &errors[0], &input.runtime.runtime));
    quote!(#(#errors)* #modules)
}
