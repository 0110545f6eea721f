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
mod support;

// Code that is copied into built filters.
#[cfg(feature = "tools")]
mod filter;

mod front;

mod automata;
use etc_matcher::matcher;

mod transducer;

mod tables;

mod plan;

mod codegen;
#[cfg(feature = "tools")]
mod interpret;

pub mod build;
#[cfg(feature = "tools")]
mod tools;

/// What the `etc` command, `etc-macros` and the project's tests use. It can change in any release.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "tools")]
    pub use self::tools::*;
    pub use crate::codegen::{Parser, Runtime, Variable, library, modules, parser, stand_in};
    pub use crate::front::model::Shape;
    pub use crate::front::source::Source;
    pub use crate::front::sources::{Constant, Sources};
    pub use crate::front::syntax::stuck_at;
    pub use crate::plan::{Arena, Compilation, Plan, compile, compile_sources};
    pub use crate::support::diagnostic::{Diagnostic, Severity, Span};
    pub use crate::support::options::{Limit, Limits, Optimisations, Options};
    pub use crate::support::paths::{is_same_file, printable};

    #[cfg(feature = "tools")]
    mod tools {
        pub use crate::codegen::bundle::binary;
        pub use crate::filter::destination::{
            Destination, TEMPORARY_FILES, check_unchanged, descriptor, temporary_prefix,
        };
        pub use crate::filter::host::{Host, Input, Reader, say};
        pub use crate::filter::io::{AnyRead, AnyWrite};
        pub use crate::filter::job::Job;
        pub use crate::filter::options::{FLAGS, Flag, Options as FilterOptions};
        pub use crate::filter::parallel::runner as parallel_runner;
        pub use crate::filter::run::{Filter, Program as FilterProgram, Stop, Totals, waits_for_lines};
        pub use crate::filter::silence::run as run_until_silence;
        pub use crate::filter::streams::{Blocking, Rejects};
        pub use crate::filter::worker::{Fault, Outcome, Worker, Writing};
        pub use crate::filter::{crlf, follow, notes, rewrite, turns};
        pub use crate::support::stand_ins::{STAND_INS, mend_json};
        pub use crate::tools::convert::Target;
        pub use crate::tools::debug::Debugger;
        pub use crate::tools::explain::{Graph, Link, Subject, to_dot, to_text};
    }
}
