//! The private modules of a program: one for each stage that it runs or calls.

use etc_runtime::v1::{Actions, Engine};
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::Locals;
use super::{loops, replay, scan, tables, template};
use crate::plan::Plan;
use crate::render::{Render, Stage};

pub struct Stages<'a, 't> {
    plan: &'a Plan<'t>,
    /// The stages named so far, by their address.
    named: IndexMap<*const Stage<'t>, (&'a Stage<'t>, Ident)>,
    locals: Locals,
}

impl<'a, 't> Stages<'a, 't> {
    pub fn new(plan: &'a Plan<'t>) -> Stages<'a, 't> {
        Stages { plan, named: IndexMap::new(), locals: Locals::default() }
    }

    pub fn of_results(&mut self) -> Vec<TokenStream> {
        self.plan.stages.iter().map(|link| self.path(&link.planned.stage)).collect()
    }

    pub fn of_tuples(&mut self) -> Option<TokenStream> {
        self.plan.tuples.as_ref().map(|stage| self.path(stage))
    }

    /// The path of a stage's value, from the program's module.
    pub fn path(&mut self, stage: &'a Stage<'t>) -> TokenStream {
        let name = || (stage, self.locals.fresh(&format!("{}_stage", stage.name)));
        let (_, module) = self.named.entry(stage).or_insert_with(name);
        quote!(#module::Program)
    }

    /// The modules of the stages that have been named, and of those that they call.
    pub fn modules(mut self) -> TokenStream {
        let mut modules = Vec::new();
        while let Some((_, (stage, name))) = self.named.get_index(modules.len()) {
            let (stage, name) = (*stage, name.clone());
            modules.push(self.module(stage, &name));
        }
        modules.into_iter().collect()
    }

    fn module(&mut self, stage: &'a Stage<'t>, name: &Ident) -> TokenStream {
        let match_code = self.plan.options.optimisations.match_code;
        let scan = match &stage.tables.engine {
            Engine::Scanner(scanner) if match_code => scan::function(stage, scanner),
            _ => None,
        };
        let replay = match &stage.tables.actions {
            Actions::Assignments(assignments) if match_code => replay::function(assignments),
            _ => None,
        };
        let write = match &stage.render {
            Render::Nothing => None,
            Render::Templates(templates) => Some(template::body(stage, templates, self)),
            Render::Loops(loops, slots) => Some(loops::body(loops, slots)),
        };
        let write = write.map(|body| {
            quote! {
                #[inline]
                fn write(&self, tuple: &Tuple<'_, '_>, out: &mut Output, scratch: &mut Scratch) {
                    #body
                }
            }
        });
        let tables = tables::statics(&stage.tables, scan.is_some());
        quote! {
            #[allow(unused, clippy::all, clippy::nursery)]
            mod #name {
                use super::rt::{self, *};

                pub struct Program;

                impl Stage for Program {
                    #[inline]
                    fn tables(&self) -> &Tables<'_> {
                        &TABLES
                    }

                    #scan
                    #replay
                    #write
                }

                #tables
            }
        }
    }
}
