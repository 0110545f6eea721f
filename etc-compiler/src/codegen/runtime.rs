//! The path of the runtime, which a user can have renamed.

use proc_macro2::TokenStream;

use super::names;

/// The path by which generated code reaches `etc-runtime`.
#[derive(Clone)]
pub struct Runtime(String);

impl Default for Runtime {
    fn default() -> Runtime {
        Runtime("::etc_runtime".to_string())
    }
}

impl quote::ToTokens for Runtime {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.parse::<TokenStream>().expect("it has been checked to be a path"));
    }
}

impl Runtime {
    pub fn parse(path: &str) -> Result<Runtime, String> {
        let is_path = path.trim().trim_start_matches("::").split("::").all(|part| names::is_identifier(part.trim()));
        let is_path = is_path && syn::parse_str::<syn::Path>(path).is_ok();
        is_path.then(|| Runtime(path.to_string())).ok_or_else(|| format!("{path:?} is not a Rust path"))
    }
}
