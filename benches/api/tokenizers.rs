//! Splits text as the tokenizers of language models do, with a pattern that needs look-ahead.

use std::hint::black_box;

use crate::race::{Bench, heading, mix, race};

static PIECES: &etc_regex::Regex = etc_regex::regex!(
    r"(?i:'s|'t|'re|'ve|'m|'ll|'d)|[^\r\n\p{L}\p{N}]?\p{L}+|\p{N}{1,3}| ?[^\s\p{L}\p{N}]+[\r\n]*|\s*[\r\n]+|\s+(?!\S)|\s+"
);

/// Gives a checksum of the pieces of a text, or `None` if the library fails on it.
type Splitter = Box<dyn Fn(&str) -> Option<usize>>;

/// Each peer, if it takes the pattern.
fn peers(pattern: &str) -> [Option<Splitter>; 4] {
    fn boxed<R: 'static, E>(regex: Result<R, E>, split: fn(&R, &str) -> Option<usize>) -> Option<Splitter> {
        regex.ok().map(|regex| Box::new(move |text: &str| split(&regex, text)) as Splitter)
    }
    let unicode = resharp::RegexOptions::default().unicode(resharp::UnicodeMode::Full);
    [
        boxed(fancy_regex::Regex::new(pattern), |regex, text| {
            regex.find_iter(text).try_fold(0, |sum, found| found.ok().map(|found| mix(sum, (found.start(), found.end()))))
        }),
        boxed(pcre2::bytes::RegexBuilder::new().jit(true).ucp(true).build(pattern), |regex, text| {
            let mut pieces = regex.find_iter(text.as_bytes());
            pieces.try_fold(0, |sum, found| found.ok().map(|found| mix(sum, (found.start(), found.end()))))
        }),
        boxed(resharp::Regex::with_options(pattern, unicode), |regex, text| {
            Some(regex.find_all(text.as_bytes()).ok()?.iter().map(|found| (found.start, found.end)).fold(0, mix))
        }),
        boxed(regexr::RegexBuilder::new(pattern).jit(true).build(), |regex, text| {
            Some(regex.find_iter(text).map(|found| (found.start(), found.end())).fold(0, mix))
        }),
    ]
}

pub fn measure(bench: &Bench) {
    heading(&["Splitting into tokens", "MB/s", "times `fancy-regex`", "times PCRE2 JIT", "times `resharp`", "times `regexr`"]);
    let peers = peers(PIECES.as_str());
    for (name, input) in [("English", "prose.txt"), ("code", "source.rs"), ("Russian", "russian.txt"), ("Chinese", "chinese.txt")] {
        let text = bench.start_of(input, 200_000);
        let mut ours = || PIECES.find_iter(black_box(&text)).map(|found| (found.start(), found.end())).fold(0, mix);
        let (mut cells, mut seconds) = (Vec::new(), f64::NAN);
        for peer in &peers {
            cells.push(match peer {
                None => "refuses it".to_string(),
                Some(split) if split(&text) != Some(ours()) => "other results".to_string(),
                Some(split) => {
                    let times = race(name, [&mut ours, &mut || split(black_box(&text)).unwrap()]);
                    seconds = times[0];
                    format!("{:.2}", times[1] / times[0])
                }
            });
        }
        println!("| {name} | {:.0} | {} |", text.len() as f64 / 1e6 / seconds, cells.join(" | "));
    }
}
