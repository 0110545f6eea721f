//! This crate as text, for `etc emit --main` to inline.

macro_rules! sources {
    ($($path:literal,)*) => { &[$(($path, include_str!($path))),*] };
}

/// The path and the text of each file that a built filter needs.
pub const SOURCES: &[(&str, &str)] = sources![
    "drive/chain.rs",
    "drive/mod.rs",
    "drive/queue.rs",
    "drive/reclaim.rs",
    "drive/session.rs",
    "drive/watch.rs",
    "ecsa/enumerate.rs",
    "ecsa/mod.rs",
    "ecsa/relabels.rs",
    "io/destination.rs",
    "io/filter.rs",
    "io/form.rs",
    "io/mod.rs",
    "io/options.rs",
    "io/parallel.rs",
    "io/pump.rs",
    "io/turns/mod.rs",
    "raw/avx2.rs",
    "raw/group.rs",
    "raw/mod.rs",
    "raw/neon.rs",
    "raw/portable.rs",
    "raw/sse2.rs",
    "raw/text.rs",
    "raw/utf8.rs",
    "render/functions.rs",
    "render/mod.rs",
    "render/output.rs",
    "render/registers.rs",
    "render/tuple.rs",
    "scan/cursor.rs",
    "scan/mod.rs",
    "scan/prefilter.rs",
    "scan/probe/mod.rs",
    "scan/search.rs",
    "scan/simulate.rs",
    "scan/walk.rs",
    "span.rs",
    "tables.rs",
    "v1.rs",
];
