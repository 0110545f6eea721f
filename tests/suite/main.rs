//! Tests of the compiler, the runtime and generated code. Those of the `etc` command are in
//! `etc-compiler/tests`. `ETC_SEEDS=100000` runs each seeded test on that many seeds.

mod automata;
mod generated;
mod generated_code;
mod language;
mod matching;
mod streams;
mod support;
