//! Prints what each way in gives.

use outside::{Tag, Token, built, emitted, from_file, inline};

fn main() {
    let text = "ab é";
    assert_eq!(Token::find_iter(text).flatten().count(), 2);
    assert!("#1".parse::<Tag>().is_ok());
    inline::words::for_each(text, |word| print!("{word}"));
    from_file::words::for_each(text, |word| print!("{word}"));
    built::words::for_each(text, |word| print!("{word}"));
    emitted::words::for_each(text, |word| print!("{word}"));
}
