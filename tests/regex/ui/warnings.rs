#![deny(deprecated)]

use etc_regex::regex;

fn main() {
    regex!("hello"ig);
    regex!(r"\p{N}{1,3}+|a++\s+(?!\S)");
    regex!(r"\p{N}{1,3}+");
}
