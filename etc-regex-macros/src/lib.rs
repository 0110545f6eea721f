//! The work behind the macros of `etc-regex`, which is the crate to use.

mod pattern;

use etc_matcher::codegen::report::Report;
use etc_matcher::program::{Haystack, Regex, code};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;

use self::pattern::{Pattern, is_comma, split};

/// Takes `$crate HAYSTACK FORM` and the user's tokens. The haystack is `text` or `bytes`, and the form is `one`, `set` or
/// `captures`.
#[doc(hidden)]
#[proc_macro]
pub fn expand(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let tokens = Vec::from_iter(TokenStream::from(tokens));
    let [root, haystack, form, rest @ ..] = &tokens[..] else { return misuse("this is for etc-regex").error().into() };
    let call = match haystack.to_string().as_str() {
        "bytes" => Call { root, haystack: Haystack::Bytes, types: quote!(#root::bytes) },
        _ => Call { root, haystack: Haystack::Text, types: quote!(#root) },
    };
    let code = match form.to_string().as_str() {
        "set" => Ok(call.set(rest)),
        "captures" => call.captures(rest),
        _ => match Vec::from_iter(split(rest))[..] {
            [only] => call.one(only).map(|(_, code)| code),
            _ => Err(misuse("expected one pattern")),
        },
    };
    code.unwrap_or_else(|report| report.error()).into()
}

fn misuse(message: &str) -> Report {
    Report::of_rendered(message, Span::call_site())
}

struct Call<'a> {
    /// The path of `etc-regex`.
    root: &'a TokenTree,
    haystack: Haystack,
    /// The path of its module for this haystack.
    types: TokenStream,
}

impl Call<'_> {
    /// An expression for the constant `name` among these items.
    fn module(&self, items: &TokenStream, name: TokenStream) -> TokenStream {
        let root = self.root;
        quote!({
            #[allow(clippy::all, clippy::nursery)]
            mod compiled {
                use #root::__private::{self as api, prelude::*};
                #items
            }
            compiled::#name
        })
    }

    /// A regex, and an expression for its `Program`.
    fn program(&self, tokens: &[TokenTree], has_groups: bool) -> Result<(Regex, TokenStream), Report> {
        let pattern = Pattern::read(tokens)?;
        let regex = Regex::read(&pattern.text, self.haystack, has_groups).map_err(|error| pattern.report(&error))?;
        let program = self.module(&code::program(&regex).map_err(|error| pattern.report(&error))?, quote!(PROGRAM));
        let (items, warning) =
            (&pattern.items, regex.warning.as_ref().map(|warning| pattern.report(warning).warning()));
        Ok((regex, quote!({ #items #warning #program })))
    }

    /// The same with an expression for a `&'static Regex`.
    fn one(&self, tokens: &[TokenTree]) -> Result<(Regex, TokenStream), Report> {
        let ((regex, program), types) = (self.program(tokens, true)?, &self.types);
        Ok((regex, quote!(const { &#types::Regex::__of(#program) })))
    }

    fn captures(&self, tokens: &[TokenTree]) -> Result<TokenStream, Report> {
        let comma = tokens.iter().position(is_comma).ok_or_else(|| misuse("expected a pattern and a haystack"))?;
        let ((regex, code), haystack) = (self.one(&tokens[..comma])?, &tokens[comma + 1..]);
        let indexes = 0..regex.groups();
        Ok(quote!((#code).captures(#(#haystack)*).map(|found| (#(found.__text(#indexes)),*))))
    }

    /// An expression for a `&'static RegexSet`.
    fn set(&self, tokens: &[TokenTree]) -> TokenStream {
        let mut regexes = Vec::new();
        let programs = Vec::from_iter(split(tokens).map(|pattern| match self.program(pattern, false) {
            Ok((regex, program)) => {
                regexes.push(regex);
                program
            }
            Err(report) => report.error(),
        }));
        let (Call { root, types, .. }, count) = (self, programs.len());
        let shortcuts = self.module(&code::shortcuts(&regexes), quote!(SHORTCUTS));
        quote!({
            const PROGRAMS: &[#root::__private::Program] = &[#(#programs),*];
            const PATTERNS: &[&::core::primitive::str] = &#root::__private::patterns::<#count>(PROGRAMS);
            const { &#types::RegexSet::__of(PROGRAMS, PATTERNS, #shortcuts) }
        })
    }
}
