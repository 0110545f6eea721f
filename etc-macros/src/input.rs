//! The macro's input: settings, and then programs or the path of a file.

use etc_compiler::internal::{Limits, Options};
use proc_macro2::TokenStream;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Error, LitInt, LitStr, Token};

use crate::runtime::RuntimePath;

syn::custom_keyword!(file);

pub struct Input {
    pub options: Options,
    pub runtime: RuntimePath,
    pub origin: Origin,
}

pub enum Origin {
    Inline(TokenStream),
    File(LitStr),
}

impl Parse for Input {
    fn parse(tokens: ParseStream<'_>) -> syn::Result<Input> {
        let attributes = Attribute::parse_inner(tokens)?;
        let origin = if tokens.parse::<Option<file>>()?.is_some() {
            tokens.parse::<Token![=]>()?;
            let path = tokens.parse()?;
            tokens.parse::<Option<Token![,]>>()?;
            Origin::File(path)
        } else {
            Origin::Inline(tokens.parse()?)
        };
        let mut input = Input {
            options: Options { is_library: true, ..Options::default() },
            runtime: RuntimePath::default(),
            origin,
        };
        attributes.iter().try_for_each(|attribute| input.set(attribute))?;
        Ok(input)
    }
}

impl Input {
    fn set(&mut self, attribute: &Attribute) -> syn::Result<()> {
        let path = attribute.path();
        if path.is_ident("limits") {
            set_limits(&mut self.options.limits, attribute.parse_args()?)
        } else if path.is_ident("runtime") {
            self.runtime = RuntimePath::parse(attribute.parse_args()?)?;
            Ok(())
        } else if path.is_ident("doc") {
            Ok(())
        } else {
            Err(Error::new_spanned(path, "the settings are `#![limits(name = N)]` and `#![runtime(path)]`"))
        }
    }
}

/// Applies a list such as `states = 1_000_000, nesting = 50`.
pub fn set_limits(limits: &mut Limits, list: TokenStream) -> syn::Result<()> {
    let parser = syn::meta::parser(|limit| {
        let value = limit.value()?.parse::<LitInt>()?.base10_parse()?;
        let name = limit.path.require_ident()?.to_string();
        limits.set(&name, value).map_err(|message| limit.error(message))
    });
    parser.parse2(list)
}
