//! Times three calls on each regex beside `regex`, and prints a line for each: `main PROSE`. `regexes.py` puts this file
//! into a crate, with the list `CASES` after it.

#[allow(dead_code)]
mod race;

use std::hint::black_box;
use std::ops::Range;

use etc_runtime::Span;
use race::{mix, race};

/// How much prose stands before the strings of a regex in its long text.
const PROSE_BYTES: usize = 40_000;

struct Case {
    number: usize,
    regex: &'static str,
    strings: &'static [&'static str],
    /// The same regex through `etc-regex`, if that is to be timed in place of the three functions.
    by_api: Option<&'static etc_regex::Regex>,
    is_match: fn(&str) -> bool,
    /// A checksum of the first match's groups, and one of all whole matches.
    groups: fn(&str) -> usize,
    matches: fn(&str) -> usize,
}

/// `regex` keeps only the last span of a group.
trait LastSpan {
    fn last_span(&self) -> Option<Range<usize>>;
}

impl LastSpan for Span<'_> {
    fn last_span(&self) -> Option<Range<usize>> {
        Some(self.range())
    }
}

impl LastSpan for Option<Span<'_>> {
    fn last_span(&self) -> Option<Range<usize>> {
        self.map(|span| span.range())
    }
}

impl LastSpan for Vec<Span<'_>> {
    fn last_span(&self) -> Option<Range<usize>> {
        self.last().map(Span::range)
    }
}

#[inline(always)]
fn add_span(sum: usize, span: Option<Range<usize>>) -> usize {
    span.map_or(sum, |span| mix(sum, (span.start, span.end)))
}

macro_rules! case {
    ($number:literal, $module:ident, $regex:literal, $strings:expr, $by_api:expr, [$($group:ident),*]) => {
        Case {
            number: $number,
            regex: $regex,
            strings: &$strings,
            by_api: $by_api,
            is_match: $module::is_match,
            groups: |text| {
                $module::first(text).map_or(0, |_found| {
                    let sum = 1;
                    $(let sum = add_span(sum, _found.$group.last_span());)*
                    sum
                })
            },
            matches: |text| $module::matches(text).fold(0, |sum, found| add_span(sum, Some(found.range()))),
        }
    };
}

fn measure(case: &Case, prose: &str) {
    let Ok(peer) = regex::Regex::new(case.regex) else { return };
    let (name, text) = (case.regex, format!("{prose} {}", case.strings.join(" ")));
    let mut locations = peer.capture_locations();
    let on_strings = |call: &mut dyn FnMut(&str) -> usize| {
        case.strings.iter().fold(0, |sum, string| mix(sum, (call(black_box(string)), 0)))
    };
    let mut peer_groups = |text: &str| {
        let found = peer.captures_read(&mut locations, text);
        let spans = (1..locations.len()).map(|group| locations.get(group).map(|(start, end)| start..end));
        found.map_or(0, |_| spans.fold(1, add_span))
    };
    if let Some(api) = case.by_api {
        return compare_ways_in(case, api, &text);
    }
    let times = [
        race(name, [&mut || on_strings(&mut |text| (case.is_match)(text).into()), &mut || {
            on_strings(&mut |text| peer.is_match(text).into())
        }]),
        race(name, [&mut || on_strings(&mut |text| (case.groups)(text)), &mut || on_strings(&mut peer_groups)]),
        race(name, [&mut || (case.matches)(black_box(&text)), &mut || {
            peer.find_iter(black_box(&text)).fold(0, |sum, found| add_span(sum, Some(found.range())))
        }]),
    ];
    print_times(case, &times);
}

/// Times the calls through `etc-regex`, with those through `et_program!` as the peer.
fn compare_ways_in(case: &Case, api: &etc_regex::Regex, text: &str) {
    let on_strings = |call: &dyn Fn(&str) -> usize| {
        case.strings.iter().fold(0, |sum, string| mix(sum, (call(black_box(string)), 0)))
    };
    let groups = |text: &str| {
        let found = api.captures(text);
        found.map_or(0, |found| found.iter().skip(1).map(|group| group.map(|group| group.range())).fold(1, add_span))
    };
    let times = [
        race(case.regex, [&mut || on_strings(&|text| api.is_match(text).into()), &mut || {
            on_strings(&|text| (case.is_match)(text).into())
        }]),
        race(case.regex, [&mut || on_strings(&groups), &mut || on_strings(&case.groups)]),
        race(case.regex, [
            &mut || api.find_iter(black_box(text)).fold(0, |sum, found| add_span(sum, Some(found.range()))),
            &mut || (case.matches)(black_box(text)),
        ]),
    ];
    print_times(case, &times);
}

fn print_times(case: &Case, times: &[[f64; 2]; 3]) {
    println!("{} {}", case.number, times.as_flattened().iter().map(|time| format!("{time:e} ")).collect::<String>());
}

fn main() {
    let path = std::env::args().nth(1).expect("the argument names a file of prose");
    let prose = std::fs::read_to_string(path).expect("the prose is UTF-8");
    let end = (0..=PROSE_BYTES).rfind(|&end| prose.is_char_boundary(end)).unwrap_or(0);
    CASES.iter().for_each(|case| measure(case, &prose[..end]));
}
