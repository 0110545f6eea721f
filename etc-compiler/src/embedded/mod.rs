//! Code that few programs need, and that thus stays out of the runtime. `etc run` calls these modules, and the code
//! generator copies each into the programs that use it. So they use only `core` and `rt`, and compile in every edition.

use etc_runtime::v4 as rt;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub mod json;
pub mod time;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Module {
    Json,
    Time,
}

impl Module {
    /// Its declaration, for a place that has the runtime as `rt`.
    pub fn code(self) -> TokenStream {
        let (name, source) = match self {
            Module::Json => ("json", include_str!("json.rs")),
            Module::Time => ("time", include_str!("time.rs")),
        };
        let (name, items) =
            (format_ident!("{name}"), source.parse::<TokenStream>().expect("it is a module of this crate"));
        quote!(mod #name { #items })
    }
}
