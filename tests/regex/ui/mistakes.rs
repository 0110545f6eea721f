use etc_regex::{Regex, RegexSet, regex, regex_set};

const PATTERN: &str = "a";

fn main() {
    regex!(r"(\d+");
    regex!(r"(?<a>x)(?<a>y)");
    regex!(r"(?=(a))");
    regex!(r"(?-u:\xFF)");
    regex!(r"(a)\1");
    regex!(PATTERN);
    regex_set!("a", "[z-a]");
    regex!("(?:a{1000}){1000}");
    let (_, _one) = etc_regex::regex_captures!("(a)(b)", "ab").unwrap();
    let _ = etc_regex::RegexBuilder::new("a");
    let _ = Regex::new("a");
    let _ = RegexSet::new(["a"]);
}
