//! Compiles extract-transform (ET) programs to Rust.
//!
//! A build script calls [`build::compile`]. This package also has the `etc` command, behind the default
//! `cli` feature, which a build script does without: `default-features = false`. The generated code
//! needs the `etc-runtime` crate.

// Parts of every pass serve only the tools.
#![cfg_attr(not(feature = "tools"), allow(dead_code))]

// The filter is also inlined into `etc emit --main` files, so it reaches the runtime by a name that both can have.
#[cfg(feature = "tools")]
use etc_runtime as runtime;

// In the order of the pipeline: each module imports only from those above it.

mod byteset;
mod charset;
mod diagnostic;
mod options;
mod paths;
mod probes;
mod size;
mod sort;
mod stand_ins;
mod words;

mod source;
mod syntax;

mod sources;

mod model;
mod slots;

mod check;

mod automata;
mod embedded;

mod backtrack;

mod transducer;

mod engine;

mod render;

mod plan;

mod codegen;

pub mod build;

// The tools.
#[cfg(feature = "tools")]
mod convert;
#[cfg(feature = "tools")]
mod debug;
#[cfg(feature = "tools")]
mod explain;
#[cfg(feature = "tools")]
mod filter;
#[cfg(feature = "tools")]
mod interpret;

/// What the `etc` command, `etc-macros` and the project's tests use. It can change in any release.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "tools")]
    pub use self::tools::*;
    pub use crate::codegen::{Parser, Runtime, Variable, library, modules, parser, regex, stand_in};
    pub use crate::diagnostic::{Diagnostic, Severity, Span};
    pub use crate::model::Shape;
    pub use crate::options::{Limit, Limits, Optimisations, Options};
    pub use crate::paths::{is_same_file, printable};
    pub use crate::plan::{Arena, Compilation, Plan, compile, compile_sources};
    pub use crate::source::Source;
    pub use crate::sources::{Constant, Sources};
    pub use crate::syntax::stuck_at;

    #[cfg(feature = "tools")]
    mod tools {
        pub use crate::codegen::bundle::binary;
        pub use crate::convert::Target;
        pub use crate::debug::Debugger;
        pub use crate::explain::{Graph, Link, Subject, to_dot, to_text};
        pub use crate::filter::destination::{Destination, TEMPORARY_FILES};
        pub use crate::filter::host::{Host, Input, Reader, say};
        pub use crate::filter::io::{AnyRead, AnyWrite};
        pub use crate::filter::lazy::Chooser;
        pub use crate::filter::lazy::scanner::LazyScanner;
        pub use crate::filter::options::{FLAGS, Flag, Options as FilterOptions};
        pub use crate::filter::parallel::runner as parallel_runner;
        pub use crate::filter::rewrite::{InPlace, Rewrite};
        pub use crate::filter::run::{Filter, Program as FilterProgram, waits_for_lines};
        pub use crate::filter::silence::run as run_until_silence;
        pub use crate::filter::streams::Blocking;
        pub use crate::filter::worker::{Worker, Writing};
        pub use crate::stand_ins::{STAND_INS, mend_json};
    }
}
