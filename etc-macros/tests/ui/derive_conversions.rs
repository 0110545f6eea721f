use etc_macros::Parse;

struct Plain;

fn length(text: &str) -> Result<usize, String> {
    Ok(text.len())
}

#[derive(Parse)]
#[et(plain{"a"}? other{"c"})]
struct Types {
    plain: Option<Plain>,
    #[et(with = length)]
    other: u8,
}

#[derive(Parse)]
#[et(a{"a"} b{"b"} c{"c"})]
struct Settings {
    #[et(with = "length")]
    a: usize,
    #[et(default)]
    b: usize,
    #[et(with = length, with = length)]
    c: usize,
}

#[derive(Parse)]
#[et(bytes{"a"} forever{"b"})]
struct References<'a> {
    bytes: &'a [u8],
    forever: &'static str,
}

fn main() {}
