//! Two lexers over Rust source: the derive's `find_iter` beside logos. The job is the kind and the length of each token.

use std::hint::black_box;

use engines::race::{Bench, heading, mix, race, row};
use logos::Logos;

/// Defines both lexers. logos takes the longest token and etc the first, so here a keyword ends at `\b`, and a long
/// operator comes before a short one.
macro_rules! lexer {
    ($name:ident: regexes { $($kind:ident $regex:literal)* } keywords { $($keyword:ident $word:literal)* }
     operators { $($operator:ident $text:literal)* } others { $($other:ident $rest:literal)* }) => {
        mod $name {
            use super::*;

            #[derive(etc_macros::Parse)]
            #[et(skip = r"[ \t\r\n]+")]
            enum Ours<'a> {
                $(#[et($word r"(?-u:\b)")] $keyword(&'a str),)*
                $(#[et($regex)] $kind(&'a str),)*
                $(#[et($text)] $operator(&'a str),)*
                $(#[et($rest)] $other(&'a str),)*
            }

            #[derive(Logos)]
            #[logos(skip r"[ \t\r\n]+")]
            enum Theirs {
                $(#[token($word)] $keyword,)*
                $(#[regex($regex, allow_greedy = true)] $kind,)*
                $(#[token($text)] $operator,)*
                $(#[regex($rest, priority = 0)] $other,)*
            }

            pub fn ours(text: &str) -> usize {
                Ours::find_iter(text).fold(0, |sum, token| match token.expect("some rule takes each character") {
                    $(Ours::$keyword(token) => mix(sum, (Theirs::$keyword as usize, token.len())),)*
                    $(Ours::$kind(token) => mix(sum, (Theirs::$kind as usize, token.len())),)*
                    $(Ours::$operator(token) => mix(sum, (Theirs::$operator as usize, token.len())),)*
                    $(Ours::$other(token) => mix(sum, (Theirs::$other as usize, token.len())),)*
                })
            }

            pub fn theirs(text: &str) -> usize {
                Theirs::lexer(text).spanned().fold(0, |sum, (token, span)| {
                    mix(sum, (token.expect("some rule takes each character") as usize, span.len()))
                })
            }
        }
    };
}

lexer! {
    small:
    regexes { Name r"[A-Za-z_][A-Za-z0-9_]*" Number r"[0-9]+" Comment r"//[^\n]*" Text r#""([^"\\\n]|\\.)*""# }
    keywords {}
    operators {}
    others { Sign r"[^ \t\r\n]" }
}

lexer! {
    large:
    regexes {
        Name r"[A-Za-z_][A-Za-z0-9_]*" Number r"[0-9][A-Za-z0-9_]*" Comment r"//[^\n]*" Text r#""([^"\\\n]|\\.)*""#
        Character r"'(?:[^'\\\n]|\\.)'"
    }
    keywords {
        As "as" Async "async" Await "await" Break "break" Const "const" Continue "continue" Crate "crate"
        Dyn "dyn" Else "else" Enum "enum" Extern "extern" False "false" Fn "fn" For "for" If "if" Impl "impl"
        In "in" Let "let" Loop "loop" Match "match" Mod "mod" Move "move" Mut "mut" Pub "pub" Ref "ref"
        Return "return" Itself "self" Static "static" Struct "struct" Super "super" Trait "trait" True "true"
        Type "type" Unsafe "unsafe" Use "use" Where "where" While "while" Yield "yield"
    }
    operators {
        ShiftLeftAssign "<<=" ShiftRightAssign ">>=" RangeTo "..=" Ellipsis "..." Path "::" Arrow "->"
        FatArrow "=>" Equal "==" Unequal "!=" AtMost "<=" AtLeast ">=" AndAnd "&&" OrOr "||" AddAssign "+="
        SubAssign "-=" MulAssign "*=" DivAssign "/=" RemAssign "%=" XorAssign "^=" AndAssign "&=" OrAssign "|="
        ShiftLeft "<<" ShiftRight ">>" Range ".." Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Caret "^"
        Not "!" And "&" Or "|" Assign "=" Less "<" Greater ">" At "@" Dot "." Comma "," Semicolon ";" Colon ":"
        Pound "#" Dollar "$" Question "?" Open "(" Close ")" OpenSquare "[" CloseSquare "]" OpenBrace "{"
        CloseBrace "}"
    }
    others { Sign r"[^ \t\r\n]" }
}

pub fn measure(bench: &Bench) {
    type Lexer = fn(&str) -> usize;
    heading(&["MB/s, one call", "derive", "logos", "derive / logos"]);
    let text = bench.start_of("source.rs", 1_000_000);
    let lexers: [(&str, Lexer, Lexer); 2] =
        [("lexer, 5 kinds", small::ours, small::theirs), ("lexer, 94 kinds", large::ours, large::theirs)];
    for (name, ours, theirs) in lexers.into_iter().filter(|lexer| lexer.0.contains(&bench.only)) {
        let times = race(name, [&mut || ours(black_box(&text)), &mut || theirs(black_box(&text))]);
        row(name, &times, |time| text.len() as f64 / 1e6 / time);
    }
}
