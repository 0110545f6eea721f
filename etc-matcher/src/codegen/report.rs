//! Errors and warnings as code that makes rustc print them at the user's tokens.

use std::ops::Range;

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

/// How many characters around a place in a literal a message quotes.
const CONTEXT: usize = 40;

pub struct Report {
    pub message: String,
    /// The first and the last token that it is about.
    pub first: Span,
    pub last: Span,
}

impl Report {
    /// Takes a message that has its own label and shows its own place.
    pub fn of_rendered(message: &str, span: Span) -> Report {
        let message = message.strip_prefix("error: ").or(message.strip_prefix("warning: ")).unwrap_or(message);
        Report { message: message.to_string(), first: span, last: span }
    }

    /// Code that fails to compile, as an item or as an expression.
    pub fn error(&self) -> TokenStream {
        let message = &self.message;
        let (name, argument) =
            (quote_spanned!(self.first=> ::core::compile_error!), quote_spanned!(self.last=> { #message }));
        quote!(#name #argument)
    }

    /// Stable Rust gives a macro no way to warn but to use something deprecated.
    pub fn warning(&self) -> TokenStream {
        let (message, usage) = (&self.message, quote_spanned!(self.first=> et_warning));
        quote! {
            const _: () = {
                #[deprecated(note = #message)]
                const fn et_warning() {}
                #usage();
            };
        }
    }
}

/// The line of a literal that `place` starts on, with carets under that.
pub fn underlined(literal: &str, place: Range<usize>) -> String {
    let on_line = |character: &char| *character != '\n';
    let before: Vec<char> = literal[..place.start].chars().rev().take_while(on_line).take(CONTEXT).collect();
    let from: Vec<char> = literal[place.start..].chars().take_while(on_line).take(CONTEXT).collect();
    let carets = "^".repeat(literal[place].chars().count().min(from.len()).max(1));
    let line: String = before.iter().rev().chain(&from).collect();
    format!("\n    {line}\n    {}{carets}", " ".repeat(before.len()))
}
