use etc_macros::Parse;

#[derive(Parse)]
#[et(name{r"\w+"} "=" valeu{r"\w+"} r"(?<rest>.*)")]
struct Setting {
    name: String,
    value: String,
    comment: String,
}

#[derive(Parse)]
enum Shape {
    #[et("dot" size{r"\d"})]
    Dot,
    #[et(x{r"\d"} y{r"\d"})]
    Point(u8),
    #[et(r"\d\d")]
    Pair(u8, u8),
}

fn main() {
    let _ = Setting::parse("a=b").map(|setting| setting.name);
    let _ = (Shape::find_iter("dot").count(), "dot".parse::<Shape>());
}
