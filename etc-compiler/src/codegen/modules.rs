//! Names the private modules of a program: one for each stage that it runs or calls, and one for each matcher.

use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::Locals;
use crate::matcher::Matcher;
use crate::plan::render::Stage;

/// What a module holds, as its type `Program`.
#[derive(Clone, Copy)]
pub enum Content<'a, 't> {
    Stage(&'a Stage<'t>),
    Matcher { matcher: &'a Matcher<'t>, explains: bool },
}

#[derive(Default)]
pub struct Modules<'a, 't> {
    /// The modules named so far, by the address of their content.
    named: IndexMap<usize, (Content<'a, 't>, Ident)>,
    locals: Locals,
}

impl<'a, 't> Modules<'a, 't> {
    /// The path of a stage's value, from the program's module.
    pub fn stage(&mut self, stage: &'a Stage<'t>) -> TokenStream {
        self.path(Content::Stage(stage), &format!("{}_stage", stage.name))
    }

    /// The same for its matcher, if it has one.
    pub fn matcher(&mut self, stage: &'a Stage<'t>) -> Option<TokenStream> {
        let matcher = stage.matcher.as_deref()?;
        let content = Content::Matcher { matcher, explains: stage.matcher_explains() };
        Some(self.path(content, &format!("{}_matcher", stage.name)))
    }

    /// The same for the matcher that tells the first line of a record.
    pub fn record_start(&mut self, stage: &'a Stage<'t>) -> Option<TokenStream> {
        let matcher = stage.record_start.as_deref()?;
        let content = Content::Matcher { matcher, explains: false };
        Some(self.path(content, &format!("{}_record", stage.name)))
    }

    pub fn get(&self, index: usize) -> Option<(Content<'a, 't>, Ident)> {
        self.named.get_index(index).map(|(_, module)| module.clone())
    }

    /// The path of any content's value. If it has no module yet, that gets a name like `wanted`.
    pub fn path(&mut self, content: Content<'a, 't>, wanted: &str) -> TokenStream {
        let address = match content {
            Content::Stage(stage) => std::ptr::from_ref(stage).addr(),
            Content::Matcher { matcher, .. } => std::ptr::from_ref(matcher).addr(),
        };
        let (_, module) = self.named.entry(address).or_insert_with(|| (content, self.locals.fresh(wanted)));
        quote!(#module::Program)
    }
}
