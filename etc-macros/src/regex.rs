//! The work behind the macros of `etc-regex`, which pass their own path and the user's patterns.

use etc_compiler::internal::{self as compiler, Diagnostic};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Ident, Lit, Token};

use crate::text::Text;

const NO_LITERAL: &str =
    "a pattern is compiled with the crate, so it must be a string literal, or a `concat!` of literals";

/// `$crate, KIND, PATTERN, …`, where the kind is `text` or `bytes`.
pub struct Input {
    root: TokenTree,
    kind: Ident,
    patterns: Punctuated<Pattern, Token![,]>,
}

impl Parse for Input {
    fn parse(tokens: ParseStream<'_>) -> syn::Result<Input> {
        let (root, _, kind, _) =
            (tokens.parse()?, tokens.parse::<Token![,]>()?, tokens.parse()?, tokens.parse::<Token![,]>()?);
        Ok(Input { root, kind, patterns: Punctuated::parse_terminated(tokens)? })
    }
}

struct Pattern {
    text: String,
    span: Span,
}

impl Parse for Pattern {
    fn parse(tokens: ParseStream<'_>) -> syn::Result<Pattern> {
        let mut written = Vec::new();
        while !tokens.is_empty() && !tokens.peek(Token![,]) {
            written.push(tokens.parse()?);
        }
        let span = written.first().map_or_else(Span::call_site, TokenTree::span);
        let text =
            value(&written, false).ok_or_else(|| Error::new_spanned(TokenStream::from_iter(written), NO_LITERAL))?;
        Ok(Pattern { text, span })
    }
}

/// The text of a literal or of a `concat!`. Within the latter, a literal need not be a string.
fn value(tokens: &[TokenTree], is_in_concat: bool) -> Option<String> {
    match tokens {
        [TokenTree::Group(fragment)] if fragment.delimiter() == Delimiter::None => {
            value(&Vec::from_iter(fragment.stream()), is_in_concat)
        }
        [TokenTree::Literal(literal)] => match Lit::new(literal.clone()) {
            Lit::Str(text) => Some(text.value()),
            Lit::Char(character) if is_in_concat => Some(character.value().to_string()),
            Lit::Int(number) if is_in_concat => Some(number.base10_digits().to_string()),
            Lit::Float(number) if is_in_concat => Some(number.base10_digits().to_string()),
            _ => None,
        },
        [.., TokenTree::Ident(name), TokenTree::Punct(bang), TokenTree::Group(parts)]
            if name == "concat" && bang.as_char() == '!' =>
        {
            let parts = Vec::from_iter(parts.stream());
            let parts = parts.split(|token| matches!(token, TokenTree::Punct(comma) if comma.as_char() == ','));
            parts.filter(|part| !part.is_empty()).map(|part| value(part, true)).collect()
        }
        _ => None,
    }
}

/// An expression for an array of `Program`.
pub fn expand(Input { root, kind, patterns }: &Input) -> TokenStream {
    let programs = patterns.iter().map(|pattern| match compiler::regex(&pattern.text, kind == "bytes") {
        Ok(items) => quote!({
            mod compiled {
                use #root::__private as api;
                #items
            }
            compiled::PROGRAM
        }),
        Err(diagnostic) => error(pattern, &diagnostic),
    });
    quote!([#(#programs),*])
}

fn error(Pattern { text, span }: &Pattern, diagnostic: &Diagnostic) -> TokenStream {
    let mut quoted = Text::default();
    quoted.push(&format!("\"{text}\""), *span);
    let span = compiler::Span::new(diagnostic.span.start + 1, diagnostic.span.end + 1);
    quoted.report(&Diagnostic { span, related: None, ..diagnostic.clone() }).error()
}
