use etc_macros::Parse;

#[derive(Parse)]
struct Missing;

#[derive(Parse)]
#[et("a")]
#[et("b")]
struct Twice;

#[derive(Parse)]
#[et("a", skips = " ", limits(stats = 1), runtime = "x")]
struct Settings;

#[derive(Parse)]
#[et("a")]
enum Misplaced {
    Missing,
    #[et(skip = " ")]
    Skip,
    #[et = "a"]
    Value,
}

#[derive(Parse)]
enum Empty {}

#[derive(Parse)]
union Either {
    a: u8,
}

#[derive(Parse)]
#[et(a{"a"} b{"b"})]
struct Lifetimes<'a, 'b> {
    a: &'a str,
    b: &'b str,
}

fn main() {}
