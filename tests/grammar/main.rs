//! `cargo run -p etc-grammar` writes the parser for `grammar.pest`.
//!
//! That parser is checked in, because `pest_derive` would bring a C compiler and a dozen crates into the build of
//! everyone who uses the macros.

use quote::quote;

const GRAMMAR: &str = include_str!("../../etc-compiler/src/front/syntax/grammar.pest");
const PARSER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../etc-compiler/src/front/syntax/grammar.generated");

fn parser() -> String {
    let code = pest_generator::derive_parser(quote!(#[grammar_inline = #GRAMMAR] struct Grammar;), false).to_string();
    // Each combinator would be compiled once for each closure. As pointers, all closures have one type.
    let typed = |code: String, (name, types): (&str, &str)| {
        code.replace(&format!(". {name} ("), &format!(". {name}::<{types}crate::front::syntax::grammar::Part<'_>>("))
    };
    let of_state =
        ["atomic", "lookahead", "optional", "repeat", "restore_on_err", "rule", "sequence"].map(|name| (name, ""));
    let code = of_state.into_iter().chain([("and_then", "_, "), ("or_else", "_, ")]).fold(code, typed);
    // With a line for each rule, a change to one rule is a small difference.
    let code = code.replace(" pub fn ", "\npub fn ");
    format!("// @generated from grammar.pest by `cargo run -p etc-grammar`.\n{code}\n")
}

fn main() -> std::io::Result<()> {
    std::fs::write(PARSER, parser())
}

#[test]
fn the_checked_in_parser_is_that_of_the_grammar() {
    let checked_in = std::fs::read_to_string(PARSER).unwrap().replace("\r\n", "\n");
    assert!(checked_in == parser(), "the parser is stale; run `cargo run -p etc-grammar`");
}
