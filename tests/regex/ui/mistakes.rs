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
    etc_regex::bytes::regex!(r"\x{DF001}");
    let _ = Regex::new("a");
    let _ = RegexSet::new(["a"]);
}
