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

mod front;

mod automata;
use etc_matcher::matcher;

mod transducer;

mod tables;

mod plan;

mod codegen;

pub mod build;
#[cfg(feature = "tools")]
mod command;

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
        pub use crate::command::bundle::binary;
        pub use crate::command::convert::Target;
        pub use crate::command::debug::Debugger;
        pub use crate::command::explain::{Graph, Link, Subject, to_dot, to_text};
        pub use crate::command::filter::destination::{
            Destination, TEMPORARY_FILES, check_unchanged, descriptor, temporary_prefix,
        };
        pub use crate::command::filter::host::{Host, Input, Reader, say};
        pub use crate::command::filter::io::{AnyRead, AnyWrite};
        pub use crate::command::filter::job::Job;
        pub use crate::command::filter::options::{FLAGS, Flag, Options as FilterOptions};
        pub use crate::command::filter::parallel::runner as parallel_runner;
        pub use crate::command::filter::rejects::Rejects;
        pub use crate::command::filter::run::{Filter, Program as FilterProgram, Stop, Totals, waits_for_lines};
        pub use crate::command::filter::silence::run as run_until_silence;
        pub use crate::command::filter::streams::Blocking;
        pub use crate::command::filter::worker::{Fault, Outcome, Worker, Writing};
        pub use crate::command::filter::{crlf, follow, notes, rewrite, turns};
        pub use crate::support::stand_ins::{STAND_INS, mend_json};
    }
}
