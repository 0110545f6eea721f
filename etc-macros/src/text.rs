//! Tokens as source text, and the way back from a place in that text to the user's tokens.

use std::iter::Peekable;
use std::ops::Range;

use etc_compiler::internal::{self as compiler, Diagnostic, Limits};
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree, token_stream};
use syn::{Expr, ExprLit, Lit, MetaNameValue};

use etc_matcher::codegen::report::{Report, underlined};

#[derive(Default)]
pub struct Text {
    pub source: String,
    /// Where each token stands in the source, in order.
    tokens: Vec<(Range<usize>, Span)>,
    /// Where the two brackets stand around each fragment of a `macro_rules!` macro that has several tokens.
    fragments: Vec<Range<usize>>,
}

/// A group whose tokens are being written.
struct Level {
    rest: Peekable<token_stream::IntoIter>,
    closing: Option<(&'static str, Span)>,
    fragment_start: Option<usize>,
}

impl Text {
    /// Appends the user's tokens.
    pub fn extend(&mut self, tokens: TokenStream) {
        let mut open = vec![Level { rest: tokens.into_iter().peekable(), closing: None, fragment_start: None }];
        while let Some(Level { rest, closing, fragment_start }) = open.last_mut() {
            match rest.next() {
                None => {
                    self.fragments.extend(fragment_start.map(|start| start..self.source.len()));
                    closing.inspect(|&(bracket, span)| self.push(bracket, span));
                    open.pop();
                }
                Some(TokenTree::Group(group)) => {
                    let is_fragment = group.delimiter() == Delimiter::None;
                    let brackets = match group.delimiter() {
                        Delimiter::Parenthesis => Some(("(", ")")),
                        Delimiter::Brace => Some(("{", "}")),
                        Delimiter::Bracket => Some(("[", "]")),
                        Delimiter::None => group.stream().into_iter().nth(1).map(|_| ("!(", ")")),
                    };
                    let fragment_start = brackets.filter(|_| is_fragment).map(|_| self.source.len());
                    brackets.inspect(|brackets| self.push(brackets.0, group.span_open()));
                    let closing = brackets.map(|brackets| (brackets.1, group.span_close()));
                    open.push(Level { rest: group.stream().into_iter().peekable(), closing, fragment_start });
                }
                Some(TokenTree::Punct(punct)) => match (punct.as_char(), rest.peek().and_then(doc_comment)) {
                    ('#', Some(comment)) => {
                        rest.next();
                        comment.split('\n').for_each(|line| self.source.extend(["///", line, "\n"]));
                    }
                    _ => {
                        self.push(&punct.to_string(), punct.span());
                        if punct.spacing() == Spacing::Joint {
                            self.source.pop();
                        }
                    }
                },
                Some(token) => self.push(&token.to_string(), token.span()),
            }
        }
    }

    /// Appends one token, which errors show at `span`.
    pub fn push(&mut self, token: &str, span: Span) {
        self.tokens.push((self.source.len()..self.source.len() + token.len(), span));
        self.source.extend([token, " "]);
    }

    /// Decides which fragments keep their brackets. The source is not ready before this.
    ///
    /// A fragment such as `$p:expr` is one unit in Rust, so it must be one in a pattern or a condition. A template or a
    /// label has no brackets, and needs none. The grammar allows `!(` in exactly the places of the first kind, so each
    /// fragment starts with that until the parser has said which ones it refuses.
    pub fn settle_fragments(&mut self, limits: &Limits) {
        while !self.fragments.is_empty() {
            let stuck_at = compiler::stuck_at(&self.source, limits);
            let Some(index) = self.fragments.iter().position(|fragment| Some(fragment.start) == stuck_at) else {
                break;
            };
            let Range { start, end } = self.fragments.swap_remove(index);
            self.source.replace_range(start..start + 2, "  ");
            self.source.replace_range(end..=end, " ");
        }
        for fragment in self.fragments.drain(..) {
            self.source.replace_range(fragment.start..=fragment.start, " ");
        }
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
            let (text, inner) = (&self.source[token.clone()], place.start - token.start..place.end - token.start);
            message += &if text.contains(['"', '\'']) { underlined(text, inner) } else { String::new() };
        }
        message.extend(diagnostic.help.iter().flat_map(|help| ["\nhelp: ", help]));
        let span = |index: usize| self.tokens.get(index).map_or_else(Span::call_site, |token| token.1);
        Report { message, first: span(first), last: span(last) }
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
