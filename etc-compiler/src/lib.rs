//! Compiles extract-transform (ET) programs to Rust.
//!
//! A build script calls [`build::compile`]. This package also has the `etc` command, behind the default
//! `cli` feature, which a build script does without: `default-features = false`. The generated code
//! needs the `etc-runtime` crate.

// The filter is also inlined into `etc emit --main` files, so it reaches the runtime by a name that both can have.
use etc_runtime as runtime;

// In the order of the pipeline: each module imports only from those above it.

mod byteset;
mod charset;
mod diagnostic;
mod filter;
mod options;
mod probes;
mod words;

mod syntax;

mod model;
mod slots;

mod check;

mod automata;

mod backtrack;

mod transducer;

mod engine;

mod interpret;
mod render;

mod plan;

mod codegen;
mod convert;
mod explain;
mod source;

pub mod build;

/// What the `etc` command, `etc-macros` and the project's tests use. It can change in any release.
#[doc(hidden)]
pub mod internal {
    pub use bumpalo::Bump;

    pub use crate::codegen::{Parser, Runtime, Variable, binary, library, modules, parser, stand_in};
    pub use crate::convert::Target;
    pub use crate::diagnostic::{Diagnostic, Severity, Span};
    pub use crate::explain::{Graph, Link, Subject, to_dot, to_text};
    pub use crate::filter::destination::{Destination, TEMPORARY_FILES, is_same_file};
    pub use crate::filter::host::{Host, Input, Reader, printable, say};
    pub use crate::filter::options::{FLAGS, Flag, Options as FilterOptions};
    pub use crate::filter::rewrite::{InPlace, Rewrite};
    pub use crate::filter::run::{Filter, Program as FilterProgram};
    pub use crate::filter::streams::Blocking;
    pub use crate::model::Shape;
    pub use crate::options::{Limit, Limits, Optimisations, Options};
    pub use crate::plan::{Compilation, Plan, compile};
    pub use crate::source::Source;
    pub use crate::syntax::stuck_at;
}
