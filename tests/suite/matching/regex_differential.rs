//! `find` against the `regex` crate: the same matches, and the last span of each variable is its group.

use etc_compiler::internal::Arena;
use etc_oracle::regexes::Regex;

use crate::generated::REGEXES;
use crate::matching::backtracking::{LITTLE_FUEL, with_fuel};
use crate::matching::dfa::THREADS;
use crate::support::{ALL, AUTOMATA, SIMULATED, Tuples, plan, results, seeds, try_plan, tuples};

fn peer_of(seed: u64) -> regex::Regex {
    regex::RegexBuilder::new(&Regex::new(seed).text).size_limit(1 << 30).build().unwrap()
}

fn compare(seed: u64, engines: &[&dyn Fn(&str) -> Tuples]) {
    compare_with(&peer_of(seed), seed, engines);
}

fn compare_with(peer: &regex::Regex, seed: u64, engines: &[&dyn Fn(&str) -> Tuples]) {
    let mut random = Regex::new(seed);
    for _ in 0..8 {
        let text = random.haystack();
        let groups = |captures: regex::Captures<'_>| -> Vec<_> {
            let named = (1..=random.groups).map(|group| captures.name(&format!("g{group}")));
            [captures.get(0)]
                .into_iter()
                .chain(named)
                .map(|group| group.map(|span| (span.start(), span.end())))
                .collect()
        };
        let wanted: Vec<_> = peer.captures_iter(&text).map(groups).collect();
        for engine in engines {
            let last_spans = |tuple: &Vec<Vec<_>>| tuple.iter().map(|spans| spans.last().copied()).collect::<Vec<_>>();
            assert_eq!(
                Vec::from_iter(engine(&text).iter().map(last_spans)),
                wanted,
                "seed {seed}: {} on {text:?}",
                random.text
            );
        }
    }
}

#[test]
fn tables_agree_with_regex() {
    for seed in seeds(250) {
        let (arena, source) = (Arena::new(), Regex::new(seed).source());
        let [usual, scanned, simulated] = [ALL, AUTOMATA, SIMULATED].map(|optimisations| {
            try_plan(&arena, &source, optimisations).unwrap_or_else(|errors| panic!("seed {seed}: {errors}"))
        });
        compare(
            seed,
            &[&|text| tuples(&usual, text), &|text| tuples(&scanned, text), &|text| tuples(&simulated, text)],
        );
    }
}

#[test]
fn matchers_agree_with_regex_wherever_their_fuel_runs_out() {
    for seed in seeds(60) {
        let (arena, source) = (Arena::new(), Regex::new(seed).source());
        for fuel in LITTLE_FUEL {
            let plan = with_fuel(&arena, &source, fuel).unwrap();
            compare(seed, &[&|text| tuples(&plan, text)]);
        }
    }
}

#[test]
fn generated_code_agrees_with_regex() {
    assert!(REGEXES.len() > 50);
    for code in REGEXES {
        let tuples = |text: &str| {
            let tuples = code.tuples.unwrap()(text);
            assert_eq!((code.is_match)(text), !tuples.is_empty(), "seed {} on {text:?}", code.key);
            tuples
        };
        // The threads meet a cold cache.
        let (start, peer) = (std::sync::Barrier::new(THREADS), peer_of(code.key));
        std::thread::scope(|scope| {
            let run = || {
                start.wait();
                compare_with(&peer, code.key, &[&tuples]);
            };
            (0..THREADS).for_each(|_| _ = scope.spawn(run));
        });
    }
}

#[test]
fn regexes_with_a_huge_dfa_find_the_same_matches() {
    let mut random = fastrand::Rng::with_seed(1);
    for (regex, letters) in
        [(r"[ab]*?a[ab]{30}c", "ab".repeat(25) + "c"), (r"\w{1,64}@\w{1,255}", "aя1".repeat(40) + "@ ")]
    {
        let letters: Vec<char> = letters.chars().collect();
        let text: String = (0..6_000).filter_map(|_| random.choice(&letters)).collect();
        let peer = regex::RegexBuilder::new(regex).size_limit(1 << 30).build().unwrap();
        let wanted: Vec<&str> = peer.find_iter(&text).map(|found| found.as_str()).collect();
        assert!(wanted.len() > 10);
        assert_eq!(results(&plan(&Arena::new(), &format!("find r\"{regex}\";")), &text), wanted);
    }
}
