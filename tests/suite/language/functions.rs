//! The built-in functions on arguments of all the lengths that they treat differently.

mod json;
mod times;

use std::sync::LazyLock;

use etc_compiler::internal::Arena;
use etc_oracle::naive;
use regex::{Captures, Regex};

use crate::support::{plan, results};

#[test]
fn functions_agree_with_their_definitions() {
    // U+0800 takes the place of NUL among the remembered letters, and U+2C4F that of 'я'.
    let rare: Vec<char> = "\"',&<>=\r\x0B\t\\\0 AßİΣяŉȺ𐐨ﬁ\u{800}\u{2C4F}".chars().collect();
    let mut random = fastrand::Rng::with_seed(0);
    let mut line = |length: usize| {
        let odds = random.choice([2, 20, 200]).unwrap();
        let mut letter = || random.choice(&rare).filter(|_| random.usize(..odds) == 0).copied().unwrap_or('a');
        (0..length).map(|_| letter()).collect::<String>() + "\r\n"
    };
    let text: String = (0..1_500).map(|index| line(index % 150)).collect();
    for name in ["json", "csv", "cell", "html", "upper", "lower", "trim", "csv_decode"] {
        let source = format!("each line; extract all{{..}}; emit {name}(all);");
        let got = results(&plan(&Arena::new(), &source), &text);
        for (index, line) in text.lines().enumerate() {
            assert_eq!(got[index], naive::function(name, line), "{name} of {line:?}");
        }
    }
}

#[test]
fn pseudonyms_agree_with_hmac_at_every_length() {
    let lines = Vec::from_iter((0..200).map(|length| "é".repeat(length % 2) + &"x".repeat(length)));
    for key in [1, 31, 63, 64, 65, 200].map(|length| "k".repeat(length)) {
        let got = results(
            &plan(&Arena::new(), &format!("each line; match x{{..}}; emit pseudonym(x, {key:?});")),
            &lines.join("\n"),
        );
        assert_eq!(got, Vec::from_iter(lines.iter().map(|line| naive::pseudonym(line, &key))));
    }
}

/// What `number` writes, by its definition.
pub fn number(text: &str) -> String {
    static DECIMAL: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"^(?:\+|(-))?0*([0-9]*)(?:(\.[0-9]+)|\.)?([eE][+-]?[0-9]+)?$").unwrap());
    // Rust's floats have the same syntax, but for `inf` and `NaN`.
    let Some(parts) = DECIMAL.captures(text).filter(|_| text.parse::<f64>().is_ok()) else { return "null".to_string() };
    let [sign, whole, fraction, exponent] = [1, 2, 3, 4].map(|group| parts.get(group).map_or("", |part| part.as_str()));
    format!("{sign}{whole:0>1}{fraction}{exponent}")
}

/// Decodes a run of bytes that are each `width` characters ending in two hex digits. Invalid ones stay as written.
fn bytes(run: &str, width: usize) -> String {
    let byte = |at: usize| u8::from_str_radix(&run[at + width - 2..at + width], 16).unwrap();
    let (bytes, mut text, mut at): (Vec<u8>, _, _) =
        ((0..run.len()).step_by(width).map(byte).collect(), String::new(), 0);
    for chunk in bytes.utf8_chunks() {
        at += chunk.valid().len() * width;
        text.extend([chunk.valid(), &run[at..][..chunk.invalid().len() * width]]);
        at += chunk.invalid().len() * width;
    }
    text
}

#[test]
fn numbers_and_decoding_agree_with_their_definitions() {
    let percents = Regex::new("(%[[:xdigit:]]{2})+").unwrap();
    let escapes = r#"(\\x[[:xdigit:]]{2})+|\\u[dD][89abAB][[:xdigit:]]{2}\\u[dD][c-fC-F][[:xdigit:]]{2}|\\u[[:xdigit:]]{4}|\\[nrtbf\\"'/]"#;
    let escapes = Regex::new(escapes).unwrap();
    let url = |text: &str| percents.replace_all(text, |run: &Captures<'_>| bytes(&run[0], 3)).into_owned();
    let escape = |escape: &Captures<'_>| match &escape[0] {
        run if run.starts_with(r"\x") => bytes(run, 4),
        r"\'" => "'".to_string(),
        json => serde_json::from_str(&format!("\"{json}\"")).unwrap_or_else(|_| json.to_string()),
    };
    let percent_pieces = "% %2 %20 %2B %25 + %C3 %a9 %E2%82 %AC %F0%9F%98%80 %ED%A0%80 %C0 %ff %+1 é 41";
    let backslash_pieces =
        r#"\ \\ \n \t \b \f \r \" \' \/ \q \x \x22 \xC3 \xa9 \xFF \u \u20aC \ud83d \uDE00 \u+123 é 41"#;
    type Definition<'a> = &'a dyn Fn(&str) -> String;
    let functions: [(&str, &str, Definition<'_>); 5] = [
        ("number", "0 0 7 19 . - + e E / : ٣", &number),
        ("url_decode", percent_pieces, &url),
        ("form_decode", percent_pieces, &|text| url(&text.replace('+', " "))),
        ("unescape", backslash_pieces, &|text| escapes.replace_all(text, escape).into_owned()),
        ("unquote", r#"" " ' ' \n \ é"#, &|text| {
            let inside = ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
            inside.map_or(text.to_string(), |inside| escapes.replace_all(inside, escape).into_owned())
        }),
    ];
    let mut random = fastrand::Rng::with_seed(0);
    for (name, pieces, definition) in functions {
        let pieces: Vec<&str> = pieces.split(' ').collect();
        let mut line = |index: usize| {
            // Plain stretches take the argument past the lengths that have a way of their own.
            let plain = "1".repeat(if index.is_multiple_of(3) { index % 101 } else { 0 });
            let mut line: Vec<&str> = (0..index % 7).map(|_| *random.choice(&pieces).unwrap()).collect();
            line.insert(random.usize(..=line.len()), &plain);
            line.concat() + "\n"
        };
        let text: String = (0..5_000).map(&mut line).collect();
        let got = results(&plan(&Arena::new(), &format!("each line; extract all{{..}}; emit {name}(all);")), &text);
        for (index, line) in text.lines().enumerate() {
            assert_eq!(got[index], definition(line), "{name} of {line:?}");
        }
    }
}
