//! Races three calls on each regex against `regex`: `main TEXTS`. `regexes.py` puts this file into a crate, with the
//! list `REGEXES` after it, and writes the texts as JSON.

#[allow(dead_code)]
mod race;

use std::hint::black_box;

use race::{mix, race};

/// Of a longer list of strings, half as many are taken that have a match, and half as many that have none.
const MOST_STRINGS: usize = 12;

fn chosen<'a>(peer: &regex::Regex, strings: &'a [String]) -> Vec<&'a str> {
    let all = Vec::from_iter(strings.iter().map(String::as_str));
    if all.len() <= MOST_STRINGS {
        return all;
    }
    let (matching, others): (Vec<&str>, Vec<&str>) = all.iter().partition(|string| peer.is_match(string));
    let spread = |some: Vec<&'a str>| {
        let step = some.len().div_ceil(MOST_STRINGS / 2).max(1);
        some.into_iter().step_by(step)
    };
    spread(matching).chain(spread(others)).collect()
}

fn measure(ours: &etc_regex::Regex, strings: &[String], prose: &str) {
    let Ok(peer) = regex::Regex::new(ours.as_str()) else { return };
    let strings = chosen(&peer, strings);
    let text = format!("{prose} {}", strings.join(" "));
    let on_strings = |call: &mut dyn FnMut(&str) -> usize| {
        strings.iter().fold(0, |sum, string| mix(sum, (call(black_box(string)), 0)))
    };
    let (mut our_groups, mut their_groups) = (ours.capture_locations(), peer.capture_locations());
    macro_rules! calls {
        ($regex:ident, $groups:ident) => {
            [
                &mut || on_strings(&mut |text| $regex.is_match(text).into()),
                &mut || {
                    on_strings(&mut |text| match $regex.captures_read(&mut $groups, text) {
                        Some(_) => (0..$groups.len()).filter_map(|group| $groups.get(group)).fold(1, mix),
                        None => 0,
                    })
                },
                &mut || $regex.find_iter(black_box(&text)).map(|found| (found.start(), found.end())).fold(0, mix),
            ]
        };
    }
    let (our_calls, their_calls): ([race::Job<'_>; 3], [race::Job<'_>; 3]) =
        (calls!(ours, our_groups), calls!(peer, their_groups));
    for ((call, our_call), their_call) in ["is_match", "groups", "all matches"].iter().zip(our_calls).zip(their_calls) {
        race(&format!("{call}: {}", ours.as_str()), [our_call, their_call]);
    }
}

fn main() {
    let path = std::env::args().nth(1).expect("the argument names the file of texts");
    let texts = std::fs::read_to_string(path).expect("the file is UTF-8");
    let (prose, lists, list_of_regex): (String, Vec<Vec<String>>, Vec<usize>) =
        serde_json::from_str(&texts).expect("the file is as `regexes.py` writes it");
    REGEXES.iter().zip(list_of_regex).for_each(|(regex, list)| measure(regex, &lists[list], &prose));
}
