#![deny(deprecated)]

use etc_macros::Parse;

#[derive(Parse)]
#[et(skip = " ", let spare = "a")]
enum Token {
    #[et("=")]
    Assign,
    #[et("==")]
    Equals,
}

#[derive(Parse)]
enum Word {
    #[et(r"\w+")]
    Name,
    #[et("let")]
    Let,
}

#[derive(Parse)]
#[et("#" ..)]
struct Comment;

fn main() {
    let _ = (Comment::parse("#"), Comment::find_iter("#"));
}

#[derive(Parse)]
enum Version {
    #[et(r"v(\d+)")]
    Tagged(String),
    #[et(r"\d+(\.\d+)?")]
    Plain(f32),
}
