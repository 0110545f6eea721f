//! Tokens as source text, and the way back from a place in that text to the user's tokens.

use std::ops::Range;

use etc_compiler::internal::Diagnostic;
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use syn::{Expr, ExprLit, Lit, MetaNameValue};

use crate::report::Report;

/// How many characters around a place in a literal a message quotes.
const CONTEXT: usize = 40;

#[derive(Default)]
pub struct Text {
    pub source: String,
    /// Where each token stands in the source, in order.
    tokens: Vec<(Range<usize>, Span)>,
}

impl Text {
    pub fn new(tokens: TokenStream) -> Text {
        let mut text = Text::default();
        let mut open = vec![(tokens.into_iter().peekable(), "", Span::call_site())];
        while let Some((rest, closing, span)) = open.last_mut() {
            match rest.next() {
                None => {
                    text.push(closing, *span, " ");
                    open.pop();
                }
                Some(TokenTree::Group(group)) => {
                    let (opening, closing) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None => ("", ""),
                    };
                    text.push(opening, group.span_open(), " ");
                    open.push((group.stream().into_iter().peekable(), closing, group.span_close()));
                }
                Some(TokenTree::Punct(punct)) => match (punct.as_char(), rest.peek().and_then(doc_comment)) {
                    ('#', Some(comment)) => {
                        rest.next();
                        comment.split('\n').for_each(|line| text.source.extend(["///", line, "\n"]));
                    }
                    _ => {
                        let gap = if punct.spacing() == Spacing::Joint { "" } else { " " };
                        text.push(&punct.to_string(), punct.span(), gap);
                    }
                },
                Some(token) => text.push(&token.to_string(), token.span(), " "),
            }
        }
        text
    }

    pub fn report(&self, diagnostic: &Diagnostic) -> Report {
        let place = diagnostic.span.start..diagnostic.span.end;
        let first = self.tokens.partition_point(|token| token.0.end <= place.start);
        let first = first.min(self.tokens.len().saturating_sub(1));
        let last = self.tokens.partition_point(|token| token.0.start < place.end).saturating_sub(1).max(first);
        let mut message = diagnostic.message.clone();
        // Stable Rust cannot underline part of a token.
        let is_around = |token: &&(Range<usize>, Span)| token.0.start <= place.start && place.end <= token.0.end;
        if let Some((token, _)) = self.tokens.get(first).filter(is_around).filter(|token| token.0 != place) {
            message += &self.underline(token, &place);
        }
        message.extend(diagnostic.help.iter().flat_map(|help| ["\nhelp: ", help]));
        let span = |index: usize| self.tokens.get(index).map_or_else(Span::call_site, |token| token.1);
        Report { message, first: span(first), last: span(last) }
    }

    fn push(&mut self, token: &str, span: Span, gap: &str) {
        if !token.is_empty() {
            self.tokens.push((self.source.len()..self.source.len() + token.len(), span));
        }
        self.source.extend([token, gap]);
    }

    /// The line of `token` that `place` starts on, with carets under it. Nothing for a token that is no literal.
    fn underline(&self, token: &Range<usize>, place: &Range<usize>) -> String {
        if !self.source[token.clone()].contains(['"', '\'']) {
            return String::new();
        }
        let on_line = |character: &char| *character != '\n';
        let before: Vec<char> =
            self.source[token.start..place.start].chars().rev().take_while(on_line).take(CONTEXT).collect();
        let from: Vec<char> = self.source[place.start..token.end].chars().take_while(on_line).take(CONTEXT).collect();
        let carets = "^".repeat(self.source[place.clone()].chars().count().min(from.len()).max(1));
        let line: String = before.iter().rev().chain(&from).collect();
        format!("\n    {line}\n    {}{carets}", " ".repeat(before.len()))
    }
}

/// The text of the `[doc = "…"]` that Rust makes of a `///` comment.
fn doc_comment(token: &TokenTree) -> Option<String> {
    let is_attribute = |group: &&Group| group.delimiter() == Delimiter::Bracket;
    let TokenTree::Group(group) = token else { return None };
    match syn::parse2(Some(group).filter(is_attribute)?.stream()).ok()? {
        MetaNameValue { path, value: Expr::Lit(ExprLit { lit: Lit::Str(text), .. }), .. } if path.is_ident("doc") => {
            Some(text.value())
        }
        _ => None,
    }
}
