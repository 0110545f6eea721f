//! Tests of the compiler, the runtime and generated code. Those of the `etc` command are in
//! `etc-compiler/tests`. `ETC_SEEDS=100000` runs each seeded test on that many seeds.

mod api;
mod around;
mod backtracking;
mod bounds;
mod callees;
mod cases;
mod clues;
mod constructions;
mod diagnostics;
mod engines;
mod fields;
mod floor;
mod forced;
mod functions;
mod generated;
mod habits;
mod lazy;
mod limits;
mod long_lists;
mod outputs;
mod ready;
mod regex_differential;
mod released;
mod rules;
mod searches;
mod streaming;
mod support;
mod transducers;
