//! Prints what each way in gives.

use outside::{built, emitted, from_file, inline};

fn main() {
    let text = "ab é";
    inline::words::for_each(text, |word| print!("{word}"));
    from_file::words::for_each(text, |word| print!("{word}"));
    built::words::for_each(text, |word| print!("{word}"));
    emitted::words::for_each(text, |word| print!("{word}"));
}
