//! Keeps the bodies of functions away from the parser. Only their tokens are needed, and parsing them would take half
//! the time of `etc emit --main`.

use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};
use quote::quote;

#[derive(Default)]
pub struct Bodies(Vec<Group>);

impl Bodies {
    /// The items of a file, a trait or an `impl`, with `{ taken_out(N) }` for each body.
    pub fn take_out(&mut self, items: TokenStream) -> TokenStream {
        let (mut tokens, mut is_function) = (Vec::<TokenTree>::new(), false);
        for token in items {
            match token {
                TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                    let (span, number) = (group.span(), Literal::usize_unsuffixed(self.0.len()));
                    let inside = if std::mem::take(&mut is_function) {
                        self.0.push(group);
                        quote!(taken_out(#number))
                    } else {
                        self.take_out(group.stream())
                    };
                    let mut group = Group::new(Delimiter::Brace, inside);
                    group.set_span(span);
                    tokens.push(group.into());
                    continue;
                }
                // The type of a pointer to a function has no name after its `fn`.
                TokenTree::Ident(_) => {
                    is_function |= matches!(tokens.last(), Some(TokenTree::Ident(word)) if word == "fn")
                }
                TokenTree::Punct(ref mark) => is_function &= mark.as_char() != ';',
                _ => {}
            }
            tokens.push(token);
        }
        tokens.into_iter().collect()
    }

    /// One item with its own body, and whether it has one.
    pub fn put_back(&self, item: TokenStream) -> (TokenStream, bool) {
        let mut tokens: Vec<TokenTree> = item.into_iter().collect();
        let body = tokens.last().and_then(|last| self.0.get(number_in(last)?));
        if let (Some(last), Some(body)) = (tokens.last_mut(), body) {
            *last = body.clone().into();
        }
        (tokens.into_iter().collect(), body.is_some())
    }
}

fn number_in(body: &TokenTree) -> Option<usize> {
    let TokenTree::Group(body) = body else { return None };
    let mut inside = body.stream().into_iter();
    let (TokenTree::Ident(mark), TokenTree::Group(number)) = (inside.next()?, inside.next()?) else { return None };
    (mark == "taken_out").then(|| number.stream().to_string().parse().ok())?
}
