//! The path by which a macro's output reaches `etc-runtime`.

use etc_compiler::internal::Runtime;
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;
use syn::Error;

/// What stands for `$crate` while the code is made. The token itself cannot be written as text.
const STAND_IN: &str = "__et_crate";

pub struct RuntimePath {
    pub runtime: Runtime,
    dollar_crate: Option<TokenTree>,
    is_given: bool,
}

impl Default for RuntimePath {
    fn default() -> RuntimePath {
        RuntimePath { runtime: Runtime::default().for_macro(), dollar_crate: None, is_given: false }
    }
}

impl RuntimePath {
    pub fn parse(path: TokenStream) -> syn::Result<RuntimePath> {
        let mut first = path.clone().into_iter().next();
        while let Some(TokenTree::Group(fragment)) = &first {
            first = fragment.stream().into_iter().next();
        }
        let dollar_crate = first.filter(|first| first.to_string() == "$crate");
        let runtime = Runtime::parse(&path.to_string().replace("$crate", STAND_IN));
        let runtime = runtime.map_err(|message| Error::new_spanned(path, message))?.for_macro();
        Ok(RuntimePath { runtime, dollar_crate, is_given: true })
    }

    /// Makes items that name `runtime` ready for rustc.
    pub fn finish(&self, items: TokenStream) -> TokenStream {
        match &self.dollar_crate {
            Some(token) => with_crate(items, token),
            // The crate can still be there by other means. If it is not, this gives one error and not dozens.
            None if !self.is_given && lacks_dependency() => {
                quote!(::etc_runtime::add_etc_runtime_to_cargo_toml! { #items })
            }
            None => items,
        }
    }
}

fn lacks_dependency() -> bool {
    let manifest = std::fs::read_to_string(crate::manifest_folder().join("Cargo.toml"));
    manifest.is_ok_and(|manifest| !manifest.replace('_', "-").contains("etc-runtime"))
}

fn with_crate(tokens: TokenStream, dollar_crate: &TokenTree) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(name) if name == STAND_IN => dollar_crate.clone(),
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), with_crate(group.stream(), dollar_crate));
            replaced.set_span(group.span());
            replaced.into()
        }
        other => other,
    };
    tokens.into_iter().map(replace).collect()
}
