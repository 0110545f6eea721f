//! A compiled program, and the arena that holds its tables.

use std::sync::Arc;

use bumpalo::Bump;

use super::analysis::Analysis;
use super::render::Stage;
use super::stage::Planned;
use crate::front::model::Program;
use crate::support::options::Options;

/// Owns the tables of plans.
#[derive(Default)]
pub struct Arena(typed_arena::Arena<Bump>);

impl Arena {
    pub fn new() -> Arena {
        Arena::default()
    }

    /// An allocator for one compilation. Nothing else has it, so it can go to the thread of that compilation.
    pub(crate) fn allocator(&self) -> &mut Bump {
        self.0.alloc(Bump::new())
    }
}

/// A program, ready to run or to be printed as Rust.
pub struct Plan<'t> {
    pub(crate) program: Program,
    pub(crate) stages: Vec<Link<'t>>,
    /// The stage that gives the tuples of a lone `extract`, `find` or `match`.
    pub(crate) tuples: Option<Arc<Stage<'t>>>,
    pub(crate) options: Options,
    /// The text of the file that it is in.
    pub(crate) source: Arc<str>,
}

/// A stage in its place in a program.
pub(crate) struct Link<'t> {
    pub planned: Arc<Planned<'t>>,
    /// Why it is not fused with the next, if there is a next.
    pub why_chained: Option<String>,
}

impl<'t> Plan<'t> {
    pub fn name(&self) -> &str {
        &self.program.name
    }

    pub(crate) fn result_stages(&self) -> impl Iterator<Item = &Stage<'t>> {
        self.stages.iter().map(|link| &*link.planned.stage)
    }

    /// The bodies that it runs, in order.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Analysis> {
        self.stages.iter().flat_map(|link| &link.planned.parts).map(|part| &**part)
    }
}
