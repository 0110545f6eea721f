//! Each workload that a regex library can do, with the same output as its `.et` file.

use engines::Engine;
use jiff::fmt::{strtime, temporal};

/// Takes whole lines, and appends their results.
pub type Work = Box<dyn FnMut(&[u8], &mut Vec<u8>)>;

const ACCESS_LINE: &str = r#"^([^ ]+) [^ ]+ ([^ ]+) \[([^\]]+)\] "([^"]*)" ([0-9]+) ([^ ]+) "([^"]*)" "([^"]*)"$"#;
const ACCESS_FIELDS: [&str; 8] = ["ip", "user", "time", "request", "status", "size", "referer", "agent"];

pub fn named<E: Engine>(name: &str) -> Option<Work> {
    Some(match name {
        "access_log" | "access_json" => to_json::<E>(ACCESS_LINE, &ACCESS_FIELDS),
        "access_times" => access_times::<E>(),
        "service_log" => to_json::<E>(
            r"^([^ ]+ [^ ]+) ([DIWEF])[1-4]: ((?:(?:\[[^\]]*\]|\([^)]*\)): )*)(.*?) \{([^}]*)\}$",
            &["time", "level", "header", "body", "place"],
        ),
        "grok_log" => grok_log::<E>(),
        "lazy_fields" => lazy_fields::<E>(),
        "unicode_data" => unicode_data::<E>(),
        "query_params" => query_params::<E>(),
        "redact_ips" => redact_ips::<E>(),
        "word_pairs" => word_pairs::<E>(),
        "reverse_columns" => reverse_columns::<E>(),
        "image_names" => image_names::<E>(),
        "keywords" => keywords::<E>(),
        "settings" => settings::<E>(),
        "capitals" => each_match::<E>(r"\b[A-Z][a-z]+\b"),
        "word_list" => each_match::<E>(include_str!("../../workloads/word_list.et").split('"').nth(1)?),
        "context" => each_match::<E>(r".{0,30}Firefox.{0,30}"),
        _ => rules::<E>(&std::fs::read_to_string(name.strip_prefix("rules=")?).ok()?),
    })
}

fn each_block(mut work: impl FnMut(&str, &mut Vec<u8>) + 'static) -> Work {
    Box::new(move |bytes, out| work(std::str::from_utf8(bytes).unwrap(), out))
}

fn each_line(mut work: impl FnMut(&str, &mut Vec<u8>) + 'static) -> Work {
    each_block(move |text, out| {
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', text.as_bytes()) {
            work(text[start..end].strip_suffix('\r').unwrap_or(&text[start..end]), out);
            start = end + 1;
        }
        if start < text.len() {
            work(&text[start..], out);
        }
    })
}

#[inline(always)]
fn push<const N: usize>(out: &mut Vec<u8>, pieces: [&str; N]) {
    pieces.iter().for_each(|piece| out.extend_from_slice(piece.as_bytes()));
}

fn to_json<E: Engine>(pattern: &str, names: &[&str]) -> Work {
    to_object::<E>(pattern, names, |_, text, out| serde_json::to_writer(out, text).unwrap())
}

fn access_times<E: Engine>() -> Work {
    const TIME_GROUP: usize = 3;
    to_object::<E>(ACCESS_LINE, &ACCESS_FIELDS, |group, text, out| {
        if group != TIME_GROUP {
            return serde_json::to_writer(out, text).unwrap();
        }
        let Ok(time) = strtime::parse("%d/%b/%Y:%H:%M:%S %z", text).and_then(|time| time.to_timestamp()) else {
            return push(out, ["null"]);
        };
        out.push(b'"');
        temporal::DateTimePrinter::new().print_timestamp(&time, &mut *out).unwrap();
        out.push(b'"');
    })
}

