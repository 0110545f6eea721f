use etc_macros::Parse;

#[derive(Parse)]
#[et("a" |)]
struct Unfinished;

#[derive(Parse)]
#[et(let digit = r"[0-9]")]
enum Broken {
    #[et(digits "a")]
    Name,
    #[et(r"[z-a]")]
    Regex,
}

#[derive(Parse)]
enum Unsupported {
    #[et("a")]
    Plain,
    #[et(r"(?<=(?>a+))b")]
    Behind,
}

#[derive(Parse)]
#[et(skip = r"\s*", skip = comment{"#"})]
enum Lexer {
    #[et("//" ..)]
    Comment,
}

fn main() {}
