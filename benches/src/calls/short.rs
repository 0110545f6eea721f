//! Short strings, one call for each: the way most Rust code uses a regex. The job is every group of every match.

use std::hint::black_box;

use engines::{Engine, Pcre2, Regex};
use etc_runtime::Span;

use engines::race::{Bench, heading, mix, race, row};

const STRINGS: usize = 2_000;

struct Call {
    name: &'static str,
    regex: &'static str,
    groups: usize,
    input: &'static str,
    /// The strings are the first group of this regex in each line.
    part: &'static str,
    ours: fn(&[&str]) -> usize,
}

macro_rules! call {
    ($name:ident, $input:literal, $part:literal, $regex:tt, $($group:ident)+) => {{
        etc_macros::et_program!(program $name { find $regex; });
        let ours = |strings: &[&str]| {
            let mut sum = 0;
            for &text in strings {
                for found in $name::captures(black_box(text)) {
                    $(sum = mix(sum, Option::<Span<'_>>::from(found.$group).map_or((0, 0), |span| (span.range().start, span.range().end)));)+
                }
            }
            sum
        };
        let groups = [$(stringify!($group)),+].len();
        Call { name: stringify!($name), regex: $regex, groups, input: $input, part: $part, ours }
    }};
}

#[rustfmt::skip]
fn common() -> Vec<Call> {
    vec![
        call!(time, "access.log", r":(\d\d:\d\d:\d\d) ", r"^(?<a>[0-9]{2}):(?<b>[0-9]{2}):(?<c>[0-9]{2})$", a b c),
        call!(address, "access.log", r"^(\S+)", r"^(?<a>\d{1,3})\.(?<b>\d{1,3})\.(?<c>\d{1,3})\.(?<d>\d{1,3})$", a b c d),
        call!(request, "access.log", r#""([^"]*)""#, r"^(?<a>[A-Z]+) (?<b>[^ ?]*)(?:\?(?<c>\S*))? HTTP/(?<d>\d\.\d)$", a b c d),
        call!(system, "access.log", r#""([^"]*)"$"#, r"\((?<a>Windows|Macintosh|X11|iPhone)(?<b>[^)]*)\)", a b),
        call!(character, "unicode-data.txt", "(.*)", r"^(?<a>[0-9A-F]+);(?<b>[^;]*);(?<c>[A-Z][a-z]);(?<d>[0-9]+);", a b c d),
        call!(lazy_fields, "access.log", "(.*)",
            r#"^(?<a>.*?)\s+(?<b>.*?)\s+(?<c>.*?)\s+\[(?<d>.*?)\]\s+"(?<e>.*?)\s+(?<f>.*?)\s+(?<g>.*?)"\s+(?<h>.*?)\s+(?<i>.*?)\s+(?<j>.*)$"#,
            a b c d e f g h i j),
        call!(extension, "access.log", "(.*)", r"\.(?<a>png|jpe?g|css|js)\b", a),
        call!(parameters, "access.log", "(.*)", r#"(?<a>\w+)=(?<b>[^&\s"]*)"#, a b),
        call!(last_word, "russian.txt", "(.*)", r"(?<a>\w+)[!?]$", a),
        call!(absent_token, "access.log", "(.*)", r"(?<a>sk_live_[0-9a-zA-Z]{24})", a),
        call!(absent_remark, "access.log", "(.*)", r"(?<a>\s*)// (?<b>TODO|FIXME):", a b),
        call!(excerpt, "access.log", "(.*)", r"(?<a>.{0,20})Googlebot(?<b>.{0,20})", a b),
    ]
}

/// Patterns of other kinds, written as people find them on the web.
#[rustfmt::skip]
fn others() -> Vec<Call> {
    vec![
        call!(email, "access.log", "(.*)", r"(?<a>[\w.+-]+)@(?<b>[\w-]+(?:\.[\w-]+)+)", a b),
        call!(url, "access.log", "(.*)", r#"(?<a>https?)://(?<b>[^/:\s"]+)(?::(?<c>\d+))?(?<d>/[^\s"?]*)?"#, a b c d),
        call!(versions, "access.log", r#""([^"]*)"$"#, r"(?<a>[A-Za-z]+)/(?<b>\d+(?:\.\d+)*)", a b),
        call!(robot, "access.log", r#""([^"]*)"$"#, r"(?i)(?<a>bot|crawler|spider|feed)", a),
        call!(greedy_fields, "service.log", "(.*)", r"^(?<a>.*) (?<b>[DIWEF])\d: (?<c>.*) \{(?<d>.*)\}$", a b c d),
        call!(hex_id, "service.log", "(.*)", r"\b(?<a>[0-9a-f]{32})\b", a),
        call!(number, "service.log", "(.*)", r"(?<a>-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)", a),
        call!(string, "source.rs", "(.*)", r#""(?<a>(?:[^"\\]|\\.)*)""#, a),
        call!(function, "source.rs", "(.*)", r"^\s*(?:pub\s+)?fn\s+(?<a>\w+)", a),
        call!(trimmed, "source.rs", "(.*)", r"^\s*(?<a>\S.*?)\s*$", a),
        call!(words, "russian.txt", "(.*)", r"(?<a>\b\w+\b)", a),
    ]
}

fn by_peer<E: Engine>(call: &Call, strings: &[&str]) -> impl FnMut() -> usize {
    let needs_unicode = !strings.iter().all(|text| text.is_ascii());
    let (mut engine, is_anchored) = (E::new(call.regex, needs_unicode), call.regex.starts_with('^'));
    move || {
        let mut sum = 0;
        for &text in strings {
            let mut from = 0;
            while let Some(found) = engine.captures(black_box(text), from) {
                sum = (1..=call.groups).fold(sum, |sum, group| mix(sum, engine.get(group).unwrap_or((0, 0))));
                from = found.end;
                // A careful user does not ask an anchored pattern twice.
                if is_anchored {
                    break;
                }
            }
        }
        sum
    }
}

fn table(bench: &Bench, calls: &[Call]) {
    heading(&["ns a call", "etc", "`regex`", "PCRE2 JIT", "`regex` / etc", "PCRE2 / etc"]);
    let mut all = Vec::new();
    for call in calls.iter().filter(|call| call.name.contains(&bench.only)) {
        let (text, part) = (bench.start_of(call.input, 2 << 20), regex::Regex::new(call.part).unwrap());
        let parts = text.lines().take(STRINGS).filter_map(|line| Some(part.captures(line)?.get(1)?.as_str()));
        let strings: Vec<&str> = parts.collect();
        let (mut regex, mut pcre2) = (by_peer::<Regex>(call, &strings), by_peer::<Pcre2>(call, &strings));
        let times = race(call.name, [&mut || (call.ours)(&strings), &mut regex, &mut pcre2]);
        row(&call.name.replace('_', " "), &times, |time| time * 1e9 / strings.len() as f64);
        all.push(times);
    }
    if all.is_empty() {
        return;
    }
    let mean =
        |peer: usize| (all.iter().map(|times| (times[peer] / times[0]).ln()).sum::<f64>() / all.len() as f64).exp();
    println!("| **geometric mean** | | | | **{:.2}** | **{:.2}** |", mean(1), mean(2));
}

pub fn measure(bench: &Bench) {
    table(bench, &common());
    table(bench, &others());
}