/// `write_value` gets the number and the text of each group.
fn to_object<E: Engine>(
    pattern: &str,
    names: &[&str],
    write_value: impl Fn(usize, &str, &mut Vec<u8>) + 'static,
) -> Work {
    let mut record = E::new(pattern, false);
    let key = |(group, name): (usize, &&str)| (group, format!("{}\"{name}\":", if group == 1 { '{' } else { ',' }));
    let keys: Vec<(usize, String)> = (1..).zip(names).map(key).collect();
    each_line(move |line, out| {
        if record.captures(line, 0).is_some() {
            for (group, key) in &keys {
                push(out, [key]);
                write_value(*group, record.group(line, *group), out);
            }
            push(out, ["}\n"]);
        }
    })
}

/// The number of the first regex of a list that matches in each line.
fn rules<E: Engine>(list: &str) -> Work {
    let rule = |(number, regex): (usize, &str)| (E::new(regex, false), format!("{number}\n"));
    let mut rules: Vec<(E, String)> = list.lines().enumerate().map(rule).collect();
    each_line(move |line, out| {
        if let Some(result) = rules.iter_mut().find_map(|(regex, result)| regex.is_match(line).then_some(result)) {
            push(out, [result]);
        }
    })
}

/// `regex` has no look-around, so it gets the pattern without. On a well-formed log that finds the same.
fn grok_log<E: Engine>() -> Work {
    let exact = |regex: &'static str| if E::LOOKS_AROUND { regex } else { "" };
    let (octet, part) = ("(?:25[0-5]|2[0-4][0-9]|[01]?[0-9]{1,2})", "[0-9A-Fa-f]{1,4}");
    let ipv4 = format!(r"{}{octet}(?:\.{octet}){{3}}{}", exact("(?<![0-9])"), exact("(?![0-9])"));
    let ipv6 = format!("(?:{part}:){{7}}{part}|(?:{part}(?::{part}){{0,6}})?::(?:{part}(?::{part}){{0,6}})?");
    let host = r"\b[0-9A-Za-z][0-9A-Za-z-]{0,62}(?:\.[0-9A-Za-z][0-9A-Za-z-]{0,62})*\b";
    let atomic = if E::LOOKS_AROUND { "?>" } else { "?:" };
    let number = format!(r"{}({atomic}[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+))", exact("(?<![0-9.+-])"));
    let month = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*";
    let clock = format!("(?:2[0-3]|[01]?[0-9]):[0-5][0-9]:(?:[0-5]?[0-9]|60){}", exact("(?![0-9])"));
    let date = format!(r"(?:0[1-9]|[12][0-9]|3[01]|[1-9])/\b{month}\b/({atomic}[0-9][0-9]){{1,2}}:{clock} [+-]?[0-9]+");
    let (user, quoted) = (r"[\w.+-]+@[\w.-]+|[\w.-]+", format!(r#"{}({atomic}"(?:\\.|[^\\"])*")"#, exact(r"(?<!\\)")));
    let request = format!(r#""(\b\w+\b) (\S+)(?: HTTP/{number})?""#);
    let line = format!(
        r"({ipv6}|{ipv4}|{host}) (?:{user}) ({user}) \[({date})\] {request} ({number}) ({number}|-) ({quoted}) ({quoted})"
    );
    to_json::<E>(&line, &["client", "user", "time", "verb", "path", "status", "size", "referer", "agent"])
}

fn lazy_fields<E: Engine>() -> Work {
    let mut row =
        E::new(r#"^(.*?)\s+(.*?)\s+(.*?)\s+\[(.*?)\]\s+"(.*?)\s+(.*?)\s+(.*?)"\s+(.*?)\s+(.*?)\s+(.*)$"#, false);
    each_line(move |line, out| {
        if row.captures(line, 0).is_some() {
            (1..=10).for_each(|group| push(out, [row.group(line, group), "\t"]));
            out.push(b'\n');
        }
    })
}

fn unicode_data<E: Engine>() -> Work {
    let mut row = E::new("^([A-Z0-9]+);([^;]*);([^;]*)(?:;[^;]*){12}$", false);
    each_line(move |line, out| {
        if row.captures(line, 0).is_some() {
            push(out, [row.group(line, 3), "\t", row.group(line, 2), "\t", row.group(line, 1), "\n"]);
        }
    })
}

/// A group keeps only its last repetition, so the query is split by hand.
fn query_params<E: Engine>() -> Work {
    let mut request = E::new(r#"^[^"]*"GET ([^ ?]*)\?([^ &=]+=[^ &]*(?:&[^ &=]+=[^ &]*)*) "#, false);
    each_line(move |line, out| {
        if request.captures(line, 0).is_some() {
            push(out, [request.group(line, 1)]);
            for (key, value) in request.group(line, 2).split('&').filter_map(|pair| pair.split_once('=')) {
                push(out, ["\t", value, "<", key]);
            }
            out.push(b'\n');
        }
    })
}

fn redact_ips<E: Engine>() -> Work {
    let mut address = E::new(r"\b([0-9]{1,3}\.[0-9]{1,3})\.[0-9]{1,3}\.[0-9]{1,3}\b", true);
    each_block(move |text, out| {
        let mut copied = 0;
        while let Some(found) = address.captures(text, copied) {
            push(out, [&text[copied..address.span(1).1], ".x.x"]);
            copied = found.end;
        }
        push(out, [&text[copied..]]);
    })
}

/// Matches overlap, so each search starts at the second word of the last. Greedy words need no `\b`,
/// which on this input would keep `regex` from its DFA.
fn word_pairs<E: Engine>() -> Work {
    let mut pair = E::new(r"(\w+) (\w+)", true);
    each_block(move |text, out| {
        let mut from = 0;
        while pair.captures(text, from).is_some() {
            push(out, [pair.group(text, 2), " ", pair.group(text, 1), "\n"]);
            from = pair.span(2).0;
        }
    })
}

fn reverse_columns<E: Engine>() -> Work {
    let (mut separator, mut starts) = (E::new(";", false), Vec::new());
    each_line(move |line, out| {
        while let Some(found) = separator.find(line, starts.last().copied().unwrap_or(0)) {
            starts.push(found.end);
        }
        let mut end = line.len();
        while let Some(start) = starts.pop() {
            push(out, [&line[start..end], ";"]);
            end = start - 1;
        }
        push(out, [&line[..end], "\n"]);
    })
}

fn image_names<E: Engine>() -> Work {
    let mut request = E::new(r#"^[^"]*"GET ([^ ?]*)[ ?]"#, false);
    let mut image = E::new(r"/([^/]*)\.(png|jpg|gif)$", false);
    each_line(move |line, out| {
        let path = request.captures(line, 0).map(|_| request.group(line, 1));
        if let Some(path) = path.filter(|path| image.captures(path, 0).is_some()) {
            push(out, [image.group(path, 2), " ", image.group(path, 1), "\n"]);
        }
    })
}

fn keywords<E: Engine>() -> Work {
    let mut word = E::new("(?i)deadline|timeout|refused|failure|exceeded", false);
    each_block(move |text, out| {
        let mut from = 0;
        while let Some(found) = word.find(text, from) {
            from = found.end;
            out.extend(text[found].bytes().map(|byte| byte.to_ascii_lowercase()));
            out.push(b'\n');
        }
    })
}

fn settings<E: Engine>() -> Work {
    let mut setting = E::new(r#"([a-z_]+)=([^ &"\n]*)"#, false);
    each_block(move |text, out| {
        let mut from = 0;
        while let Some(found) = setting.captures(text, from) {
            from = found.end;
            push(out, [setting.group(text, 2), "\t", setting.group(text, 1), "\n"]);
        }
    })
}

fn each_match<E: Engine>(pattern: &str) -> Work {
    let mut pattern = E::new(pattern, false);
    each_block(move |text, out| {
        let mut from = 0;
        while let Some(found) = pattern.find(text, from) {
            from = found.end;
            push(out, [&text[found], "\n"]);
        }
    })
}
