//! The text of a pattern, from the tokens that the user has written.

use std::{env, fs};

use etc_matcher::codegen::report::{Report, underlined};
use etc_matcher::support::diagnostic::Diagnostic;
use litrs::Literal;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote;

const NO_LITERAL: &str = "a pattern is compiled with the crate, so it must be a string literal, an `include_str!`, or a \
                          `concat!` of those\nhelp: for any other, turn on the feature `dynamic`, and call `Regex::new`";

/// The flags that can follow a literal.
const FLAGS: &str = "imsxUR";

pub struct Pattern {
    pub text: String,
    span: Span,
    /// Warnings, and items that make rustc watch what the text was read from.
    pub items: TokenStream,
}

/// The parts of a list between its commas.
pub fn split(tokens: &[TokenTree]) -> impl Iterator<Item = &[TokenTree]> {
    tokens.split(is_comma).filter(|part| !part.is_empty())
}

pub fn is_comma(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(comma) if comma.as_char() == ',')
}

fn at(tokens: &[TokenTree], message: impl Into<String>) -> Report {
    let span = |token: Option<&TokenTree>| token.map_or_else(Span::call_site, TokenTree::span);
    Report { message: message.into(), first: span(tokens.first()), last: span(tokens.last()) }
}

impl Pattern {
    pub fn read(tokens: &[TokenTree]) -> Result<Pattern, Report> {
        let mut pattern = Pattern { text: String::new(), span: at(tokens, "").first, items: TokenStream::new() };
        pattern.text = pattern.value(tokens, false)?;
        Ok(pattern)
    }

    /// The report for a place in the text.
    pub fn report(&self, diagnostic: &Diagnostic) -> Report {
        // Stable Rust cannot underline part of a token.
        let place = underlined(&format!("\"{}\"", self.text), diagnostic.span.start + 1..diagnostic.span.end + 1);
        let help = diagnostic.help.as_ref().map_or(String::new(), |help| format!("\nhelp: {help}"));
        Report { message: format!("{}{place}{help}", diagnostic.message), first: self.span, last: self.span }
    }

    /// Inside another macro, a literal need not be a string, and can have no flags.
    fn value(&mut self, tokens: &[TokenTree], is_inside: bool) -> Result<String, Report> {
        match tokens {
            [TokenTree::Group(fragment)] if fragment.delimiter() == Delimiter::None => {
                self.value(&Vec::from_iter(fragment.stream()), is_inside)
            }
            [TokenTree::Literal(literal)] => match Literal::parse(literal.to_string()) {
                Ok(Literal::String(text)) => Ok(self.flags(tokens, text.suffix(), is_inside) + text.value()),
                Ok(Literal::Char(character)) if is_inside => Ok(character.value().to_string()),
                Ok(Literal::Float(number)) if is_inside => Ok(number.number_part().replace('_', "")),
                Ok(Literal::Integer(number)) if is_inside => {
                    number.value::<u128>().map(|value| value.to_string()).ok_or_else(|| at(tokens, NO_LITERAL))
                }
                _ => Err(at(tokens, NO_LITERAL)),
            },
            [.., TokenTree::Ident(name), TokenTree::Punct(bang), TokenTree::Group(arguments)]
                if bang.as_char() == '!' =>
            {
                let arguments = Vec::from_iter(arguments.stream());
                let mut values = split(&arguments).map(|argument| self.value(argument, true));
                let text = match name.to_string().as_str() {
                    "concat" => return values.collect(),
                    "env" => env::var(values.next().unwrap_or(Ok(String::new()))?).map_err(|error| error.to_string()),
                    "include_str" => {
                        let source = name.span().unwrap().local_file().unwrap_or_default();
                        let path = source.with_file_name(values.next().unwrap_or(Ok(String::new()))?);
                        fs::read_to_string(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))
                    }
                    _ => return Err(at(tokens, NO_LITERAL)),
                };
                let text = text.map_err(|message| at(tokens, message))?;
                // Within a macro of another file, rustc looks in another folder, and the two must not differ unnoticed.
                let length = text.len();
                self.items.extend(quote! {
                    const _: () = ::core::assert!(#(#tokens)*.len() == #length, "write this path from `CARGO_MANIFEST_DIR`");
                });
                Ok(text)
            }
            _ => Err(at(tokens, NO_LITERAL)),
        }
    }

    /// What stands before a literal in place of its suffix.
    fn flags(&mut self, literal: &[TokenTree], suffix: &str, is_inside: bool) -> String {
        let is_known = |letter: char| FLAGS.contains(letter) && !is_inside;
        if !suffix.chars().all(is_known) {
            let message = format!(
                "the suffix `{suffix}` has letters that do nothing\nhelp: the flags are `i`, `m`, `s`, `x`, `U` and `R`, after \
                 a literal that is the whole pattern"
            );
            self.items.extend(at(literal, message).warning());
        }
        match String::from_iter(FLAGS.chars().filter(|&flag| is_known(flag) && suffix.contains(flag))) {
            flags if flags.is_empty() => flags,
            flags => format!("(?{flags})"),
        }
    }
}
