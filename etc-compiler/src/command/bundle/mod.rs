//! `etc emit --main`: a program, and as much of the filter and the runtime as it uses, in one file that plain `rustc`
//! builds in any edition.

mod bodies;
mod print;
mod reach;
mod tree;

use etc_runtime::internal::SOURCES;
use proc_macro2::TokenStream;
use quote::quote;

use self::tree::Tree;
use crate::codegen::{self, Stages, header, optional, pretty};
use crate::command::filter::run::waits_for_lines;
use crate::command::filter::{follow, parallel};
use crate::plan::Plan;

const PRELUDE: &str = "\
#![allow(dead_code, unused_extern_crates, unused_imports, clippy::all)]

extern crate alloc;
extern crate core;
";

const LICENCE: &str = "// The rest is from etc-runtime and etc-compiler, under MIT OR Apache-2.0. Their source has the comments.\n\
     // Any tables of Unicode's classes are under Unicode-3.0.\n";

/// The modules that a program can draw on.
const ROOT: &str = "
mod ecsa;
mod engine;
mod filter;
mod internal;
mod matcher;
mod nsst;
mod output;
mod raw;
mod runtime {
    pub(crate) use crate::{internal, v4};
}
mod search;
mod span;
mod stream;
mod support;
mod v4;
";

const FILTER: &[(&str, &str)] = &[
    ("filter/crlf.rs", include_str!("../filter/crlf.rs")),
    ("filter/destination.rs", include_str!("../filter/destination.rs")),
    ("filter/follow.rs", include_str!("../filter/follow.rs")),
    ("filter/host.rs", include_str!("../filter/host.rs")),
    ("filter/io.rs", include_str!("../filter/io.rs")),
    ("filter/job.rs", include_str!("../filter/job.rs")),
    ("filter/mod.rs", include_str!("../filter/mod.rs")),
    ("filter/notes.rs", include_str!("../filter/notes.rs")),
    ("filter/options.rs", include_str!("../filter/options.rs")),
    ("filter/parallel.rs", include_str!("../filter/parallel.rs")),
    ("filter/worker.rs", include_str!("../filter/worker.rs")),
    ("filter/rejects.rs", include_str!("../filter/rejects.rs")),
    ("filter/rewrite.rs", include_str!("../filter/rewrite.rs")),
    ("filter/run.rs", include_str!("../filter/run.rs")),
    ("filter/silence.rs", include_str!("../filter/silence.rs")),
    ("filter/streams.rs", include_str!("../filter/streams.rs")),
    ("filter/turns/mod.rs", include_str!("../filter/turns/mod.rs")),
    ("support/mod.rs", "pub mod paths;\npub mod size;"),
    ("support/paths.rs", include_str!("../../support/paths.rs")),
    ("support/size.rs", crate::support::SOURCE_OF_SIZE),
];

/// A whole crate that runs the program as a filter.
pub fn binary(plan: &Plan<'_>) -> String {
    plan.options.limits.with_stack(|| {
        let (program, tree) = (program(plan), Tree::parse(ROOT, &[SOURCES, FILTER].concat()));
        let runtime = print::print(&tree, &reach::needed(&tree, program.clone()));
        format!("{}{PRELUDE}\n{}\n{LICENCE}{runtime}", header(plan), pretty(program))
    })
}

fn program(plan: &Plan<'_>) -> TokenStream {
    let Stages { modules, results, spans, memory_limit: memory } = codegen::stages_of_filter(plan);
    let search_crlf = optional(plan.misreads_crlf().then(|| quote!(filter::crlf::search)));
    let follow = optional(follow::misses_early(&plan.stages()).then(|| quote!(filter::follow::run)));
    let run_on_threads = optional(parallel::runner(&plan.stages()).map(|_| quote!(filter::parallel::run)));
    let run_until_silence = optional(waits_for_lines(&plan.stages()).then(|| quote!(filter::silence::run)));
    let rewrite = optional(parallel::only_replaces(&plan.stages()).then(|| quote!(filter::rewrite::in_place)));
    quote! {
        use crate::v4 as rt;

        fn main() -> std::process::ExitCode {
            let program = filter::run::Program {
                stages: &[#(&#results),*],
                spans: #spans,
                search_crlf: #search_crlf,
                run_on_threads: #run_on_threads,
                run_until_silence: #run_until_silence,
                follow: #follow,
                rewrite: #rewrite,
            };
            filter::run::main(program, #memory)
        }

        #modules
    }
}
