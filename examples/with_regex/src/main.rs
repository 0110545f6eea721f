//! Writes the dates of its input day first: `echo "due 2019-04-30" | cargo run -p with_regex`.

use std::borrow::Cow;
use std::io;

use regex::regex;

fn day_first(line: &str) -> Cow<'_, str> {
    regex!(r"\b(?<year>\d{4})-(?<month>\d{2})-(?<day>\d{2})\b").replace_all(line, "$day.$month.$year")
}

fn main() -> io::Result<()> {
    io::stdin().lines().try_for_each(|line| line.map(|line| println!("{}", day_first(&line))))
}

#[test]
fn only_whole_dates_change() {
    assert_eq!(day_first("due 2019-04-30, not 12019-04-30"), "due 30.04.2019, not 12019-04-30");
}
